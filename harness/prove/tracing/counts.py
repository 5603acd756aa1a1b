"""A state or an action, as a claim sees it while it is traced for every number of classes."""

from ....properties.language.arithmetic import CannotEncode, Condition, Number
from ....properties.language.counts import AnyState, SymbolicCounts
from ..kernel.language import CLASSES, State
from ..kernel.states import (
    are_the_same,
    headcount,
    in_class,
    in_every_class,
    minus,
    one_hire,
    partial_sum,
    plus,
)
from ..kernel.terms import all_of
from .runs import TracingRun


class UnknownCounts(SymbolicCounts):
    def __init__(self, run: TracingRun, state: State) -> None:
        self.run, self.state = run, state
        super().__init__(run.python(CLASSES), self._in_class)

    def _in_class(self, index: Number) -> Number:
        return self.run.python(in_class(self.state, self.run.count(index) + 1))

    def upto(self, classes: Number) -> Number:
        return self.run.python(partial_sum(self.state, self.run.count(classes)))

    def added(self, other: AnyState) -> "UnknownCounts":
        return UnknownCounts(self.run, plus(self.state, as_partial_sums(self.run, other)))

    def moved(self, into: Number, out_of: Number) -> "UnknownCounts":
        gained, lost = (one_hire(self.state, self.run.count(i)) for i in (into, out_of))
        return UnknownCounts(self.run, minus(plus(self.state, gained), lost))

    def equals(self, other: AnyState) -> Condition:
        return self.run.python(are_the_same(self.state, as_partial_sums(self.run, other)))

    def has_no_more_below(self, other: AnyState) -> Condition:
        m = minus(as_partial_sums(self.run, other), self.state)
        below_each = in_every_class([m], lambda i: partial_sum(m, i) <= headcount(m))
        return self.run.python(all_of(headcount(m) >= 0, below_each))


def as_partial_sums(run: TracingRun, counts: AnyState) -> State:
    if not isinstance(counts, UnknownCounts):
        raise CannotEncode("it lists the counts of a state; start from `q in states` or `one_more`")
    if counts.run is not run:
        raise CannotEncode("it keeps a state from one call to the next")
    return counts.state
