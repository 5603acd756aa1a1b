"""The kinds of Python that tracing allows, and the guards that are written around them."""

import ast
from typing import Any, ClassVar

from ..exact import ExactRewrite
from ..recompile import guard

ALLOWED = frozenset(
    name
    for names in (
        "FunctionDef Lambda arguments arg Return Yield YieldFrom Call keyword Starred",
        "Assign AnnAssign AugAssign NamedExpr Delete Nonlocal Import ImportFrom alias",
        "If IfExp For While Break Continue Pass Expr Match match_case",
        "Try ExceptHandler Raise Assert With withitem",
        "Name Attribute Subscript Slice Load Store Del Constant JoinedStr FormattedValue",
        "Tuple List Set Dict ListComp SetComp DictComp GeneratorExp comprehension",
        "BoolOp And Or UnaryOp Not UAdd USub Invert",
        "BinOp Add Sub Mult Div FloorDiv Mod Pow MatMult BitAnd BitOr BitXor LShift RShift",
        "Compare Eq NotEq Lt LtE Gt GtE Is IsNot In NotIn",
        "MatchValue MatchSingleton MatchSequence MatchMapping MatchStar MatchAs MatchOr",
    )
    for name in names.split()
)
_ASYNC = "`async` or `await`; write a plain function"
_TYPE_PARAMETERS = "a type alias or parameter; move it out of the function"
_TEMPLATE = "a t-string; write an f-string"
REFUSED = {
    "Global": "`global`; keep nothing from one call to the next",
    "ClassDef": "`class` inside a function; move it out of the function",
    "TryStar": "`except*`; write `except`",
    "MatchClass": "`case` with a class; compare values with `if`",
    **dict.fromkeys(["AsyncFunctionDef", "AsyncFor", "AsyncWith", "Await"], _ASYNC),
    **dict.fromkeys(["TypeAlias", "TypeVar", "TypeVarTuple", "ParamSpec"], _TYPE_PARAMETERS),
    **dict.fromkeys(["TemplateStr", "Interpolation"], _TEMPLATE),
}
"""Why each other kind is refused, and what to write. A kind that Python adds is refused too."""


class GuardedRewrite(ExactRewrite):
    """Adds the guards of `TracingGuards`. A refusal is raised only if its line is reached."""

    operators: ClassVar = {
        ast.Add: "add",
        ast.Sub: "sub",
        ast.Mult: "mul",
        ast.Pow: "pow",
        ast.Div: "truediv",
        ast.Mod: "mod",
        ast.BitAnd: "and",
        ast.BitOr: "or",
        ast.BitXor: "xor",
    }
    """`/`, and those that can format a text or change a container in place."""
    _class = ""

    def rewritten(self, node: ast.AST) -> Any:
        kinds = [type(each).__name__ for each in _judged_with(node)]
        refused = [REFUSED.get(kind, kind) for kind in kinds if kind not in ALLOWED]
        if not refused:
            return super().rewritten(node)
        # It may define a function that is called from elsewhere, which needs its guards too.
        self.generic_visit(node)
        refusal = ast.copy_location(guard("refuse", f"it uses {refused[0]}"), node)
        if isinstance(node, ast.stmt):
            return [ast.copy_location(ast.Expr(refusal), node), node]
        return ast.BoolOp(ast.Or(), [refusal, node]) if isinstance(node, ast.expr) else node

    def generic_visit(self, node: ast.AST) -> ast.AST:
        outer = self._class
        self._class = node.name.lstrip("_") if isinstance(node, ast.ClassDef) else outer
        super().generic_visit(node)
        self._class = outer
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        self.generic_visit(node)
        node.decorator_list = [
            ast.copy_location(guard("callee", each), each) for each in node.decorator_list
        ]
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = guard("changeable", node.value)
            return node
        # Within a class, Python puts the class's name before that of a private attribute.
        is_private = self._class and node.attr.startswith("__") and not node.attr.endswith("__")
        name = f"_{self._class}{node.attr}" if is_private else node.attr
        return guard("attribute", node.value, name)

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        node.value = guard(
            "indexed" if isinstance(node.ctx, ast.Load) else "changeable", node.value
        )
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        match node:
            case ast.Compare(_, [ast.Is() | ast.IsNot()], [ast.Constant(None)]):
                self.generic_visit(node)
            case ast.Compare(ops=signs) if any(isinstance(x, ast.Is | ast.IsNot) for x in signs):
                node.left = guard("identified", self.visit(node.left))
                node.comparators = [guard("identified", self.visit(x)) for x in node.comparators]
            case _:
                self.generic_visit(node)
        return node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        return guard("joined", *map(self.visit, node.values))

    def visit_FormattedValue(self, node: ast.FormattedValue) -> ast.AST:
        conversion = "" if node.conversion < 0 else chr(node.conversion)
        specification = self.visit(node.format_spec) if node.format_spec else ""
        return guard("formatted", self.visit(node.value), specification, conversion)

    def visit_Match(self, node: ast.Match) -> ast.AST:
        self.generic_visit(node)
        node.subject = guard("matched", node.subject)
        return node

    def visit_Try(self, node: ast.Try) -> ast.AST:
        self.generic_visit(node)
        node.body, node.orelse = _watched(node.body), _watched(node.orelse)
        for handler in node.handlers:
            handler.body = _watched(handler.body)
        return node

    def visit_With(self, node: ast.With) -> ast.AST:
        self.generic_visit(node)
        for item in node.items:
            item.context_expr = guard("context", item.context_expr)
        # Nested, so that an error in a later item is seen before an earlier one can swallow it.
        for item in reversed(node.items):
            node = ast.With([item], _watched(node.body if item is node.items[-1] else [node]))
        return node

    def visit_Nonlocal(self, node: ast.Nonlocal) -> list[ast.stmt]:
        # The closure of a lambda is the one way to get at the variables' cells.
        reader = ast.parse(f"lambda: ({', '.join(node.names)})", mode="eval").body
        for each in ast.walk(reader):
            ast.copy_location(each, node)
        return [node, ast.Expr(guard("rebindable", reader))]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        names = (ast.Name(each.asname or each.name, ast.Load()) for each in node.names)
        return [*super().visit_ImportFrom(node), *(ast.Expr(guard("imported", x)) for x in names)]


def _judged_with(node: ast.AST) -> list[ast.AST]:
    """Find the nodes that are judged with this one.

    A pattern can hold no call, so its statement answers for it.
    """
    patterns = [x for case in getattr(node, "cases", ()) for x in ast.walk(case.pattern)]
    return [node, *patterns]


def _watched(body: list[ast.stmt]) -> list[ast.stmt]:
    """Show each error of the block to the guards, before the user's code can catch it."""
    return [ast.With([ast.withitem(guard("watching_errors"))], body)] if body else []
