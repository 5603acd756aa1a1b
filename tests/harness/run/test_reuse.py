"""`--reuse` spares the search for what a folder keeps, and believes none of it."""

import json
import shutil
from copy import deepcopy
from pathlib import Path
from random import Random

import pytest
from committed_report import REPORTS
from support import ROOT

from batch_secretary import InputError, at_most, claim, claim_suite, verify
from batch_secretary.harness import job
from batch_secretary.harness.prove import reuse
from batch_secretary.harness.run import verify as runs
from batch_secretary.harness.run import workers

RULE = "printed.threshold-rule"
PROVER = ["--engine=prove", "--profile=quick"]
OLD = ROOT / "tests" / "compatibility"
CLAIM = """
from batch_secretary import *
@claim("mine", "A batch is worth the bonus.")
@for_every("0 <= q <= d")
def mine(p, s, q):
    yield at_most(p.EV(q, s) + {}, p.V(q, s))
"""
RARE = CLAIM.format("choose(s[0] == 123457, 10**9, 0)")
MODEL = "from batch_secretary import Model\nmine = Model('mine', objective={})"
PLAIN, FEE = (f"lambda d, q, m, best, EV: best - {x} * (m > 0) + EV(q + m)" for x in (0, 2))
OWN = ("fee", "my-discount")
CONSTANTS = {"discount": "beta=1/2", "offer-cap": "cap=2", "waiting-cost": "cost=1"}
"""The values that the first proofs were about, before these models had parameters."""


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setattr(job.Job, "_workers", lambda _: workers.in_this_process)


@pytest.fixture
def keep(write):
    """Put a committed file into the folder `kept`, perhaps edited or under another name."""

    def file(name, to="", **changes):
        document = json.loads((REPORTS / name).read_bytes()) | changes
        return write(f"kept/{to or name}", json.dumps(document))

    return file


@pytest.fixture
def reusing(secretary):
    """Run `verify` on one claim. Give its entry of the report, and the lines on stale files."""

    def run(*arguments, folder="kept"):
        _, out, err = secretary("verify", *arguments, f"--reuse={folder}", "--json")
        entry = json.loads(out)["claims"][0]
        sources = entry["engines"].get("prove", {}), entry["counterexample"] or {}
        entry["reused"] = any(each.get("reused") for each in sources)
        return entry, [line for line in err.splitlines() if "not reused" in line]

    return run


def hand_written(id, score):
    law = {"vectors": [[1]]}
    instance = {"periods": 1, "vacancies": 1, "scores": law}
    case = {"instance": instance, "inputs": {"s": [score]}}
    return json.dumps({"format": 1, "claim": id, "case": case})


def test_a_kept_proof_is_not_sought_and_is_still_cross_checked(reusing, keep, monkeypatch):
    monkeypatch.delattr(reuse, "prove")
    keep("proofs/lemma2.i.json")
    entry, stale = reusing("lemma2.i", "--profile=quick")
    assert (entry["verdict"], entry["every_size"], entry["reused"]) == ("proved", True, True)
    assert [entry["engines"][x]["verdict"] for x in ("search", "sweep")] == ["held", "held"]
    assert stale == []


@pytest.mark.parametrize("engine", ["search", "sweep", "prove"])
def test_a_kept_counterexample_refutes_with_no_engine(engine, reusing, keep):
    kept = json.loads(keep(f"counterexamples/{RULE}.json").read_bytes())
    entry, _ = reusing(RULE, f"--engine={engine}")
    assert (entry["verdict"], entry["counterexample"]) == ("refuted", kept | {"reused": True})
    assert entry["engines"][engine]["instances"] == 0


def test_the_summary_counts_them_and_the_folder_can_be_its_own_source(secretary):
    command = ["verify", "lemma3", RULE, "--profile=quick", "--out=out", "--reuse=out"]
    assert "Reused" not in secretary(*command).out
    first = {path: path.read_bytes() for path in Path("out").glob("*/*")}
    counted = "Reused, and checked again: 1 proof and 1 counterexample."
    assert counted in secretary(*command).out
    assert counted in Path("out/README.md").read_text("utf-8")
    assert {path: path.read_bytes() for path in Path("out").glob("*/*")} == first


