"""Which claims get the long screening, and that its tasks give one report however they run."""

import json

import pytest

from batch_secretary.harness.evidence import Evidence
from batch_secretary.harness.job import Job, Options
from batch_secretary.harness.run import journal
from batch_secretary.harness.run.verify import verify
from batch_secretary.properties.domains.cases import Case

LOOPS = """
from batch_secretary import at_most, claim

@claim("loops", "It has a proof at bounded sizes only.")
def loops(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s))
"""
RARE = ["verify", "theorem2.eq3", "--model=declined-offers", "--engine=search", "--json"]


def screened(secretary, *arguments):
    _, out, _ = secretary("verify", *arguments, "--profile=quick", "--workers=1", "--json")
    return json.loads(out)["claims"][0]["engines"]["search"]["screened"]


@pytest.mark.slow
def test_the_effort_goes_where_there_is_no_proof_for_every_size(secretary, write):
    assert 0 < screened(secretary, "lemma1.ii") < 10_000
    assert screened(secretary, "lemma1.ii", "--engine=search") >= 100_000
    assert screened(secretary, "loops", "--claims", write("mine.py", LOOPS)) >= 100_000


def run_with(answer, **options):
    """Run a search whose workers take the tasks last first, and give what `answer` says."""
    job = Job.of(Options(ids=["lemma1.ii"]))

    def workers(tasks, settings, is_wanted):
        yield from ((task, answer(task.part)) for task in reversed(tasks) if is_wanted(task))

    return verify(job.claims, job.settings, ["search"], workers=workers, **options).results[0]


def test_tasks_after_the_first_that_finds_a_witness_count_for_nothing():
    def answer(part):
        witness = Case({}, size=(part,)) if part in (3, 7) else None
        return Evidence("refuted" if witness else "held", screened=1, witness=witness)

    evidence = run_with(answer).evidence["search"]
    assert (evidence.screened, evidence.witness.size) == (4, (3,))


def test_a_claim_has_not_held_until_its_screening_is_done_and_resumes(tmp_path):
    asked, settings = [], Job.of(Options()).settings

    def answer(part):
        asked.append(part)
        if len(asked) == 6:
            raise KeyboardInterrupt
        return Evidence("held", screened=1)

    first = run_with(answer, journal=journal.Journal(tmp_path, settings, resume=False))
    assert first.verdict == "inconclusive"
    second = run_with(answer, journal=journal.Journal(tmp_path, settings, resume=True))
    assert (second.verdict, second.evidence["search"].screened, len(asked)) == ("held", 17, 18)


@pytest.mark.slow
def test_the_report_is_the_same_for_any_workers_and_on_a_cluster(secretary):
    from distributed import LocalCluster

    one, three = (secretary(*RARE, "--seed=0", f"--workers={count}").out for count in (1, 3))
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        dask = secretary(*RARE, "--seed=0", "--scheduler", cluster.scheduler_address).out
    assert one == three == dask
    (entry,) = json.loads(one)["claims"]
    assert entry["verdict"] == "refuted"
    assert entry["engines"]["search"]["screened"] > 20_000, "choose a seed that needs a later task"
