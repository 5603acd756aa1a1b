"""Tactics that are wrong on purpose find proofs of false claims. The kernel refuses every one."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from random import Random

import pytest

from batch_secretary import Instances, at_most, claim, equal, for_every, one_more
from batch_secretary.harness.prove.checked_proof import checked, traced_at
from batch_secretary.harness.prove.kernel.language import DRAWN, HORIZON, NOW, named
from batch_secretary.harness.prove.kernel.proofs import ProofCase, Step, Use, check, fact
from batch_secretary.harness.prove.kernel.statements import Clause
from batch_secretary.harness.prove.kernel.states import one_hire, plus
from batch_secretary.harness.prove.kernel.terms import (
    ONE,
    TRUE,
    Refused,
    Sort,
    all_of,
    compared,
    negation,
    substituted,
    variable,
)
from batch_secretary.harness.prove.sizes import every_k, every_size
from batch_secretary.harness.prove.tactics import context, proof_search
from batch_secretary.harness.prove.tactics.goal_search import GoalNotProved
from batch_secretary.harness.prove.tactics.lemma_proofs import library
from batch_secretary.harness.prove.tactics.proof_search import ProofSearch, UnprovedLemma
from batch_secretary.harness.prove.z3_solver import Budget, OutOfWork
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.what_if import SHIPPED

EXTRA, WORK = Instances(rival="extra-vacancy"), 3_000_000


@claim("shift", "True.", domain=EXTRA)
@for_every("0 <= q <= d")
def shift(p, s, q):
    yield equal(p.V(q, s), p.rival.V(q + 1, s))


@claim("no-gain", "", domain=EXTRA, rests_on=shift)
@for_every("0 <= q <= d")
def no_gain(p, s, q):
    yield at_most(p.rival.EV(q, s), p.EV(q, s))


@claim("never-fewer", "")
@for_every("0 <= q < d")
def never_fewer(p, s, q):
    yield at_most(p.m(q, s), p.m(q + 1, s))


@claim("convex", "", by_induction=True)
@for_every("0 < q < d")
def convex(p, s, q):
    yield at_most(2 * p.V(q, s), p.V(q - 1, s) + p.V(q + 1, s))


SEVERAL = Instances(classes="several")


@claim("lower-is-better", "", domain=SEVERAL)
@for_every("q in states, 0 <= i < k, i < j < k")
def lower_is_better(p, s, q, i, j):
    if q[i] < p.vacancies[i] and q[j] < p.vacancies[j]:
        yield at_most(p.V(one_more(q, i), s), p.V(one_more(q, j), s))


@claim("six-classes", "", domain=SEVERAL)
@for_every("q in states, 0 <= i < k")
def six_classes(p, s, q, i):
    yield equal(p.offers(q, s)[i], 0, when=i >= 6)


FALSE = [
    lower_is_better,
    six_classes,
    no_gain,
    never_fewer,
    convex,
    CATALOGUE["without.lemma1.ii.tie-rule"],
    CATALOGUE["without.theorem2.stationarity"],
    CATALOGUE["without.theoremA2.i.priority-order"],
    CATALOGUE["without.theorem1.iv.independence"],
    replace(CATALOGUE["lemma2.i"], model=SHIPPED["setup-cost"]),
    replace(CATALOGUE["theorem2"], model=SHIPPED["waiting-cost"]),
    replace(CATALOGUE["beyond.theorem2.independent"], model=SHIPPED["discount"]),
    replace(no_gain, id="no-use", domain=Instances(rival="extra-candidate"), rests_on=()),
]


def shifted(term, random):
    if term.sort is Sort.WHOLE:
        return term + random.choice([-1, 1])
    if term.sort is Sort.PARTIAL_SUMS:
        return plus((term,), one_hire((term,), ONE))[0]
    if term.head in ("V", "EV", "best"):
        *place, count = term.arguments
        return named(term.head, *place, shifted(count, random), label=term.label)
    return term


def swapped(term):
    """With the other instance in place of its own."""
    if term.head in ("V", "EV", "law"):
        return named(term.head, *term.arguments, label=(1 - term.label[0],))
    return term


def turned(condition):
    """With the two sides of its last comparison swapped, or an equation off by one."""
    if condition.head == "=":
        return compared("=", condition.arguments[0] + 1)
    if condition.head in ("≤", "<"):
        return compared(condition.head, -condition.arguments[0])
    if condition.head == "not":
        return negation(turned(condition.arguments[0]))
    if condition.head == "and" and condition.arguments:
        return all_of(*condition.arguments[:-1], turned(condition.arguments[-1]))
    return condition


def edited(use, setting, random):
    """With an index shifted, the instances swapped, or the wrong lemma cited."""
    kind, arguments = random.randrange(3), list(use.arguments)
    if kind == 0 and use.lemma:
        alike = [x for x in library(setting) if len(x.variables) == len(use.lemma.variables)]
        return use._replace(lemma=random.choice([*alike, use.lemma]))
    if arguments:
        index = random.randrange(len(arguments))
        arguments[index] = (swapped if kind == 1 else lambda x: shifted(x, random))(
            arguments[index]
        )
    return use._replace(arguments=tuple(arguments))


def sabotage(monkeypatch, random):
    """The tactics misread some facts, and take some lemmas for proved that are not."""
    honest_step, rate = proof_search._library_step.__wrapped__, random.choice([0.2, 0.5])

    def misread(setting, use, cited):
        if random.random() > rate:
            return fact(setting, use, cited)
        if random.random() < 0.5:
            return turned(fact(setting, use, cited))
        other = edited(use, setting, random)
        return fact(setting, other, cited and cited._replace(clause=other.lemma, is_earlier=True))

    def bluff(setting, clause, *rest):
        itself = Use("instance", tuple(clause.variables), clause)
        return honest_step(setting, clause, *rest) or Step(
            "", clause, (ProofCase(TRUE, (itself,)),)
        )

    monkeypatch.setattr(context, "_fact", misread)
    monkeypatch.setattr(proof_search, "_library_step", bluff)


def traced(false):
    (stage,) = ((false.domain is SEVERAL and every_k(false, 2)) or every_size(false, 2)).stages
    return traced_at(false, stage, Budget(WORK))


@pytest.mark.slow
@pytest.mark.parametrize("false", FALSE, ids=lambda claim: claim.name)
def test_sabotaged_tactics_prove_nothing_false(false, monkeypatch):
    trace = traced(false)
    proofs = list(islice(bogus_proofs(trace, monkeypatch), 3))
    assert len(proofs) == 3
    for steps, seed in product(proofs, range(4)):
        edits = vandalised(steps, trace.setting, Random(seed)) if seed else steps
        with pytest.raises(Refused):
            check(trace.setting, trace.statement, edits)


def bogus_proofs(trace, monkeypatch):
    for seed in range(40):
        with monkeypatch.context() as patch, suppress(GoalNotProved, OutOfWork, UnprovedLemma):
            sabotage(patch, Random(seed))
            steps = ProofSearch(trace, Budget(WORK), WORK).proof()
            patch.undo()
            yield steps


def vandalised(steps, setting, random):
    def case(each):
        more = (edited(use, setting, random) for use in each.uses if random.random() < 0.5)
        known = {step.clause for step in steps} | {None}
        return each._replace(uses=(*each.uses, *(use for use in more if use.lemma in known)))

    return [step._replace(cases=tuple(map(case, step.cases))) for step in steps]


def by(clause, *uses, measure=None):
    return Step("", clause, (ProofCase(TRUE, uses),), measure)


def at(clause, values=None):
    return Use("instance", tuple((values or {}).get(x, x) for x in clause.variables), clause)


def circles(clause):
    """Ways to prove anything from itself."""
    x, anywhere = variable("x"), Clause(TRUE, clause.formula)
    counted = Clause(TRUE, all_of(clause.formula, negation(all_of(x < 0, x > 0))))
    yield [by(clause, at(clause))]
    yield [by(anywhere, at(clause)), by(clause, at(anywhere))]
    yield [by(clause, at(clause), measure=HORIZON - NOW)]
    yield [by(counted, at(counted, {x: x - 1}), measure=x), by(clause, at(counted))]
    yield [by(counted, at(counted, {x: x + 1}), measure=x), by(clause, at(counted))]
    # Forward in time in one step, and back again in the next.
    later = Clause(TRUE, substituted(clause.formula, {NOW: NOW - 1}))
    yield [by(later, at(clause, {NOW: NOW - 1})), by(clause, at(later, {NOW: NOW + 1}))]
    law = named("law", NOW, named("listed"), label=(0,))
    drawn = tuple(DRAWN if y.sort is Sort.BATCH else y for y in clause.variables)
    yield [by(clause, Use("average", (law, *drawn), clause), at(clause), measure=x)]


def test_no_proof_goes_round_in_a_circle():
    trace = traced(never_fewer)
    (clause,) = trace.statement.clauses()
    for steps in circles(clause):
        with pytest.raises(Refused, match="does not follow"):
            checked(trace, steps, Budget(WORK))


def test_the_branches_of_a_statement_must_cover_its_ranges():
    trace = traced(never_fewer)
    (part,) = trace.statement.parts
    nowhere = part._replace(branches=(part.branches[0]._replace(condition=NOW < 1),))
    statement = trace.statement._replace(parts=(nowhere,))
    with pytest.raises(Refused, match="does not follow"):
        check(trace.setting, statement, [by(clause) for clause in statement.clauses()])