def test_the_page_of_a_kept_proof_has_its_calculations(secretary, keep):
    keep("proofs/lemma2.i.json")
    secretary("verify", "lemma2.i", *PROVER, "--reuse=kept", "--out=out")
    page = Path("out/proofs/lemma2.i.md").read_text("utf-8")
    assert ("is allowed" in page, "z3" in page.partition("Notation")[2]) == (True, False)


def test_proof_prints_a_kept_one(secretary, keep, monkeypatch):
    monkeypatch.delattr(reuse, "prove")
    keep("proofs/lemma2.i.json")
    status, out, _ = secretary("proof", "lemma2.i", "--profile=quick", "--reuse=kept")
    assert (status, "is allowed" in out) == (0, True)


def test_a_bounded_proof_is_cut_to_the_profile_and_must_have_its_sizes(secretary, reusing, keep):
    keep("proofs/step.lemma4.iii.json")
    entry, _ = reusing("step.lemma4.iii", *PROVER, "--out=small")
    assert (entry["scope"], entry["reused"]) == ("n ≤ 2", True)
    assert "it loops over the batch" in entry["engines"]["prove"]["reason"]
    assert "(n ≤ 2)" in secretary("replay", "small/proofs/step.lemma4.iii.json").out
    entry, (line,) = reusing("step.lemma4.iii", "--engine=prove", folder="small")
    assert (entry["scope"], entry["reused"]) == ("n ≤ 4", False)
    assert line.endswith("it is for n ≤ 2, and the profile asks for n ≤ 4")


@pytest.mark.slow
def test_the_strongest_of_several_proofs_is_taken(reusing, keep):
    keep("proofs/theoremA1.ii.a4.json")
    old = f"--reuse={OLD / 'class_proofs'}"
    assert reusing("theoremA1.ii.a4", *PROVER, old)[0]["every_k"]
    entry, _ = reusing("theoremA1.ii.a4", *PROVER, folder=OLD / "class_proofs")
    assert (entry["every_k"], entry["scope"].endswith("; 2 classes")) == (False, True)
    assert "a run without --reuse seeks a stronger one" in entry["engines"]["prove"]["reason"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "verdict", "cause"),
    [
        ("0", "1", "refuted", "has changed"),
        ("0", "-1", "proved", "has changed"),
        ("1", "0", "proved", "the claim holds on this case"),
    ],
)
def test_an_edited_claim(before, after, verdict, cause, secretary, reusing, write):
    write("c.py", CLAIM.format(before))
    secretary("verify", "mine", "--claims=c.py", *PROVER, "--out=kept")
    write("c.py", CLAIM.format(after))
    entry, (line,) = reusing("mine", "--claims=c.py", *PROVER)
    assert (entry["verdict"], entry["reused"], cause in line) == (verdict, False, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "verdict"), [(PLAIN, FEE, "refuted"), (FEE, PLAIN, "proved")]
)
def test_an_edited_model(before, after, verdict, secretary, reusing, write):
    command = ["lemma2.i", "--model=m.py", "--profile=quick", "--engine=sweep", "--engine=prove"]
    write("m.py", MODEL.format(before))
    secretary("verify", *command, "--out=kept")
    write("m.py", MODEL.format(after))
    entry, stale = reusing(*command)
    assert (entry["verdict"], entry["reused"], len(stale)) == (verdict, False, 1)


def test_a_proof_for_a_whole_range_is_not_taken_for_one_value(reusing, keep):
    keep("proofs/lemma2.i@discount.json")
    entry, (line,) = reusing("lemma2.i", "--model=discount", "--set=beta=1/3", *PROVER)
    assert (entry["reused"], "other values of the parameters" in line) == (False, True)


def test_a_witness_for_other_values_of_a_parameter_refutes_nothing(reusing, keep):
    keep("counterexamples/theorem2@waiting-cost.json")
    entry, (line,) = reusing("theorem2", "--model=waiting-cost", "--set=cost=0", *PROVER)
    assert (entry["verdict"], "outside the claim's assumptions" in line) == ("proved", True)


