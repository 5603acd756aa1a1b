"""A proof file proves its own claim under its own model, whole, and nothing else."""

import json
import re
import subprocess
import sys
from copy import deepcopy
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, ROOT

from batch_secretary.harness.prove.kernel.language import SIGNATURES
from batch_secretary.harness.prove.kernel.terms import OPERATIONS
from batch_secretary.harness.run.tasks import Settings
from batch_secretary.harness.run.verify import verify
from batch_secretary.properties.catalogue import CATALOGUE

PROOFS = ROOT / "reports" / "proofs"
QUICKLY = ["--engine=prove", "--profile=quick", "--workers=1", "--out=out"]
MODEL = "from batch_secretary import Model\nmine = Model('mine', allowed=lambda d, q, m: m <= 2)"


@pytest.fixture(scope="module")
def proof():
    (result,) = verify([CATALOGUE["lemma1.ii"]], Settings("quick"), ["prove"]).results
    return result.evidence["prove"].proof


@pytest.fixture
def replayed(secretary, write):
    return lambda document, *more: secretary("replay", write("p.json", json.dumps(document)), *more)


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(PROOFS.glob("*.json")), ids=lambda file: file.stem)
def test_each_committed_proof_replays(file, secretary):
    status, out, _ = secretary("replay", file)
    assert (status, out.count(" proves ")) == (0, 1)


def test_replay_loads_no_tactic():
    program = (
        "import sys; from batch_secretary.harness.cli.app import run; "
        "print(run(['replay', sys.argv[1]]), [x for x in sys.modules if 'tactics' in x])"
    )
    command = [sys.executable, "-c", program, PROOFS / "theorem2.json"]
    assert subprocess.check_output(command, text=True).endswith("\n0 []\n")


def test_it_fails_without_any_one_step_or_case(proof, replayed):
    assert replayed(proof).status == 0
    for i, step in enumerate(proof["proofs"][0]["steps"]):
        del (cut := deepcopy(proof))["proofs"][0]["steps"][i]
        assert replayed(cut).status == 1
        for j in range(len(step["cases"])):
            del (cut := deepcopy(proof))["proofs"][0]["steps"][i]["cases"][j]
            status, out, _ = replayed(cut)
            assert (status, "do not cover everything" in out) == (1, True)


@pytest.mark.parametrize(
    "rule", ["feasible", "attained", "optimal", "tie-rule", "instance", "average", "in-order"]
)
def test_it_fails_without_a_rule_that_it_needs(rule, proof, replayed):
    cut = deepcopy(proof)
    for case in (x for step in cut["proofs"][0]["steps"] for x in step["cases"]):
        case["uses"] = [use for use in case["uses"] if use.split()[0] != rule]
    status, out, _ = replayed(cut)
    assert (status, "does not follow from its rules" in out) == (1, True)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"claim": "without.lemma1.ii.tie-rule"}, "has changed"),
        ({"claim": "lemma3"}, "one proof for each size"),
        ({"claim": "theoremA2.i", "model": "overage"}, "the model has one"),
        ({"model": "setup-cost"}, "has changed"),
        ({"scope": "every n"}, "one proof for each size"),
        ({"proofs": []}, "one proof for each size"),
    ],
)
def test_it_fails_with_other_labels(change, reason, proof, replayed):
    status, out, _ = replayed(proof | change)
    assert (status, reason in out) == (1, True)


def test_it_fails_under_another_model(proof, replayed):
    status, out, _ = replayed(proof, "--model=discount")
    assert (status, "it is about the model 'paper'" in out) == (1, True)


@pytest.mark.parametrize(
    "change", [{"claim": "without.lemma1.ii.tie-rule"}, {"model": "setup-cost"}]
)
def test_the_kernel_refuses_it_even_with_a_forged_fingerprint(change, proof, replayed, monkeypatch):
    forged = proof["proofs"][0]["fingerprint"]
    monkeypatch.setattr("batch_secretary.harness.prove.replay.fingerprint", lambda _: forged)
    status, out, _ = replayed(proof | change)
    assert (status, "at an unknown size" in out) == (1, True)


@pytest.mark.slow
def test_a_users_proof_fails_once_the_claim_or_the_model_is_edited(secretary, refused, write):
    text = (EXAMPLES / "true_conjecture.py").read_text()
    write("c.py", text), write("m.py", MODEL)
    assert secretary("verify", "mine", "--claims=c.py", "--model=m.py", *QUICKLY).status == 0
    replay = ["replay", "out/proofs/mine.batch-helps.json", "--claims=c.py"]
    (entry,) = json.loads(secretary(*replay, "--model=m.py", "--json").out)["replays"]
    assert (entry["proves"], entry["scope"]) == (True, "every n and d")
    assert "give that with --model" in refused(*replay)
    write("m.py", MODEL.replace("m <= 2", "m <= 3"))
    assert secretary(*replay, "--model=m.py").status == 1
    write("c.py", text.replace("p.EV(q, s)", "p.EV(q, s) + 1")), write("m.py", MODEL)
    assert secretary(*replay, "--model=m.py").status == 1


