"""Slips of the pen that would pass for a weaker claim. Each is refused, with its line."""

import ast
import inspect
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...model.errors import InputError
from ...model.laws.arrivals import TooManyOrders
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.language.arithmetic import key_of
from ...properties.language.unused_obligations import unused_lines, watching
from ..user_code.deadline import SECONDS_TO_START, Overdue, deadline
from ..user_code.errors import line_in, still_running, user_errors
from ..witness.exact import obligations_on, played
from .case_strategies import cases
from .explore import explore
from .strategies import CORNER, Bounds

_LOST = (
    "this builds an obligation, but never yields it; write `yield …`, or `yield from …` for several"
)
_BUILDERS = {
    "at_most",
    "less_than",
    "equal",
    "on_average",
    "concave",
    "convex",
    "increasing",
    "submodular",
    "supermodular",
    "multimodular",
    "anti_multimodular",
}
_MOST_WATCHED = 2000


def vet(claim: Claim, source: str, *, is_timed: bool) -> None:
    """Read the claim's code, then run it on a few cases. `source` is the text of its file."""
    if slips := list(_written_slips(claim, ast.parse(source))):
        line, cause = min(slips)
        raise InputError(cause, f"{claim.id}, line {line}", claim.file)

    seen: list[tuple[Case, list[Hashable]]] = []

    def run(example: list[Case]) -> bool:
        with suppress(TooManyOrders):
            seen.extend((case, _yielded(claim, case)) for case in example[:6])
        return False

    try:
        with user_errors(claim.file, claim.id), deadline(SECONDS_TO_START if is_timed else None):
            with watching() as notes:
                explore(cases(claim, Bounds()), run, examples=12, seed="vetting")
                corner = replace(CORNER, most_steps=4000)
                explore(cases(claim, corner), run, examples=1, seed="vetting")
            # A policy is asked again too.
            played.cache_clear()
            is_repeatable = all(_yielded(claim, case) == first for case, first in reversed(seen))
    except Overdue as overdue:
        line = line_in(claim.file, overdue) or claim.line
        raise still_running(claim, line, SECONDS_TO_START) from None
    if not is_repeatable:
        raise not_repeatable(claim)
    if unused := unused_lines(notes):
        file, line = min(unused)
        raise InputError(_LOST, f"{claim.id}, line {line}", file)


def not_repeatable(claim: Claim) -> InputError:
    cause = "it is not repeatable: it gave two answers for one instance; remove any randomness,"
    field = f"{claim.id}, line {claim.line}"
    return InputError(f"{cause} and anything that it keeps between calls", field, claim.file)


def _yielded(claim: Claim, case: Case) -> list[Hashable]:
    found = islice(obligations_on(claim, case), _MOST_WATCHED)
    return [(each.relation, key_of([each.when, each.lhs, each.rhs])) for each in found]


def _written_slips(claim: Claim, tree: ast.Module) -> Iterator[tuple[int, str]]:
    """Find the slips in the claim's function, and in each function of the file that it names."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    generators = {
        f.name
        for f in functions
        if any(isinstance(x, ast.Yield | ast.YieldFrom) for x in ast.walk(f))
    }
    starts = {
        part.function.__code__.co_firstlineno
        for part in claim.parts
        if inspect.isfunction(part.function)
    }
    reached = [
        f for f in functions if min([f.lineno, *(x.lineno for x in f.decorator_list)]) in starts
    ]
    for function in reached:
        names = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
        reached += [
            f
            for f in tree.body
            if isinstance(f, ast.FunctionDef) and f.name in names and f not in reached
        ]
        for node in ast.walk(function):
            if isinstance(node, ast.Expr) and _builds(node.value, _BUILDERS | generators):
                yield node.lineno, _LOST
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Compare):
                yield node.lineno, "this comparison has no effect; write `yield at_most(a, b)`"
            # `~a & b` is right by luck, on any arithmetic.
            if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd)):
                for child in filter(_inverts_a_condition, ast.iter_child_nodes(node)):
                    yield (
                        getattr(child, "lineno", 0),
                        "`~` on a Python bool is always true; write negation(c)",
                    )


def _builds(node: ast.expr, builders: set[str]) -> bool:
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
            return name in builders
        case ast.ListComp(entry) | ast.GeneratorExp(entry):
            return _builds(entry, builders)
        case ast.Tuple(entries) | ast.List(entries):
            return any(_builds(entry, builders) for entry in entries)
    return False


def _inverts_a_condition(node: ast.AST) -> bool:
    match node:
        case ast.UnaryOp(ast.Invert(), ast.Compare() | ast.BoolOp()):
            return True
        case ast.UnaryOp(ast.Invert(), ast.Call(ast.Name("all_of" | "any_of" | "negation"))):
            return True
    return False
