"""What a claim assumes of its instances, and the three rules of its model.

Every lemma of a proof is about the one setting of its claim. A lemma about the instance says
nothing of the rival, and one for d = 1 cannot be met at another d.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from .language import (
    CLASSES,
    EMPTY,
    HORIZON,
    NOW,
    State,
    best,
    cost,
    has_no_score_above,
    has_no_score_below,
    is_positive,
    named,
    size,
    state_variables,
)
from .states import (
    headcount,
    in_every_class,
    is_for_every_k,
    is_not_negative,
    minus,
    partial_sum,
    plus,
)
from .terms import (
    TRUE,
    Rational,
    Refused,
    Sort,
    Term,
    all_of,
    any_of,
    between,
    constant_of,
    equal,
    implies,
    number,
    substituted,
    variable,
)

BEST, MEMORY = variable("best", Sort.REAL), variable("s", Sort.BATCH)
"""The variables of a model's rules, beside `NOW`, q and m. `MEMORY` is the batch in hand."""


class TracedRule(NamedTuple):
    """One rule of a model, as a term."""

    value: Term
    is_defined: Term = TRUE
    """Where the rule's Python reads nothing out of range, and raises no error."""


class TracedRules(NamedTuple):
    objective: TracedRule
    terminal: TracedRule
    allowed: TracedRule


class RivalDifference(NamedTuple):
    """How a second instance differs, apart from the parameters in its rules."""

    extra_vacancies: int = 0
    has_higher_cost: bool = False
    change: str | None = None
    """What turns a batch of the instance into one of the rival. None if the laws are the same."""


@dataclass(frozen=True, kw_only=True)
class Setting:
    """The instances that a proof is about.

    A claim about plain numbers has the defaults: no classes, no rules, and so no periods.
    """

    vacancies: State = ()
    candidates: Term | None = None
    """The batch size n. If that is random, the most that a period brings, or None for no limit."""
    is_random: bool = False
    is_markov: bool = False
    is_stationary: bool = False
    positive_scores: bool = False
    least_score: Rational | None = None
    most_score: Rational | None = None
    ordered_costs: bool = False
    has_tie_rule: bool = False
    rival: RivalDifference | None = None
    bounds: Term = TRUE
    """What the claim assumes of n, d and u. Each is the same in every period."""
    parameters: Term = TRUE
    """What is known of the model's parameters."""
    parameter_names: tuple[str, ...] = ()
    rules: tuple[TracedRules, ...] = ()
    """The model's rules, for each side."""

    @property
    def change(self) -> str | None:
        return self.rival and self.rival.change

    @property
    def has_several_classes(self) -> bool:
        return len(self.vacancies) > 1 or is_for_every_k(self.vacancies)

    @cached_property
    def sides(self) -> tuple["Side", ...]:
        count = 0 if not self.vacancies else 1 if self.rival is None else 2
        return tuple(Side(self, index) for index in range(count))

    def side(self, index: int) -> "Side":
        if index not in range(len(self.sides)):
            raise Refused("it speaks of an instance that the claim does not have")
        return self.sides[index]

    @cached_property
    def assumptions(self) -> Term:
        """What is known of n, k, d, u and the parameters."""
        d = self.vacancies
        known = [self.parameters, self.bounds, is_not_negative(d)]
        if is_for_every_k(d):
            known += [CLASSES >= 2, equal(partial_sum(d, 0), 0)]
            known.append(in_every_class([d], lambda i: cost(i) >= 0))
            if self.ordered_costs:
                known.append(in_every_class([d], lambda i: any_of(i <= 1, cost(i - 1) >= cost(i))))
        if self.candidates is not None:
            known.append(self.candidates >= (0 if self.is_random else 1))
        for side in self.sides:
            known += [u >= 0 for u in side.costs]
            if self.ordered_costs:
                known += [high >= low for high, low in pairwise(side.costs)]
        if self.rival and self.rival.has_higher_cost:
            known.append(self.side(0).costs[0] <= self.side(1).costs[0])
        return all_of(*known)

    def has_usual_size(self, s: Term) -> Term:
        if self.candidates is None:
            return TRUE
        if self.change == "append":
            return between(self.candidates, size(s), self.candidates + 1)
        return size(s) <= self.candidates if self.is_random else equal(size(s), self.candidates)

    def can_bring(self, s: Term) -> Term:
        """State what is known of any batch s that a period of either instance can bring."""
        return all_of(
            self.has_usual_size(s),
            is_positive(s) if self.positive_scores else TRUE,
            TRUE if self.least_score is None else has_no_score_below(s, self.least_score),
            TRUE if self.most_score is None else has_no_score_above(s, self.most_score),
        )

    @property
    def fewest_candidates(self) -> int:
        if self.is_random or self.candidates is None:
            return 0
        return int(constant_of(self.candidates) or 1)

    def memory(self, s: Term) -> Term:
        """What the future depends on: the batch in hand if scores are Markov, and else nothing."""
        return s if self.is_markov else EMPTY


