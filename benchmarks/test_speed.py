"""Timings: `make bench`. Each checks its answer; none fails for being slow."""

import subprocess
import sys
from pathlib import Path

import pytest
from peer_models import by_quantecon, by_storm

from batch_secretary import solve
from batch_secretary.harness.evidence import merged
from batch_secretary.harness.regress.baseline import uniform
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.sweep.chunks import solved_chunk
from batch_secretary.harness.sweep.engine import sweep
from batch_secretary.harness.sweep.plan import parts
from batch_secretary.model.solvers.exact.prophet import prophet_value
from batch_secretary.properties.catalogue import CATALOGUE

BASE = (20, 5, 20, 10)
LARGE = [(52, 20, 100, 20), (52, 50, 500, 100), (365, 10, 1000, 20)]
GROWN = {name: (*BASE[:i], 10 * BASE[i], *BASE[i + 1 :]) for i, name in enumerate("TndK")}


def ours(*sizes):
    return solve(uniform(*sizes)).expected_value


def timed(benchmark, *sizes):
    value = benchmark(ours, *sizes)
    # No policy beats filling every vacancy with the top score.
    vacancies = sum(uniform(*sizes).vacancies)
    assert 0 < value < vacancies * sizes[3]


def test_the_prophet(benchmark):
    assert benchmark(prophet_value, uniform(24, 10, 40, 20)) > ours(24, 10, 40, 20)


@pytest.mark.benchmark(group="peers")
def test_ours(benchmark):
    timed(benchmark, *BASE)


@pytest.mark.benchmark(group="peers")
def test_storm(benchmark):
    pytest.importorskip("stormpy")
    assert benchmark.pedantic(by_storm, BASE, rounds=3) == ours(*BASE)


@pytest.mark.benchmark(group="peers")
def test_quantecon(benchmark):
    pytest.importorskip("quantecon")
    value = benchmark.pedantic(by_quantecon, BASE, rounds=10, warmup_rounds=1)
    assert value == pytest.approx(float(ours(*BASE)))


@pytest.mark.benchmark(group="large")
@pytest.mark.parametrize("sizes", LARGE, ids=str)
def test_large(benchmark, sizes, capsys):
    timed(benchmark, *sizes)
    code = (
        "from batch_secretary import *; from batch_secretary.harness.regress.baseline "
        "import uniform;"
        f"solve(uniform{sizes}); "
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    if sys.platform == "linux":
        megabytes = int(subprocess.check_output([sys.executable, "-c", code])) * 1024 // 10**6
        with capsys.disabled():
            print(f"\n{sizes}: peak memory {megabytes} MB")


@pytest.mark.benchmark(group="large")
def test_three_classes_of_20(benchmark):
    timed(benchmark, 20, 5, (20, 20, 20), 10, (9, 4, 1))


@pytest.mark.benchmark(group="growth")
@pytest.mark.parametrize("name", GROWN)
def test_ten_times(benchmark, name):
    assert benchmark(ours, *GROWN[name]) > 0


@pytest.mark.benchmark(group="sweep")
@pytest.mark.parametrize("id", ["lemma1.ii", "theorem1.i.submodular", "theoremA2.ii"])
def test_deep_sweep(benchmark, id, capsys):
    claim, scope = CATALOGUE[id], PROFILES["deep"].sweep

    def everything():
        solved_chunk.cache_clear()
        return [sweep(claim, scope, part) for part in range(len(parts(claim, scope)))]

    evidence = merged(benchmark.pedantic(everything, rounds=1))
    assert evidence.verdict == "held"
    if not benchmark.disabled:
        count = evidence.instances
        with capsys.disabled():
            print(f"\n{id}: {count:,} instances, {count / benchmark.stats['min']:,.0f} a second")


@pytest.mark.benchmark(group="start-up")
@pytest.mark.parametrize("words", ["solve", "decide --period=1 --filled=0 --scores=5"])
def test_start_up(benchmark, words):
    die = Path(__file__).parent.parent / "examples" / "die.toml"
    command = [Path(sys.executable).with_name("secretary"), *words.split(), die]
    assert b"Expected value" in benchmark(subprocess.check_output, command)
