"""The obligation that a counterexample fails, in the terms of the code that stated it."""

import ast
import linecache
from fractions import Fraction
from itertools import islice
from typing import Any

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.language.obligations import Obligation
from ...properties.language.unused_obligations import Note, watching
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from .exact import ReadLog, examine


def failed_obligation(claim: Claim, case: Case, trace: ReadLog | None = None) -> Obligation:
    """Return the first obligation that the case fails.

    Where a user's code built it, its indices include the variables of that code's own loops, and
    the code stands in for a missing label.
    """
    with exactly(claim.functions), user_errors(claim.file, claim.id), watching() as notes:
        failure = examine(claim, case, trace=trace).failure
    assert failure is not None
    for note in (note for note in notes if note.built is failure):
        try:
            source = ast.parse("".join(linecache.getlines(note.code.co_filename)))
        except SyntaxError:
            # The file has been edited since it ran.
            continue
        if call := _call_in(source, note):
            failure.indices = {**failure.indices, **_loop_variables(source, note)}
            failure.label = failure.label or f"{ast.unparse(call)}, on line {call.lineno}"
    return failure


def _call_in(source: ast.Module, note: Note) -> ast.expr | None:
    """Find the call that was running. There is none if the code was typed at a prompt."""
    # Python records a position for every two bytes of code.
    position = next(islice(note.code.co_positions(), note.instruction // 2, None))
    for node in ast.walk(source):
        if isinstance(node, ast.Call) and (node.end_lineno, node.end_col_offset) == position[1::2]:
            return node
    return None


def _loop_variables(source: ast.Module, note: Note) -> dict[str, Any]:
    """Return the numbers and states that the line was given, or that a loop around it has set."""
    code = note.code
    names = [*code.co_freevars, *code.co_varnames[: code.co_argcount]]
    for node in ast.walk(source):
        match node:
            case ast.For(target):
                targets = [target]
            case ast.GeneratorExp(_, loops) | ast.ListComp(_, loops):
                targets = [loop.target for loop in loops]
            case _:
                continue
        if node.lineno <= note.line <= (node.end_lineno or node.lineno):
            names += [x.id for each in targets for x in ast.walk(each) if isinstance(x, ast.Name)]
    return {name: note.variables[name] for name in names if _is_index(note.variables.get(name))}


def _is_index(value: object) -> bool:
    if isinstance(value, tuple):
        return bool(value) and all(isinstance(count, int) for count in value)
    return isinstance(value, int | Fraction) and not isinstance(value, bool)
