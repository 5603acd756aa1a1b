"""The exact version of a user's program, which every engine runs.

`/` on whole numbers gives a fraction, and a float is an error. Nothing else is changed.
"""

import ast
import math
import operator
import string
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from copy import copy
from fractions import Fraction
from functools import lru_cache, partial
from numbers import Integral
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType
from typing import Any, ClassVar

from ...model.errors import InputError
from ...model.numerals import Exact
from .imports import is_imported, noting_helpers
from .ownership import CACHED_FUNCTION, is_users_class
from .program import AS_WRITTEN, PROGRAM, Version, named_globals
from .recompile import guard, instructions, rewritten_code, written_code


class FloatError(TypeError):
    """A float has arisen in a user's code, where its rounding could decide a verdict."""


class _NoSource(InputError):
    """A user's function would compute with floats, and has no source from which to mend that."""


class ExactRewrite(ast.NodeTransformer):
    """Sends each value, call, import and division inside a function through `ExactGuards`."""

    operators: ClassVar[dict[type[ast.operator], str]] = {ast.Div: "truediv"}
    """The operators that go through a guard, each with its name in the module `operator`."""

    def __init__(self) -> None:
        self._is_in_a_function = self._is_in_text = False
        self._annotations: set[object] = set()

    def visit(self, node: ast.AST) -> Any:
        # A pattern can hold no call, and an annotation may be read as text.
        if isinstance(node, ast.pattern) or node in self._annotations:
            return node
        self._annotations |= {getattr(node, "annotation", None), getattr(node, "returns", None)}
        if self._is_in_a_function:
            return self.rewritten(node)
        if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            return self.generic_visit(node)
        self._is_in_a_function = True
        node = self.rewritten(node)
        self._is_in_a_function = False
        return node

    def rewritten(self, node: ast.AST) -> Any:
        is_float = isinstance(node, ast.Constant) and isinstance(node.value, float | complex)
        is_read = isinstance(getattr(node, "ctx", None), ast.Load) and not isinstance(
            node, ast.Starred | ast.Tuple | ast.List
        )
        result = super().visit(node)
        if (is_float or is_read or isinstance(node, ast.Call | ast.BinOp)) and not self._is_in_text:
            result = guard("value", ast.copy_location(result, node))
        for each in result if isinstance(result, list) else [result]:
            ast.copy_location(each, node)
        return result

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        node.func = guard("callee", node.func)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        name = self.operators.get(type(node.op))
        return guard("operate", f"__{name}__", node.left, node.right) if name else node

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.AST]:
        """Write `a[i] /= b` as an assignment, in which `a` and `i` are still evaluated once."""
        if not (name := self.operators.get(type(node.op))):
            return [self.generic_visit(node)]
        steps: list[ast.AST] = []
        for field in ("value", "slice"):
            if part := getattr(node.target, field, None):
                steps.append(ast.Assign([ast.Name(f"@{field}", ast.Store())], self.visit(part)))
                setattr(
                    node.target, field, ast.copy_location(ast.Name(f"@{field}", ast.Load()), part)
                )
        (current := copy(node.target)).ctx = ast.Load()
        read, written = self.visit(current), self.visit(node.target)
        result = guard("operate", f"__i{name}__", read, self.visit(node.value))
        return [*steps, ast.Assign([written], guard("value", result))]

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        # A float that is only shown, as in a label, decides nothing.
        was_in_text, self._is_in_text = self._is_in_text, True
        self.generic_visit(node)
        self._is_in_text = was_in_text
        return node

    def visit_FormattedValue(self, node: ast.FormattedValue) -> ast.AST:
        self.generic_visit(node)
        if node.format_spec and node.conversion < 0:
            shown = guard("format", node.value, node.format_spec)
            node.value, node.format_spec = ast.copy_location(shown, node), None
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(guard("handling")))
        return node

    def visit_Import(self, node: ast.Import) -> list[ast.stmt]:
        return [*(ast.Expr(guard("importing", each.name)) for each in node.names), node]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        module = "." * node.level + (node.module or "")
        return [ast.Expr(guard("importing", module, *(each.name for each in node.names))), node]


