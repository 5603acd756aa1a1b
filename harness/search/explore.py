"""Driving Hypothesis so that a run depends on its seed and on nothing else."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis.internal.conjecture import junkdrawer, providers
from hypothesis.strategies import SearchStrategy

Example = TypeVar("Example")
PRIVATE_NAMES = ("_get_local_constants", "_local_constants", "CONSTANTS_CACHE")


class _Failing(Exception):
    """Tells Hypothesis to shrink this example."""


class _Stop(BaseException):
    """Leaves Hypothesis at once, which an ordinary exception would not."""


class Enough(Exception):
    """Raised by a test to end the exploration, with no failure."""


@contextmanager
def _outside_any_users_test() -> Iterator[None]:
    """Hide a user's own `@given` test, inside which Hypothesis would refuse to run ours."""
    context = getattr(hypothesis.control, "_current_build_context", None)
    with context.with_value(None) if context else nullcontext():
        yield


@contextmanager
def _no_collector_hook() -> Iterator[None]:
    """Keep Hypothesis from timing the garbage collector, since its hook can swallow a Ctrl-C."""
    hooks = [x for x in gc.callbacks if getattr(x, "__module__", "") == junkdrawer.__name__]
    was_installed = getattr(junkdrawer, "_gc_initialized", False)
    gc.callbacks[:] = [each for each in gc.callbacks if each not in hooks]
    junkdrawer._gc_initialized = True
    try:
        yield
    finally:
        junkdrawer._gc_initialized = was_installed
        gc.callbacks[:0] = hooks


def steer_toward(score: float) -> None:
    """Have Hypothesis seek later examples near those with a high score."""
    hypothesis.target(score)


@_outside_any_users_test()
@_no_collector_hook()
def explore(
    strategy: SearchStrategy[Example],
    fails: Callable[[Example], bool],
    *,
    examples: int,
    seed: str,
    shrinks: int = 0,
) -> None:
    """Show examples to `fails` until it says yes, then up to `shrinks` more while shrinking.

    Shrinking is bounded by a count, not by the clock, so that it is repeatable.
    """
    remaining: int | None = None
    errors: list[Exception] = []

    @hypothesis.seed(seed)
    @settings(
        settings.get_profile("default"),
        max_examples=max(examples, 1),
        database=None,
        deadline=None,
        phases=(Phase.generate, Phase.target, Phase.shrink),
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(strategy)
    def run(example: Example) -> None:
        nonlocal remaining
        try:
            failed = fails(example)
        except Exception as error:
            errors.append(error)
            raise _Stop from None
        if failed or remaining is not None:
            remaining = shrinks if remaining is None else remaining - 1
            if remaining <= 0:
                raise _Stop
        if failed:
            raise _Failing

    with no_constants_from_source(), suppress(_Failing, _Stop):
        run()
    if errors and not isinstance(errors[0], Enough):
        raise errors[0]


@contextmanager
def no_constants_from_source() -> Iterator[None]:
    """Make the draws independent of what is imported.

    Hypothesis mixes in constants from whichever local modules are imported, and has no switch.

    Those differ between workers and between installs, so the same seed would draw differently.
    """
    if not all(hasattr(providers, name) for name in PRIVATE_NAMES):
        yield
        return
    original, nothing = providers._get_local_constants, type(providers._local_constants)()
    providers._get_local_constants = lambda: nothing
    providers.CONSTANTS_CACHE.cache.clear()
    try:
        yield
    finally:
        providers._get_local_constants = original
        providers.CONSTANTS_CACHE.cache.clear()
