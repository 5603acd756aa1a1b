"""The instances that a solver handles: its limits of size, and the special cases that it needs."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf

from ...model.errors import InputError, quoted
from ...model.instance import Instance, Query, Unsupported
from ...model.laws.batch import Batch
from ...model.laws.iid import as_iid
from ...model.numerals import rational

SIZES: dict[str, Callable[[Instance], Collection[int]]] = {
    "T": lambda instance: [instance.periods],
    "n": lambda instance: instance.batch_sizes,
    "d": lambda instance: [sum(instance.vacancies)],
    "values": lambda instance: [len(law.values) for law in instance.batch_distributions],
}
LEAST = {"T": 1, "n": 0, "d": 0, "values": 1}
SCORE_TESTS: dict[str, Callable[[Fraction], bool]] = {
    "non-negative": lambda score: score >= 0,
    "positive": lambda score: score > 0,
    "integers": lambda score: score.denominator == 1,
    "at-most-1": lambda score: score <= 1,
}
INSTANCE_TESTS: dict[str, Callable[[Instance], bool]] = {
    "one-class": lambda instance: len(instance.vacancies) == 1,
    "independent": lambda instance: instance.chain is None,
    "one-law": lambda instance: instance.is_stationary,
    "fixed-size": lambda instance: len(instance.batch_sizes) == 1 and 0 not in instance.batch_sizes,
    "iid": lambda instance: all(as_iid(law) for law in instance.laws),
    "uniform": lambda instance: all(
        len(set(row)) == 1 for law in instance.laws for row in law.chance_rows
    ),
    "1-to-K": lambda instance: all(
        law.values == tuple(range(1, len(law.values) + 1)) for law in instance.laws
    ),
    "sorted-values": lambda instance: all(
        list(law.values) == sorted(law.values) for law in instance.laws
    ),
    "distinct-values": lambda instance: all(
        len(set(law.values)) == len(law.values) for law in instance.laws
    ),
    "no-cost": lambda instance: not any(instance.underage_cost),
    "some-cost": lambda instance: all(instance.underage_cost),
    "integers": lambda instance: all(cost.denominator == 1 for cost in instance.underage_cost),
    "d<=nT": lambda instance: (
        sum(instance.vacancies) <= instance.periods * max(instance.batch_sizes)
    ),
    "n<=d": lambda instance: max(instance.batch_sizes) <= sum(instance.vacancies),
}
WORDS = tuple(dict.fromkeys([*INSTANCE_TESTS, *SCORE_TESTS, "on-support"]))
_IMPLIED = {
    "iid": ["independent"],
    "uniform": ["independent"],
    "1-to-K": ["iid", "independent", "positive", "integers"],
}
_SYNONYMS = {
    "u=0": "no-cost",
    "k=1": "one-class",
    "nt>=d": "d<=nT",
    "d<=t": "d<=nT",
    "identical": "one-law",
}
_LARGEST_SCORE = re.compile(r"scores<=(\d{1,21}|\de1?\d)")
_BOUND = re.compile(r"([tnd]|values)(<=|>=|=|<|>)(\d{1,9})")


class OutsideTheScope(Unsupported):
    """An instance lies outside the solver's scope, so the solver is not even asked."""