class ExactGuards:
    """The checks that a function calls once `ExactRewrite` has rewritten it."""

    def value(self, value: Any) -> Any:
        if is_inexact(value):
            raise FloatError(
                f"{value!r} is not an exact number; write Fraction(1, 2) for 0.5, and use no "
                "function that returns a float"
            )
        PROGRAM.meet(value)
        # NumPy's integers wrap round, and its True + True is True.
        return value.item() if is_numpys_integer(value) else value

    def operate(self, name: str, left: Any, right: Any) -> Any:
        if name.endswith("truediv__") and isinstance(left, int) and isinstance(right, int):
            return Fraction(left, right)
        return getattr(operator, name)(left, right)

    def format(self, value: Any, specification: str = "") -> str:
        """Format a quotient as the float that plain Python would have had in its place."""
        if specification and isinstance(value, Exact):
            return "…"
        try:
            return format(value, specification)
        except TypeError:
            # Before Python 3.12, a fraction takes no specification.
            return format(float(value) if type(value) is Fraction else value, specification)

    def callee(self, function: Any) -> Any:
        """Return what this one call is to call. The user's code never gets hold of it."""
        if function is Fraction or function is format:
            return fraction if function is Fraction else self.format
        if type(function) is BuiltinFunctionType and function.__qualname__ == "str.format":
            return partial(_Formatter().format, function.__self__)
        unbound = function.__func__ if type(function) is MethodType else function
        return partial(_call_cached, function) if type(unbound) is CACHED_FUNCTION else function

    def importing(self, module: str, *names: str) -> None:
        """Load a module ahead of an `import` in a function, and take in its functions."""
        namespace, name = sys._getframe(1).f_globals, module.lstrip(".")
        load = partial(__import__, name, namespace, None, names, len(module) - len(name))
        if not is_imported(module, names, namespace.get("__package__")):
            # A module's top level runs as written, as it would at the top of the user's file.
            with PROGRAM.switched_to(AS_WRITTEN), noting_helpers():
                load()
        loaded = load()
        for each in [getattr(loaded, x, None) for x in names] or [sys.modules[name]]:
            PROGRAM.include(each)

    def handling(self) -> None:
        """Raise again what no `except` may swallow: a float, a refusal or the end of time."""
        error = sys.exception()
        is_theirs = isinstance(error, Exception | GeneratorExit) or is_users_class(type(error))
        if error and (isinstance(error, FloatError | _NoSource) or not is_theirs):
            raise error


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return _GUARDS.format(value, format_spec)


def fraction(*numbers: Any, **options: Any) -> Any:
    """Make a `Fraction`, or else the same quotient in the engine's own numbers."""
    if any(isinstance(number, Exact) for number in numbers) and not options:
        return numbers[0] / (numbers[1] if numbers[1:] else 1)
    return Fraction(*numbers, **options)


def _call_cached(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """Call a helper under `functools.cache` as plain Python, since its results outlive the run."""
    with PROGRAM.switched_to(AS_WRITTEN):
        result = function(*arguments, **options)
    PROGRAM.include(result)
    return result


@contextmanager
def exactly(functions: Iterable[object]) -> Iterator[None]:
    """Make the functions of a claim or a model exact in the block, with all that they reach."""
    try:
        with PROGRAM.running(_EXACT, functions):
            yield
    except _NoSource as refusal:
        raise InputError(*refusal.args) from None


def nearly_as_written(functions: Iterable[object]) -> AbstractContextManager[None]:
    """Leave each function as written in the block, unless it needs an exact `/`."""
    return PROGRAM.running(_NEARLY_AS_WRITTEN, functions)


def _exact_code(function: FunctionType) -> CodeType:
    """Rewrite the function. With no source it stays as it is, if it has no use for floats."""
    if code := rewritten_code(function, ExactRewrite, _GUARDS):
        return code
    code = written_code(function)
    if line := inexact_line(code) or (_holds_a_float(function) and code.co_firstlineno):
        cause = (
            "it has `/` or a float, which cannot be made exact, since its source is missing or is "
            "not what is running; write Fraction(a, b), or put it in a file and run that afresh"
        )
        raise _NoSource(cause, f"{function.__name__}, line {line}", code.co_filename)
    return code


def _code_nearly_as_written(function: FunctionType) -> CodeType:
    code = written_code(function)
    return _exact_code(function) if inexact_line(code) else code


@lru_cache(maxsize=4096)
def inexact_line(code: CodeType) -> int | None:
    """Find a line with `/` or with a float. Python has already turned `1 / 3` into a float."""
    for step in instructions(code):
        if (step.opname == "BINARY_OP" and step.argrepr in ("/", "/=")) or _has_floats(step.argval):
            return (step.positions and step.positions.lineno) or code.co_firstlineno
    return None


def _holds_a_float(function: FunctionType) -> bool:
    held = [*named_globals(function), function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            held.append(cell.cell_contents)
    return _has_floats(held)


def _has_floats(value: object, depth: int = 4) -> bool:
    if depth and isinstance(value, tuple | list | set | frozenset | dict):
        entries = value.values() if isinstance(value, dict) else value
        return any(_has_floats(each, depth - 1) for each in entries)
    return is_inexact(value)


def is_numpys_integer(value: object) -> bool:
    kind = type(value)
    return kind.__module__ == "numpy" and (issubclass(kind, Integral) or kind.__name__ == "bool")


def is_inexact(value: object) -> bool:
    # Infinity is compared exactly, so it can stay.
    return isinstance(value, float | complex) and value not in (math.inf, -math.inf)


_GUARDS = ExactGuards()
_EXACT, _NEARLY_AS_WRITTEN = Version(_exact_code), Version(_code_nearly_as_written)
