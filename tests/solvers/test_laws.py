"""Whatever a law overrides for speed agrees with what follows from its outcomes."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import instances

from batch_secretary import Instance, Joint, approximate, solve
from batch_secretary.model.files.instances import from_document, to_document
from batch_secretary.model.laws import Batch, Law


@dataclass(frozen=True)
class Twins(Law):
    """A new law, with nothing but its outcomes and its keys: two candidates share a die's score."""

    sides: int
    required_keys = ("sides",)

    @property
    def outcomes(self):
        faces = map(Fraction, range(1, self.sides + 1))
        return tuple((Batch([x, x]), Fraction(1, self.sides)) for x in faces)


LAWS = st.builds(Twins, st.integers(1, 6)) | instances().filter(lambda x: not x.chain).map(
    lambda instance: instance.laws[0]
)


def ranked(law):
    """The law of the sorted batch, which is all that the model sees."""
    chances = Counter()
    for s, p in law.outcomes:
        chances[s.ranked] += p
    return chances


@given(LAWS)
def test_a_law_describes_its_own_outcomes(law):
    batches = [s for s, _ in law.outcomes]
    scores = sorted({score for s in batches for score in s})
    assert sum(p for _, p in law.outcomes) == 1
    assert (law.outcome_count, law.sizes) == (len(batches), set(map(len, batches)))
    assert all(p == sum(q for s, q in law.outcomes if len(s) == n) for n, p in law.candidates)
    if scores:
        assert (list(law.values), law.extremes) == (scores, (scores[0], scores[-1]))
        assert all(score % law.unit == 0 for score in scores)


@given(LAWS)
def test_the_tails_of_the_ranks_follow_from_the_outcomes(law):
    denominator, tails = law.rank_tails(max(law.sizes))
    for rank, row in enumerate(tails):
        reached = [(s[rank], p) for s, p in ranked(law).items() if rank < len(s)]
        expected = [sum(p for score, p in reached if score >= value) for value in law.values]
        assert [Fraction(x, denominator) for x in row] == [*expected, 0]


@given(LAWS)
def test_an_edited_law_has_the_edited_outcomes(law):
    doubled = law.rescored(lambda row: tuple(2 * x for x in row))
    assert ranked(doubled) == {tuple(2 * x for x in s): p for s, p in ranked(law).items()}
    assert law.without_candidates(0, 1).sizes == {max(n - 1, 0) for n in law.sizes}


@given(LAWS.filter(lambda law: max(law.sizes)))
def test_a_law_is_drawn_stored_and_solved_as_its_outcomes_are(law):
    possible = {tuple(map(float, s)) for s in ranked(law)}
    assert {tuple(x[x > -np.inf]) for x in law.sample(20, np.random.default_rng(0))} <= possible
    instance = Instance(2, 2, law, underage_cost=1)
    assert ranked(from_document(to_document(instance)).laws[0]) == ranked(law)
    value = solve(instance.replace(scores=Joint(*zip(*law.outcomes, strict=True)))).expected_value
    bounds = approximate(instance)
    assert bounds.lower <= solve(instance).expected_value == value <= bounds.upper
