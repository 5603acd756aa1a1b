"""The one owner of every cache that remembers a result of a user's code.

A *run* is one command, one call of `verify`, or one test of a suite. Between two runs a user may
change a constant that a rule reads, so whatever the first has remembered must go.
"""

from collections.abc import Callable
from functools import _lru_cache_wrapper, lru_cache
from typing import Any, TypeVar
from uuid import uuid4
from weakref import WeakSet

Returned = TypeVar("Returned")
_caches: "WeakSet[_lru_cache_wrapper[Any]]" = WeakSet()
_run = ""


def run_cache(
    most: int | None = None,
) -> Callable[[Callable[..., Returned]], "_lru_cache_wrapper[Returned]"]:
    """Like `lru_cache`, but the results are forgotten when the next run starts."""

    def decorate(function: Callable[..., Returned]) -> "_lru_cache_wrapper[Returned]":
        _caches.add(cached := lru_cache(most)(function))
        return cached

    return decorate


def current_run() -> str:
    return _run


def start_a_run() -> None:
    join_run(uuid4().hex)


def join_run(run: str) -> None:
    """Forget all earlier results. A worker calls this when it gets a task of another run."""
    global _run
    _run = run
    for each in list(_caches):
        each.cache_clear()
