"""A user's claims and rules as every engine runs them: `/` is exact, and a float is an error."""

import ast
import math
import operator
import sys
from collections.abc import Callable
from copy import copy
from fractions import Fraction
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from .numerals import Exact
from .recompile import count_as_users, guard, is_users_file, is_users_function, recompiled

CONSTRUCTORS = ("__init__", "__post_init__")
_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.MatMult: "matmul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
}


class FloatError(TypeError):
    """A float has arisen in a user's code, where its rounding could decide a verdict."""


class ExactRewrite(ast.NodeTransformer):
    """Sends each value, call, attribute and operator inside a function through `ExactGuards`."""

    def __init__(self) -> None:
        self.is_in_a_function = self._is_in_text = False
        self._class = ""

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.pattern):
            return node
        if self.is_in_a_function:
            return self.rewritten(node)
        if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            return self.generic_visit(node)
        self.is_in_a_function = True
        node = self.rewritten(node)
        self.is_in_a_function = False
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

    def generic_visit(self, node: ast.AST) -> ast.AST:
        outer = self._class
        self._class = node.name.lstrip("_") if isinstance(node, ast.ClassDef) else outer
        super().generic_visit(node)
        self._class = outer
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        node.func = guard("callee", node.func)
        node.args = [x if isinstance(x, ast.Starred) else guard("argument", x) for x in node.args]
        for keyword in node.keywords:
            keyword.value = guard("argument", keyword.value)
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            return node
        # Within a class, Python puts the class's name before that of a private attribute.
        is_private = self._class and node.attr.startswith("__") and not node.attr.endswith("__")
        return guard(
            "attribute", node.value, f"_{self._class}{node.attr}" if is_private else node.attr
        )

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return guard("operate", f"__{_OPERATORS[type(node.op)]}__", node.left, node.right)

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        """Write `a[i] += b` as an assignment, in which `a` and `i` are still evaluated once."""
        steps: list[ast.stmt] = []
        for field in ("value", "slice"):
            if part := getattr(node.target, field, None):
                steps.append(ast.Assign([ast.Name(f"@{field}", ast.Store())], self.visit(part)))
                setattr(
                    node.target, field, ast.copy_location(ast.Name(f"@{field}", ast.Load()), part)
                )
        (current := copy(node.target)).ctx = ast.Load()
        read, written = self.visit(current), self.visit(node.target)
        result = guard("operate", f"__i{_OPERATORS[type(node.op)]}__", read, self.visit(node.value))
        return [*steps, ast.Assign([written], guard("value", result))]

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        # A float that is only shown, as in a label, decides nothing.
        was_in_text, self._is_in_text = self._is_in_text, True
        self.generic_visit(node)
        self._is_in_text = was_in_text
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(guard("handling")))
        return node


class ExactGuards:
    """The checks that a function calls once `ExactRewrite` has rewritten it."""

    def value(self, value: Any) -> Any:
        # Infinity is compared exactly, so it can stay.
        if isinstance(value, float | complex) and value not in (math.inf, -math.inf):
            raise FloatError(
                f"{value!r} is not an exact number; write Fraction(1, 2) for 0.5, and use no "
                "function that returns a float"
            )
        return value

    def operate(self, name: str, left: Any, right: Any) -> Any:
        if name.endswith("truediv__") and isinstance(left, int) and isinstance(right, int):
            return Fraction(left, right)
        return getattr(operator, name)(left, right)

    def callee(self, function: Any) -> Any:
        """Return what to call in its place, so that the user's helpers are rewritten too."""
        if is_users_function(function):
            return self.copy_of(function)
        if type(function) is MethodType and is_users_function(function.__func__):
            return MethodType(self.copy_of(function.__func__), function.__self__)
        if type(function) is partial:
            return partial(self.callee(function.func), *function.args, **function.keywords)
        if function is Fraction:
            return fraction
        if isinstance(function, type):
            return partial(self.construct, function) if is_users_class(function) else function
        if is_users_function(method := getattr(type(function), "__call__", None)):  # noqa: B004
            return MethodType(self.copy_of(method), function)
        return function

    def argument(self, value: Any) -> Any:
        """Rewrite a helper that is handed on, since its receiver may call it, as `map` does."""
        return self.callee(value) if type(value) in (FunctionType, MethodType) else value

    def attribute(self, owner: Any, name: str) -> Any:
        found = getattr(type(owner), name, None)
        if isinstance(found, property) and is_users_function(found.fget):
            return self.copy_of(found.fget)(owner)
        return getattr(owner, name)

    def handling(self) -> None:
        """Raise again what no `except` may swallow: a float, a refusal or the end of time."""
        error = sys.exception()
        if error and (isinstance(error, FloatError) or not isinstance(error, Exception)):
            raise error

    def copy_of(self, function: FunctionType) -> FunctionType:
        """Return the rewritten function. With no source it runs as it is, and gets no proof."""
        return recompiled(function, ExactRewrite, self) or function

    def construct(self, cls: type, /, *arguments: Any, **options: Any) -> Any:
        """Make an instance of a user's class.

        Python calls a class's constructors itself, so they have the copies' code meanwhile.
        """
        every = (vars(base).get(name) for base in cls.__mro__ for name in CONSTRUCTORS)
        originals = {each: each.__code__ for each in every if is_users_function(each)}
        try:
            for each in originals:
                each.__code__ = self.copy_of(each).__code__
            return cls(*arguments, **options)
        finally:
            for each, code in originals.items():
                each.__code__ = code


def fraction(*numbers: Any, **options: Any) -> Any:
    """Make a `Fraction`, or else the same quotient in the engine's own numbers."""
    if any(isinstance(number, Exact) for number in numbers) and not options:
        return numbers[0] / (numbers[1] if numbers[1:] else 1)
    return Fraction(*numbers, **options)


def is_users_class(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    is_built_in = cls.__module__ in sys.stdlib_module_names
    return not is_built_in and is_users_file(
        getattr(module, "__file__", None) or "", cls.__module__
    )


def exact_version(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function of a claim or a rule as the engines call it. Ours stay as they are."""
    count_as_users(function)
    exact: Callable[..., Any] = _GUARDS.callee(function)
    return exact


_GUARDS = ExactGuards()