@pytest.mark.parametrize(
    ("file", "changes", "arguments", "verdict"),
    [
        ("proofs/lemma1.ii.json", {"claim": "without.lemma1.ii.tie-rule"}, [], "refuted"),
        ("proofs/lemma2.i.json", {"model": "setup-cost"}, ["--model=setup-cost"], "refuted"),
        ("proofs/lemma2.i.json", {"proofs": []}, [], "proved"),
        ("proofs/lemma2.i.json", {"terms": ["nonsense"]}, [], "proved"),
        ("proofs/lemma2.i.json", {"format": 2}, [], "proved"),
        (f"counterexamples/{RULE}.json", {"claim": "lemma2.i"}, [], "proved"),
        (f"counterexamples/{RULE}.json", {"claim": "lemma3"}, [], "proved"),
        (f"counterexamples/{RULE}.json", {"case": {}}, [], "refuted"),
        ("counterexamples/lemma2.i@setup-cost.json", {"model": "paper"}, [], "proved"),
    ],
)
def test_a_forged_file_gets_one_line(file, changes, arguments, verdict, reusing, keep):
    path = keep(file, "forged.json", **changes)
    id = json.loads(path.read_bytes())["claim"]
    entry, (line,) = reusing(id, *arguments, *PROVER, "--engine=sweep")
    assert (entry["verdict"], entry["reused"]) == (verdict, False)
    assert line.startswith(f"{Path('kept/forged.json')} was not reused: ")


@pytest.mark.slow
def test_a_proof_that_lacks_any_one_step_is_not_reused(reusing, keep):
    (proof,) = json.loads((REPORTS / "proofs/lemma2.i.json").read_bytes())["proofs"]
    for index in range(len(proof["steps"])):
        del (cut := deepcopy(proof))["steps"][index]
        keep("proofs/lemma2.i.json", proofs=[cut])
        assert not reusing("lemma2.i", *PROVER)[0]["reused"]


def test_the_names_in_a_proof_file_are_not_believed(reusing, keep):
    (proof,) = json.loads(keep("proofs/lemma1.ii.json").read_bytes())["proofs"]
    honest = reusing("lemma1.ii", *PROVER)[0]["engines"]["prove"]["rests_on"]
    forged = proof | {"steps": [step | {"id": "theorem2"} for step in proof["steps"]]}
    keep("proofs/lemma1.ii.json", proofs=[forged])
    assert reusing("lemma1.ii", *PROVER)[0]["engines"]["prove"]["rests_on"] == honest


@pytest.mark.slow
def test_no_edit_of_a_kept_proof_costs_the_claim_its_proof(reusing, keep):
    document = json.loads((REPORTS / "proofs/lemma2.i.json").read_bytes())
    words = ["#1", "#7", "@1", "@99", "-1", "2", "", "given", "<", "<b>", "$`"]
    for seed in range(80):
        random, edited = Random(seed), deepcopy(document)
        step = random.choice(edited["proofs"][0]["steps"])
        lines = random.choice(step["cases"]).get("lines") if seed % 2 else None
        lines = lines or edited["terms"]
        parts = lines[index := random.randrange(len(lines))].split()
        parts[random.randrange(len(parts))] = random.choice(words)
        lines[index] = " ".join(parts)
        keep("proofs/lemma2.i.json", **edited)
        entry, stale = reusing("lemma2.i", *PROVER, "--out=out")
        assert (entry["verdict"], len(stale)) == ("proved", not entry["reused"]), seed


@pytest.mark.parametrize("text", ["", "{", "[]", '{"claim": 7}', "\xff\x00"])
def test_a_broken_file_gets_one_line(text, reusing, write):
    write("kept/proofs/lemma3.json", text)
    entry, (line,) = reusing("lemma3", *PROVER)
    assert (entry["verdict"], "lemma3.json was not reused" in line) == ("proved", True)


def test_a_file_of_another_claim_is_named(reusing, keep):
    keep("proofs/lemma2.i.json", "proofs/lemma3.json")
    entry, (line,) = reusing("lemma3", *PROVER)
    assert (entry["reused"], line.endswith("it is about 'lemma2.i'")) == (False, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["found.json", "counterexamples/mine.json"])
def test_a_persons_counterexample_can_be_dropped_into_the_report(name, secretary, reusing, write):
    write("c.py", RARE)
    dropped = write(f"out/{name}", text := hand_written("mine", 123457))
    entry, _ = reusing("mine", "--claims=c.py", "--engine=sweep", "--out=out", folder="out")
    assert (entry["verdict"], dropped.read_text()) == ("refuted", text)
    assert secretary("replay", "out/counterexamples/mine.json", "--claims=c.py").status == 0


