"""Where a user's program computes as plain Python, so that a float could round unseen.

That is so in a cached helper, in a library such as NumPy, and wherever a constant is worked out
before the run. We cannot make such code exact, so a verdict that rests on it names the place.
"""

import ast
import linecache
import sys
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from .exact import inexact_line, is_inexact
from .ownership import (
    CACHED_FUNCTION,
    OUR_PACKAGE,
    Namespace,
    is_users_function,
    is_users_module,
)
from .program import PROGRAM, reached_from
from .recompile import instructions

Place = tuple[str, str, int]
"""What computes there, the file, and the line."""
_ROUNDING_MODULES = ("cmath", "decimal", "statistics")
_EXACT_IN_MATH = ("ceil", "comb", "factorial", "floor", "gcd", "isqrt", "lcm", "perm", "prod")
_TITLES = {"numpy": "NumPy", "scipy": "SciPy"}
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)


def plain_arithmetic() -> list[str]:
    """List each such place of the running program, as in "NumPy, at line 6 of mine.py"."""
    modules, names, found = PROGRAM.modules, PROGRAM.names, list(_cached_helpers())
    for function, code in PROGRAM.functions.items():
        found += _library_uses(function, code, [function.__globals__, *modules])
    namespaces = {code.co_filename: f.__globals__ for f, code in PROGRAM.functions.items()}
    namespaces |= {each["__file__"]: each for each in modules if each.get("__file__")}
    for file, namespace in namespaces.items():
        found += _constants(file, namespace, names)
    first = {(what, Path(file).name): line for what, file, line in sorted(found, reverse=True)}
    return sorted(f"{what}, at line {line} of {name}" for (what, name), line in first.items())


def _cached_helpers() -> Iterator[Place]:
    for helper in (x.__wrapped__ for x in PROGRAM.reached if type(x) is CACHED_FUNCTION):
        if is_users_function(helper):
            functions = filter(is_users_function, reached_from([helper], ()).values())
            code = next((f for f in functions if inexact_line(f.__code__)), helper).__code__
            yield "a cached helper", code.co_filename, inexact_line(code) or code.co_firstlineno


def _library_uses(
    function: FunctionType, code: CodeType, namespaces: list[Namespace]
) -> Iterator[Place]:
    """Yield each line on which the function names a library, or a function or an array of one."""
    cells: dict[str, Any] = {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):
            cells[name] = cell.cell_contents
    for step in instructions(code):
        if step.opname == "IMPORT_NAME":
            values = [sys.modules.get(step.argval)]
        elif step.opname.startswith("LOAD_") and step.opname != "LOAD_CONST":
            values = [x[step.argval] for x in (cells, *namespaces) if step.argval in x]
        else:
            continue
        line = (step.positions and step.positions.lineno) or code.co_firstlineno
        yield from ((name, code.co_filename, line) for name in map(_library_of, values) if name)


def _library_of(value: object) -> str:
    """Name the library whose arithmetic the value brings in. Most of Python's own bring none."""
    owner = value if isinstance(value, ModuleType | FunctionType | type) else type(value)
    module = owner.__name__ if isinstance(owner, ModuleType) else owner.__module__
    package = str(module).partition(".")[0]
    if package in sys.stdlib_module_names or package == OUR_PACKAGE:
        return package if package in _ROUNDING_MODULES else ""
    loaded = sys.modules.get(package)
    return _TITLES.get(package, package) if loaded and not is_users_module(loaded) else ""


def _constants(
    file: str, namespace: Namespace, names: set[str], importers: tuple[str, ...] = ()
) -> Iterator[Place]:
    """Yield each line that may round, of the code that gave the named variables their values."""
    try:
        statements = ast.parse("".join(linecache.getlines(file))).body
    except SyntaxError:
        return
    own = [f for f, code in PROGRAM.functions.items() if code.co_filename == file]
    wanted = names | {f.__qualname__.partition(".")[0] for f in own if f.__defaults__}
    makers = {f.__qualname__.partition(".")[0] for f in own if _holds_data(f)}
    called, read = set(makers), list[ast.AST]()
    facts = [(each, _set_by(each), _names(each)) for each in statements]
    while True:
        # A statement counts if it sets a wanted variable, or hands values to a maker of closures.
        counted = [x for x, sets, names in facts if sets & (wanted | makers) or names & makers]
        nodes = [node for each in counted for node in _run_at_once(each, called)]
        if len(nodes) == len(read):
            break
        named = {node.id for node in nodes if isinstance(node, ast.Name)}
        read, wanted, called = nodes, wanted | named, called | named
    rounding = (node for node in read if isinstance(node, ast.expr) and _may_round(node, namespace))
    yield from (("a constant", file, node.lineno) for node in rounding)
    for lender, borrowed in _borrowed(statements, namespace, wanted):
        if (its_file := lender.get("__file__")) and its_file not in (file, *importers):
            yield from _constants(its_file, lender, borrowed, (file, *importers))


def _borrowed(
    statements: list[ast.stmt], namespace: Namespace, names: set[str]
) -> Iterator[tuple[Namespace, set[str]]]:
    """Yield each module of the user's that `from … import` reads, with the wanted names."""
    for each in (x for x in statements if isinstance(x, ast.ImportFrom)):
        with suppress(ImportError, KeyError):
            name = resolve_name(
                "." * each.level + (each.module or ""), namespace.get("__package__")
            )
            if is_users_module(module := sys.modules[name]):
                own = {x.name for x in each.names if (x.asname or x.name) in names}
                yield vars(module), names if each.names[0].name == "*" else own


def _holds_data(function: FunctionType) -> bool:
    """Tell whether it is a closure over values, which the function that made it has worked out."""
    with suppress(ValueError):
        return not all(callable(cell.cell_contents) for cell in function.__closure__ or ())
    return False


def _set_by(statement: ast.stmt) -> set[str]:
    """List the variables that a statement of the top level assigns, defines or fills."""
    names = {getattr(statement, "name", "")}
    for node in _run_at_once(statement, set()):
        match node:
            case ast.Name(name, ast.Store()) | ast.Expr(ast.Call(ast.Attribute(ast.Name(name)))):
                names.add(name)
            case ast.Subscript(owner, ctx=ast.Store()) | ast.Attribute(owner, ctx=ast.Store()):
                names |= _names(owner)
    return names


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in _run_at_once(node, set()) if isinstance(part, ast.Name)}


def _run_at_once(node: ast.AST, called: set[str]) -> Iterator[ast.AST]:
    """Yield the parts of a statement that run as it does. Of a function, those are its defaults."""
    yield node
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, _FUNCTIONS):
        children = [*node.args.defaults, *filter(None, node.args.kw_defaults)]
        if isinstance(node, ast.FunctionDef) and node.name in called:
            children += node.body
    for child in children:
        yield from _run_at_once(child, called)


def _may_round(node: ast.expr, namespace: Namespace) -> bool:
    match node:
        case ast.Constant(value):
            return is_inexact(value)
        case ast.BinOp(op=ast.Div()):
            values = [namespace.get(name) for name in _names(node)]
            kinds = (x if isinstance(x, type) else type(x) for x in values)
            return not any(issubclass(kind, Fraction | Path) for kind in kinds)
        case ast.Attribute(ast.Name("math"), name):
            return name not in (*_EXACT_IN_MATH, "inf")
        case ast.Name(name):
            value = namespace.get(name)
            is_of_math = getattr(value, "__module__", "") == "math" and name not in _EXACT_IN_MATH
            return name == "float" or is_of_math or is_inexact(value) or bool(_library_of(value))
    return False
