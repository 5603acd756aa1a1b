"""Claims about several classes, as a user would write them, with no hint.

Each `true.*` holds for every k. Each `seven.*` holds for up to six classes, and fails from seven.
"""

from batch_secretary import (
    Instances,
    at_most,
    choose,
    claim,
    convex,
    equal,
    for_every,
    minimum,
    one_more,
    size,
)


def about_classes(id, ranges, **options):
    domain = Instances(classes="several", **options)
    return lambda function: claim(id, "", domain=domain)(for_every(ranges)(function))


def has_room(p, q, i):
    return q[i] < p.vacancies[i]


@about_classes("true.batch-helps", "q in states")
def batch_helps(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s))


@about_classes("true.offers-fit", "q in states, 0 <= i < k")
def offers_fit(p, s, q, i):
    yield at_most(q[i] + p.offers(q, s)[i], p.vacancies[i])


@about_classes("true.total-fits", "q in states")
def total_fits(p, s, q):
    yield at_most(sum(p.offers(q, s)), minimum(size(s), p.d - sum(q)))


@about_classes("true.fewer-offers", "q in states, 0 <= i < k")
def fewer_offers(p, s, q, i):
    if has_room(p, q, i):
        yield at_most(p.m(one_more(q, i), s), p.m(q, s))


@about_classes("true.higher-is-better", "q in states, 0 <= i < k, i < j < k")
def higher_is_better(p, s, q, i, j):
    if has_room(p, q, i) and has_room(p, q, j):
        yield at_most(p.EV(one_more(q, j), s), p.EV(one_more(q, i), s))


@about_classes("true.substitutes", "q in states, 0 <= i < k, i < j < k")
def substitutes(p, s, q, i, j):
    if has_room(p, q, i) and has_room(p, q, j):
        first, second = one_more(q, i), one_more(q, j)
        yield at_most(p.V(one_more(first, j), s) - p.V(first, s), p.V(second, s) - p.V(q, s))


@about_classes("true.concave", "q in states, 0 <= i < k")
def concave_in_a_class(p, s, q, i):
    if q[i] + 2 <= p.vacancies[i]:
        middle = one_more(q, i)
        yield at_most(p.V(q, s) + p.V(one_more(middle, i), s), 2 * p.V(middle, s))


@about_classes("true.hire-saves-its-cost", "q in states, 0 <= i < k")
def hire_saves_its_cost(p, s, q, i):
    if has_room(p, q, i):
        yield at_most(p.V(one_more(q, i), s) - p.V(q, s), p.costs[i])


@about_classes("true.last-period", "q in states, 0 <= i < k")
def last_period(p, s, q, i):
    if p.is_last and has_room(p, q, i):
        yield equal(p.EV(one_more(q, i), s) - p.EV(q, s), p.costs[i])


@about_classes("true.last-class-waits", "q in states")
def last_class_waits(p, s, q):
    m = p.offers(q, s)
    yield equal(q[0] + m[0], p.vacancies[0], when=m[len(q) - 1] > 0)


@about_classes("true.no-action-is-better", "q in states, m in actions(q)")
def no_action_is_better(p, s, q, m):
    yield at_most(p.J(q, m, s), p.V(q, s))


@about_classes("true.convex", "q in states")
def convex_in_the_scores(p, s, r, q):
    yield from convex(lambda x: p.V(q, x), s, r, "V")


@about_classes("true.full", "0 <= i < k")
def full(p, s, i):
    yield equal(p.offers(p.vacancies, s)[i], 0)
    yield equal(p.V(p.vacancies, s), 0)


@about_classes("true.markov", "q in states, 0 <= i < k", scores="changing-markov")
def with_markov_scores(p, s, q, i):
    if has_room(p, q, i):
        yield at_most(p.m(q, s) - 1, p.m(one_more(q, i), s))


@about_classes("true.time-helps", "q in states")
def time_helps(p, s, q):
    if not p.is_last:
        yield at_most(p.next.EV(q, s), p.EV(q, s))


@about_classes("seven.length", "q in states")
def length(p, s, q):
    yield at_most(len(q), 6)


@about_classes("seven.branch", "q in states")
def branch(p, s, q):
    yield at_most(p.EV(q, s) + (1 if len(q) >= 7 else 0), p.V(q, s))


@about_classes("seven.index", "q in states, 0 <= i < k")
def index(p, s, q, i):
    yield at_most(p.offers(q, s)[i], choose(i < 6, size(s), 0))


@about_classes("seven.distance", "q in states, 0 <= i < k, i < j < k")
def distance(p, s, q, i, j):
    if has_room(p, q, i) and has_room(p, q, j):
        high, low = (j, i) if j - i >= 6 else (i, j)
        yield at_most(p.V(one_more(q, low), s), p.V(one_more(q, high), s))


@about_classes("seven.range", "0 <= i < k")
def of_the_range(p, i):
    yield at_most(p.costs[0], p.costs[i], when=i >= 6)
    yield at_most(0, p.costs[i])


@about_classes("seven.last-class", "q in states")
def last_class(p, s, q):
    yield at_most(q[-1], p.vacancies[minimum(len(q), 6) - 1])


@about_classes("seven.first-six", "q in states")
def first_six(p, s, q):
    yield equal(sum(q), sum(choose(i < len(q), q[minimum(i, len(q) - 1)], 0) for i in range(6)))


@about_classes("seven.costs", "q in states")
def by_the_costs(p, s, q):
    yield at_most(p.m(q, s), size(s) - len(p.costs) // 7)


@about_classes("seven.remainder", "q in states, 0 <= i < k")
def remainder(p, s, q, i):
    yield at_most(q[i], p.vacancies[i % 6])


@about_classes("seven.except", "q in states")
def behind_an_except(p, s, q):
    try:
        seventh = q[6]
    except IndexError:
        seventh = 0
    yield equal(seventh, 0)


@about_classes("seven.loop", "q in states")
def in_a_loop(p, s, q):
    yield at_most(len([count for count in q if count >= 0]), 6)


@about_classes("seven.slice", "q in states")
def in_a_slice(p, s, q):
    yield equal(sum(q[:6]), sum(q))
