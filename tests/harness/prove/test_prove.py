"""The prover's guards. That it proves the paper's claims is tested in test_claims.py."""

from dataclasses import replace
from fractions import Fraction

import cvc5
import pytest
import z3

from batch_secretary import Instances, at_most, claim, less_than, minimum
from batch_secretary.harness.prove import induction
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.properties.catalogue import CATALOGUE, select

SCOPE = PROFILES["quick"].proof


@claim("trivial", "The continuation is concave, which is the invariant itself.")
def trivial(p, s):
    for q in range(1, p.d):
        yield at_most(p.EV(q - 1, s) + p.EV(q + 1, s), 2 * p.EV(q, s))


@pytest.mark.parametrize("false", select(CATALOGUE, ["printed", "without"]), ids=lambda c: c.id)
def test_no_false_claim_is_proved_even_at_the_smallest_scope(false):
    evidence = prove(replace(false, expected="holds"), SCOPE)
    assert evidence.verdict in ("refuted", "abstained")
    assert evidence.verdict == "abstained" or refutes(false, evidence.witness)


@pytest.mark.parametrize(
    "each",
    [trivial, *select(CATALOGUE, ["lemma2.i", "theorem2", "theoremA2.ii"])],
    ids=lambda c: c.id,
)
def test_a_broken_bellman_step_breaks_the_proofs(each, monkeypatch):
    assert prove(each, SCOPE).verdict == "proved"
    monkeypatch.setattr("batch_secretary.properties.language.period.maximum", minimum)
    evidence = prove(each, SCOPE)
    # z3 has a model, but no real instance fails the literal recursion.
    assert (evidence.verdict, evidence.witness) == ("abstained", None)


def test_a_proof_names_what_it_rests_on():
    rests_on = prove(CATALOGUE["theorem1.v.convex-order"], SCOPE).rests_on
    assert rests_on == [
        "invariant.step",
        "invariant.terminal",
        "rival.keeps-order",
        "theorem1.i.convex",
    ]
    assert "slopes.drop" in prove(CATALOGUE["theorem2"], SCOPE).rests_on


def test_contradictory_premises_prove_nothing(monkeypatch):
    monkeypatch.setattr(induction, "invariant", lambda p, values: [less_than(1, 0)])
    evidence = prove(CATALOGUE["lemma1.ii"], SCOPE)
    assert evidence.verdict == "inconclusive"
    assert "contradictory" in evidence.reason


def test_unknown_is_no_proof(monkeypatch):
    check = z3.Solver.check
    monkeypatch.setattr(
        z3.Solver, "check", lambda self: z3.sat if check(self) == z3.sat else z3.unknown
    )
    assert prove(CATALOGUE["lemma3"], SCOPE).verdict == "inconclusive"


def test_a_premise_that_cannot_hold_is_vacuous():
    @claim("never", "")
    def never(p, s):
        yield at_most(1, 0, when=p.V(0, s) < p.EV(0, s))

    assert prove(never, SCOPE).verdict == "vacuous"


def test_python_branching_on_a_score_is_declined():
    @claim("branches", "")
    def branches(p, s):
        yield at_most(0, 1 if s[0] > 0 else -1)

    evidence = prove(branches, SCOPE)
    assert evidence.verdict == "abstained"
    assert "`choose`" in evidence.reason


def test_the_last_period_is_proved_as_well():
    @claim("last", "")
    def last(p, s):
        yield at_most(int(p.is_last), 0)

    assert prove(last, SCOPE).verdict == "refuted"


@pytest.mark.parametrize(
    "tiny", [Fraction(1, 2**63), Fraction(1, 10**5000)], ids=["2^-63", "1e-5000"]
)
def test_numerals_are_exact_at_any_length(tiny):
    def bounded_by(bound):
        @claim("close", "", domain=Instances(candidates=1, vacancies=1))
        def close(p, s):
            yield at_most(s[0] + tiny, s[0] + bound)

        return prove(close, SCOPE).verdict

    assert (bounded_by(tiny), bounded_by(tiny - tiny * tiny)) == ("proved", "refuted")


def answers_of_cvc5(path):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "true")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    while not (command := parser.nextCommand()).isNull():
        yield from command.invoke(solver, parser.getSymbolManager()).split()


def test_cvc5_confirms_the_exported_proofs(secretary, tmp_path):
    sample = ["lemma1.ii", "lemma3", "theorem1.i.submodular", "theorem2.eq3", "theoremA2.ii"]
    assert (
        secretary("verify", *sample, "--profile=quick", "--engine=prove", "--smt=smt").status == 0
    )
    for id in sample:
        path = tmp_path / "smt" / f"{id}.smt2"
        answers = list(answers_of_cvc5(path))
        assert set(answers) == {"unsat"}
        assert len(answers) == path.read_text().count("(check-sat)")
