"""Why a line holds, in words. Each reason is a clause that can follow "since"."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import blake2b

from ...text.markup import listing, reference
from ..choices import options_of
from ..kernel.language import NOW
from ..kernel.proofs import Line, Step, Use
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k, plus
from ..kernel.terms import Sort, Term, conjuncts, minimum, substituted, subterms
from ..kernel.views import as_value, name_of
from ..steps_and_terms import all_parts
from .notation import Notation
from .term_order import place_of_a_decision

_OF_A_RULE = {
    "feasible": "the optimal action is allowed",
    "terminal": "$W_{T}$ is the terminal value",
    "continuation": "$W$ is the mean of the next $V$",
    "same-law": "the two laws are the same",
    "length": "the batch has that length",
    "entry": "the batch has that score there",
    "nobody": "$B(0) = 0$",
    "in-order": "ranks run from the best score down",
    "split": "the best scores include a given one or do not",
    "both": "the best of two batches are some scores of the joined batch",
    "distinct": "no two scores are equal",
    "concave": "the row is concave",
    "product": "a product has the sign of its factors",
    "largest": "a maximum is at least each entry",
    "last-term": "a sum is a shorter sum and its last term, or is empty",
}
"""The reason for each rule whose reason is the same at any arguments."""
_OF_A_DECISION = {
    "attained": "an optimal action earns $V$",
    "optimal": "no allowed action earns more than $V$",
    "tie-rule": "the tie rule chose $m̄$",
}
_USUAL_ORDER = "qyhlijabcmx"
_OF_A_MEAN = {"average", "order", "continuation", "same-law", "terminal", "product"}


def key_of(clause: Clause) -> str:
    """Return the name by which one step's text refers to another, until the steps are numbered."""
    return blake2b("".join(x.digest for x in clause).encode(), digest_size=8).hexdigest()


def values_of(use: Use) -> dict[Term, Term]:
    """Return the values at which the use cites its lemma, which are its last arguments."""
    assert use.lemma is not None
    return dict(zip(reversed(use.lemma.variables), reversed(use.arguments), strict=False))


def instance_of(use: Use) -> Clause:
    """Return the lemma at the values where it is used."""
    assert use.lemma is not None
    return Clause(*(substituted(x, values_of(use)) for x in use.lemma))


def cited_period(use: Use) -> Term:
    return values_of(use).get(NOW, NOW)


def points_of(lemma: Clause) -> list[Term]:
    """List the variables whose values a use of the lemma gives. One alone is plain to see."""
    own = [x for x in lemma.variables if x is not NOW and x.sort is not Sort.BATCH]
    return sorted(own, key=lambda x: _USUAL_ORDER.find(name_of(x)[0])) if own[1:] else []