def is_period(t: Term) -> Term:
    return between(1, t, HORIZON)


class Side:
    """The instance, or its rival."""

    def __init__(self, setting: Setting, index: int) -> None:
        self.setting, self.index = setting, index
        differences = setting.rival if setting.rival and index else RivalDifference()
        d, extra = setting.vacancies, differences.extra_vacancies
        self.vacancies = tuple(each + extra for each in d) if extra else d
        owner, listed = int(differences.has_higher_cost), () if is_for_every_k(d) else d
        self.costs = tuple(named("u", label=(owner, i)) for i in range(len(listed)))
        self.q, self.m = (state_variables(name, d) for name in "qm")
        self.no_offers = minus(d, d)

    @property
    def rules(self) -> TracedRules:
        return self.setting.rules[self.index]

    def V(self, t: Term, s: Term, q: State) -> Term:
        return named("V", t, s, *q, label=(self.index,))

    def offers(self, t: Term, s: Term, q: State) -> State:
        return tuple(named("offers", t, s, *q, label=(self.index, i)) for i in range(len(q)))

    def EV(self, t: Term, s: Term, q: State) -> Term:
        return named("EV", t, self.setting.memory(s), *q, label=(self.index,))

    def law(self, t: Term, earlier: Term) -> Term:
        return named("law", t, self.setting.memory(earlier), label=(self.index,))

    def J(self, t: Term, s: Term, q: State, m: State) -> Term:
        return self.at(self.rules.objective.value, q, m, t, s)

    def terminal(self, q: State) -> Term:
        return self.at(self.rules.terminal.value, q, self.m, NOW, MEMORY)

    def at(self, rule: Term, q: State, m: State, t: Term, s: Term) -> Term:
        """A part of one of the model's rules, at this state and action, period and batch."""
        counts = zip((*self.q, *self.m), (*self._checked(q), *self._checked(m)), strict=True)
        return substituted(rule, {**dict(counts), NOW: t, MEMORY: s, BEST: best(s, headcount(m))})

    def is_state(self, q: State) -> Term:
        q, d = self._checked(q), self.vacancies
        if not is_for_every_k(q):
            return all_of(*(between(0, filled, most) for filled, most in zip(q, d, strict=True)))
        return all_of(equal(partial_sum(q, 0), 0), is_not_negative(q), is_not_negative(minus(d, q)))

    def is_feasible(self, q: State, m: State) -> Term:
        """Whether the offers fit the vacancies."""
        return all_of(
            self.is_state(q), is_not_negative(self._checked(m)), self.is_state(plus(q, m))
        )

    def is_allowed(self, t: Term, s: Term, q: State, m: State) -> Term:
        return all_of(self.is_feasible(q, m), self.at(self.rules.allowed.value, q, m, t, s))

    def is_action(self, t: Term, s: Term, q: State, m: State) -> Term:
        return all_of(self.is_allowed(t, s, q, m), headcount(m) <= size(s))

    def has_an_action(self, t: Term, s: Term, q: State) -> Term:
        """State a condition under which V(q, s) exists in a period t, once `needs` is proved."""
        may_pass = self.at(self.rules.allowed.value, q, self.no_offers, t, s)
        is_long_enough = size(s) >= self.setting.fewest_candidates
        return all_of(self.is_state(q), any_of(is_long_enough, may_pass))

    def needs(self) -> Iterator[Term]:
        """Yield the conditions that make the recursion defined, at every size and period."""
        q, m, s, (objective, terminal, allowed) = self.q, self.m, MEMORY, self.rules
        yield implies(self.is_state(q), terminal.is_defined)
        now = all_of(is_period(NOW), self.is_state(q))
        fits = all_of(self.is_feasible(q, m), headcount(m) <= size(s))
        yield implies(all_of(now, fits), allowed.is_defined)
        yield implies(all_of(now, self.is_action(NOW, s, q, m)), objective.is_defined)
        if allowed.value is not TRUE:
            fewest = self.setting.fewest_candidates
            tried = product(map(number, range(fewest + 1)), repeat=len(q))
            has_one = any_of(*(self.is_action(NOW, s, q, m) for m in tried))
            yield implies(all_of(now, size(s) >= fewest), has_one)

    def _checked(self, counts: State) -> State:
        if [x.sort for x in counts] != [d.sort for d in self.vacancies]:
            raise Refused("a state or an action needs one whole number for each class")
        return counts
