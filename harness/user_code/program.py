"""The user's program: the functions that a claim or a rule can reach, and the code that each has.

A *version* of the program gives each function its code: as written, exact, or guarded for tracing.
Only the code is ever changed, in place. So a function stays the same object, and it has the
version's code whoever calls it, Python itself included. After a run, all are as written again.
"""

import gc
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from types import CellType, CodeType, FrameType, FunctionType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from ...model.whole import Whole
from .imports import noting_helpers
from .ownership import (
    CACHED_FUNCTION,
    Namespace,
    count_as_users,
    is_ours,
    is_users_class,
    is_users_function,
    is_users_module,
)
from .recompile import guards_of, nested_code, written_code

_SCALARS = frozenset([bool, int, Whole, Fraction, float, str, type(None)])


class Version(NamedTuple):
    code_for: Callable[[FunctionType], CodeType]
    watcher: Callable[[FrameType, str, Any], None] | None = None
    """A function that sees each frame start, as `sys.setprofile` arranges."""


AS_WRITTEN = Version(written_code)


class Program:
    """What the runs in progress can reach. A process has one, since its functions are shared."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._version = AS_WRITTEN
        self._outside_profiler: object = None
        self._roots: list[object] = []
        self._thread = 0
        self._reached: dict[int, object] = {}
        self.functions: dict[FunctionType, CodeType] = {}
        """The user's functions, each with its code as written."""

    def __contains__(self, value: object) -> bool:
        """Tell whether the value could be reached when the innermost run began."""
        return id(value) in self._reached

    @property
    def reached(self) -> Iterable[Any]:
        return self._reached.values()

    @property
    def modules(self) -> list[Namespace]:
        """The variables of each module of the user's that can be reached."""
        return [vars(x) for x in self.reached if type(x) is ModuleType and is_users_module(x)]

    @property
    def names(self) -> set[str]:
        """The names of the variables and attributes that stand in the user's functions."""
        codes = (each for code in self.functions.values() for each in nested_code(code))
        return {name for code in codes for name in code.co_names}

    @property
    def is_running_in_this_thread(self) -> bool:
        return bool(self._roots) and self._thread == threading.get_ident()

    @contextmanager
    def running(self, version: Version, functions: Iterable[object]) -> Iterator[None]:
        """Give this version, in the block, to the functions and to all that they can reach."""
        if not (roots := [each for each in functions if not is_ours(each)]):
            yield
            return
        with self._lock, noting_helpers():
            is_outermost, self._thread = not self._roots, threading.get_ident()
            try:
                for each in roots:
                    count_as_users(each)
                self._roots += [each for each in roots if each not in self]
                self._find_again()
                with self.switched_to(version):
                    yield
            finally:
                if is_outermost:
                    # A function that was made during the run may have been kept.
                    self._find_again()
                    self._switch(AS_WRITTEN)
                    self._roots, self._reached, self.functions = [], {}, {}

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the functions as written in the block, for a file that loads or for a solver."""
        with self._lock, self.switched_to(AS_WRITTEN):
            yield

    @contextmanager
    def switched_to(self, version: Version) -> Iterator[None]:
        outer = self._version
        try:
            self._switch(version)
            yield
        finally:
            self._switch(outer)

    def meet(self, value: object) -> None:
        """Take in a function, class or module that the running code has found in another way."""
        is_code = isinstance(value, FunctionType | type | ModuleType)
        if id(found := value if is_code else type(value)) in self._reached:
            return
        if not isinstance(found, FunctionType) or (
            is_users_function(found) and not guards_of(found.__code__)
        ):
            self.include(found)

    def include(self, root: object) -> None:
        """Take in all that the value can reach, for the rest of the run."""
        if reached := reached_from([root], self._reached):
            functions = list(filter(is_users_function, reached.values()))
            # Any refusal comes first, so that it comes again if the user's code swallows it.
            codes = list(map(self._version.code_for, functions))
            self._roots.append(root)
            self._record(reached)
            for function, code in zip(functions, codes, strict=True):
                function.__code__ = code

    def _find_again(self) -> None:
        self._reached = {}
        self._record(reached_from(self._roots, {}))

    def _record(self, reached: dict[int, object]) -> None:
        self._reached |= reached
        for function in filter(is_users_function, reached.values()):
            self.functions.setdefault(function, written_code(function))

    def _switch(self, version: Version) -> None:
        if self._version.watcher:
            _set_profiler(self._outside_profiler)
        self._version = AS_WRITTEN
        for function, written in self.functions.items():
            function.__code__ = written if version is AS_WRITTEN else version.code_for(function)
        self._version = version
        if version.watcher:
            self._outside_profiler = sys.getprofile()
            sys.setprofile(version.watcher)


def _set_profiler(profiler: Any) -> None:
    sys.setprofile(profiler if callable(profiler) else None)
    # A profiler in C is no function. cProfile's can be started again, and any other stays off.
    if not callable(profiler) and hasattr(profiler, "enable"):
        profiler.enable()


def reached_from(roots: Iterable[object], known: Collection[int]) -> dict[int, object]:
    """Find the roots and all that they hold, by their ids, but for those that are known."""
    reached: dict[int, object] = {}
    waiting = list(roots)
    while waiting:
        value = waiting.pop()
        if type(value) not in _SCALARS and id(value) not in reached and id(value) not in known:
            reached[id(value)] = value
            waiting += _held_by(value)
    return reached


def _held_by(value: Any) -> Iterable[object]:
    """List what a value holds, if the user's code may be among it.

    A library's objects are entered only if they are containers or wrappers of functions. Any other,
    such as a logger, may lead to all the rest of the process.
    """
    kind = type(value)
    if kind is FunctionType:
        named = named_globals(value) if is_users_function(value) else []
        return [*named, value.__closure__, value.__defaults__, value.__kwdefaults__, vars(value)]
    if issubclass(kind, ModuleType):
        members = vars(value).items() if is_users_module(value) else ()
        return [member for name, member in members if not name.startswith("__")]
    if issubclass(kind, type):
        return gc.get_referents(value) if is_users_class(value) else []
    is_a_wrapper = (callable(value) or hasattr(kind, "__get__")) and kind is not CACHED_FUNCTION
    is_a_container = issubclass(kind, Collection | CellType | SimpleNamespace)
    is_entered = is_a_wrapper or is_a_container or is_users_class(kind)
    return gc.get_referents(value) if is_entered else []


def named_globals(function: FunctionType) -> list[object]:
    """List the values of the global variables whose names stand in the function."""
    names = {name for code in nested_code(written_code(function)) for name in code.co_names}
    return [function.__globals__[name] for name in sorted(names & function.__globals__.keys())]


PROGRAM = Program()
