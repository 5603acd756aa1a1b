"""The solver under test, whatever its language, and how closely its numbers must agree."""

import inspect
import json
import operator
import re
import shlex
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache, partial
from math import inf
from pathlib import Path

from ....model.display import decimal, shown
from ....model.errors import InputError, quoted, within
from ....model.instance import Answer, Instance, Query
from ....model.laws import IID, BatchDistribution
from ....model.numerals import Numeral, rational
from ....model.rules import Model
from ....properties.catalogue import CATALOGUE
from ....properties.left_out import allows_empty_batches
from ...run.selection import check_breaks
from ...user_code.exact import exactly
from ...user_code.loading import UserFile
from ...user_code.models import one_model
from ...user_code.program import PROGRAM
from .. import TIMEOUT
from ..scope import OutsideTheScope, SolverScope
from . import host
from .process import SolverProcess
from .protocol import Reply, WrongShape, read_reply, request_line
from .table_replies import SolverTable


class Probing(Enum):
    """What came of the probes that learn a solver's scope."""

    NOT_DONE = auto()
    ALL_REFUSED = auto()
    DONE = auto()


class OutOfTime(Exception):
    """The time for explaining a failure is up."""


_ROUNDING_OF_A_CHANCE = Fraction(1, 2**36)
"""How far off a right solver in floats may have a chance, as when it subtracts one from 1."""
_OUR_SOLVER = "batch_secretary:solve"
_DECIMAL = re.compile(r"[0-9](?:\.[0-9]|[eE][+-]?[0-9])")


