"""A goal, and its context: the facts that have been chosen for it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from ....model.instance import states
from ..kernel.language import NOW, VALUES, State
from ..kernel.lemmas import Cited
from ..kernel.proofs import Use, fact
from ..kernel.setting import BEST, Setting, Side
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k
from ..kernel.terms import (
    FALSE,
    TRUE,
    Operand,
    Refused,
    Term,
    constant_of,
    negation,
    number,
    substituted,
    subterms,
    summands,
)
from ..kernel.views import as_value
from ..steps_and_terms import cofactor
from ..z3_solver import Budget, OutOfWork, Z3Solver

_WORK_OF_A_USE = 200
_MOST_USES = 8000


class AvailableLemma(NamedTuple):
    """A clause of a claim that a goal may rest on."""

    clause: Clause
    is_later_only: bool = False
    """Whether it holds only of later periods, as a claim's own induction hypothesis does."""
    is_everywhere: bool = False
    """Whether it is about EV, and is wanted at every state that a decision reads."""


class Goal(NamedTuple):
    """A clause to prove, with the lemmas that it may cite and any plan for its proof."""

    id: str
    clause: Clause
    lemmas: tuple[AvailableLemma, ...] = ()
    plan: Callable[["ProofContext"], None] | None = None
    """A function that adds its uses of rules, in place of `instantiate`."""
    measure: Term | None = None
    cases: tuple[Term, ...] = (TRUE,)
    name: str = ""
    """A lemma's name for a reader, in the markup of `harness/text/markup.py`."""
    is_routine: bool = False
    """Whether it only keeps a claim's code in range, which no reader wants added up."""
    short_plan: Callable[["ProofContext"], None] | None = None
    """A plan to try first for a sum, where `instantiate` proves more but gives too many facts."""


class ProofContext:
    """The facts that have been chosen for one goal, and the terms that they mention.

    `excluded` are lemmas that have turned out to have no proof. If the context `is_finite`, n and d
    are known, so each rule is used at every state and action.
    """

    def __init__(
        self,
        setting: Setting,
        goal: Goal,
        budget: Budget,
        excluded: frozenset[Clause],
        *,
        is_finite: bool,
    ) -> None:
        self.setting, self.goal, self.budget, self.is_finite = setting, goal, budget, is_finite
        self._excluded = excluded
        self.facts: dict[Use, Term] = {}
        self.positions: dict[Term, list[Term]] = {}
        """The positions at which each batch was split."""
        self._tried: set[Use] = set()
        self._seen: set[Term] = set()
        self._by_head: dict[str, list[Term]] = defaultdict(list)
        self.read(*goal.clause)

    def read(self, *terms: Term) -> None:
        for term in subterms(terms, self._seen):
            self._by_head[term.head].append(term)

    def terms(self, *heads: str) -> list[Term]:
        """List the terms with these heads that the goal or a fact has read so far, in order."""
        return [term for head in heads for term in self._by_head[head]]

    def use(self, rule: str, *arguments: Operand, lemma: Clause | None = None) -> None:
        use = Use(rule, tuple(map(number, arguments)), lemma)
        if use in self._tried or lemma in self._excluded:
            return
        self._tried.add(use)
        self.budget.spend(_WORK_OF_A_USE)
        if len(self.facts) > _MOST_USES:
            raise OutOfWork
        is_itself = lemma == self.goal.clause
        cited = lemma and Cited(lemma, not is_itself, self.goal.measure if is_itself else None)
        with suppress(Refused):
            if (found := _fact(self.setting, use, cited)) is not TRUE:
                self.facts[use] = found
                self.read(found)

    def cite(self, lemma: Clause, values: Mapping[Term, Operand]) -> None:
        """Use a lemma at these values. A variable that is given no value stands for itself."""
        given = [values.get(x, x) for x in lemma.variables]
        subject = _subject_of(lemma)
        factors = self.factors_of_the_future() if subject == "EV" else []
        for factor in factors:
            self.use("scaled", factor, *given, lemma=lemma)
        if not factors or self._needs_the_plain_future:
            self.use("instance", *given, lemma=lemma)
        of_scores = factors_of_the_scores(self.setting) if subject == "best" else []
        for factor in self._in_each_period(of_scores):
            self.use("scaled", factor, *given, lemma=lemma)

    def _in_each_period(self, factors: list[Term]) -> list[Term]:
        """Take factors that may depend on t in each period that has been read."""
        periods = (as_value(x).period for x in self.terms(*VALUES)) if factors else ()
        each = product(dict.fromkeys([NOW, *periods]), factors)
        return list(dict.fromkeys(substituted(factor, {NOW: t}) for t, factor in each))

    @cached_property
    def _needs_the_plain_future(self) -> bool:
        """Tell whether EV appears by itself, and not only multiplied by a discount."""
        objectives = (side.rules.objective.value for side in self.setting.sides)
        undiscounted = (x for y in objectives for _, x in summands(y) if x.head != "*")
        parts = subterms([*undiscounted, *self.goal.clause], set())
        # A goal that concludes nothing is a probe, which reads its terms later.
        is_a_probe = self.goal.clause.conclusion is FALSE
        return bool(self.goal.lemmas) or is_a_probe or any(part.head == "EV" for part in parts)

    def factors_of_the_future(self) -> list[Term]:
        """List what the model multiplies EV by, such as β, if such a product has been read."""
        found = _factors_of_the_future(self.setting)
        is_read = found and any(x.head == "EV" for y in self.terms("*") for x in y.arguments)
        return self._in_each_period(found) if is_read else []

    def average(self, lemma: Clause, law: Term, values: Mapping[Term, Operand]) -> None:
        self.use("average", law, *(values.get(x, x) for x in lemma.variables), lemma=lemma)

    @property
    def failure(self) -> list[Term]:
        """The conditions under which the goal is false."""
        premise, conclusion = self.goal.clause
        return [self.setting.assumptions, premise, negation(conclusion)]

    def is_sure(self, condition: Term) -> bool:
        """Whether the goal's premise implies it, by arithmetic alone."""
        return condition is TRUE or not self._premise.is_possible(negation(condition))

    @cached_property
    def _premise(self) -> Z3Solver:
        return Z3Solver(self.budget, [self.setting.assumptions, self.goal.clause.premise])


