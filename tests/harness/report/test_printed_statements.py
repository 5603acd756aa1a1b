"""Each printed statement has the two sides that the claim's own code compares, and none is lost."""

import re
from collections import defaultdict

import pytest
from committed_report import committed_appendix
from hypothesis import given, settings
from hypothesis import strategies as st
from printed_statements import Batch, PapersBatch, counts, names_of, statements

from batch_secretary.harness.search.case_strategies import cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.witness.exact import subject_of
from batch_secretary.properties.catalogue import CATALOGUE

APPENDIX = committed_appendix()
PRINTED = statements(APPENDIX)
NUMBERED = [id for id, claim in CATALOGUE.items() if claim.numbered_result]
SMALL = Bounds(periods=2, candidates=3, vacancies=3, class_sizes=((2, 1), (1, 1, 1)))


def known_of(subject):
    if subject.period:
        return names_of(subject.period, subject.batches)
    if "a_b" in subject.inputs:
        rows = {name: PapersBatch(subject.inputs[name]) for name in "sr"}
        return rows | dict(zip("ab", subject.inputs["a_b"], strict=True))
    return {name: Batch(row) for name, row in subject.inputs.items()} | {"n": subject.length}


def require_the_same_sides(claim, printed, case):
    """Compare at each value of the indices. One that is not printed may take any value."""
    subject, own = subject_of(claim, case), defaultdict(set)
    for part in claim.parts:
        for indices in part.assignments(subject):
            at = tuple((name, x) for name, x in indices.items() if name != "square")
            for x in (x for x in part.obligations(subject, indices) if x.when):
                own[at] |= {(x.lhs, x.rhs), (x.rhs, x.lhs) if x.relation == "=" else (x.lhs, x.rhs)}
            own.setdefault(at, set())
    read = defaultdict(set)
    for at, each in ((at, each) for at in own for each in printed):
        indices = {
            "kappa" if name == "e" else name: counts(x) if isinstance(x, tuple) else x
            for name, x in at
        }
        # Where two indices are equal, the statement has only the first.
        if indices.get("b", 0) != indices.get("a", 0) and not re.search(r"\bb\b", each.premise):
            continue
        try:
            sides = each.sides(known_of(subject) | indices)
        except NameError:
            # The statement is about a part with more indices.
            continue
        if sides is not None:
            read[at].add(sides)
            within = (pairs for other, pairs in own.items() if set(other) <= set(at))
            assert any(sides in pairs for pairs in within), f"{each.label} is misprinted at {at}"
    for at, pairs in own.items():
        lost = {(lhs, rhs) for lhs, rhs in pairs - read[at] if lhs != rhs}
        assert not lost, f"no statement of {claim.id} has the comparison at {at}"


@pytest.mark.parametrize("id", NUMBERED)
@settings(max_examples=8)
@given(st.data())
def test_the_committed_appendix(id, data):
    assert PRINTED[id]
    for case in data.draw(cases(CATALOGUE[id], SMALL))[:2]:
        require_the_same_sides(CATALOGUE[id], PRINTED[id], case)


def lemma2_ii_as_printed_in(markdown):
    @settings(max_examples=30, report_multiple_bugs=False)
    @given(cases(CATALOGUE["lemma2.ii"], SMALL))
    def read_back(example):
        require_the_same_sides(CATALOGUE["lemma2.ii"], printed, example[0])

    printed = statements(markdown)["lemma2.ii"]
    read_back()


@pytest.mark.slow
def test_a_fresh_proof(secretary):
    lemma2_ii_as_printed_in(secretary("proof", "lemma2.ii", "--markdown", "--profile=quick").out)


def test_a_misprint_that_keeps_the_difference_of_the_sides_is_found():
    with pytest.raises(AssertionError, match=r"misprinted|reads past"):
        lemma2_ii_as_printed_in(APPENDIX.replace("2 B(m) + ", "B(m) + B(m + 1) + "))


def test_no_comparison_has_the_same_text_on_both_sides():
    conclusions = [each.conclusion for printed in PRINTED.values() for each in printed]
    assert [x for x in conclusions if len(set(x.split(r" \le "))) == 1] == []
    assert "every unknown cancels" not in APPENDIX
