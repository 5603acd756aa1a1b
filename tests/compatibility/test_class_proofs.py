"""Proofs for two to four classes, as the third release wrote them."""

from pathlib import Path

import pytest


@pytest.mark.slow
def test_they_replay_though_their_claims_now_suit_an_unknown_k(secretary):
    status, out, _ = secretary("replay", *Path(__file__).with_name("class_proofs").iterdir())
    assert (status, out.count("2 to 4 classes")) == (0, 3)
