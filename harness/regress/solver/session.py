"""The solver under test, whatever its language, and how closely its numbers must agree."""

import json
import shlex
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, partial
from pathlib import Path

from ....model.display import shown
from ....model.errors import InputError, quoted, within
from ....model.instance import Answer, Instance, Query
from ....model.numerals import Numeral, rational
from ....model.rules import PAPER, Model
from ....properties.catalogue import CATALOGUE
from ....properties.left_out import allows_empty_batches
from ...models import one_model
from ...run.selection import check_breaks
from ...user_code import UserFile
from .. import TIMEOUT
from ..scope import Scope
from . import host
from .plain import on_instances
from .process import SolverProcess
from .protocol import Reply, read_reply, request_line


@dataclass
class Session:
    exchange: Callable[[str], str]
    close: Callable[[], None] = lambda: None
    """Ends the solver's process. The next question starts another."""
    expanded: bool = False
    tolerance: Fraction = Fraction(0)
    options: Sequence[str] = ()
    """The flags that select this solver, for a command that reproduces a failure."""
    model: Model = PAPER
    scope: Scope = field(default_factory=Scope)
    is_scope_declared: bool = False
    compared: set[Instance] = field(default_factory=set)
    """With the literal recursion, leaving out those in which there is nothing to decide."""
    slowest_rung: int | None = None
    """The rung of the ladder on which the solver ran out of time."""
    seconds: float = 0
    asked: int = 0
    answered: int = 0
    other_ties: int = 0
    requests: deque[str] = field(default_factory=lambda: deque(maxlen=2))

    def ask(self, instance: Instance, queries: Sequence[Query]) -> list[Answer]:
        return self.reply(instance, queries).answers

    def reply(self, instance: Instance, queries: Sequence[Query]) -> Reply:
        presented = self.scope.presented(instance, queries)
        self.requests.append(request_line(presented, queries, expanded=self.expanded))
        self.asked += 1
        start = time.monotonic()
        line = self.exchange(self.requests[-1])
        self.seconds += time.monotonic() - start
        if not self.expanded and line.startswith('{"invalid"'):
            raise InputError(*json.loads(line)["invalid"])
        reply = read_reply(line, instance, queries, self.model)
        self.answered += 1
        return reply

    def gap(self, found: Fraction, expected: Fraction, instance: Instance) -> Fraction:
        """0 if the two agree within the tolerance; otherwise their relative distance."""
        if found == expected:
            return Fraction(0)
        # Rounding errors follow the largest term of a sum, even where the sum is near 0.
        distance = abs(found - expected) / max(abs(expected), _magnitude(instance))
        return distance if distance > self.tolerance else Fraction(0)


@lru_cache(maxsize=4)
def _magnitude(instance: Instance) -> Fraction:
    scores = (abs(value) for source in instance.sources for value in source.values)
    return max(Fraction(1), *instance.underage_cost, *scores)


def open_session(
    solver: str | host.AnySolver | None = None,
    command: str | None = None,
    tolerance: Numeral = 0,
    timeout: float = TIMEOUT,
    scope: str | None = None,
    model: str | None = None,
    values: Sequence[str] = (),
) -> Session:
    """`solver` is "FILE.py:NAME", or a callable to run in this process; by default, ours."""
    with within("--tolerance"):
        if not 0 <= (allowed := rational(tolerance)) < 1:
            raise InputError(f"must be at least 0 and below 1, not {shown(allowed)}")
    if not 0 < timeout < 1e9:
        raise InputError("must be a positive number of seconds", "--timeout")
    if solver is not None and command is not None:
        raise InputError("give either this or --solver-cmd, not both", "--solver")
    given = {"--tolerance": str(tolerance) if allowed else None, "--scope": scope, "--model": model}
    options = [word for flag, value in given.items() if value is not None for word in (flag, value)]
    options += [word for value in values for word in ("--set", value)]
    rules, declared = one_model(model, values).model.at_defaults(), Scope.parse(scope or "")
    if rules.is_changed:
        check_breaks(rules, CATALOGUE, own_claims_unknown=True)
        declared = declared.needing(
            "one-class", *["fixed-size"] * (not allows_empty_batches(rules))
        )
    session = partial(
        Session, tolerance=allowed, model=rules, scope=declared, is_scope_declared=scope is not None
    )
    if callable(solver):
        file = getattr(sys.modules[solver.__module__], "__file__", "FILE.py")
        options += ["--solver", f"{file}:{getattr(solver, '__name__', 'NAME')}"]
        return session(
            partial(host.reply, on_instances(solver, floats=bool(allowed))), options=options
        )
    # -P keeps a user's own model.py or random.py in the current folder out of our imports.
    words: Sequence[str] | str = [sys.executable, "-P", "-m", host.__name__]
    if command is not None:
        words, options = _split(command), ["--solver-cmd", command, *options]
    elif solver is not None:
        path, _, name = solver.rpartition(":")
        if not path or not name:
            raise InputError(f"expected FILE.py:NAME, found {quoted(solver)}", "--solver")
        UserFile.read(Path(path))
        words, options = (
            [*words, path, name, *["floats"] * bool(allowed)],
            ["--solver", solver, *options],
        )
    process = SolverProcess(words, timeout)
    return session(process.exchange, process.close, command is not None, options=options)


def _split(command: str) -> list[str] | str:
    # On Windows a program splits its own command line, and a backslash belongs to a path.
    if sys.platform == "win32" and command.strip():
        return command
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(str(error).lower(), "--solver-cmd") from None
    if not words:
        raise InputError("the command is empty", "--solver-cmd")
    return words