_fact = lru_cache(maxsize=1 << 15)(fact)


@lru_cache(maxsize=256)
def _factors_of_the_future(setting: Setting) -> list[Term]:
    return _factors_of(setting, lambda term: term.head == "EV")


@lru_cache(maxsize=256)
def factors_of_the_scores(setting: Setting) -> list[Term]:
    return _factors_of(setting, lambda term: term is BEST)


def factors_of_the_state(setting: Setting) -> list[Term]:
    return _factors_of(setting, lambda term: term in setting.side(0).q)


def _factors_of(setting: Setting, is_wanted: Callable[[Term], bool]) -> list[Term]:
    """Find what the objective multiplies such a term by: parameters, or numbers of the period."""
    found = []
    for objective in (side.rules.objective.value for side in setting.sides):
        parts = list(subterms([objective], set()))
        sums = [x for x in parts if x.head in ("+", "*")]
        found += [cofactor(x, wanted) for wanted in filter(is_wanted, parts) for x in sums]
    return [x for x in dict.fromkeys(found) if constant_of(x) is None and x.variables <= {NOW}]


@lru_cache(maxsize=4096)
def _subject_of(lemma: Clause) -> str | None:
    """Return "EV" for a lemma about the future, "best" for one about scores alone, or None."""
    heads = {x.head for x in subterms([lemma.conclusion], set())}
    if not heads.isdisjoint(("V", "offers", "mean")):
        return None
    return next((head for head in ("EV", "best") if head in heads), None)


def known_counts(counts: Iterable[Term]) -> tuple[int, ...] | None:
    values = [constant_of(count) for count in counts]
    return None if None in values else tuple(int(x) for x in values if x is not None)


def every_state(side: Side) -> list[State]:
    """List every state of a side whose vacancies are known."""
    return [tuple(map(number, q)) for q in states(known_counts(side.vacancies))]


def stepped(q: State, index: int, step: int = 1) -> State:
    """Return q + step · e_i, counting classes from 0."""
    return (*q[:index], q[index] + step, *q[index + 1 :])


def steps_among(points: Iterable[State]) -> list[tuple[State, int]]:
    """List each (x, i) for which both x and x + e_i are among the points."""
    known = dict.fromkeys(q for q in points if not is_for_every_k(q))
    return [(x, i) for x in known for i in range(len(x)) if stepped(x, i) in known]


def paired(variables: State, values: State) -> dict[Term, Term]:
    return dict(zip(variables, values, strict=True))
