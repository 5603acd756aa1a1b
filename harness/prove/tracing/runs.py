"""Running a function on unknowns, once for each way through its branches.

Each `if` on an unknown is a choice. A *script* lists the choices of one run, and the runs try every
script in turn.
"""

import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, TypeVar

from ....model.numerals import exact_number
from ....model.whole import Operator, kept_whole
from ....properties.language.arithmetic import (
    CannotEncode,
    Condition,
    Number,
    Scores,
    Symbolic,
    as_condition,
)
from ....properties.language.scores import ListedScores
from ..kernel import terms
from ..kernel.language import NOW, named, ranked, score
from ..kernel.setting import is_period
from ..kernel.terms import COMPARISONS, FALSE, TRUE, Sort, Term, factors, summands
from ..kernel.views import difference_of, name_of
from ..z3_solver import Budget, Z3Solver

Result = TypeVar("Result")
CanHold = Callable[[Sequence[Term]], bool]

_MOST_DECISIONS = 60
_MOST_PRODUCTS = 2000
_MOST_EDITS = 2
_LONGEST_TABLE, _WORK = 13, 1_000_000
_ON_NUMBERS: dict[Operator, Callable[[Term, Term], Term]] = {
    operator.eq: terms.equal,
    max: terms.maximum,
    min: terms.minimum,
}
_ON_CONDITIONS: dict[Operator, Callable[..., Term]] = {
    operator.and_: terms.all_of,
    operator.or_: terms.any_of,
}


