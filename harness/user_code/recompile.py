"""Compiling a user's function again from its source, with calls to guards written into it.

The new code has the file name and the line numbers of the old, so tracebacks and breakpoints still
show the user's own lines.
"""

import __future__

import ast
import dis
import linecache
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

Rewrite = Callable[[], ast.NodeTransformer]
_PLACEHOLDER = "\0guards"
"""Stands for the guards among the constants of the code, so that they need no global name."""


@dataclass(frozen=True, eq=False)
class _Mark:
    """The last constant of rewritten code, which says what it was made from."""

    written: CodeType | None
    guards: object


def guard(name: str, *arguments: ast.expr | str) -> ast.Call:
    """Write a call to the guard of this name."""
    nodes = [ast.Constant(x) if isinstance(x, str) else x for x in arguments]
    return ast.Call(ast.Attribute(ast.Constant(_PLACEHOLDER), name, ast.Load()), nodes, [])


def guards_of(code: CodeType) -> object:
    """Return the guards that the code calls, or None if it is as the user wrote it."""
    return mark.guards if (mark := _mark_of(code)) else None


def written_code(function: FunctionType) -> CodeType:
    """Return the function's code as the user wrote it, whichever code it has now."""
    mark = _mark_of(function.__code__)
    return (mark and mark.written) or function.__code__


def _mark_of(code: CodeType) -> _Mark | None:
    return last if code.co_consts and isinstance(last := code.co_consts[-1], _Mark) else None


def rewritten_code(function: FunctionType, rewrite: Rewrite, guards: object) -> CodeType | None:
    """Return new code for the function, or None if no source is found that gives its very code."""
    code, namespace = written_code(function), function.__globals__
    # This lets the module's loader give the source, as that of a zip file can.
    linecache.lazycache(code.co_filename, namespace)
    return _rewritten(code, code.co_filename, namespace.get("__loader__"), rewrite, guards)


@lru_cache(maxsize=4096)
def _rewritten(
    code: CodeType, file: str, loader: object, rewrite: Rewrite, guards: object
) -> CodeType | None:
    flags = code.co_flags & __future__.annotations.compiler_flag
    for source in _sources(file):
        # A notebook compiles each statement of a cell alone, which can give other instructions.
        for line in (None, code.co_firstlineno):
            with suppress(SyntaxError):
                pairs = _pairs(source, line, file, flags, loader, rewrite)
                if (new := pairs.get(code)) and new.co_freevars == code.co_freevars:
                    return _with_guards(new, {x: old for old, x in pairs.items()}, guards)
    return None


def _sources(file: str) -> Iterator[str]:
    """Yield the file's text as Python remembers it, and then as it is now."""
    yield "".join(linecache.getlines(file))
    linecache.checkcache(file)
    yield "".join(linecache.getlines(file))


@lru_cache(maxsize=64)
def _pairs(
    source: str, line: int | None, file: str, flags: int, loader: Any, rewrite: Rewrite
) -> dict[CodeType, CodeType]:
    """Map each function's code to its rewritten code: in the file, or the statement at a line."""

    def parsed() -> ast.Module:
        tree = ast.parse(source)
        if line:
            tree.body = [x for x in tree.body if line <= (x.end_lineno or 0)][:1]
        return tree

    def by_place(tree: ast.Module) -> dict[tuple[str, int], list[CodeType]]:
        found = defaultdict(list)
        for code in nested_code(compile(tree, file, "exec", flags, dont_inherit=True)):
            found[code.co_qualname, code.co_firstlineno].append(code)
        return found

    old = by_place(_as_loaded(parsed(), source, file, loader))
    tree = ast.fix_missing_locations(rewrite().visit(parsed()))
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(ast.Constant(value)) if value == _PLACEHOLDER:
                # Python reports the call of a method at its last line, and we want the first.
                node.end_lineno, node.end_col_offset = node.lineno, node.col_offset
    # Lambdas can share a name and a line. They are paired in order, if there are as many of each.
    pairs: dict[CodeType, CodeType] = {}
    for place, new in by_place(tree).items():
        if len(old[place]) == len(new):
            pairs |= zip(old[place], new, strict=True)
    return pairs


def _as_loaded(tree: ast.Module, source: str, file: str, loader: Any) -> ast.Module:
    """Change the tree as the module's loader did. pytest's loader rewrites each `assert`."""
    if type(loader).__name__ == "AssertionRewritingHook":
        # The function is private to pytest. Without it, a claim with an `assert` has no source.
        with suppress(ImportError, AttributeError, TypeError):
            from _pytest.assertion.rewrite import rewrite_asserts

            rewrite_asserts(tree, source.encode(), file, loader.config)
    return tree


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield the code, and that of each function, class and comprehension inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def instructions(*codes: CodeType) -> Iterator[dis.Instruction]:
    """Yield the instructions of each piece of code, and of all that is nested in it."""
    for code in codes:
        for each in nested_code(code):
            yield from dis.get_instructions(each)


def _with_guards(code: CodeType, written: dict[CodeType, CodeType], guards: object) -> CodeType:
    def filled(constant: object) -> object:
        if isinstance(constant, CodeType):
            return _with_guards(constant, written, guards)
        return guards if isinstance(constant, str) and constant == _PLACEHOLDER else constant

    return code.replace(co_consts=(*map(filled, code.co_consts), _Mark(written.get(code), guards)))
