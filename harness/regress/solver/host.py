"""Serves a Python solver over the protocol, so that a crash or a hang stays in its own process."""

import builtins
import json
import os
import sys
import traceback
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ....model.display import exact
from ....model.errors import InputError, quoted, suggestion, within
from ....model.files.instances import from_document
from ....model.instance import Unsupported
from ....model.laws import Batch
from ....model.numerals import is_list, listed, rational
from ...user_code.imports import import_root
from ...user_code.loading import UserFile
from ...user_code.ownership import LIBRARY_FOLDERS
from .plain import PlainSolver, as_plain

AnySolver = Callable[..., Any]
"""A function that returns an object with `answer`, as `solve` does, or a table of values."""
_OUR_FOLDERS = tuple(
    str(Path(__file__).parents[3] / name) + os.sep for name in ("harness", "model")
)


class SolverWarning(NamedTuple):
    """A warning that the solver raised in its own process."""

    text: str
    category: str
    """The name of the nearest of Python's own categories."""
    file: str
    line: int

    @staticmethod
    def of(raised: warnings.WarningMessage) -> "SolverWarning":
        category = next(x for x in raised.category.__mro__ if x.__module__ == "builtins")
        return SolverWarning(str(raised.message), category.__name__, raised.filename, raised.lineno)

    def raise_again(self) -> None:
        warnings.warn_explicit(self.text, getattr(builtins, self.category), self.file, self.line)


def serving(solver: AnySolver, *, floats: bool) -> Callable[[str], str]:
    """Return a function from the line of a request to the line of the solver's reply."""
    return partial(reply, as_plain(solver, floats=floats) or solver)


def reply(solver: AnySolver | PlainSolver, line: str) -> str:
    request = json.loads(line)
    queries = request.pop("queries")
    instance = from_document(request)
    batch = cache(lambda *scores: Batch(map(rational, scores)))
    about = {"plain": True} if isinstance(solver, PlainSolver) else {}
    try:
        solution = (
            solver.solve(instance, request) if isinstance(solver, PlainSolver) else solver(instance)
        )
        if not hasattr(solution, "answer"):
            return json.dumps({"table": _text(solution), **about})
        answers = []
        for query in queries:
            asked = query["period"], tuple(query["filled"]), batch(*query["scores"])
            value, offers, continuation = map(_text, solution.answer(*asked))
            answers.append({"value": value, "offers": offers, "continuation": continuation})
    except Unsupported as reason:
        return json.dumps({"unsupported": str(reason)})
    except Exception as error:
        return json.dumps({"error": _described(error)})
    return json.dumps({"answers": answers, **about})


def _described(error: BaseException) -> str:
    """Name the error, the user's last line before it, and the library's line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(_OUR_FOLDERS)]
    # A solver that is itself installed counts as a library, but it comes first.
    users = [frame for frame in theirs if not frame.filename.startswith(LIBRARY_FOLDERS)] or theirs[
        :1
    ]
    lines = (
        f"{Path(frame.filename).name}, line {frame.lineno}" for frame in users[-1:] + frames[-1:]
    )
    return f"{type(error).__name__}: {error} ({', which led to '.join(dict.fromkeys(lines))})"


def _text(value: object) -> object:
    """Write a solver's number as text.

    A float stays as it prints. What is not a number is passed on, for the reader to refuse.
    """
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return exact(value)
    return list(map(_text, listed(value))) if is_list(value) else str(value)


def is_module_name(source: str) -> bool:
    """Tell `hiring.dp` from `hiring/dp.py`."""
    is_dotted_name = all(part.isidentifier() for part in source.split("."))
    return is_dotted_name and not source.lower().endswith(".py") and not Path(source).is_file()


def _module(source: str) -> ModuleType:
    if not is_module_name(source):
        # We have nothing left to import, so the user's folder can stay first, as for a script.
        sys.path.insert(0, str(import_root(Path(source).resolve())[0]))
        return UserFile.read(Path(source)).run(importable=True)
    try:
        return import_module(source)
    except (Exception, SystemExit) as error:
        is_missing = isinstance(error, ModuleNotFoundError) and f"{source}.".startswith(
            f"{error.name}."
        )
        cause = "there is no such module; for a file, give FILE.py:NAME"
        raise InputError(cause if is_missing else _described(error)) from None


def _solver_in(module: ModuleType, name: str) -> AnySolver:
    known = [key for key, value in vars(module).items() if callable(value)]
    if name not in known:
        cause = f"defines no function or class {quoted(name)}"
        raise InputError(f"{cause}; {suggestion(name, known)}" if known else cause)
    solver: AnySolver = getattr(module, name)
    return solver


def main(source: str, name: str, floats: bool, import_path: list[str]) -> None:
    """Serve the solver. Each reply follows the file that it came from, any warnings, and a tab."""
    # The protocol keeps the real streams. The solver reads nothing, and prints to standard error.
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", buffering=1, encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.path[:] = import_path
    try:
        with within(file=source):
            module = _module(source)
            serve = serving(_solver_in(module, name), floats=floats)
    except InputError as error:
        requests.readline()
        print(json.dumps({"invalid": error.args}), file=replies)
        return
    file = str(Path(getattr(module, "__file__", None) or source).resolve())
    with warnings.catch_warnings(record=True) as raised:
        # Python hides these by default, and pytest shows them.
        warnings.simplefilter("default", DeprecationWarning)
        for line in requests:
            answer = serve(line)
            about = json.dumps([file, list(map(SolverWarning.of, raised))])
            print(about, answer, sep="\t", file=replies)
            raised.clear()


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
