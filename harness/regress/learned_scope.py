"""Learning a solver's scope from a few small probes, and from which of them it refuses.

First some plain instance must be accepted. Then one thing about it changes at a time.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from math import inf

from ...model.instance import Instance
from ...model.laws.iid import IID
from ...model.laws.law import Joint
from ...model.laws.markov import Markov
from ...properties.domains.cases import Case
from .scope import LEAST, SIZES, SolverScope
from .solver.protocol import Fault

Accepts = Callable[[Case], bool]
_NEAR = 12
_FAR = {"T": 370, "d": 130}
"""Where to look for a limit beyond `_NEAR`. A still larger one shows in refusals during the run."""


def learn(accepts: Accepts, known: SolverScope) -> SolverScope | None:
    """Narrow the scope `known` to what the solver accepts, by trying instances on it.

    Return None if it refuses even the simplest ones.
    """
    if (base := next((x for x in _plain_instances(known) if accepts(_probe(x))), None)) is None:
        return None
    scope = _sizes(accepts, base, known)
    for word, instance in _changes(base, scope):
        if word not in scope and not accepts(_probe(instance)):
            scope = scope.needing(word)
    top = base.law(1).values[-1]
    if not accepts(_probe(base, top + 1 if _is_whole(base) else top * Fraction(7, 8))):
        scope = scope.needing("on-support")
    return scope


def _plain_instances(known: SolverScope) -> Iterator[Instance]:
    def sizes(name: str, *counts: int) -> Iterable[int]:
        return dict.fromkeys(known.nearest(name, count) for count in counts)

    for count, u, is_whole, T, n, d in product(
        sizes("values", 3, 2, 4, 5),
        (0, 1),
        (True, False),
        sizes("T", 3, 2, 10),
        sizes("n", 1, 2, 3),
        sizes("d", 2, 1, 3),
    ):
        instance = Instance(T, d, IID(n, _values(count, is_whole)), underage_cost=u)
        if known.admits(instance):
            yield instance


def _values(count: int, is_whole: bool) -> list[Fraction]:
    """List rising scores: 1, 2, 3 and so on if they must be whole, and else … 1/4, 1/2, 1."""
    if is_whole:
        return list(map(Fraction, range(1, count + 1)))
    return [Fraction(1, 2**k) for k in reversed(range(count))]


def _is_whole(base: Instance) -> bool:
    return base.law(1).values[0] == 1


def _probe(instance: Instance, score: Fraction | None = None) -> Case:
    s = instance.outcomes(instance.periods)[-1][0]
    return Case({"s": s if score is None else (score,) * len(s)}, instance, instance.periods)


def _resized(base: Instance, scope: SolverScope, **sizes: int) -> Instance:
    law = base.law(1)
    n = sizes.get("n", max(law.sizes))
    count = sizes.get("values", len(law.values) if n <= 4 else scope.nearest("values", 2))
    return base.replace(
        periods=sizes.get("T", base.periods),
        vacancies=sizes.get("d", base.vacancies),
        scores=IID(n, _values(count, _is_whole(base))),
    )


def _sizes(accepts: Accepts, base: Instance, scope: SolverScope) -> SolverScope:
    def takes(name: str, count: int) -> bool:
        nonlocal scope
        if accepts(_probe(_resized(base, scope, **{name: count}))):
            return True
        if ratio := _ratio_kept(base, name, count):
            word, others = ratio
            kept = _resized(base, scope, **others, **{name: count})
            if scope.admits(kept) and accepts(_probe(kept)):
                scope = scope.needing(word)
                return True
        return False

    # The number of values comes first, since a probe of a large batch has as few as it may.
    for name in ("values", "T", "n", "d"):
        low = start = max(SIZES[name](base))
        while low > scope.range(name)[0] and takes(name, low - 1):
            low -= 1
        high = _largest(partial(takes, name), start, scope.nearest(name, _NEAR))
        if high == inf and name in _FAR:
            # A fault at such a size is for the checks to report, and a slow solver is no fault.
            with suppress(Fault):
                far = scope.nearest(name, _FAR[name])
                high = _largest(partial(takes, name), max(start, _NEAR), far)
        if low > LEAST[name] or high < inf:
            scope = scope.within(name, low, high)
    return scope


def _largest(takes: Callable[[int], bool], taken: int, far: int) -> float:
    """Find the largest size that the solver takes, by bisection between `taken` and `far`.

    If it takes `far` too, it is thought to have no limit.
    """
    if far <= taken or takes(far):
        return inf
    return taken + bisect_left(range(taken + 1, far), True, key=lambda size: not takes(size))


def _ratio_kept(base: Instance, name: str, count: int) -> tuple[str, dict[str, int]] | None:
    """Return the word for a ratio of sizes that a solver may mind, and other sizes that keep it."""
    (d,) = base.vacancies
    if count in (0, d):
        return None
    if name == "d":
        return "d<=nT", {"T": count}
    if name == "n":
        return "n<=d", {"d": count, "T": max(count, base.periods)}
    return ("d<=nT", {"d": 1}) if name == "T" and count < d else None


def _changes(base: Instance, scope: SolverScope) -> Iterator[tuple[str, Instance]]:
    """Yield each word of a scope, with an instance that breaks it and little else."""
    (n,), (d,), values = base.batch_sizes, base.vacancies, base.law(1).values
    low, *higher = values
    fewer = values[: scope.nearest("values", 2)]
    other = fewer if fewer != values else [low, *higher[:-1], values[-1] * 2]

    def valued(*scores: Fraction | int) -> Instance:
        return base.replace(scores=IID(n, scores))

    yield (
        "one-class",
        base.replace(vacancies=(d - d // 2, d // 2), underage_cost=base.underage_cost * 2),
    )
    states = [[x] * n for x in fewer]
    steps = [[1 + (i == j) for j in range(len(states))] for i in range(len(states))]
    yield "independent", base.replace(scores=Markov(states, transition_weights=steps))
    yield "one-law", base.replace(scores=[base.law(1), *[IID(n, other)] * (base.periods - 1)])
    another_size = n + 1 if scope.nearest("n", n + 1) > n else n - 1
    yield "fixed-size", base.replace(scores=IID({n: "1/2", another_size: "1/2"}, fewer))
    can_widen = n == 1 and scope.nearest("n", 2) == 2 and not ("n<=d" in scope and d < 2)
    yield "iid", base.replace(scores=Joint([[x] * (2 if can_widen else n) for x in values]))
    yield "uniform", base.replace(scores=IID(n, values, weights=[2**k for k in range(len(values))]))
    if any(base.underage_cost):
        yield "some-cost", base.replace(underage_cost=0)
    else:
        yield "no-cost", base.replace(underage_cost=1)
    yield "non-negative", valued(-low, *higher)
    yield "positive", valued(0, *higher)
    if _is_whole(base):
        yield "integers", valued(Fraction(1, 2), *higher)
        yield "1-to-K", valued(*higher, values[-1] + 2)
    else:
        yield "at-most-1", valued(*values[:-1], 2)
