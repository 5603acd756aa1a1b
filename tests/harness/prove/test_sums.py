"""Proofs by sums: they are short, they add up as printed, and the kernel takes no other."""

import json
import re
from collections import Counter
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.prove.kernel.language import NOW
from batch_secretary.harness.prove.kernel.proofs import Line, ProofCase, Step, check
from batch_secretary.harness.prove.kernel.setting import Setting
from batch_secretary.harness.prove.kernel.statements import Branch, Statement, StatementPart
from batch_secretary.harness.prove.kernel.terms import TRUE, Refused, Sort, equal, variable
from batch_secretary.harness.report.proof_pages import as_document
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.user_code import catalogue_with, read_user_files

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


def test_a_lemma_stands_only_where_it_is_needed_and_is_not_argued_twice():
    assert [step["id"] for step in steps_of("short.choose")] == ["short.choose"]
    assert [step["id"] for step in steps_of("short.rests-on")] == ["best.concave", "short.rests-on"]
    (case,) = steps_of("short.concave")[-1]["cases"]
    assert [line["reason"] for line in case["lines"]] == ["supposed", "V_t is concave (step 4)"]


@pytest.mark.slow
def test_a_step_with_no_short_sum_is_not_dressed_up():
    """Its maxima leave too many cases, and z3 could fill any gap between them."""
    (step,) = steps_of("lemma3")
    assert (step["by"], step["cases"]) == ("solver", [])
    assert "z3 checked" in step["opening"]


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
