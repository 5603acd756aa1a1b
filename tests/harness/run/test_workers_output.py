"""What a command prints stays on standard output while its workers run a user's claims."""

import threading

import pytest
from support import ROOT

from batch_secretary.harness.run import workers


@pytest.mark.slow
def test_no_thread_but_the_callers_looks_up_a_claim(secretary, monkeypatch):
    """A look-up may redirect standard output, which two threads at once would not restore."""
    threads, honest = set(), workers.claim_of

    def recorded(*arguments):
        threads.add(threading.current_thread())
        return honest(*arguments)

    monkeypatch.setattr(workers, "claim_of", recorded)
    claims = ["--claims", ROOT / "examples/true_conjecture.py", "--profile=quick"]
    status, out, _ = secretary("verify", "mine.batch-helps", *claims, "--workers=2")
    assert (status, "proved" in out, threads) == (0, True, {threading.current_thread()})
