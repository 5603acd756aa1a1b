"""`approximate` beside the same recursion in plain floats, which has no guarantee."""

import numpy as np
import pytest
import scipy.stats

from batch_secretary import approximate
from batch_secretary.harness.regress.baseline import uniform

ROWS = [(365, 10, 1000, 20), (3, 1000, 120, 3000), (12, 300, 1000, 5000), (365, 100, 10000, 1000)]
COST = 2


def in_plain_floats(periods, n, d, count):
    scores = np.arange(1.0, count + 2)
    # reaches[j, k] is the chance that rank j + 1 scores at least scores[k].
    reaches = scipy.stats.binom.sf(np.arange(min(n, d))[:, None], n, np.linspace(1, 0, count + 1))
    beyond = reaches[:, ::-1].cumsum(axis=1)[:, ::-1] - reaches
    worth = np.arange(d + 1.0) * -COST
    for _ in range(periods):
        bars = worth[1:] - worth[:-1]
        cell = np.minimum(scores.searchsorted(bars), count)
        gap = scores[cell] - bars
        for rank, (chance, excess) in enumerate(zip(reaches, beyond, strict=True)):
            worth[rank + 1 :] += (excess[cell] + chance[cell] * gap)[: d - rank]
    return worth[d]


@pytest.mark.parametrize("sizes", ROWS, ids=str)
def test_with_bounds(benchmark, sizes):
    bounds = benchmark(lambda: approximate(uniform(*sizes)))
    benchmark.extra_info["width"] = float((bounds.upper - bounds.lower) / bounds.lower)
    assert float(bounds.lower) == pytest.approx(in_plain_floats(*sizes), rel=1e-9)


@pytest.mark.parametrize("sizes", ROWS, ids=str)
def test_plain_floats(benchmark, sizes):
    assert benchmark(in_plain_floats, *sizes) > 0
