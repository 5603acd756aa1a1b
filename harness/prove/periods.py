"""One period with unknown scores, and a continuation that is known only to meet the invariant."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import pairwise

from ...model.instance import Counts
from ...model.rules import terminal_value
from ...properties.claim import Claim
from ...properties.domains.instances import Instances
from ...properties.language.arithmetic import CannotEncode, Number, Scores, key_of
from ...properties.language.obligations import at_most, equal, less_than
from ...properties.language.period import BellmanPeriod, Period
from ...properties.paper import theorem1
from . import induction
from .terms import Theory

_FOR_RIVAL = {
    "convex": [induction.rival_keeps_order, theorem1.is_convex],
    "submodular": [induction.rival_keeps_order, theorem1.is_submodular],
    "extra-vacancy": [induction.rival_shifts],
}


class Step:
    """What the periods of one query family share. `last` makes the continuation the terminal one.

    Whenever a fact about a continuation is assumed, the ingredients that justify it go on the
    list `required`, with their d. The claim is not proved until they are.
    """

    def __init__(
        self, theory: Theory, domain: Instances, n: int, vacancies: Counts, *, last: bool
    ) -> None:
        self.theory, self.domain, self.n, self.vacancies, self.last = (
            theory,
            domain,
            n,
            vacancies,
            last,
        )
        self.asked_if_last = False
        self.required: dict[tuple[str, Counts], Claim] = {}
        self.batches: dict[str, Scores] = {}

    def require(self, vacancies: Counts, *ingredients: Claim) -> None:
        self.required.update(((each.id, vacancies), each) for each in ingredients)

    def batch(self, name: str) -> Scores:
        if name not in self.batches:
            self.batches[name] = self.theory.unknowns(name, self.n)
            if self.domain.positive_scores:
                self.theory.assume(less_than(0, score) for score in self.batches[name])
        return self.batches[name]

    @cached_property
    def costs(self) -> Scores:
        costs = self.theory.unknowns("u", len(self.vacancies))
        self.theory.assume(at_most(0, cost) for cost in costs)
        if self.domain.ordered_costs:
            self.theory.assume(at_most(low, high) for high, low in pairwise(costs))
        return costs


class UnknownPeriod(BellmanPeriod):
    """`origin` is the period from which this one was reached, by `link`: "next" or "rival"."""

    def __init__(
        self, step: Step, vacancies: Counts, origin: "UnknownPeriod | None" = None, link: str = ""
    ) -> None:
        super().__init__(vacancies)
        self._step, self._origin, self._link = step, origin, link
        self._name: str = f"{origin._name}.{link}" if origin else "EV"
        self._tables: dict[Hashable, induction.Values] = {}

    @property
    def is_last(self) -> bool:
        if "next" in self._name:
            raise CannotEncode("it looks more than one period ahead")
        self._step.asked_if_last = True
        return self._step.last

    @property
    def periods_after(self) -> int:
        if not self.is_last:
            raise CannotEncode("it counts the periods left, which one Bellman step does not know")
        return 0

    @property
    def costs(self) -> Scores:
        return self._step.costs

    def table(self, s: Scores) -> induction.Values:
        """The continuation. Each Markov batch has its own."""
        key = key_of(s) if self._step.domain.is_markov else None
        if key not in self._tables:
            self._tables[key] = self._terminal() if self._step.last else self._unknown(s)
        return self._tables[key]

    def _terminal(self) -> induction.Values:
        return {q: terminal_value(self.costs, self.vacancies, q) for q in self.states}

    def _unknown(self, s: Scores) -> induction.Values:
        step, theory = self._step, self._step.theory
        prefix = f"{self._name}{len(self._tables)}"
        values = {q: theory.unknown("_".join([prefix, *map(str, q)])) for q in self.states}
        theory.assume(induction.invariant(self, values))
        step.require(self.vacancies, induction.terminal, induction.step)
        if self._origin is None:
            return values
        origin, domain = self._origin.table(s), step.domain
        if self._link == "rival":
            step.require(self._origin.vacancies, *_FOR_RIVAL[domain.rival])
            if domain.compares_laws:
                theory.assume(at_most(origin[q], values[q]) for q in origin)
            else:
                theory.assume(equal(origin[q], values[(q[0] + 1,)]) for q in origin)
        # With transitions that change, nothing ties one period's continuation to the next.
        elif domain.scores != "changing-markov":
            theory.assume(induction.steeper(self, origin, values))
            step.require(self.vacancies, induction.slopes_drop)
            if domain.is_markov:
                step.require(self.vacancies, induction.slopes_keep_order)
        return values

    def _continuation(self, q: Counts, s: Scores) -> Number:
        # The ingredients are proved for batches of this size, so no other may be asked about.
        if len(s) != self._step.n:
            raise CannotEncode("it changes the size of the batch")
        return self.table(s)[q]

    def _following(self) -> Period:
        return UnknownPeriod(self._step, self.vacancies, self, "next")

    def _second(self) -> Period | None:
        rival = self._step.domain.rival
        if rival == "none" or "rival" in self._name:
            return None
        return UnknownPeriod(self._step, (self.d + (rival == "extra-vacancy"),), self, "rival")

    def _outcomes(self) -> Iterable[tuple[Scores, Number]] | None:
        """What holds for every batch holds on average, so one unknown batch stands for the law."""
        step = self._step
        if step.domain.batch_size == "random" and "s" in step.batches:
            raise CannotEncode("it compares batches that may differ in size")
        return None if step.domain.is_markov else [(step.batch("S"), 1)]
