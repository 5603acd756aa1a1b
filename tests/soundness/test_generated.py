"""No generated claim gets a false proof, and the three arithmetics agree. See docs/proofs.md."""

from collections import Counter

import pytest
from attacking import SETTINGS, is_fault, trial
from generating import generated

from batch_secretary import choose
from batch_secretary.harness.prove import periods, terms, world
from batch_secretary.harness.prove.kernel import Kernel
from batch_secretary.properties.language.period import BellmanPeriod

KERNEL = Kernel(SETTINGS.work)


@pytest.mark.parametrize("first", [0, 60])
def test_a_seeded_sample(first):
    found = Counter()
    for seed in range(first, first + 60):
        words, text = trial(KERNEL, seed)
        assert not is_fault(words), f"{words}: {text}"
        found.update(words)
    assert min(found[word] for word in ("proved", "refuted", "arrays agree", "terms agree")) >= 8


def finds_a_false_proof(word):
    seeds = (seed for seed in range(3000) if word in generated(seed)[1])
    kernel = Kernel(SETTINGS.work)
    return any("FALSE PROOF" in trial(kernel, seed, compare=False)[0] for seed in seeds)


def test_it_finds_the_fault_of_one_batch_for_every_average(monkeypatch):
    new_draw = world.World.new_draw
    monkeypatch.setattr(
        world.World,
        "new_draw",
        lambda self, law: self.draws[0] if self.draws else new_draw(self, law),
    )
    monkeypatch.setattr(terms, "is_mean", lambda value: False)
    assert finds_a_false_proof("on_average")


def test_it_finds_the_fault_of_ties_that_are_free_only_by_state_in_the_first_period(monkeypatch):
    def by_state(self, q, s):
        most = BellmanPeriod._offers(self, q, s)
        if self.offset or self.side:
            return most
        flag = self._remember(("fewest", q), (), lambda: self.world.theory.unknown("fewest"))
        fewest = self._last_optimal(q, s, self.actions(q, s)[::-1])
        return tuple(choose(flag > 0, *pair) for pair in zip(fewest, most, strict=True))

    monkeypatch.setattr(periods.FixedPeriod, "_any_optimal", by_state)
    assert finds_a_false_proof("ties='any'")