@dataclass
class Session:
    """The solver under test, with a record of what it was asked.

    A copy by `replace` talks to the same process, with a fresh record of what was asked.
    """

    exchange: Callable[[str], str]
    close: Callable[[], None]
    """Ends the solver's process. The next question starts another."""
    expanded: bool
    options: Sequence[str]
    """The words that select this solver and model, for a command that reproduces a failure."""
    folder: Path
    """Where the solver runs. Printed commands are for this folder."""
    flags: dict[str, str]
    """The values of `--tolerance` and `--scope`, where they were given."""
    reopen: Callable[..., "Session"]
    tolerance: Fraction
    model: Model
    declared: SolverScope
    """What the user declared, and what the model needs."""
    scope: SolverScope
    """The declared scope, narrowed by what was learned."""
    file: str = ""
    """The file that a Python solver was loaded from, once that is known."""
    ends_at: float = inf
    """The time after which a question raises `OutOfTime`."""
    probing: Probing = Probing.NOT_DONE
    rearrange: Callable[[SolverTable], SolverTable] = list
    gives_tables: bool = False
    gives_floats: bool = False
    takes_instances: bool = False
    """Whether the solver is handed an `Instance`.

    An `Instance` has its values sorted and merged, however they were sent.
    """

    compared: set[Instance] = field(init=False, default_factory=set)
    """The instances with something to decide on which it has met the literal recursion."""
    slowest_rung: int | None = field(init=False, default=None)
    """The rung of the relations' ladder on which the solver ran out of time."""
    unclimbed: list[Instance] = field(init=False, default_factory=list)
    """For each relation that was cut short, the first instance of its ladder that it missed."""
    too_slow_for: Instance | None = field(init=False, default=None)
    """The instance of an ordinary size that was left unchecked for lack of time."""
    warnings: dict[object, host.SolverWarning] = field(init=False, default_factory=dict)
    """The first warning of each category that a Python solver raised at each line."""
    seconds: float = field(init=False, default=0)
    asked: int = field(init=False, default=0)
    answered: int = field(init=False, default=0)
    other_ties: int = field(init=False, default=0)
    requests: deque[str] = field(init=False, default_factory=lambda: deque(maxlen=2))

    def reopened(self, flags: Mapping[str, str]) -> "Session":
        """Start the same solver in a new process, as if these flags had been given too."""
        flags = {**self.flags, **flags}
        other = self.reopen(tolerance=flags.get("--tolerance", 0), scope=flags.get("--scope"))
        return replace(other, ends_at=self.ends_at)

    def for_at_most(self, seconds: float) -> "Session":
        """Return a copy that asks nothing once the time is up."""
        return replace(self, ends_at=time.monotonic() + seconds)

    @property
    def learned(self) -> SolverScope:
        return self.scope.beyond(self.declared)

    def ask(self, instance: Instance, queries: Sequence[Query]) -> list[Answer]:
        return self.reply(instance, queries).answers

    def reply(self, instance: Instance, queries: Sequence[Query]) -> Reply:
        if time.monotonic() > self.ends_at:
            raise OutOfTime
        presented = self.scope.presented(instance, queries)
        if self.tolerance and "distinct-values" in self.scope and _has_equal_floats(presented):
            raise OutsideTheScope("outside the scope")
        self.requests.append(request_line(presented, queries, expanded=self.expanded))
        self.asked += 1
        start = time.monotonic()
        # A solver in this process may share a helper with the model, and may use floats.
        with PROGRAM.paused():
            line = self.exchange(self.requests[-1])
        self.seconds += time.monotonic() - start
        if not self.expanded and "\t" in line:
            about, _, line = line.partition("\t")
            self.file, raised = json.loads(about)
            for each in raised:
                self.warnings.setdefault(tuple(each[1:]), host.SolverWarning(*each))
        if not self.expanded and line.startswith('{"invalid"'):
            raise InputError(*json.loads(line)["invalid"])
        try:
            reply = read_reply(line, instance, queries, self.model, self.rearrange)
        except WrongShape:
            self.gives_tables = True
            raise
        self.answered += 1
        self.gives_tables = reply.table is not None
        self.takes_instances = not self.expanded and not reply.is_plain
        self.gives_floats = self.gives_floats or bool(_DECIMAL.search(line, 0, 100_000))
        return reply

    def shown(self, number: Fraction) -> str:
        """Write a number for a reader: as a float prints, if the solver's numbers are floats."""
        if not self.gives_floats:
            return shown(number)
        return repr(float(number)) if abs(number) < sys.float_info.max else decimal(number, 17)

    def gap(self, found: Fraction, expected: Fraction, instance: Instance) -> Fraction:
        """Return the relative distance of two numbers, or 0 if it is within the tolerance."""
        if found == expected:
            return Fraction(0)
        error, (worth, largest) = abs(found - expected), _magnitudes(instance)
        if error <= min(self.tolerance, _ROUNDING_OF_A_CHANCE) * largest:
            return Fraction(0)
        # Rounding errors follow the terms of a sum, even where the sum is near 0.
        distance = error / max(abs(expected), worth)
        return distance if distance > self.tolerance else Fraction(0)


def _has_equal_floats(instance: Instance) -> bool:
    return any(len(set(map(float, law.values))) < len(law.values) for law in instance.laws)


@lru_cache(maxsize=4)
def _magnitudes(instance: Instance) -> tuple[Fraction, Fraction]:
    """Return what a batch is expected to be worth in absolute value, and the largest score.

    The first is at most the second, and neither is below 1 or any cost.
    """
    least = max(Fraction(1), *instance.underage_cost)
    largest = max([least, *map(abs, instance.possible_scores)])
    worth = max(worth for law in instance.batch_distributions for worth in _expected_sizes(law))
    return min(max(worth, least), largest), largest


def _expected_sizes(law: BatchDistribution) -> Iterator[Fraction]:
    """Yield the expected sum of the absolute scores: one for a law, and several for a chain."""
    if isinstance(law, IID):
        sizes = [abs(score) * max(law.sizes) for score in law.values]
    else:
        sizes = [sum(map(abs, s), Fraction(0)) for s in law.vectors]
    for chances in law.chance_rows:
        yield sum(map(operator.mul, chances, sizes), Fraction(0))


