"""The prover's guards. That it proves the paper's claims is tested in test_claims.py."""

import gc
from dataclasses import replace
from fractions import Fraction

import cvc5
import pytest
import z3

from batch_secretary import Instances, at_most, claim, for_every
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.prove.kernel import smt
from batch_secretary.harness.prove.kernel.language import NOW
from batch_secretary.harness.prove.tactics.proof_search import ProofSearch
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.properties.catalogue import CATALOGUE, select

SCOPE = PROFILES["quick"].proof


@claim("trivial", "The continuation is concave, which is the invariant itself.")
def trivial(p, s):
    for q in range(1, p.d):
        yield at_most(p.EV(q - 1, s) + p.EV(q + 1, s), 2 * p.EV(q, s))


@pytest.mark.slow
@pytest.mark.parametrize("false", select(CATALOGUE, ["printed", "without"]), ids=lambda c: c.id)
def test_a_false_claim_is_refuted_or_stuck_on_the_step_between_periods(false):
    evidence = prove(replace(false, expected="holds"), SCOPE)
    if false.id.endswith((".independence", ".stationarity")):
        assert evidence.verdict == "abstained"
        assert "except in the last period" in evidence.reason
        assert prove(CATALOGUE[false.compare], SCOPE).every_size
    else:
        assert evidence.verdict == "refuted"
        assert refutes(false, evidence.witness)


@pytest.mark.slow
def test_a_proof_does_not_depend_on_when_garbage_is_collected():
    def proof(threshold):
        gc.set_threshold(threshold)
        return prove(CATALOGUE["theoremA1.i.a2"], SCOPE).proof

    usual = gc.get_threshold()
    try:
        assert proof(100) == proof(10**8)
    finally:
        gc.set_threshold(*usual)


@pytest.mark.parametrize(
    "id", ["lemma5.ii", "theorem1.i.submodular", "theorem1.v.submodular-order"]
)
def test_the_costliest_proofs_leave_room_for_other_choices_by_z3(id):
    assert prove(CATALOGUE[id], replace(SCOPE, work=SCOPE.work // 3)).every_size


def test_a_proof_names_what_it_rests_on():
    rests_on = prove(CATALOGUE["theorem1.v.convex-order"], SCOPE).rests_on
    assert {"rival.keeps-order", "theorem1.i.convex"} <= set(rests_on)
    assert "slopes.drop" in prove(CATALOGUE["beyond.theorem2.independent"], SCOPE).rests_on


def test_a_proof_that_the_kernel_refuses_is_no_proof(monkeypatch):
    monkeypatch.setattr(ProofSearch, "proof", lambda _: [])
    evidence = prove(CATALOGUE["lemma1.ii"], SCOPE)
    assert (evidence.verdict, evidence.proof) == ("abstained", None)
    assert "the kernel refused" in evidence.reason


def test_a_loop_is_proved_only_at_the_sizes_that_it_ran():
    @claim("ranged", "")
    @for_every("0 < q < d")
    def ranged(p, s, q):
        yield at_most(p.EV(q - 1, s) + p.EV(q + 1, s), 2 * p.EV(q, s))

    evidence = prove(trivial, SCOPE)
    assert (evidence.verdict, evidence.every_size) == ("proved", False)
    assert "n ≤ 2, d ≤ 2" in evidence.scope
    assert prove(ranged, SCOPE).every_size


def test_a_claim_that_rests_on_a_false_one_is_not_proved():
    @claim("false", "")
    @for_every("0 <= q <= d")
    def false(p, s, q):
        yield at_most(p.V(q, s), p.EV(q, s))

    @claim("leans", "", rests_on=[false])
    def leans(p, s):
        yield at_most(p.EV(0, s), p.V(0, s))

    assert "rests on false" in prove(leans, SCOPE).reason


def test_unknown_is_no_proof(monkeypatch):
    question = smt.script([NOW < NOW * NOW, NOW * NOW < NOW])
    assert smt.is_impossible.__wrapped__(question)
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    assert not smt.is_impossible.__wrapped__(question)


def test_a_premise_that_cannot_hold_is_vacuous():
    @claim("never", "")
    def never(p, s):
        yield at_most(1, 0, when=p.V(0, s) < p.EV(0, s))

    assert prove(never, SCOPE).verdict == "vacuous"


def test_python_branching_on_a_score_is_declined():
    @claim("branches", "")
    def branches(p, s):
        yield at_most(0, 1 if s[0] < 1000 else -1)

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
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    while not (command := parser.nextCommand()).isNull():
        yield from command.invoke(solver, parser.getSymbolManager()).split()


@pytest.mark.slow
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
