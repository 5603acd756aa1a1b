"""On numbers, a rewritten program does exactly what plain Python does.

These tests use only the public API, so they can be run against any release.
"""

import runpy

import pytest
from programs import program

from batch_secretary import verify

CLAIM = """
from batch_secretary import at_most, claim
INPUTS = [(0, 1), (5, 2), (-4, 9)]
PLAIN = [main(*each) for each in INPUTS]
@claim("same", "")
def same(p):
    found = [main(*each) for each in INPUTS]
    if found != PLAIN:
        raise AssertionError(found, PLAIN)
    yield at_most(0, p.d)
"""


def is_traced(seed, folder):
    """Run the program in its exact and in its guarded version. The guards may refuse it."""
    (file := folder / f"program_{seed}.py").write_text(program(seed) + CLAIM)
    names = runpy.run_path(str(file))
    written = names["main"].__code__
    (result,) = verify(names["same"], engine="prove", profile="quick").results
    assert "raised" not in result.scope, f"{file}: {result.scope}"
    assert "differs" not in result.scope, f"{file}: {result.scope}"
    assert names["main"].__code__ is written
    assert result.verdict != "refuted"
    return result.every_size


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 212), marks=pytest.mark.slow)])
def test_a_rewritten_program_does_what_plain_python_does(seeds, tmp_path):
    traced = [seed for seed in seeds if is_traced(seed, tmp_path)]
    assert len(traced) >= len(seeds) / 2, "the guards refuse so many that they are hardly tested"