def open_session(
    solver: str | host.AnySolver | None = None,
    command: str | None = None,
    tolerance: Numeral = 0,
    timeout: float = TIMEOUT,
    scope: str | None = None,
    model: str | None = None,
    values: Sequence[str] = (),
    folder: Path | None = None,
    import_path: Sequence[str] | None = None,
    extra_path: Sequence[Path] = (),
) -> Session:
    """Prepare to ask a solver, by default ours. Its process starts with the first question.

    `solver` is "FILE.py:NAME", "MODULE:NAME", or a callable to run in this process. Its process
    runs in `folder`, by default the current one. Its `sys.path` is `import_path`, or else ours with
    `extra_path` in front.
    """
    folder = folder or Path.cwd()
    with within("--tolerance"):
        if not 0 <= (allowed := rational(tolerance)) < 1:
            raise InputError(f"must be at least 0 and below 1, not {shown(allowed)}")
    if not 0 < timeout < 1e9:
        raise InputError("must be a positive number of seconds", "--timeout")
    if solver is not None and command is not None:
        raise InputError("give either this or --solver-cmd, not both", "--solver")
    given = {"--tolerance": str(tolerance) if allowed else None, "--scope": scope}
    flags = {flag: value for flag, value in given.items() if value is not None}
    options = [] if model is None else ["--model", model]
    options += [word for value in values for word in ("--set", value)]
    options += [word for each in extra_path for word in ("--import-path", str(each))]
    rules, declared = one_model(model, values).model.at_defaults(), SolverScope.parse(scope or "")
    if rules.is_changed:
        check_breaks(rules, CATALOGUE, own_claims_unknown=True)
        declared = declared.needing("one-class")
        with exactly(rules.functions):
            if not allows_empty_batches(rules):
                declared = declared.needing("fixed-size")
    session = partial(
        Session,
        expanded=command is not None,
        folder=folder,
        flags=flags,
        reopen=partial(
            open_session,
            solver,
            command,
            timeout=timeout,
            model=model,
            values=values,
            folder=folder,
            import_path=import_path,
            extra_path=extra_path,
        ),
        tolerance=allowed,
        model=rules,
        declared=declared,
        scope=declared,
    )
    if callable(solver):
        file = getattr(inspect.getmodule(solver), "__file__", "")
        options += ["--solver", f"{file or 'FILE.py'}:{getattr(solver, '__name__', 'NAME')}"]
        serve = host.serving(solver, floats=bool(allowed))
        return session(serve, lambda: None, options=options, file=file)
    if command is not None:
        words, options = split_command(command), ["--solver-cmd", command, *options]
    else:
        words = _host_command(
            _OUR_SOLVER if solver is None else solver,
            bool(allowed),
            folder,
            import_path,
            extra_path,
        )
        options = ["--solver", solver, *options] if solver else options
    process = SolverProcess(words, timeout, folder)
    return session(process.exchange, process.close, options=options)


def _host_command(
    solver: str,
    floats: bool,
    folder: Path,
    import_path: Sequence[str] | None,
    extra_path: Sequence[Path],
) -> list[str]:
    source, _, name = solver.rpartition(":")
    if not source or not name:
        cause = f"expected FILE.py:NAME or MODULE:NAME, found {quoted(solver)}"
        raise InputError(cause, "--solver")
    if not (is_module := host.is_module_name(source)):
        UserFile.read(Path(source))
    if import_path is None:
        # As `python -m` does, we look for a module in the current folder first.
        import_path = [str(folder), *sys.path] if is_module else [*sys.path, str(folder)]
        import_path = [*map(str, extra_path), *import_path]
    # -P keeps a user's own model.py or random.py in the current folder out of our imports.
    arguments = json.dumps([source, name, floats, list(map(str, import_path))])
    return [sys.executable, "-P", "-m", host.__name__, arguments]


def split_command(command: str) -> list[str] | str:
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