class Reasons:
    """The reasons for the lines of one step. `names` are those of the lemmas, and may be empty."""

    def __init__(
        self, setting: Setting, step: Step, names: Mapping[Clause, str], notation: Notation
    ) -> None:
        self._setting, self._step, self._names, self._notation = setting, step, names, notation

    def of(self, lines: Sequence[Line], sources: Mapping[Line, str]) -> str:
        """Give the reason for lines of one kind. `sources` has it for each line with no rule."""
        uses = [line.use for line in lines if line.use]
        definitions = [use for line in lines for use in line.definitions]
        if uses and uses[0].rule in _OF_A_DECISION:
            reasons = list(self._of_decisions(uses, definitions))
        else:
            reasons = [self._of_a_use(x.use, x.relation) if x.use else sources[x] for x in lines]
            reasons += [self.in_general(x) for x in definitions if x.rule == "attained"]
        reasons += [self.in_general(x) for x in definitions if x.rule not in ("attained", "entry")]
        return "; ".join(dict.fromkeys(reasons))

    def in_general(self, use: Use) -> str:
        """Give a reason that is the same for many uses, so that they can be listed by kind."""
        return self._of_a_lemma(use) if use.lemma else (_OF_A_DECISION | _OF_A_RULE)[use.rule]

    def at_its_points(self, use: Use) -> str:
        return self._of_a_lemma(use, self._points(use))

    def of_a_side(self, side: Term, supposed: Line, relation: str) -> str:
        """Say why one side of the conclusion comes to what the calculation has for it."""
        read = set(subterms([side], set()))
        attained = [x for x in supposed.definitions if x.rule == "attained" and x.subject in read]
        reasons = list(self._of_decisions(attained, ()))
        if relation != "=":
            has_a_minimum = any(options_of(x, minimum)[1:] for x in read)
            reasons.append(_OF_A_RULE["largest"] + ", and a minimum at most" * has_a_minimum)
        return "; ".join(reasons) or "this case"

    def in_a_sentence(self, lines: Sequence[Line], sources: Mapping[Line, str]) -> str:
        """Say in one sentence why a routine case holds, or return "" if that will not do."""
        uses = list(dict.fromkeys(use for line in lines for use in line.uses))
        rules = {use.rule for use in uses if not self._is_about_costs(use)}
        others = dict.fromkeys(sources[line] for line in lines if line.use is None)
        if rules <= _OF_A_MEAN and rules & {"average", "order"}:
            reasons = [
                self.in_general(x) for x in uses if x.rule not in ("continuation", "product")
            ]
            return f"it follows by taking means, since {'; '.join(dict.fromkeys(reasons))}."
        if "terminal" in rules and rules <= {"terminal", "product"}:
            lemmas = listing([self.label(use) for use in uses if use.lemma])
            return f"it holds of the terminal value{lemmas and f', by {lemmas}'}."
        if not uses and list(others) in ([], ["the two points are the same"]):
            return "the two sides are the same."
        if len(lines) == len(uses) == 1 and uses[0].rule not in _OF_A_DECISION:
            return f"it follows, since {self.of(lines, sources)}."
        return ""

    def _is_about_costs(self, use: Use) -> bool:
        read = all_parts(use.lemma.conclusion) if use.lemma else ()
        heads = {x.head for x in read}
        return "total" in heads and heads.isdisjoint(("V", "EV", "best"))

    def _of_a_use(self, use: Use, relation: str) -> str:
        if use.rule == "split":
            return "this case" if relation == "=" else "no choice of scores beats the best"
        if use.rule == "product":
            a, b = map(self._notation.number, use.arguments)
            sign = "positive" if relation == "<" else "not negative"
            return f"the product of ${a} ≥ 0$ and ${b} ≥ 0$ is {sign}"
        return self._of_a_lemma(use, self._details(use)) if use.lemma else self.in_general(use)

    def _of_decisions(self, uses: Sequence[Use], definitions: Sequence[Use]) -> Iterator[str]:
        notation, written_out = self._notation, {use.subject for use in definitions}
        if uses and uses[0].rule == "attained":
            ordered = sorted(dict.fromkeys(uses), key=lambda x: place_of_a_decision(x.subject))
            chosen = [
                f"${notation.state(action)}$" for _, *action in (x.arguments for x in ordered)
            ]
            yield f"{listing(chosen)} {'are' if chosen[1:] else 'is'} optimal"
            return
        for value in dict.fromkeys(use.subject for use in uses):
            side, t, s, q = as_value(value)
            place = f"{'from' if is_for_every_k(q) else 'at'} ${notation.state(q)}$"
            place += "" if notation.batch(s) == "s" else f" with ${notation.batch(s)}$"
            place += "" if t is NOW else f" in period ${notation.number(t)}$"
            place += " in the second instance" if side else ""
            tried = [tuple(m) for subject, *m in (x.arguments for x in uses) if subject is value]
            best = f"${notation.state(self._setting.side(side).offers(t, s, q))}$"
            actions = listing(
                [f"${notation.state(plus(q, m) if is_for_every_k(q) else m)}$" for m in tried]
            )
            allowed = f"{actions} {'are' if tried[1:] else 'is'} allowed"
            if is_for_every_k(q):
                allowed, best = f"{actions} can be reached", "$m̄$"
            if uses[0].rule == "tie-rule":
                yield f"{allowed} {place}, and the tie rule would prefer it to {best}"
            else:
                yield f"{allowed} {place}" + f", where {best} is optimal" * (value in written_out)

    def label(self, use: Use) -> str:
        """Refer to the lemma of a use, in the period in which it is used."""
        assert use.lemma is not None
        t, measure = cited_period(use), self._step.measure
        if use.lemma == self._step.clause and t is NOW and measure is not None:
            return f"by induction on ${self._notation.number(measure)}$, the statement holds"
        period = "" if t is NOW else f" in period ${self._notation.number(t)}$"
        return reference(key_of(use.lemma)) + period

    def _of_a_lemma(self, use: Use, details: str = "") -> str:
        assert use.lemma is not None
        label = self.label(use) + details
        if use.lemma == self._step.clause and cited_period(use) is NOW:
            return label
        text = f"{name} ({label})" if (name := self._names[use.lemma]) else f"{label} holds"
        if use.rule == "order":
            return f"the two laws are in order, and {text}"
        return (
            f"{text}, times ${self._notation.number(use.subject)}$"
            if use.rule == "scaled"
            else text
        )

    def _points(self, use: Use) -> str:
        """Give the points at which a lemma is used, and its batches if they are not its own."""
        assert use.lemma is not None
        values, notation = values_of(use), self._notation
        points = [values[x] for x in points_of(use.lemma)]
        batches = [x for x in reversed(use.lemma.variables) if x.sort is Sort.BATCH]
        at = f" at ${notation.state(points)}$" if points else ""
        if all(values[x] is x for x in batches):
            return at
        return f"{at}, for " + listing([f"${notation.batch(values[x])}$" for x in batches])

    def _details(self, use: Use) -> str:
        """Give the points of a use, and any order of two states that it needs."""
        assert use.lemma is not None
        orders = (
            self._notation.condition(substituted(x, values_of(use)))
            for x in conjuncts(use.lemma.premise)
            if "⪯" in "".join(Notation(self._setting, ()).conditions([x]))
        )
        return self._points(use) + "".join(f", as {each}" for each in orders)
