"""Proof files as commit cafe3a8 wrote them: before sums, and before models had parameters."""

from pathlib import Path

OLD = Path(__file__).parent / "first_proofs"


def test_they_replay_at_the_constants_of_their_day(secretary):
    status, out, _ = secretary("replay", *OLD.iterdir())
    assert (status, out.count(" proves ")) == (0, 8)
    assert "Model discount (beta = 1/2)" in out
