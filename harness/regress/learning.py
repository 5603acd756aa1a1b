"""Learning a solver's scope from a few small probes, and from which of them it refuses.

First some plain instance must be accepted. Then one thing about it changes at a time.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product
from math import inf

from ...model.instance import Instance
from ...model.laws.iid import IID
from ...model.laws.joint import Joint
from ...model.laws.markov import Markov
from ...model.numerals import rationals
from ...properties.domains.cases import Case
from .scope import LEAST, SIZES, Scope

Accepts = Callable[[Case], bool]
_WHOLE, _SMALL = rationals([1, 2, 3]), rationals(["1/4", "1/2", 1])
_LARGEST_PROBE = 12
"""A larger limit shows in refusals during the run. A larger probe could take a slow solver long."""


def learn(accepts: Accepts, known: Scope) -> Scope:
    """`known` is what the model needs. A solver that takes no plain instance is left to refuse."""
    plain = product((0, 1), (_WHOLE, _SMALL), (3, 2, 10), (1, 2, 3), (2, 1, 3))
    bases = (Instance(T, d, IID(n, values), underage_cost=u) for u, values, T, n, d in plain)
    if (base := next((each for each in bases if accepts(_probe(each))), None)) is None:
        return known
    scope = _sizes(accepts, base, known)
    for word, instance in _changes(base, scope):
        if word not in scope and not accepts(_probe(instance)):
            scope = scope.needing(word)
    unseen = Fraction(4) if base.law(1).values[-1] > 1 else Fraction(3, 4)
    if not accepts(_probe(base, unseen)):
        scope = scope.needing("on-support")
    return scope


def _probe(instance: Instance, score: Fraction | None = None) -> Case:
    s = instance.outcomes(instance.periods)[-1][0]
    return Case({"s": s if score is None else (score,) * len(s)}, instance, instance.periods)


def _resized(base: Instance, **sizes: int) -> Instance:
    law = base.law(1)
    n = sizes.get("n", max(law.sizes))
    scores = IID(n, law.values if n <= 4 else law.values[:2])
    return base.replace(
        periods=sizes.get("T", base.periods),
        vacancies=sizes.get("d", base.vacancies),
        scores=scores,
    )


def _sizes(accepts: Accepts, base: Instance, scope: Scope) -> Scope:
    def takes(name: str, count: int) -> bool:
        nonlocal scope
        if accepts(_probe(_resized(base, **{name: count}))):
            return True
        # It may be the ratio of two sizes that the solver minds.
        (d,) = base.vacancies
        word, others = {
            "d": ("d<=nT", {"T": count}),
            "n": ("n<=d", {"d": count, "T": max(count, base.periods)}),
            "T": ("d<=nT", {"d": 1}),
        }[name]
        if (
            count != d
            and count
            and (name != "T" or count < d)
            and accepts(_probe(_resized(base, **others, **{name: count})))
        ):
            scope = scope.needing(word)
            return True
        return False

    for name, size_of in SIZES.items():
        low = high = max(size_of(base))
        while low > LEAST[name] and takes(name, low - 1):
            low -= 1
        is_open = takes(name, _LARGEST_PROBE)
        while not is_open and takes(name, high + 1):
            high += 1
        if low > LEAST[name] or not is_open:
            scope = scope.within(name, low, inf if is_open else high)
    return scope


def _changes(base: Instance, scope: Scope) -> Iterator[tuple[str, Instance]]:
    """Each word, with an instance that breaks it and as little else as can be."""
    (n,), (d,), (low, middle, high) = base.batch_sizes, base.vacancies, base.law(1).values
    other = IID(n, [low, middle])

    def valued(*values: Fraction | int) -> Instance:
        return base.replace(scores=IID(n, values))

    yield (
        "one-class",
        base.replace(vacancies=(d - d // 2, d // 2), underage_cost=base.underage_cost * 2),
    )
    yield (
        "independent",
        base.replace(scores=Markov([[low] * n, [high] * n], transition_weights=[[1, 1], [1, 2]])),
    )
    yield "one-law", base.replace(scores=[base.law(1), *[other] * (base.periods - 1)])
    sizes = {
        size: Fraction(1, 2) for size in (n, n + 1 if scope.nearest("n", n + 1) > n else n - 1)
    }
    yield "fixed-size", base.replace(scores=IID(sizes, [low, middle]))
    wider = (
        base
        if n > 1 or scope.nearest("n", 2) != 2 or ("n<=d" in scope and d < 2)
        else _resized(base, n=2)
    )
    yield (
        "iid",
        wider.replace(scores=Joint([[x] * max(wider.batch_sizes) for x in (low, middle, high)])),
    )
    yield "uniform", base.replace(scores=IID(n, [low, middle, high], weights=[1, 2, 4]))
    yield (
        ("some-cost", base.replace(underage_cost=0))
        if any(base.underage_cost)
        else ("no-cost", base.replace(underage_cost=1))
    )
    yield "non-negative", valued(-low, middle, high)
    yield "positive", valued(0, middle, high)
    if high > 1:
        yield "integers", valued(Fraction(1, 2), middle, high)
        yield "1-to-K", valued(2, 3, 5)
    else:
        yield "at-most-1", valued(low, middle, 2)