class TracingRun:
    """One run of a function on unknowns. It follows its script, and then takes first options.

    `can_hold` tells whether conditions can be true together, so that an impossible branch is
    skipped. A claim has one, and may branch only on counts and on the model's parameters. A model's
    rule has none, and may branch on anything.
    """

    def __init__(self, script: Sequence[int], can_hold: CanHold | None) -> None:
        self._script, self._can_hold = script, can_hold
        self._taken: list[tuple[int, int]] = []
        self._supposed: list[Term] = []
        self._bound: list[Term] = []
        self._names = count(1)
        self.conditions: list[Term] = []
        """The conditions of the branches that were taken."""
        self.demands: list[Term] = []
        self.landmarks: list[Term] = []
        """Every comparison that was made, whatever became of it."""
        self.spelt_out: dict[tuple[Term, ...], Term] = {}
        """Each batch whose length is known, by its scores."""
        self.has_simplified = False
        """Whether an expression has come to a constant, as 0·V does, and so lost its type."""
        self.has_numpy_integers = False
        """Whether the user's code has read any. The guards set it."""

    def one_of(self, options: Sequence[Result]) -> Result:
        """Return this run's option. Each of the others gets a run of its own."""
        if (position := len(self._taken)) > _MOST_DECISIONS:
            raise CannotEncode("it loops for as long as an unknown says; use `for_every`")
        choice = self._script[position] if position < len(self._script) else 0
        if choice >= len(options):
            raise CannotEncode("it keeps a value from one call to the next")
        self._taken.append((choice, len(options)))
        return options[choice]

    def next_script(self) -> list[int] | None:
        """Return the choices of the next run, depth first, or None after the last."""
        taken = list(self._taken)
        while taken:
            choice, options = taken.pop()
            if choice + 1 < options:
                return [*(earlier for earlier, _ in taken), choice + 1]
        return None

    @property
    def is_of_a_rule(self) -> bool:
        return self._can_hold is None

    def may_branch_on(self, condition: Term) -> bool:
        # A run for each side of an average's batch would mix the terms of one expectation.
        is_sure = condition.variables.isdisjoint(self._bound)
        return is_sure and (self.is_of_a_rule or _is_about_counts(condition))

    def decide(self, condition: Term) -> bool:
        """Answer Python's question whether a condition holds. Each possible answer gets a run."""
        sides = {True: condition, False: terms.negation(condition)}
        for answer, side in sides.items():
            if side in self.conditions:
                return answer
        possible = [
            answer
            for answer, side in sides.items()
            if self._can_hold is None or self._can_hold([*self.conditions, side])
        ]
        answer = self.one_of(possible or [True])
        self.conditions.append(sides[answer])
        return answer

    def demand(self, condition: Term) -> None:
        """Record a condition that must be proved too, since the function fails without it."""
        self.demands.append(terms.implies(terms.all_of(*self._supposed), condition))

    @contextmanager
    def supposing(self, condition: Term) -> Iterator[None]:
        self._supposed.append(condition)
        try:
            yield
        finally:
            self._supposed.pop()

    @contextmanager
    def binding(self, sort: Sort) -> Iterator[Term]:
        """Make a new variable, for the batch of an average or the index of a sum."""
        self._bound.append(terms.variable(f"~{next(self._names)}", sort))
        try:
            yield self._bound[-1]
        finally:
            self._bound.pop()

    def python(self, term: Term) -> Any:
        """Turn a term into an unknown for the function, or a number or `bool` if it is one."""
        self.has_simplified |= term.sort is not Sort.TRUTH and terms.constant_of(term) is not None
        return self.given(term)

    def given(self, term: Term) -> Any:
        """Do as `python`, for a size, a state or a parameter, whose type cannot be lost."""
        if term.sort is Sort.TRUTH:
            return term is TRUE if term in (TRUE, FALSE) else Unknown(self, term)
        known = terms.constant_of(term)
        return Unknown(self, term) if known is None else kept_whole(known)

    def number(self, value: Number) -> Term:
        if not isinstance(value := exact_number(value), Unknown):
            return terms.number(int(value) if isinstance(value, int) else value)
        term = self._own(value)
        return terms.choose(term, 1, 0) if value.is_condition else term

    def condition(self, value: Condition) -> Term:
        if isinstance(value := as_condition(value), Unknown):
            return self._own(value)
        return TRUE if value else FALSE

    def count(self, value: Number) -> Term:
        """Return the term of a state, an action or a position, which must be whole."""
        if (term := self.number(value)).sort is not Sort.WHOLE:
            raise CannotEncode("it takes for a count a number that may not be whole; use `//`")
        return term

    def batch(self, scores: Scores) -> Term:
        """Make a term of listed scores: if it can be, a known batch with a few replaced."""
        entries = tuple(map(self.number, scores))
        for original, batch in self.spelt_out.items():
            if len(original) == len(entries):
                edits = [i for i, entry in enumerate(entries) if entry is not original[i]]
                if len(edits) <= _MOST_EDITS and len(edits) < len(entries):
                    for i in edits:
                        batch = named("with", batch, i, entries[i])
                    return batch
        return named("listed", *entries)

    def spell_out(self, batch: Term, length: int) -> "ListedBatch":
        """List the scores of a batch whose length is known, so that Python can loop over them."""
        entries = tuple(score(batch, i) for i in range(length))
        self.spelt_out[entries] = batch
        row = ListedBatch(map(self.python, entries))
        row.term, row.run = batch, self
        return row

    def _own(self, value: "Unknown") -> Term:
        if value.run is not self:
            raise CannotEncode("it keeps a value from one call to the next")
        return value.term


class ListedBatch(ListedScores):
    """The scores of a batch of known length, with the term for the whole batch."""

    term: Term
    run: TracingRun


def every_run(
    function: Callable[[TracingRun], Result], can_hold: CanHold | None, most: int
) -> Iterator[tuple[TracingRun, Result]]:
    script: list[int] | None = []
    for _ in range(most):
        assert script is not None
        run = TracingRun(script, can_hold)
        yield run, function(run)
        if (script := run.next_script()) is None:
            return
    raise CannotEncode("it has too many branches")


def has_bound_variables(term: Term) -> bool:
    """Tell whether the term reads a variable that a mean, a sum or a maximum binds."""
    return any(name_of(variable).startswith("~") for variable in term.variables)


def _is_about_counts(condition: Term) -> bool:
    if condition.head in COMPARISONS:
        difference = difference_of(condition)
        reals = [x for _, y in summands(difference) for x in factors(y) if x.sort is Sort.REAL]
        return difference.sort is Sort.WHOLE or {x.head for x in reals} == {"parameter"}
    return condition.head in ("and", "not") and all(map(_is_about_counts, condition.arguments))


