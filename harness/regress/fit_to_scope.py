"""Moving a drawn trial into a solver's scope, keeping whatever stretch the scope allows."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import cycle, islice
from math import ceil, comb

from ...model.errors import InputError
from ...model.instance import Counts, Instance
from ...model.laws.batch import Row
from ...model.laws.iid import IID
from ...model.laws.law import Joint, Law
from ...model.laws.markov import Markov
from ...model.rationals import common_denominator
from ...properties.domains.cases import Case
from .checks.check import Trial, instance_of
from .scope import SolverScope

_MOST_OUTCOMES = 300
_LONGEST_STRETCH = 48


def fitted(trial: Trial, scope: SolverScope) -> Trial:
    """Move a trial toward the scope.

    The result may still lie outside the scope, and is then left out.
    """
    if not scope.is_narrow or not trial:
        return trial
    first = trial[0]
    old = instance_of(first)
    periods, n, vacancies = _sizes(old, scope)
    numbers = _numbers(
        scope,
        [
            *(x for each in first.instances for x in each.possible_scores),
            *(x for case in trial for s in case.batches for x in s),
        ],
    )

    def fit(instance: Instance) -> Instance:
        extra = sum(instance.vacancies) - sum(old.vacancies)
        scores = _scores(
            instance.with_distributions(lambda source: source.rescored(numbers)), scope, periods, n
        )
        costs = [_cost(cost, scope) for cost in instance.underage_cost[: len(vacancies)]]
        return Instance(
            periods, (vacancies[0] + extra, *vacancies[1:]), scores, underage_cost=costs
        )

    try:
        instance, rival = fit(old), first.rival and fit(first.rival)
    except InputError:
        # Two states of a Markov chain have become one.
        return []

    def batch(period: int, row: Row) -> Row:
        row = _with_length(numbers(row), scope, n)
        if instance.chain or not {"on-support", "1-to-K"} & scope.words:
            return row
        support = instance.law(period).values or row
        return tuple(x if x in support else support[x.numerator % len(support)] for x in row)

    # Periods keep their distance from the end, where that can be done.
    at = [max(case.period + periods - old.periods, 1) if case.period > 1 else 1 for case in trial]
    return [
        Case({name: batch(t, row) for name, row in case.inputs.items()}, instance, t, rival)
        for case, t in zip(trial, at, strict=True)
    ]


def _sizes(instance: Instance, scope: SolverScope) -> tuple[int, int, Counts]:
    drawn = max(instance.batch_sizes)
    d = scope.nearest("d", sum(instance.vacancies) or 3)
    n = scope.nearest("n", max(min(drawn, d) if "n<=d" in scope else drawn, 1))
    # Candidates that no longer fit into a batch come in more periods, so that each vacancy counts.
    stretched = min(instance.periods * drawn // max(n, 1), _LONGEST_STRETCH)
    periods = scope.nearest("T", max(instance.periods, stretched, 2))
    if "d<=nT" in scope:
        d = min(d, n * periods)
    keeps_classes = "one-class" not in scope and d == sum(instance.vacancies)
    return periods, n, instance.vacancies if keeps_classes else (d,)


def _numbers(scope: SolverScope, scores: list[Fraction]) -> Callable[[Row], Row]:
    """Return an increasing function that moves all these scores into the solver's scope."""
    scale, lowest = Fraction(1), min(scores, default=Fraction(1))
    if "integers" in scope:
        scale = Fraction(min(common_denominator(scores), 600))
    floor = 1 if "positive" in scope and lowest <= 0 else 0
    shift = floor - lowest if lowest < floor and {"positive", "non-negative"} & scope.words else 0
    if "at-most-1" in scope:
        scale = 1 / Fraction(max([1, *(ceil(x + shift) for x in scores)]))
    if scope.largest:
        widest = max((abs(x + shift) for x in scores), default=0)
        scale = min(scale, scope.largest / Fraction(widest or 1))

    def moved(score: Fraction) -> Fraction:
        return (
            Fraction(ceil((score + shift) * scale))
            if "integers" in scope
            else (score + shift) * scale
        )

    return lambda row: tuple(map(moved, row))


def _cost(cost: Fraction, scope: SolverScope) -> Fraction | int:
    cost = Fraction(0) if "no-cost" in scope else cost + ("some-cost" in scope)
    cost = min(cost, Fraction(scope.largest or cost))
    return ceil(cost) if "integers" in scope else cost


def _with_length(row: Row, scope: SolverScope, n: int) -> Row:
    length = n if "fixed-size" in scope else min(scope.nearest("n", len(row)), n)
    return tuple(islice(cycle(row or [Fraction(1)]), length))


def _scores(instance: Instance, scope: SolverScope, periods: int, n: int) -> list[Law] | Markov:
    laws, chain = list(instance.laws), instance.chain
    if chain and "independent" not in scope:
        steps = islice(
            cycle(chain.transitions),
            1 if "one-law" in scope or len(chain.transitions) == 1 else periods - 1,
        )
        return Markov(
            [_with_length(s, scope, n) for s in chain.vectors], chain.initial, list(steps)
        )
    if chain:
        laws = [Joint(chain.vectors, weights=[1 + 3 * p for p in chain.initial])]
    if "one-law" in scope:
        laws = [max(laws, key=lambda law: len(law.values))]
    laws = [_law(law, scope, n) for law in laws]
    return laws if len(laws) == 1 else list(islice(cycle(laws), periods))


def _law(law: Law, scope: SolverScope, n: int) -> Law:
    if "iid" not in scope and "values" not in scope.bounds and n > 1:
        vectors = [_with_length(s, scope, n) for s, _ in law.outcomes]
        return (
            Joint(dict.fromkeys(vectors))
            if "uniform" in scope
            else Joint(vectors, [p for _, p in law.outcomes])
        )
    # Every score of the law lives on, as far as the number of batches allows.
    weights: dict[Fraction, Fraction] = defaultdict(Fraction)
    for s, p in law.outcomes:
        for position, score in enumerate(s, 1):
            weights[score] += p * position
    most = max(
        k
        for k in range(1, _MOST_OUTCOMES)
        if k <= 2 or comb(k + n - 1, n) <= _MOST_OUTCOMES // n**2 + 6
    )
    values = list(weights)[:most] or [Fraction(1)]
    wanted = scope.nearest("values", len(values))
    while len(values) < wanted:
        values.append(_another_value(values, scope))
    values = values[:wanted]
    chances = None if "uniform" in scope else [weights[x] or 1 for x in values]
    sizes: dict[int, Fraction] = defaultdict(Fraction)
    for s, p in law.outcomes:
        sizes[len(_with_length(s, scope, n))] += p
    return IID(sizes, range(1, len(values) + 1) if "1-to-K" in scope else values, weights=chances)


def _another_value(values: list[Fraction], scope: SolverScope) -> Fraction:
    if "at-most-1" not in scope:
        return max(values) + 1
    return min((x for x in values if x > 0), default=Fraction(1)) / 2
