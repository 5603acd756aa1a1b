"""`narrow`: which further assumptions are tried, and what is said of each."""

import json
import shlex
import signal

import pytest
from support import EXAMPLES, SECRETARY, start_interruptible

from batch_secretary import Instances, at_most, claim
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.narrowings import NARROWINGS, as_python, narrowed

FALSE = f"--claims={EXAMPLES / 'false_conjecture.py'}"


def singles(**options):
    probe = claim("probe", "", domain=Instances(**options))(lambda p: [at_most(0, 0)])
    found = (narrowed(probe, name) for name, values in NARROWINGS.items() if len(values) == 1)
    return {each.narrowing: each.domain for each in found if each}


def test_only_what_a_domain_lacks_and_can_take_is_added():
    assert singles(
        scores="identical", iid=True, cost=(1, 2), candidates=3, vacancies=1, score_range=(None, 0)
    ).keys() == {"periods_after=(0, 1)"}
    assert singles(periods_after=(1, 5))["periods_after=(0, 1)"] == Instances(periods_after=1)
    of_a_chain = singles(scores="markov", batch_size="random").keys()
    assert {'scores="independent"', 'scores="identical"', 'batch_size="fixed"'} <= of_a_chain
    assert not {"iid=True", "candidates=1"} & of_a_chain


def test_the_domain_to_write_is_the_one_that_was_checked():
    for domain in singles(scores="identical", rival="convex", score_range=(-1, "1/2")).values():
        exec("from fractions import Fraction\nfrom batch_secretary import *", names := {})
        assert eval(as_python(domain), names) == domain


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "repair"),
    [
        (["mine.room-helps", FALSE], {"cost": "0"}),
        (["lemma2.i", "--model=setup-cost"], {"candidates": "1"}),
        (["beyond.theorem2.independent", "--model=discount"], {"scores": "identical"}),
    ],
)
def test_it_finds_the_repair_with_its_proof(words, repair, secretary):
    status, out, _ = secretary("narrow", *words, "--profile=quick", "--json")
    best, *others = json.loads(out)["narrowings"]
    assert (status, best["assumptions"], best["verdict"]) == (0, repair, "proved")
    assert best["every_size"]
    assert not [x for x in others if repair.items() <= x["assumptions"].items()]
    assert all(bool(x["case"]) == (x["verdict"] == "refuted") for x in others)


def claims_file(write, body):
    write("c.py", f"from batch_secretary import *\n@claim('it', '')\ndef it(p, s):\n    {body}")
    return "--claims=c.py", "--profile=quick"


@pytest.mark.slow
def test_a_pair_is_found_by_the_command_that_verify_gives(secretary, write):
    flags = claims_file(write, "yield less_than(0, s[0] - p.costs[0])")
    _, command = secretary("verify", "it", *flags).out.split("repairs it: secretary ")
    status, out, _ = secretary(*shlex.split(command.splitlines()[0]), flags[1])
    assert (status, out.splitlines()[-1]) == (
        0,
        "Write: domain=Instances(cost=0, positive_scores=True)",
    )


@pytest.mark.slow
def test_a_vacuous_claim_is_no_repair(secretary, write):
    flags = claims_file(write, "yield at_most(1, 0, when=p.costs[0] > 0)")
    status, out, _ = secretary("narrow", "it", *flags)
    assert (status, out.splitlines()[1].split()[:2]) == (1, ["cost=0", "vacuous"])
    assert "Write" not in out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("id", "said"),
    [
        ("lemma2.i", "is proved, so there is nothing to narrow"),
        ("without.lemma3.a-le-b", "no further"),
    ],
)
def test_a_claim_that_cannot_be_narrowed(id, said, secretary):
    status, out, _ = secretary("narrow", id, "--profile=quick")
    assert (id in CATALOGUE, status, said in out) == (True, 1, True)


def test_it_takes_one_claim(refused):
    assert "this command takes one claim" in refused("narrow", "lemma2")


@pytest.mark.slow
def test_a_report_says_what_brings_a_result_back(secretary, tmp_path):
    words = ["lemma2.i", "--model=setup-cost", "--profile=quick", "--narrow", "--out=out"]
    assert "repair lemma2.i@setup-cost: candidates=1: proved" in secretary("verify", *words).out
    for page in ("README.md", "index.html"):
        assert "candidates=1: proved" in (tmp_path / "out" / page).read_text("utf-8")
    (entry,) = json.loads((tmp_path / "out/report.json").read_bytes())["claims"]
    assert {len(x["assumptions"]) for x in entry["narrowings"]} == {1}


@pytest.mark.slow
def test_ctrl_c_prints_what_it_has():
    words = ["narrow", "beyond.theorem2.independent", "--model=discount", "--profile=deep"]
    reuse = f"--reuse={EXAMPLES.parent / 'reports'}"
    with start_interruptible([SECRETARY, *words, reuse, "--json"]) as process:
        # The kept counterexample is one task, so any other count is of the narrowings.
        while process.stderr.readline().endswith(b" of 1\n"):
            pass
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
        document = json.loads(out)
    assert (process.returncode, document["complete"]) == (130, False)
    assert {x["verdict"] for x in document["narrowings"]} >= {"refuted", "inconclusive"}
