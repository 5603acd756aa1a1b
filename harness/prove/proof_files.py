"""Proof files, format 1. They hold the steps; the claim and the model are traced afresh.

A term is written once, as a line of `terms`, and is referred to by its number from then on.
"""

from collections.abc import Sequence
from hashlib import sha256
from math import prod
from typing import NamedTuple

from ...model import limits
from ...model.display import exact
from ...model.errors import InputError, quoted, within
from ...model.files.fields import Document, fields_of, text_field
from ...model.files.stored import stored
from ...model.numerals import listed, rational, whole
from ...properties.claim import Claim
from ...properties.domains.instances import Instances
from .checked_proof import Checked
from .kernel.language import DRAWN, NOW, named
from .kernel.proofs import Line, ProofCase, Step, Use
from .kernel.setting import Setting
from .kernel.statements import Clause
from .kernel.terms import (
    FALSE,
    OPERATIONS,
    TRUE,
    Refused,
    Sort,
    Term,
    function,
    operation,
    variable,
)
from .kernel.views import name_of
from .sizes import ProofScope, Sizes
from .tracing.claims import Trace

KEYS = ("claim", "model", "scope", "limits", "terms", "proofs")
_LARGEST_LIMIT = 32
_MOST_STATES = 1000
_SORTS = (Sort.WHOLE, Sort.REAL, Sort.BATCH, Sort.PARTIAL_SUMS)
_GIVEN = "given"
"""Stands for the rule of a line that has none."""


class StoredProof(NamedTuple):
    """The proof of one stage, as a file holds it."""

    fingerprint: str
    steps: list[Step]


def stored_flags(setting: Setting) -> dict[str, bool]:
    """Name the setting's flags for the fingerprint. Stored proofs pin the names and their order."""
    return {
        "is_random": setting.is_random,
        "is_markov": setting.is_markov,
        "is_stationary": setting.is_stationary,
        "positive_scores": setting.positive_scores,
        "ordered_costs": setting.ordered_costs,
        "has_tie_rule": setting.has_tie_rule,
    }


def fingerprint(traced: Trace) -> str:
    """Digest the statement and its setting. This can reject a file, but never accepts one."""
    setting = traced.setting
    terms = [x for clause in traced.statement.clauses() for x in clause]
    terms += [x for rules in setting.rules for rule in rules for x in rule]
    terms += [x for x in (setting.parameters, setting.bounds) if x is not TRUE]
    options = [f"{name}=True" for name, is_set in stored_flags(setting).items() if is_set]
    scores = {"least_score": setting.least_score, "most_score": setting.most_score}
    options += [f"{name}={exact(x)}" for name, x in scores.items() if x is not None]
    if isinstance(domain := traced.claim.domain, Instances) and domain.rival_kind:
        options.append(f"rival={domain.rival}")
    return sha256(" ".join([*options, *(x.digest for x in terms)]).encode()).hexdigest()[:16]


def to_document(claim: Claim, sizes: Sizes, proofs: Sequence[Checked]) -> Document:
    table = _TermTable()
    written = [
        {
            "size": str(proof.trace.stage),
            "fingerprint": fingerprint(proof.trace),
            "steps": [_step_document(step, proof.steps, table) for step in proof.steps],
        }
        for proof in proofs
    ]
    return stored(
        {
            "claim": claim.id,
            "model": claim.model.name,
            "values": claim.model.to_document()["values"],
            "scope": sizes.text,
            "limits": _limits_document(sizes.limits),
            "proofs": written,
            "terms": table.lines,
        }
    )


def _limits_document(scope: int | ProofScope) -> Document:
    if not isinstance(scope, ProofScope):
        return {"most_classes": scope}
    classes = [[*d, n] for d, n in scope.classes]
    return {"one_batch": scope.one_batch, "two_batches": scope.two_batches, "classes": classes}