def test_a_bounded_proof_needs_each_of_its_sizes(secretary, replayed):
    secretary("verify", "multimodular.sum", *QUICKLY)
    document = json.loads(Path("out/proofs/multimodular.sum.json").read_text())
    assert replayed(document).status == 0
    assert replayed(document | {"proofs": document["proofs"][:-1]}).status == 1
    assert replayed(document | {"proofs": document["proofs"][::-1]}).status == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: x.update(format=2), "format: this release reads format 1"),
        (lambda x: x.pop("terms"), "terms: this key is missing"),
        (lambda x: x.update(limits={"most_classes": 10**9}), "limits: 1000000000 is more"),
        (lambda x: x["terms"].insert(0, "size #1"), "terms[1]: '#1' is not the number"),
        (lambda x: x["terms"].append("__import__ #1"), "there is no such thing as"),
        (lambda x: x["terms"].append("if #1 #1 #1"), "stands where truth is needed"),
        (lambda x: x["terms"].append(7), "terms["),
        (lambda x: x["proofs"][0]["steps"][0].pop("premise"), "proofs[1].steps[1].premise"),
        (lambda x: x["proofs"][0]["steps"][0].update(cases="none"), "steps[1].cases"),
    ],
)
def test_a_malformed_file_gets_one_line(change, message, proof, refused, write):
    change(edited := deepcopy(proof))
    line = refused("replay", write("edited.json", json.dumps(edited)))
    assert "edited.json" in line
    assert message in line


def test_no_edit_of_one_word_gives_a_traceback(proof, replayed):
    words = ["#1", "#7", "@1", "@99", "-1", "1/0", "", "V", "function", "order", "é"]
    for seed in range(60):
        random, edited = Random(seed), deepcopy(proof)
        steps = edited["proofs"][0]["steps"]
        lines = random.choice([edited["terms"], random.choice(steps)["cases"][0]["uses"]])
        index = random.randrange(len(lines))
        parts = lines[index].split()
        parts[random.randrange(len(parts))] = random.choice(words)
        lines[index] = " ".join(parts)
        assert replayed(edited).status in (0, 1, 2)


def with_terms(proof, *lines):
    """Add terms, in which `#-1` is the line before, and make the last the condition of a case."""
    edited = deepcopy(proof)
    for line in lines:
        count = len(edited["terms"])
        edited["terms"].append(re.sub(r"#-(\d+)", lambda x, n=count: f"#{n + 1 - int(x[1])}", line))
    edited["proofs"][0]["steps"][-1]["cases"][0]["where"] = f"#{len(edited['terms'])}"
    return edited


X = "variable real x"
WIDE = [
    *(f"variable real x{i}" for i in range(200)),
    "+" + " 1" * 200 + "".join(f" #-{i + 1}" for i in range(200)),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([X, "+ 3 #-1", *["* #-1 #-1"] * 60], "over 64 factors"),
        (["*", "+ 3 #-1", *["* #-1 #-1"] * 60], "more than 131,072 bits"),
        ([X, *["+ 1e9999 #-1"] * 60], "more than 131,072 bits"),
        ([*WIDE, "* #-1 #-1 #-1 #-1"], "10,000 terms"),
        (
            [
                "variable whole i",
                X,
                *(
                    x
                    for k in range(30)
                    for x in (f"function #-{2 * k + 2} #-1", f"total #-{2 * k + 3} #-1")
                ),
            ],
            "the limit is 8",
        ),
        (
            [X, *(x for k in range(2500) for x in (f"variable real y{k}", "+ 1 1 #-1 #-2"))],
            "parts of terms",
        ),
        (["variable whole \ud800"], "needs its sort and its name"),
    ],
    ids=["degree", "powers", "multiples", "width", "nesting", "parts", "surrogate"],
)
def test_a_short_file_cannot_ask_for_a_vast_term(lines, message, proof, refused, write):
    line = refused("replay", write("p.json", json.dumps(with_terms(proof, *lines, "≤ #-1"))))
    assert "p.json: terms[" in line
    assert message in line


HEADS = st.sampled_from([*OPERATIONS, *SIGNATURES, "variable real", "variable whole"])
WORDS = st.sampled_from(
    ["#-1", "#-1", "#-2", "#-3", "#1", "#9", "0", "1", "-1/2", "1e999"]
) | st.text(max_size=2)
LINES = st.builds(lambda head, words: " ".join([head, *words]), HEADS, st.lists(WORDS, max_size=4))


@pytest.mark.slow
@settings(max_examples=max(settings.default.max_examples, 400))
@given(st.lists(st.tuples(LINES, st.sampled_from([1, 1, 2, 40])), max_size=3), st.data())
def test_any_terms_in_any_place_end_in_a_verdict_or_one_line(proof, replayed, repeated, data):
    edited = deepcopy(proof)
    lines = [X, "+ 1 2 #-1 #1", *(line for line, times in repeated for _ in range(times))]
    edited["terms"] = with_terms(proof, *lines)["terms"]
    case = data.draw(st.sampled_from(edited["proofs"][0]["steps"]))["cases"][0]
    uses, last = case["uses"], f"#{len(edited['terms'])}"
    position = data.draw(st.integers(0, len(uses) - 1))
    uses[position] = data.draw(
        st.sampled_from([re.sub(r"#\d+$", last, uses[position]), f"product {last} {last}"])
    )
    status, out, err = replayed(edited)
    assert (status in (0, 1, 2), "p.json" in out + err, (out + err).count("\n")) == (True, True, 1)


@pytest.mark.slow
def test_a_later_report_removes_the_proofs_that_it_lacks_unless_they_were_edited(secretary):
    secretary("verify", "lemma4.i", "lemma4.ii", *QUICKLY)
    edited = Path("out/proofs/lemma4.ii.json")
    edited.write_text(edited.read_text() + "\n")
    secretary("verify", "lemma3", *QUICKLY)
    assert {path.stem for path in edited.parent.iterdir()} == {"lemma3", "lemma4.ii"}
