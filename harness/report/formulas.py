"""A claim's formula as LaTeX. The text is parsed, never evaluated, and SymPy typesets it.

It reads as Python does, with the paper's notation: `V[t](q, s)` has a subscript, `s[[i]]` is an
order statistic, `mbar` is m̄, `s & r` and `s | r` are the meet and the join.
"""

import ast
from functools import cache
from typing import Any

import sympy

_RELATIONS = {
    ast.LtE: r"\le",
    ast.Lt: "<",
    ast.GtE: r"\ge",
    ast.Gt: ">",
    ast.Eq: "=",
    ast.NotEq: r"\ne",
    ast.In: r"\in",
}
_LATTICE = {ast.BitAnd: r"\wedge", ast.BitOr: r"\vee"}
_NOTATION = {
    ("implies", 2): r"{0} \;\Rightarrow\; {1}",
    ("iff", 2): r"{0} \;\Leftrightarrow\; {1}",
    ("Max", 2): r"\max \{{ {0} \;:\; {1} \}}",
    ("E", 1): r"\mathbb{{E}} [ {0} ]",
    ("pos", 1): r"( {0} )^{{+}}",
    ("count", 1): r"\# \{{ i \;:\; {0} \}}",
}


@cache
def latex_lines(formula: str) -> tuple[str, ...]:
    """A line for each part joined by `and`; none if the text is not in this notation."""
    try:
        return tuple(map(_latex, _conjuncts(ast.parse(formula.strip(), mode="eval").body)))
    except (SyntaxError, ValueError, KeyError, RecursionError, MemoryError):
        return ()


def _conjuncts(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        return [part for value in node.values for part in _conjuncts(value)]
    return [node]


def _latex(node: ast.expr) -> str:
    return _printed(_expression(node))


def _printed(expression: Any) -> str:
    return str(sympy.latex(expression, order="none"))


def _expression(node: ast.expr) -> Any:
    """Unevaluated, so that terms keep the paper's order."""
    match node:
        case ast.Constant(int(number)):
            return sympy.Integer(number)
        case ast.Name(name) if name.isascii():
            return _name(name)
        case ast.BinOp(left, ast.Mult(), right):
            return sympy.Mul(_expression(left), _expression(right), evaluate=False)
        case ast.BinOp(left, ast.Pow(), right):
            return sympy.Pow(_expression(left), _expression(right), evaluate=False)
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            term = _expression(right) if isinstance(sign, ast.Add) else _negated(_expression(right))
            return sympy.Add(*sympy.Add.make_args(_expression(left)), term, evaluate=False)
        case ast.UnaryOp(ast.USub(), operand):
            return _negated(_expression(operand))
        case ast.Call(ast.Name("Sum"), [term, ast.Name(index), low, high], []):
            limits = (sympy.Symbol(index), _Typeset(_latex(low)), _Typeset(_latex(high)))
            return sympy.Sum(_Typeset(_latex(term)), limits)
    return _Typeset(_notation(node))


def _negated(term: Any) -> Any:
    return -_Typeset(f"({_printed(term)})" if term.is_Add else _printed(term))


def _notation(node: ast.expr) -> str:
    """What SymPy has no expression for."""
    match node:
        case ast.Constant(value) if value is ...:
            return r"\cdots"
        case ast.Tuple(entries):
            return ", ".join(map(_latex, entries))
        case ast.Subscript(base, ast.List([rank])):
            return f"{{{_latex(base)}}}_{{[{_latex(rank)}]}}"
        case ast.Subscript(base, index):
            return f"{{{_latex(base)}}}_{{{_latex(index)}}}"
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case ast.BinOp(left, operator, right):
            return f"{_latex(left)} {_LATTICE[type(operator)]} {_latex(right)}"
        case ast.BoolOp(ast.And(), values):
            return r" \;\text{and}\; ".join(map(_latex, values))
        case ast.Compare(left, relations, others):
            links = zip(relations, others, strict=True)
            return " ".join(
                [_latex(left), *(f"{_RELATIONS[type(r)]} {_latex(x)}" for r, x in links)]
            )
        case ast.Call(ast.Name(name), arguments, []) if (name, len(arguments)) in _NOTATION:
            return _NOTATION[name, len(arguments)].format(*map(_latex, arguments))
        case ast.Call(function, arguments, []):
            return f"{_latex(function)}({', '.join(map(_latex, arguments))})"
    raise ValueError("not in the notation")


def _name(name: str) -> Any:
    """SymPy knows Greek letters, bars and hats. Any other word is set upright."""
    symbol = sympy.Symbol(name)
    is_word = len(name) > 1 and _printed(symbol) == name
    return _Typeset(rf"\mathrm{{{name}}}") if is_word else symbol


class _Typeset(sympy.Symbol):  # type: ignore[misc]
    def _latex(self, printer: object) -> str:
        return str(self.name)
