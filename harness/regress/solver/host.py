"""Serves a Python solver over the protocol, so that a crash or a hang stays in its own process."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import Any

from ....model.display import exact
from ....model.errors import InputError, quoted, suggestion, within
from ....model.files.instances import from_document
from ....model.instance import Unsupported
from ....model.laws import Batch
from ....model.numerals import is_list, listed, rational
from ....model.solvers.fast import solve
from ...user_code import UserFile
from .plain import PlainSolver, as_plain

AnySolver = Callable[..., Any]
"""It returns an object with `answer`, as `solve` does, or a table of expected values."""


def serving(solver: AnySolver, *, floats: bool) -> Callable[[str], str]:
    """From the line of a request to the line of its reply."""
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
        frame = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(frame.filename).name}, line {frame.lineno}"
        return json.dumps({"error": f"{type(error).__name__}: {error} ({where})"})
    return json.dumps({"answers": answers, **about})


def _text(value: object) -> object:
    """A float stays as it prints. What is not a number is passed on, for the reader to refuse."""
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return exact(value)
    return list(map(_text, listed(value))) if is_list(value) else str(value)


def load_solver(path: str, name: str) -> AnySolver:
    module = UserFile.read(Path(path)).run(importable=True)
    known = [key for key, value in vars(module).items() if callable(value)]
    if name not in known:
        cause = f"defines no function or class {quoted(name)}"
        raise InputError(f"{cause}; {suggestion(name, known)}" if known else cause, file=path)
    solver: AnySolver = getattr(module, name)
    return solver


def main(arguments: list[str]) -> None:
    # Replies keep the real standard output. Whatever the solver prints goes to standard error.
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    try:
        with within(file=arguments[0] if arguments else ""):
            solver = load_solver(*arguments[:2]) if arguments else solve
            serve = serving(solver, floats="floats" in arguments[2:])
    except InputError as error:
        sys.stdin.readline()
        print(json.dumps({"invalid": error.args}), file=replies)
        return
    for line in sys.stdin:
        print(serve(line), file=replies)


if __name__ == "__main__":
    main(sys.argv[1:])