def _may_hide_a_numpy_bool(left: Any, right: Any, result: Term) -> bool:
    """Tell whether an operation takes a condition for a number, or gives Python a constant.

    On numbers either may be NumPy's. A constant would be Python's here, and no longer watched.
    """
    is_constant = result in (TRUE, FALSE) or terms.constant_of(result) is not None
    return is_constant or any(isinstance(x, Unknown) and x.is_condition for x in (left, right))


class Unknown(Symbolic):
    """A term, as a claim sees it."""

    def __init__(self, run: TracingRun, term: Term) -> None:
        self.run, self.term = run, term

    @property
    def is_condition(self) -> bool:
        return self.term.sort is Sort.TRUTH

    @property
    def key(self) -> Hashable:
        return self.term

    def apply(self, operation: Operator, left: Any, right: Any) -> Number:
        run = self.run
        if operation in _ON_CONDITIONS:
            return run.python(_ON_CONDITIONS[operation](run.condition(left), run.condition(right)))
        a, b = run.number(left), run.number(right)
        if operation is operator.mul and len(a.arguments) * len(b.arguments) > _MOST_PRODUCTS:
            raise CannotEncode("it multiplies too many unknowns")
        result = _ON_NUMBERS.get(operation, operation)(a, b)
        if run.has_numpy_integers and _may_hide_a_numpy_bool(left, right, result):
            raise CannotEncode(
                "it counts conditions where NumPy's integers may have made them, and NumPy's "
                "True + True is True; turn each NumPy integer into an `int` outside the function"
            )
        if result.head in COMPARISONS:
            run.landmarks.append(result)
        return run.python(result)

    def select(self, if_true: Number, if_false: Number) -> Number:
        run = self.run
        return run.python(terms.choose(self.term, run.number(if_true), run.number(if_false)))

    def negated(self) -> Condition:
        return self.run.python(terms.negation(self.term))

    def __floor__(self) -> Number:
        return self.run.python(terms.floor(self.run.number(self)))

    def _power(self, base: Number, exponent: Number) -> Number:
        run = self.run
        x, i = run.number(base), run.number(exponent)
        if not self._is_of_the_period or i.sort is not Sort.WHOLE:
            return super()._power(base, exponent)
        run.demand(terms.any_of(i >= 0, terms.negation(terms.equal(x, 0))))
        return run.python(named("power", x, i))

    def __index__(self) -> int:
        """Branch on each value, so that a rule may read `bonus[min(periods_after, 3)]`."""
        if self._is_of_the_period and self.term.sort is Sort.WHOLE:
            for value in range(_LONGEST_TABLE):
                if self == value:
                    return value
            # The kernel will check that no other value occurs. Asking now gives a better reason.
            if not Z3Solver(Budget(_WORK), [is_period(NOW)]).is_possible(*self.run.conditions):
                self.run.demand(FALSE)
                return 0
        return int(super().__index__())

    @property
    def _is_of_the_period(self) -> bool:
        """Tell whether a rule has this number, and it depends on no state, action or batch."""
        return self.run.is_of_a_rule and self.term.variables == {NOW}

    def rank(self, scores: Scores) -> Scores:
        batch, ranks = self.run.batch(scores), map(terms.number, range(1, len(scores) + 1))
        return tuple(self.run.python(ranked(batch, rank)) for rank in ranks)

    def demand(self) -> None:
        self.run.demand(self.term)

    def largest(self, f: Callable[[Number], Number]) -> Number:
        self.run.demand(self.term >= 0)
        function = self._function_from(0, f)
        return self.run.python(terms.applied(function, named("argmax", self.term, function)))

    def total(self, term: Callable[[Number], Number]) -> Number:
        return self.run.python(named("total", self.term, self._function_from(1, term)))

    def _function_from(self, first: int, f: Callable[[Number], Number]) -> Term:
        run = self.run
        with run.binding(Sort.WHOLE) as i, run.supposing(terms.between(first, i, self.term)):
            return terms.function(i, run.number(f(run.python(i))))

    def __bool__(self) -> bool:
        condition = self.run.condition(self)
        if not self.run.may_branch_on(condition):
            return super().__bool__()
        return self.run.decide(condition)

    def __format__(self, specification: str) -> str:
        """Stand in our own labels. In a user's code, the guards make a `Label` before this."""
        return "…"
