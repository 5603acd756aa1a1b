"""Strategies for the JSON documents of small instances, with every key that a law can have."""

from fractions import Fraction

from hypothesis import strategies as st

SCORES = st.sampled_from(["0", "1", "2", "5", "9", "-1", "-4", "1/3", "7/2", "-5/7"])
COSTS = st.sampled_from([0, 1, Fraction(3, 2), 4, 50])


@st.composite
def weights(draw, count):
    drawn = draw(st.lists(st.sampled_from([1, 2, 5, 0]), min_size=count, max_size=count))
    return drawn if any(drawn) else [1] * count


def normalised(row):
    return [str(Fraction(x, sum(row))) for x in row]


@st.composite
def chances(draw, count, probabilities="probabilities", weighted="weights"):
    row = draw(weights(count))
    return draw(st.sampled_from([{probabilities: normalised(row)}, {weighted: row}, {}]))


def vectors(**options):
    return st.lists(st.lists(SCORES, max_size=3), min_size=1, max_size=3, **options)


@st.composite
def joint_laws(draw):
    listed = draw(vectors())
    return {"vectors": listed} | draw(chances(len(listed)))


@st.composite
def iid_laws(draw):
    values = draw(st.lists(SCORES, min_size=1, max_size=3))
    sizes = draw(st.lists(st.sampled_from([2, 1, 3, 0]), min_size=1, max_size=3, unique=True))
    random = dict(zip(map(str, sizes), normalised(draw(weights(len(sizes)))), strict=True))
    law = {"candidates": random if sizes[1:] else sizes[0], "values": values}
    return law | draw(chances(len(values)))


@st.composite
def chains(draw, periods):
    listed = draw(vectors(unique_by=tuple))
    count = draw(st.sampled_from([max(periods - 1, 1), 1]))
    matrices = [[draw(weights(len(listed))) for _ in listed] for _ in range(count)]
    steps = {"transition_weights": matrices if count > 1 else matrices[0]}
    if draw(st.booleans()):
        steps = {"transitions": [list(map(normalised, matrix)) for matrix in matrices]}
    return {"vectors": listed} | draw(chances(len(listed), "initial", "initial_weights")) | steps


CLASSES = [[2], [3], [5], [1], [0], [1, 2], [2, 1], [0, 2], [3, 0], [1, 1, 1], [1, 0, 2]]


@st.composite
def documents(draw, *, one_class=False):
    periods = draw(st.sampled_from([3, 2, 4, 1]))
    vacancies = draw(st.sampled_from(CLASSES[:5] if one_class else CLASSES))
    costs = sorted((draw(COSTS) for _ in vacancies), reverse=True)
    laws = iid_laws() | joint_laws()
    scores = st.one_of(
        st.fixed_dictionaries({"scores": laws}),
        st.fixed_dictionaries({"scores": st.lists(laws, min_size=periods, max_size=periods)}),
        st.fixed_dictionaries({"markov": chains(periods)}),
    )
    sizes = {"periods": periods, "vacancies": vacancies, "underage_cost": list(map(str, costs))}
    return sizes | draw(scores)