@dataclass(frozen=True)
class SolverScope:
    words: frozenset[str] = frozenset()
    bounds: Mapping[str, tuple[int, float]] = field(default_factory=dict)
    largest: int | None = None
    """The bound on each score and each cost, in absolute value."""

    @staticmethod
    def parse(text: str) -> "SolverScope":
        """Read a scope such as "n=1, d<=6, one-law, no-cost"."""
        scope, known = SolverScope(), {word.lower(): word for word in WORDS} | _SYNONYMS
        tidy = re.sub(
            r"\s*([<>=]+)\s*",
            r"\1",
            text.lower().replace("≤", "<=").replace("≥", ">=").replace("_", "-"),
        )
        for entry in re.findall(r"[^\s,;]+", tidy.replace("==", "=")):
            if bound := _BOUND.fullmatch(entry):
                name, sign, number = bound[1].replace("t", "T"), bound[2], int(bound[3])
                low = number + (sign == ">") if sign[0] != "<" else 0
                scope = scope.within(name, low, number - (sign == "<") if sign[0] != ">" else inf)
            elif (bound := _LARGEST_SCORE.fullmatch(entry)) and (most := int(rational(bound[1]))):
                scope = replace(scope, largest=min(most, scope.largest or most))
            elif entry in known:
                scope = scope.needing(known[entry])
            elif entry != "everything":
                advice = "write bounds like n=1, d<=6 or scores<=1000, and words from "
                advice += ", ".join(WORDS)
                raise InputError(f"{quoted(entry)} is not understood; {advice}", "--scope")
        clashes = ({"no-cost", "some-cost"}, {"integers", "at-most-1"})
        if any(low > high for low, high in scope.bounds.values()) or any(
            x <= scope.words for x in clashes
        ):
            raise InputError("it leaves nothing to test", "--scope")
        return scope

    def __str__(self) -> str:
        parts = []
        for name in SIZES:
            low, high = self.range(name)
            if low == high:
                parts.append(f"{name}={low}")
                continue
            if low > LEAST[name]:
                parts.append(f"{name}>={low}")
            if high < inf:
                parts.append(f"{name}<={high}")
        parts += [f"scores<={self.largest}"] * bool(self.largest)
        return ", ".join([*parts, *(word for word in WORDS if word in self.words)]) or "everything"

    def __contains__(self, word: str) -> bool:
        return word in self.words

    @property
    def is_narrow(self) -> bool:
        return bool(self.words or self.bounds or self.largest)

    def needing(self, *words: str) -> "SolverScope":
        implied = (other for word in words for other in _IMPLIED.get(word, ()))
        return replace(self, words=self.words.union(words, implied))

    def within(self, name: str, low: int, high: float) -> "SolverScope":
        old_low, old_high = self.range(name)
        return replace(self, bounds={**self.bounds, name: (max(low, old_low), min(high, old_high))})

    def beyond(self, wider: "SolverScope") -> "SolverScope":
        """Return the limits of this scope that the scope `wider` lacks."""
        bounds = {name: ends for name, ends in self.bounds.items() if ends != wider.range(name)}
        return SolverScope(self.words - wider.words, bounds)

    def range(self, name: str) -> tuple[int, float]:
        return self.bounds.get(name, (LEAST[name], inf))

    def nearest(self, name: str, count: int) -> int:
        low, high = self.range(name)
        return int(min(max(count, low), high))

    def admits(self, instance: Instance) -> bool:
        return (
            all(
                self.nearest(name, count) == count
                for name in self.bounds
                for count in SIZES[name](instance)
            )
            and all(test(instance) for word, test in INSTANCE_TESTS.items() if word in self)
            and self._admits_scores(instance.possible_scores)
            and max(instance.underage_cost) <= (self.largest or inf)
        )

    def admits_batch(self, instance: Instance, period: int, s: Batch) -> bool:
        if (
            "on-support" in self
            and not instance.chain
            and not set(s) <= set(instance.law(period).values)
        ):
            return False
        fits = (
            len(s) in instance.batch_sizes
            if "fixed-size" in self
            else self.nearest("n", len(s)) == len(s)
        )
        return fits and self._admits_scores(s)

    def presented(self, instance: Instance, queries: Sequence[Query]) -> Instance:
        """Rewrite the instance as the solver takes it, or raise `OutsideTheScope`."""
        if not self.is_narrow:
            return instance
        batches = {(t, s) for t, _, s in queries}
        if not self.admits(instance) or not all(
            self.admits_batch(instance, *each) for each in batches
        ):
            raise OutsideTheScope("outside the scope")
        laws = instance.laws[:1] if "one-law" in self else instance.laws
        if {"iid", "sorted-values", "distinct-values"} & self.words:
            laws = tuple(as_iid(law) or law for law in laws)
        return instance.replace(scores=instance.chain or laws)

    def _admits_scores(self, scores: Iterable[Fraction]) -> bool:
        tests = [test for word, test in SCORE_TESTS.items() if word in self]
        if largest := self.largest:
            tests.append(lambda score: abs(score) <= largest)
        return not tests or all(test(score) for score in scores for test in tests)
