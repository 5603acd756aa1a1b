"""The model as a plain Markov decision process, for two general solvers. No theorem is used.

A period is two moves: chance deals a batch, then the employer takes its m best. Scores are
uniform on 1..K. Both functions include building the process, as our timings include ours.
"""

import warnings
from fractions import Fraction

import numpy as np

from batch_secretary import IID


def _deals(n: int, top: int) -> tuple[list[Fraction], np.ndarray]:
    """The chance of each batch up to order, and by row the sums of its 0, …, n best scores."""
    batches, chances = zip(*IID(n, range(1, top + 1)).outcomes, strict=True)
    scores = np.array([[0, *(score.numerator for score in reversed(s))] for s in batches])
    return list(chances), scores.cumsum(axis=1)


def by_storm(periods: int, n: int, d: int, top: int, cost: int = 2) -> Fraction:
    """Storm's exact engine, on the reachable states only."""
    import stormpy

    exact = stormpy.Rational
    chances, sums = _deals(n, top)
    deals, law, sure = len(chances), [exact(p) for p in chances], exact(1)
    whole = [exact(k) for k in range(n * top + 1)]
    gains = {most: [whole[k] for k in sums[:, : most + 1].flat] for most in range(n + 1)}
    matrix = stormpy.datastructures.SparseMatrixBuilder[exact](
        force_dimensions=False, has_custom_row_grouping=True
    )
    rewards = []

    # Each (t, q) owns a run of states: one before the deal, then one for each batch.
    widths = [min(d, n * t) + 1 for t in range(periods + 1)]
    starts = [(deals + 1) * sum(widths[:t]) for t in range(periods + 1)]
    end = starts[-1] + widths[-1]
    for t in range(periods):
        stride = deals + 1 if t + 1 < periods else 1
        for q in range(widths[t]):
            own, most = starts[t] + q * (deals + 1), min(n, d - q)
            matrix.new_row_group(len(rewards))
            matrix.add_next_values([len(rewards)] * deals, range(own + 1, own + 1 + deals), law)
            rewards.append(whole[0])
            rows = range(len(rewards), len(rewards) + len(gains[most]))
            after = [starts[t + 1] + (q + m) * stride for m in range(most + 1)]
            matrix.add_next_values(rows, after * deals, [sure] * len(rows), rows[:: most + 1])
            rewards += gains[most]
    # Storm wants rewards of one sign, so each hire earns the cost back at the end.
    for refund in [*range(widths[-1]), 0]:
        matrix.new_row_group(len(rewards))
        matrix.add_next_value(len(rewards), end, sure)
        rewards.append(exact(cost * refund))

    models = stormpy.models
    labels = models.StateLabeling(end + 1)
    for label, state in {"init": 0, "end": end}.items():
        labels.add_label(label)
        labels.add_label_to_state(label, state)
    earnings = {"": models.SparseRewardModel[exact](None, rewards)}
    process = models.SparseMdp[exact](
        models.SparseModelComponents[exact](matrix.build(), labels, earnings)
    )
    environment = stormpy.environments.exact()
    environment.solver().min_max().method = stormpy.environments.MinMaxMethod.TOPOLOGICAL
    question = stormpy.parse_property('Rmax=? [F "end"]')
    answer = stormpy.model_checking(
        process, question, only_initial_states=True, environment=environment
    )
    return Fraction(str(answer.get_value(0))) - cost * d


def by_quantecon(periods: int, n: int, d: int, top: int, cost: int = 2) -> float:
    """QuantEcon's backward induction in floats, on sparse state-action pairs."""
    from quantecon.markov import DiscreteDP, backward_induction
    from scipy import sparse

    chances, sums = _deals(n, top)
    deals, waiting = len(chances), np.arange(d + 1)
    q, batch, m = np.nonzero(
        np.broadcast_to(waiting[:, None, None] + np.arange(n + 1) <= d, (d + 1, deals, n + 1))
    )
    # States 0, …, d wait for the deal; state d + 1 + q * deals + batch holds that batch.
    count = (d + 1) * (deals + 1)
    weights = np.concatenate([np.tile(np.array(chances, dtype=float), d + 1), np.ones(len(q))])
    targets = np.concatenate([np.arange(d + 1, count), q + m])
    row_ends = np.cumsum(np.concatenate([[0], np.full(d + 1, deals), np.ones(len(q), dtype=int)]))
    moves = sparse.csr_matrix((weights, targets, row_ends), shape=(d + 1 + len(q), count))
    rewards = np.concatenate([np.zeros(d + 1), sums[batch, m]])
    pairs = np.concatenate([waiting, d + 1 + q * deals + batch]), np.concatenate([0 * waiting, m])
    final = np.concatenate([cost * (waiting - d), np.zeros(count - d - 1)])
    with warnings.catch_warnings(action="ignore"):  # It warns that there is no discounting.
        values, _ = backward_induction(DiscreteDP(rewards, moves, 1, *pairs), 2 * periods, final)
    return float(values[0, 0])
