"""Why a line holds, in words."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..kernel.language import NOW
from ..kernel.proofs import Step, Use
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Term
from ..kernel.views import as_value
from .notation import Notation

_OF_A_RULE = {
    "feasible": "the optimal action is allowed",
    "terminal": "the terminal value",
    "continuation": "the definition of $W$",
    "same-law": "the two laws are the same",
    "length": "the length of a batch",
    "entry": "the scores of a batch",
    "nobody": "the sum of no scores",
    "in-order": "ranks run from the best score down",
    "split": "the best scores either include a given one, or are those of the rest",
    "both": "the best of two batches are some scores of the joined batch",
    "distinct": "no two scores are equal",
    "concave": "the row is concave",
    "product": "the sign of a product",
    "largest": "a maximum is at least each entry",
    "last-term": "a sum is a shorter sum and its last term",
}
"""The reason for each rule whose reason is the same at any arguments."""
_OF_A_DECISION = {
    "attained": "an optimal action earns $V$",
    "optimal": "no allowed action earns more than $V$",
    "tie-rule": "the tie rule",
}


class Heading(NamedTuple):
    number: int
    name: str
    """The name by which a reason cites the step. It is empty for a part of the claim."""


def cited_period(use: Use) -> Term:
    """Return the period in which the use cites its lemma."""
    assert use.lemma is not None
    # The values of the lemma's variables are the last arguments of every such rule.
    values = zip(reversed(use.lemma.variables), reversed(use.arguments), strict=False)
    return dict(values).get(NOW, NOW)


class Reasons:
    """The reasons for the lines of one step."""

    def __init__(
        self, setting: Setting, step: Step, headings: Mapping[Clause, Heading], notation: Notation
    ) -> None:
        self._setting, self._step, self._headings, self._notation = (
            setting,
            step,
            headings,
            notation,
        )

    def in_general(self, use: Use) -> str:
        """Give a reason that is the same for many uses, so that they can be listed by kind."""
        if use.lemma is not None:
            return self._of_a_lemma(use, use.lemma)
        return (_OF_A_DECISION | _OF_A_RULE)[use.rule]

    def of_a_line(self, use: Use, relation: str, definitions: Sequence[Use]) -> str:
        if use.rule in _OF_A_DECISION:
            is_written_out = any(x.rule == "attained" for x in definitions)
            return self._of_a_decision(use, is_written_out=is_written_out)
        if use.rule == "split":
            return "this case" if relation == "=" else "no choice of scores beats the best"
        if use.rule == "product":
            a, b = map(self._notation.number, use.arguments)
            return f"the product of ${a} ≥ 0$ and ${b} ≥ 0$"
        return self.in_general(use)

    def _of_a_decision(self, use: Use, *, is_written_out: bool) -> str:
        (value, *action), notation = use.arguments, self._notation
        side, t, s, q = as_value(value)
        place = f"at ${notation.state(q)}$"
        place += "" if notation.batch(s) == "s" else f" with ${notation.batch(s)}$"
        place += "" if t is NOW else f" in period ${notation.number(t)}$"
        place += " in the second instance" if side else ""
        other = notation.state(action)
        if use.rule == "attained":
            return f"${other}$ is optimal {place}"
        if use.rule == "optimal" and not is_written_out:
            return f"$V$ is a maximum, and ${other}$ is allowed {place}"
        best = notation.state(self._setting.side(side).offers(t, s, q))
        if use.rule == "optimal":
            return f"${best}$ is optimal {place}, and ${other}$ is allowed"
        if self._setting.has_several_classes:
            return f"the tie rule chose ${best}$ {place}, and would prefer ${other}$"
        return f"${best}$ is the largest optimum {place}, and ${other} > {best}$ is allowed"

    def _of_a_lemma(self, use: Use, lemma: Clause) -> str:
        (number, name), t, step = self._headings[lemma], cited_period(use), self._step
        if lemma == step.clause and t is NOW and step.measure is not None:
            return f"this step, at a smaller ${self._notation.number(step.measure)}$"
        source = "this step" if lemma == step.clause else f"step {number}"
        if t is not NOW:
            source += f" in period ${self._notation.number(t)}$"
        if use.rule == "average":
            return f"the mean of {source}"
        if use.rule == "order":
            return f"the order of the two laws, with {source}"
        cited = f"{name} ({source})" if name else source
        is_scaled = use.rule == "scaled"
        return f"{cited}, times ${self._notation.number(use.subject)}$" if is_scaled else cited
