"""Compiling a user's function again from its source, with calls to guards written into it.

The copy has the file name and line numbers of the original, so tracebacks and breakpoints still
show the user's own lines. The original is left as it is.
"""

import __future__

import ast
import linecache
import site
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import TypeGuard

Rewrite = Callable[[], ast.NodeTransformer]
LIBRARY_FOLDERS = (
    "<frozen ",
    sysconfig.get_path("stdlib"),
    site.getusersitepackages(),
    *site.getsitepackages(),
)
_OUR_PACKAGE = __name__.partition(".")[0]
_PLACEHOLDER = "\0guards"
"""Stands for the guards among the constants of the code, so that they need no global name."""
_users_packages: set[str] = set()
"""The packages from which a claim or a rule came. They are the user's, even if installed."""


def guard(name: str, *arguments: ast.expr | str) -> ast.Call:
    """Write a call to the guard of this name."""
    nodes = [ast.Constant(x) if isinstance(x, str) else x for x in arguments]
    return ast.Call(ast.Attribute(ast.Constant(_PLACEHOLDER), name, ast.Load()), nodes, [])


def count_as_users(function: object) -> None:
    """Take the package of a claim's or a rule's function for the user's own."""
    if isinstance(function, partial):
        count_as_users(function.func)
    elif type(function) is FunctionType and _package_of(function) not in sys.stdlib_module_names:
        _users_packages.add(_package_of(function))


def is_ours(function: object) -> bool:
    return type(function) is FunctionType and _package_of(function) == _OUR_PACKAGE


def _package_of(function: FunctionType) -> str:
    return str(function.__globals__.get("__name__", "")).partition(".")[0]


def is_users_function(function: object) -> TypeGuard[FunctionType]:
    """Tell a function that the user wrote from ours, a library's, and those made for records."""
    if type(function) is not FunctionType:
        return False
    is_theirs = is_users_file(function.__code__.co_filename, _package_of(function))
    return is_theirs and not is_made_for_a_record(function)


def is_made_for_a_record(function: FunctionType) -> bool:
    """Tell whether it is a method that `dataclass`, `namedtuple` or `Enum` gave to a class."""
    package, name = _package_of(function), function.__code__.co_qualname
    is_generated = name.startswith("__create_fn__") or package.startswith("namedtuple_")
    return is_generated or package in ("collections", "dataclasses", "enum", "reprlib")


def is_users_file(file: str, module: str) -> bool:
    package = module.partition(".")[0]
    return package != _OUR_PACKAGE and (
        package in _users_packages or not file.startswith(LIBRARY_FOLDERS)
    )


def recompiled(function: FunctionType, rewrite: Rewrite, guards: object) -> FunctionType | None:
    """Return the rewritten copy, or None if no source is found that gives this very code."""
    if function.__code__.co_consts[-1:] == (guards,):
        return function
    code = _rewritten(function.__code__, function.__code__.co_filename, rewrite, guards)
    if code is None:
        return None
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    closure = tuple(cells[name] for name in code.co_freevars)
    copy = FunctionType(code, function.__globals__, None, function.__defaults__, closure)
    copy.__kwdefaults__, copy.__dict__ = function.__kwdefaults__, function.__dict__
    return copy


@lru_cache(maxsize=4096)
def _rewritten(code: CodeType, file: str, rewrite: Rewrite, guards: object) -> CodeType | None:
    linecache.checkcache(file)
    source = "".join(linecache.getlines(file))
    flags = code.co_flags & __future__.annotations.compiler_flag
    # A notebook compiles each statement of a cell alone, which can give other instructions.
    for line in (None, code.co_firstlineno):
        try:
            if found := _copies(source, line, file, flags, rewrite).get(code):
                return _with_guards(found, guards)
        except SyntaxError:
            return None
    return None


@lru_cache(maxsize=64)
def _copies(
    source: str, line: int | None, file: str, flags: int, rewrite: Rewrite
) -> dict[CodeType, CodeType]:
    """Map each function's code to its rewritten copy: in the file, or the statement at a line."""
    tree = ast.parse(source)
    if line:
        tree.body = [x for x in tree.body if line <= (x.end_lineno or 0)][:1]
    originals = list(_functions_in(compile(tree, file, "exec", flags, dont_inherit=True)))
    tree = ast.fix_missing_locations(rewrite().visit(tree))
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(ast.Constant(value)) if value == _PLACEHOLDER:
                # Python reports the call of a method at its last line, and we want the first.
                node.end_lineno, node.end_col_offset = node.lineno, node.col_offset
    by_place = defaultdict(list)
    for copy in _functions_in(compile(tree, file, "exec", flags, dont_inherit=True)):
        by_place[copy.co_qualname, copy.co_firstlineno].append(copy)
    # Lambdas can share a name and a line. They are paired in order, if there are as many of each.
    found: dict[CodeType, CodeType] = {}
    for place, copies in by_place.items():
        same = [x for x in originals if (x.co_qualname, x.co_firstlineno) == place]
        found |= dict(zip(same, copies, strict=True)) if len(same) == len(copies) else {}
    return found


def _functions_in(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _functions_in(constant)


def _with_guards(code: CodeType, guards: object) -> CodeType:
    def filled(constant: object) -> object:
        if isinstance(constant, CodeType):
            return _with_guards(constant, guards)
        return guards if isinstance(constant, str) and constant == _PLACEHOLDER else constant

    # The guards come last once more, as the mark of code that has been rewritten.
    return code.replace(co_consts=(*map(filled, code.co_consts), guards))
