"""Proofs by sums: they are short, they add up as printed, and the kernel takes no other."""

import json
import re
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.prove.kernel.language import NOW
from batch_secretary.harness.prove.kernel.proofs import Line, ProofCase, Step, check
from batch_secretary.harness.prove.kernel.setting import Setting
from batch_secretary.harness.prove.kernel.statements import Branch, Statement, StatementPart
from batch_secretary.harness.prove.kernel.terms import TRUE, Refused, Sort, equal, variable
from batch_secretary.harness.prove.proof_files import proofs_from
from batch_secretary.harness.prove.proof_text import arguments
from batch_secretary.harness.prove.proof_text.reasons import key_of
from batch_secretary.harness.report.proof_pages import as_document
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.text.markup import as_text, reference
from batch_secretary.harness.user_code.loading import catalogue_with, read_user_files

CATALOGUE = catalogue_with(read_user_files([Path(__file__).with_name("short_proof_claims.py")]))
SHORT = re.compile(r"lemma[12]\.|theorem1\.i[iv]|theorem2|short\.")
SETTINGS = replace(PROFILES["quick"].proof, writes="one size", seeks_sums=True)


@cache
def proved(id):
    return prove(CATALOGUE[id], SETTINGS)


def steps_of(id):
    return as_document(proved(id).expositions)["steps"]


def terms_of(text):
    """A printed sum, read as a person would: each term with its coefficient."""
    found, depth, pieces = Counter(), 0, [["+", ""]]
    for word in (f"0 − {text[1:]}" if text.startswith("−") else text).split(" "):
        if depth == 0 and word in ("+", "−"):
            pieces.append([word, ""])
        else:
            pieces[-1][1] += f" {word}"
            depth += sum(map(word.count, "([")) - sum(map(word.count, ")]"))
    for sign, piece in pieces:
        number, name = re.fullmatch(r" (\d+\b)? ?(.*)", piece).groups()
        times = int(number or 1) * (1 if sign == "+" else -1)
        inner = terms_of(name[3:-1]) if name.startswith("u·(") else None
        for each, count in (inner or {name: 1}).items():
            found[f"u·{each}".rstrip("·") if inner else each] += times * count
    return found


def added_up(lines):
    total, is_strict = Counter(), False
    for line in lines:
        left, relation, right = re.split(" ([≤<=]) ", line["inequality"])
        times = Fraction(line["multiplier"])
        assert times > 0
        total.update({name: times * count for name, count in terms_of(left).items()})
        total.subtract({name: times * count for name, count in terms_of(right).items()})
        is_strict |= relation == "<"
    constant = total.pop("", 0)
    assert not any(total.values()), total
    return f"{constant} {'<' if is_strict else '≤'} 0"


def difference(left, right, times=1):
    found = Counter({name: times * count for name, count in terms_of(left).items()})
    found.subtract({name: times * count for name, count in terms_of(right).items()})
    return {name: count for name, count in found.items() if count}


def is_made_of_its_lines(case):
    """Whether each sign of the printed calculation is a sum of printed lines, each used once.

    Only a first or a last sign may be other: it writes out a side of the supposed line.
    """
    left = {}
    for index, line in enumerate(case["lines"]):
        low, relation, high = re.split(" ([≤<=]) ", line["inequality"])
        left[index] = difference(low, high, Fraction(line["multiplier"])), relation
    links = list(pairwise(case["chain"]))
    for position, (before, link) in enumerate(links):
        groups = (x for size in range(1, len(left) + 1) for x in combinations(left, size))
        wanted = difference(before["expression"], link["expression"]), link["relation"]
        group = next((x for x in groups if together([left[i] for i in x]) == wanted), ())
        if not group and position not in (0, len(links) - 1):
            return False
        left = {index: line for index, line in left.items() if index not in group}
    return {case["lines"][index]["reason"].split(";")[0] for index in left} <= {"supposed"}


def together(lines):
    total = Counter()
    for terms, _ in lines:
        total.update(terms)
    relation = next(x for x in "<≤=" if x in [relation for _, relation in lines])
    return {name: count for name, count in total.items() if count}, relation


@pytest.mark.slow
@pytest.mark.parametrize("id", list(filter(SHORT.match, CATALOGUE)))
def test_each_step_is_a_few_short_sums_that_add_up_as_printed(id):
    steps = steps_of(id)
    assert id in [step["id"] for step in steps]
    assert len({step["statement"] for step in steps}) == len(steps) or id.endswith("markov")
    for step in steps:
        assert step["by"] == "sums"
        assert 1 <= len(step["cases"]) <= 6
        for case in step["cases"]:
            assert 1 <= len(case["lines"]) <= 8
            assert added_up(case["lines"]) == case["total"] != "0 ≤ 0"
            assert not case["total"].startswith("-")
            assert not case["chain"] or is_made_of_its_lines(case), case


def test_a_lemma_stands_only_where_it_is_needed_and_is_not_argued_twice():
    assert [step["id"] for step in steps_of("short.choose")] == ["short.choose"]
    assert [step["id"] for step in steps_of("short.rests-on")] == ["best.concave", "short.rests-on"]
    (case,) = steps_of("short.concave")[-1]["cases"]
    assert [line["reason"] for line in case["lines"]] == ["supposed", "V_t is concave (step 4)"]


WORDS = {
    "attained": "optimal$",
    "optimal": "(is allowed|can be reached) (at|from) [^;]*(?<!would prefer it to .)$",
    "tie-rule": "the tie rule would prefer",
    "terminal": "terminal value",
    "continuation": "mean of the next",
    "same-law": "laws are the same",
    "nobody": r"B\(0\) = 0",
    "entry": "has that score",
    "in-order": "ranks run",
    "split": "this case|no choice of scores",
    "concave": "row is concave",
    "product": "the product of",
    "largest": "a maximum is",
    "last-term": "its last term",
    "feasible": "optimal action is allowed",
    None: "^(assumed|supposed|this case|the two points are the same)",
}
"""What the reason of a line must say, by its rule."""


