"""A claim's formula as LaTeX. The text is parsed, never evaluated.

It reads as Python does, with the paper's notation: `V[t](q, s)` has a subscript, `s[[i]]` is an
order statistic, `mbar` is m̄, `s & r` and `s | r` are the meet and the join. Each piece knows how
tightly it binds, and gets brackets wherever it could otherwise be read another way.
"""

import ast
import re
from enum import IntEnum, auto
from functools import cache

from .markup import GREEK


class Binding(IntEnum):
    IMPLICATION = auto()
    CONNECTIVE = auto()
    RELATION = auto()
    LATTICE = auto()
    SUM = auto()
    PRODUCT = auto()
    POWER = auto()
    ATOM = auto()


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
_ARROWS = {"implies": r"\Rightarrow", "iff": r"\Leftrightarrow"}
_BRACKETED = {
    ("Max", 2): r"\max \{{ {0} \;:\; {1} \}}",
    ("E", 1): r"\mathbb{{E}} [ {0} ]",
    ("count", 1): r"\# \{{ i \;:\; {0} \}}",
}
_GREEK = {*GREEK, "Delta", "Sigma"}
_ACCENTED = re.compile(r"([A-Za-z])(bar|hat|tilde)")


@cache
def latex_lines(formula: str) -> tuple[str, ...]:
    """A line for each part joined by `and`; none if the text is not in this notation."""
    try:
        return tuple(map(_latex, _conjuncts(ast.parse(formula.strip(), mode="eval").body)))
    except (SyntaxError, ValueError, KeyError, RecursionError, MemoryError):
        return ()


@cache
def mathml_lines(formula: str) -> list[str]:
    """Typeset a formula for HTML, or return nothing if that fails, so that it is shown as text."""
    from latex2mathml.converter import convert

    try:
        return list(map(convert, latex_lines(formula)))
    except Exception:
        return []


def _conjuncts(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        return [part for value in node.values for part in _conjuncts(value)]
    return [node]


def _latex(node: ast.expr, least: Binding = Binding.IMPLICATION) -> str:
    text, binding = _typeset(node)
    return text if binding >= least else f"({text})"


def _typeset(node: ast.expr) -> tuple[str, Binding]:
    match node:
        case ast.Constant(value) if value is ... or type(value) is int:
            return r"\cdots" if value is ... else str(value), Binding.ATOM
        case ast.Name(name):
            return _name(name), Binding.ATOM
        case ast.Tuple(entries):
            return f"({_listed(entries)}{',' * (len(entries) == 1)})", Binding.ATOM
        case ast.Subscript(base, index):
            return f"{{{_latex(base, Binding.ATOM)}}}_{{{_subscript(index)}}}", Binding.ATOM
        case ast.UnaryOp(ast.USub(), operand):
            return f"- {_latex(operand, Binding.PRODUCT)}", Binding.SUM
        case ast.UnaryOp(ast.Not(), operand):
            return rf"\neg {_latex(operand, Binding.ATOM)}", Binding.RELATION
        case ast.BinOp():
            return _operation(node)
        case ast.BoolOp(connective, values):
            word = rf" \;\text{{{'and' if isinstance(connective, ast.And) else 'or'}}}\; "
            return word.join(
                _latex(value, Binding.RELATION) for value in values
            ), Binding.CONNECTIVE
        case ast.Compare(left, relations, others):
            links = (
                f"{_RELATIONS[type(r)]} {_latex(x, Binding.LATTICE)}"
                for r, x in zip(relations, others, strict=True)
            )
            return " ".join([_latex(left, Binding.LATTICE), *links]), Binding.RELATION
        case ast.Call(function, arguments, []):
            return _call(function, arguments)
    raise ValueError("not in the notation")


def _operation(node: ast.BinOp) -> tuple[str, Binding]:
    left, right = node.left, node.right
    match node.op:
        case ast.Add() | ast.Sub():
            sign = "+" if isinstance(node.op, ast.Add) else "-"
            return (
                f"{_latex(left, Binding.SUM)} {sign} {_latex(right, Binding.PRODUCT)}",
                Binding.SUM,
            )
        case ast.Mult():
            # Only a number stands bare before its factor: f (x) would read as a call.
            second = _latex(right, Binding.POWER)
            is_bare = isinstance(left, ast.Constant) and not second.lstrip("{")[0].isdigit()
            sign = r"\," if is_bare else r"\cdot"
            return f"{_latex(left, Binding.PRODUCT)} {sign} {second}", Binding.PRODUCT
        case ast.Div():
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}", Binding.POWER
        case ast.Pow():
            return f"{{{_latex(left, Binding.ATOM)}}}^{{{_latex(right)}}}", Binding.POWER
    sides = (_latex(side, Binding.PRODUCT) for side in (left, right))
    return f" {_LATTICE[type(node.op)]} ".join(sides), Binding.LATTICE


def _call(function: ast.expr, arguments: list[ast.expr]) -> tuple[str, Binding]:
    match function, arguments:
        case ast.Name(name), [_, _] if name in _ARROWS:
            sides = (_latex(side, Binding.RELATION) for side in arguments)
            return rf" \;{_ARROWS[name]}\; ".join(sides), Binding.IMPLICATION
        case ast.Name("Sum"), [term, ast.Name(index), low, high]:
            limits = f"_{{{_name(index)} = {_latex(low)}}}^{{{_latex(high)}}}"
            return rf"\left( \sum{limits} {_latex(term, Binding.PRODUCT)} \right)", Binding.ATOM
        case ast.Name("pos"), [number]:
            return f"{{({_latex(number)})}}^{{+}}", Binding.POWER
        case ast.Name(name), _ if (name, len(arguments)) in _BRACKETED:
            return _BRACKETED[name, len(arguments)].format(*map(_latex, arguments)), Binding.ATOM
    if isinstance(function, ast.Constant):
        raise ValueError("a number is no function")
    return f"{_latex(function, Binding.ATOM)}({_listed(arguments)})", Binding.ATOM


def _listed(entries: list[ast.expr]) -> str:
    return ", ".join(map(_latex, entries))


def _subscript(index: ast.expr) -> str:
    match index:
        case ast.List([rank]):
            return f"[{_latex(rank)}]"
        case ast.Tuple([_, _, *_] as entries):
            return _listed(entries)
    return _latex(index)


def _name(name: str) -> str:
    """Typeset a name. A letter is italic, and may have an accent. Any other word is set upright."""
    if not (name.isascii() and name.isalnum()):
        raise ValueError("not in the notation")
    if accented := _ACCENTED.fullmatch(name):
        return rf"\{accented[2]}{{{accented[1]}}}"
    if name in _GREEK:
        return f"\\{name}"
    return name if len(name) == 1 else rf"\text{{{name}}}"