def test_the_smallest_of_several_counterexamples_is_shown(reusing, write):
    write("c.py", CLAIM.format(1))
    for score in (-50, -2, -70):
        write(f"kept/{score}.json", hand_written("mine", score))
    entry, _ = reusing("mine", "--claims=c.py")
    assert entry["counterexample"]["case"]["inputs"] == {"s": ["-2"]}


def test_a_claim_that_raises_on_its_kept_case_is_refused(refused, write):
    write("c.py", CLAIM.format("0 / (s[0] - 123457)"))
    write("kept/a.json", hand_written("mine", 123457))
    assert "ZeroDivisionError" in refused("verify", "mine", "--claims=c.py", "--reuse=kept")


def test_an_interruption_among_the_replays_passes_nothing(reusing, keep, monkeypatch):
    def interrupt(task, settings):
        raise KeyboardInterrupt

    monkeypatch.setattr(workers, "perform", interrupt)
    keep(f"counterexamples/{RULE}.json")
    entry, _ = reusing(RULE, "lemma3")
    assert (entry["verdict"], entry["scope"]) == ("inconclusive", runs.INTERRUPTED)


def test_a_missing_folder_is_refused(refused):
    assert "nowhere: --reuse: there is no such folder" in refused("verify", "--reuse=nowhere")
    with pytest.raises(InputError, match="no such folder"):
        verify("lemma3", reuse="nowhere")


def test_from_python(keep, write, tmp_path):
    keep("proofs/lemma3.json"), write("kept/proofs/torn.json", "{")
    report = verify("lemma3", reuse=[tmp_path / "kept"], engine="prove")
    assert ([x.reused for x in report.results], len(report.stale)) == ([True], 1)


@pytest.mark.slow
def test_a_rare_failure_of_a_suite_stays_red_until_it_is_mended(tmp_path, monkeypatch, write):
    def suite_for(bad_score, **flags):
        @claim("mine", "One score never comes.")
        def mine(p, s):
            yield at_most(int(s[0] == bad_score), 0)

        return claim_suite(mine, profile="quick", engine="search", **flags)

    monkeypatch.chdir(tmp_path)
    suite_for(123457)("mine")
    write("rare.toml", "periods = 1\nvacancies = 1\n[scores]\nvectors = [[123457]]")
    for flags in ({"instance": "rare.toml"}, {}):
        with pytest.raises(pytest.fail.Exception, match="mine is refuted"):
            suite_for(123457, **flags)("mine")
    suite_for(765431)("mine")


def test_a_suite_reuses_its_own_reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = claim_suite(None, "lemma3", engine="prove", out="out", reuse="out")
    test("lemma3"), test("lemma3")
    (entry,) = json.loads(Path("out/lemma3/report.json").read_bytes())["claims"]
    assert entry["engines"]["prove"]["reused"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "folder", ["first_proofs", "class_proofs", *(f"release_{x}" for x in range(1, 6))]
)
def test_the_files_of_each_release(folder, secretary):
    shutil.copytree(OLD / folder, "kept")
    Path("kept/worst.json").unlink(missing_ok=True)
    files = [x for x in Path("kept").rglob("*.json") if '"claim":' in x.read_text("utf-8")[:200]]
    for path in files:
        document = json.loads(path.read_bytes())
        model = document.get("model", "paper")
        flags = ["--claims=kept/claims.py"] * document["claim"].startswith("old.")
        flags.append(f"--model=kept/models.py:{model}" if model in OWN else f"--model={model}")
        if "terms" in document and "values" not in document and model in CONSTANTS:
            flags.append(f"--set={CONSTANTS[model]}")
        flags += [f"--set={name}={x}" for name, x in document.get("values", {}).items()]
        flags += [*PROVER, "--reuse=kept", "--out=out", "--json"]
        report = json.loads(secretary("verify", document["claim"], *flags).out)
        entry = next(x for x in report["claims"] if x["id"] == document["claim"])
        assert (entry["counterexample"] or entry["engines"]["prove"]).get("reused"), path
    assert files