def lines_beside_their_reasons(id):
    (stored,) = proofs_from(proved(id).proof)
    steps = {key_of(step.clause): step for step in stored.steps}
    for written in proved(id).expositions[0]["steps"]:
        step = steps[written["key"]]
        cases = sorted(step.cases, key=lambda case: not arguments._is_an_edge(case))
        for case, shown in zip(cases, written["cases"], strict=False):
            for line, text in zip(case.lines, shown["lines"], strict=True):
                yield step, line, text["reason"]


HARD = [
    "lemma3",
    "lemma4.iii",
    "lemma5.ii",
    "theorem1.i.submodular",
    "theoremA2.ii",
    "theoremA1.ii",
]


@pytest.mark.slow
@pytest.mark.parametrize("id", [*HARD, "theorem2", "theorem1.iv"])
def test_no_step_about_values_is_by_the_solver_and_each_reason_is_that_of_its_rule(id):
    for step in steps_of(id):
        assert step["by"] == "sums" or step["opening"].startswith("This is routine counting")
        assert step["by"] == "sums" or not re.search("[VWB]_?.*\\(", step["statement"])
    for step, line, reason in lines_beside_their_reasons(id):
        if line.use is None or line.use.lemma is None:
            assert re.search(WORDS[line.use and line.use.rule], as_text(reason)), reason
        elif line.use.lemma != step.clause:
            assert reference(key_of(line.use.lemma)) in reason
        else:
            assert re.match("by induction on .*, the statement holds at", reason), reason


def test_an_equation_from_a_premise_is_not_called_the_same_point():
    def reasons(id):
        return {line["reason"] for case in steps_of(id)[-1]["cases"] for line in case["lines"]}

    assert reasons("short.equal-values") == {"supposed", "assumed"}
    assert reasons("short.equal-states") == {"supposed", "the two points are the same"}


def test_a_step_by_the_solver_names_its_facts():
    evidence = prove(CATALOGUE["lemma1.ii"], replace(SETTINGS, seeks_sums=False))
    step = as_document(evidence.expositions)["steps"][-1]
    assert step["by"] == "solver"
    assert any("W_t is concave" in fact for fact in step["facts"])


def last_case(document):
    return document["proofs"][0]["steps"][-1]["cases"][0]


def with_lines(change):
    def edit(document):
        last_case(document)["lines"] = change(last_case(document)["lines"])

    return edit


def without_a_case(document):
    next(x for x in document["proofs"][0]["steps"] if x["id"] == "lemma2.i")["cases"].pop()


EDITS = {
    "a line is cut": (with_lines(lambda x: x[1:]), "does not add up"),
    "a multiplier": (with_lines(lambda x: [f"2{x[0][1:]}", *x[1:]]), "does not add up"),
    "nothing strict": (with_lines(lambda x: [y.replace("<", "≤") for y in x]), "does not add up"),
    "all negative": (with_lines(lambda x: [f"-{y}" for y in x]), "positive multiplier"),
    "no relation": (with_lines(lambda x: [y.replace("≤", "not") for y in x]), "a comparison"),
    "all strict": (with_lines(lambda x: [y.replace("≤", "<") for y in x]), "a wrong line"),
    "no rules": (with_lines(lambda x: [f"{y.split(';')[0]}; given" for y in x]), "a wrong line"),
    "no ranges": (lambda x: x["proofs"][0]["steps"][-1].pop("recalled"), "a wrong line"),
    "a case is cut": (without_a_case, "do not cover"),
    "a part is cut": (lambda x: x["proofs"][0]["steps"].pop(), "has no step"),
}


@pytest.mark.slow
def test_the_file_holds_the_sums_and_replays(secretary, write):
    document = proved("lemma1.ii").proof
    assert len(last_case(document)["lines"]) == len(steps_of("lemma1.ii")[-1]["cases"][0]["lines"])
    assert secretary("replay", write("p.json", json.dumps(document))).status == 0


@pytest.mark.parametrize("name", EDITS)
def test_the_kernel_refuses_an_edited_sum(name, secretary, write):
    (edit, complaint), document = EDITS[name], deepcopy(proved("lemma1.ii").proof)
    edit(document)
    status, out, _ = secretary("replay", write("p.json", json.dumps(document)))
    assert (status, complaint in out) == (1, True), out


@pytest.mark.parametrize("line", ["", "1 #1", "1 #1 ≤", "x #1 ≤; given", "1 #1 ≤;", 7])
def test_a_malformed_line_gets_one_line(line, refused, write):
    document = deepcopy(proved("lemma1.ii").proof)
    last_case(document)["lines"][0] = line
    assert "p.json: proofs[1]" in refused("replay", write("p.json", json.dumps(document)))


def test_half_of_an_equation_does_not_prove_it():
    x = variable("x", Sort.REAL)
    statement = Statement(x <= NOW, (StatementPart(TRUE, (Branch((), TRUE, (), equal(x, NOW)),)),))
    (true_half,) = (part for part in statement.clauses()[0].parts if part.conclusion is (x <= NOW))
    lines = (Line(1, x - NOW, "≤", None), Line(1, NOW - x, "<", None))
    steps = [Step("half", true_half, (ProofCase(TRUE, lines=lines),))]
    assert check(Setting(), statement._replace(parts=()), steps)
    with pytest.raises(Refused, match="has no step"):
        check(Setting(), statement, steps)