def _step_document(step: Step, steps: Sequence[Step], table: "_TermTable") -> Document:
    def use_text(use: Use) -> str:
        cited = (f"@{i}" for i, each in enumerate(steps, 1) if each.clause == use.lemma)
        return " ".join([use.rule, *cited, *map(table.reference, use.arguments)])

    def line_text(line: Line) -> str:
        comparison = f"{exact(line.multiplier)} {table.reference(line.difference)} {line.relation}"
        reason = use_text(line.use) if line.use else _GIVEN
        return "; ".join([comparison, reason, *map(use_text, line.definitions)])

    def case_document(case: ProofCase) -> Document:
        parts = {"uses": list(map(use_text, case.uses)), "lines": list(map(line_text, case.lines))}
        present = {key: texts for key, texts in parts.items() if texts}
        return {"where": table.reference(case.where), **(present or {"uses": []})}

    return {
        "id": step.id,
        "premise": table.reference(step.clause.premise),
        "conclusion": table.reference(step.clause.conclusion),
        **({} if step.measure is None else {"measure": table.reference(step.measure)}),
        **({"recalled": list(map(use_text, step.recalled))} if step.recalled else {}),
        "cases": list(map(case_document, step.cases)),
    }


class _TermTable:
    """The lines of `terms`, to which each term is added when it is first referred to."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._references: dict[Term, str] = {}

    def reference(self, term: Term) -> str:
        if term not in self._references:
            if term.head == "variable":
                words = [term.sort, name_of(term)]
            else:
                words = [*map(exact, term.label), *map(self.reference, term.arguments)]
            self.lines.append(" ".join([term.head, *words]))
            self._references[term] = f"#{len(self.lines)}"
        return self._references[term]


def limits_from(document: object) -> int | ProofScope:
    def limit(given: object, least: int = 1) -> int:
        if (value := whole(given, least)) > _LARGEST_LIMIT:
            raise InputError(f"{value} is more than any profile proves")
        return value

    if isinstance(document, dict) and len(document) == 1:
        return limit(fields_of(document, ["most_classes"])["most_classes"], 2)
    fields = fields_of(document, ["one_batch", "two_batches", "classes"])
    rows = [list(map(limit, listed(row))) for row in listed(fields["classes"])]
    if not rows or any(len(row) < 3 or prod(x + 1 for x in row) > _MOST_STATES for row in rows):
        raise InputError("expected rows of small vacancies by class, each with its n", "classes")
    classes = tuple((tuple(row[:-1]), row[-1]) for row in rows)
    return ProofScope(limit(fields["one_batch"]), limit(fields["two_batches"]), classes)


def proofs_from(fields: Document) -> list[StoredProof]:
    terms: list[Term] = []
    parts = 0
    for number, line in enumerate(_entries(fields, "terms"), 1):
        with within(f"terms[{number}]"):
            terms.append(term := _term(_words(line), terms))
            parts += len(term.arguments) + len(term.variables)
            limits.TERM_PARTS.check(parts)
            limits.TERM_NESTING.check(term.depth)
    proofs = []
    for number, document in enumerate(_entries(fields, "proofs"), 1):
        with within(f"proofs[{number}]"):
            proof = fields_of(document, ["fingerprint", "steps"], ["size"])
            steps = _steps(_entries(proof, "steps"), terms)
            proofs.append(StoredProof(text_field(proof, "fingerprint"), steps))
    return proofs


def _entries(fields: Document, key: str) -> list[object]:
    with within(key):
        return list(listed(fields.get(key, [])))


def _words(line: object) -> list[str]:
    if not isinstance(line, str) or not line.split():
        raise InputError("expected a line of text")
    return line.split()


def _term(words: list[str], earlier: list[Term]) -> Term:
    head, *rest = words
    if head == "variable":
        if len(rest) != 2 or rest[0] not in _SORTS or not rest[1].isprintable():
            raise InputError("a variable needs its sort and its name")
        return variable(rest[1], Sort(rest[0]))
    label = tuple(rational(word) for word in rest if not word.startswith("#"))
    arguments = [_referred(word, earlier) for word in rest if word.startswith("#")]
    try:
        if head in OPERATIONS:
            return operation(head, label, arguments)
        return named(head, *arguments, label=tuple(map(whole, label)))
    except Refused as refusal:
        raise InputError(str(refusal)) from None


def _referred(reference: object, terms: list[Term]) -> Term:
    text = str(reference)
    if not text.startswith("#") or not 1 <= whole(text[1:]) <= len(terms):
        raise InputError(f"{quoted(text)} is not the number of an earlier term")
    return terms[whole(text[1:]) - 1]


def _steps(documents: list[object], terms: list[Term]) -> list[Step]:
    """Read the steps. One may use a later one, so all the clauses are read first."""
    fields, clauses, steps = [], [], []
    for number, document in enumerate(documents, 1):
        with within(f"steps[{number}]"):
            required = ["id", "premise", "conclusion", "cases"]
            fields.append(fields_of(document, required, ["measure", "recalled"]))
            premise, conclusion = (fields[-1][key] for key in ("premise", "conclusion"))
            clauses.append(Clause(_referred(premise, terms), _referred(conclusion, terms)))
    for number, (step, clause) in enumerate(zip(fields, clauses, strict=True), 1):
        with within(f"steps[{number}]"):
            cases = tuple(_case(each, clauses, terms) for each in _entries(step, "cases"))
            measure = _referred(step["measure"], terms) if "measure" in step else None
            recalled = tuple(_use(each, clauses, terms) for each in _entries(step, "recalled"))
            steps.append(Step(text_field(step, "id"), clause, cases, measure, recalled))
    return steps


def _case(document: object, clauses: list[Clause], terms: list[Term]) -> ProofCase:
    fields = fields_of(document, ["where"], ["uses", "lines"])
    uses = tuple(_use(each, clauses, terms) for each in _entries(fields, "uses"))
    lines = tuple(_line(each, clauses, terms) for each in _entries(fields, "lines"))
    return ProofCase(_referred(fields["where"], terms), uses, lines)


def _line(text: object, clauses: list[Clause], terms: list[Term]) -> Line:
    comparison, *sources = " ".join(_words(text)).split(";")
    if len(comparison.split()) != 3 or not sources:
        raise InputError("expected a multiplier, a term, a relation, and then a rule", "lines")
    (multiplier, difference, relation), reason = comparison.split(), sources[0].strip()
    use = None if reason == _GIVEN else _use(reason, clauses, terms)
    definitions = tuple(_use(each, clauses, terms) for each in sources[1:])
    return Line(rational(multiplier), _referred(difference, terms), relation, use, definitions)


def _use(text: object, clauses: list[Clause], terms: list[Term]) -> Use:
    rule, *words = _words(text)
    lemma = None
    if words and words[0].startswith("@"):
        number = whole(words.pop(0)[1:], 1)
        # A step that is missing is a gap in the proof, which is for the kernel to refuse.
        lemma = clauses[number - 1] if number <= len(clauses) else Clause(TRUE, FALSE)
    use = Use(rule, tuple(_referred(word, terms) for word in words), lemma)
    is_about_V = rule == "order" and [x.sort for x in use.arguments] == [Sort.WHOLE] * 2
    return _with_its_function(use) if is_about_V else use


def _with_its_function(order: Use) -> Use:
    """Complete an `order` that gives just a period and a state, for the function V(q, ·)."""
    q, variables = variable("q"), order.lemma.variables if order.lemma else []
    values = dict(zip((NOW, q), order.arguments, strict=True))
    f = function(DRAWN, named("V", NOW, DRAWN, q, label=(0,)))
    return order._replace(arguments=(f, *(values.get(x, x) for x in variables)))
