"""Small slips in the recursion, the laws and the solvers, made by mutmut's operators.

mutmut's own runner passes over every function with a decorator, and so over the tie rule and each
property. We therefore take only its operators.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import libcst as cst
from libcst import matchers
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

ROOT = Path(__file__).parent.parent
FILES = sorted(
    path
    for pattern in (
        "literal*.py",
        "rules.py",
        "instance.py",
        "rationals.py",
        "laws/*.py",
        "solvers/**/*.py",
    )
    for path in (ROOT / "model").glob(pattern)
)
GIVE_NO_ANSWER = {
    # These estimate work and memory, for a refusal or a warning.
    *("literal_steps", "_estimate", "_words", "will_be_slow", "tail_cost", "characters"),
    *("float_cost", "float_estimate", "terms_for_a_value", "prophet_steps", "_check_the_work"),
    "steps_to_list",
    # These propose simpler laws and numbers to the shrinker, which replays each.
    *("simpler_forms", "with_fewer_outcomes", "rounded_off"),
}
THE_RULES = {"in_period", "J", "choices", "objective", "terminal", "allows", "actions", "_actions"}
"""The part of rules.py that belongs to the recursion."""
# The other operators change text, or put None for a value, which can only raise an error.
KINDS = {
    "number",
    "name",
    "assignment.augmented",
    "operator.unary",
    "keyword",
    "operator",
    "if_expression",
}
SWAPS = {
    "min": "max",
    "max": "min",
    "minimum": "maximum",
    "maximum": "minimum",
    "any": "all",
    "all": "any",
}


class Mutant(NamedTuple):
    path: Path
    function: str
    lines: range
    """The lines of the statement that is changed, from its first to that of the change."""
    source: str
    change: str

    @property
    def name(self) -> str:
        return f"{self.path.relative_to(ROOT / 'model')} {self.function}: {self.change}"


def variants(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    for node_type, kind, operator in mutation_operators:
        if kind in KINDS and isinstance(node, node_type):
            yield from operator(node)
    # Two slips that mutmut lacks: the least for the greatest, and a lost term or keyword.
    if isinstance(node, cst.Name) and node.value in SWAPS:
        yield node.with_changes(value=SWAPS[node.value])
    if matchers.matches(
        node, matchers.BinaryOperation(operator=matchers.Add() | matchers.Subtract())
    ):
        yield node.left.with_changes(
            lpar=[*node.lpar, *node.left.lpar], rpar=[*node.left.rpar, *node.rpar]
        )
    if isinstance(node, cst.Call):
        for lost in (x for x in node.args if x.keyword and x.keyword.value != "strict"):
            yield node.with_changes(args=[x for x in node.args if x is not lost])


def _is_passed_over(node: cst.CSTNode) -> bool:
    """Tell an error's text, and what is settled as the function is defined."""
    is_an_estimate = isinstance(node, cst.FunctionDef) and node.name.value in GIVE_NO_ANSWER
    is_strictness = isinstance(node, cst.Arg) and node.keyword and node.keyword.value == "strict"
    kinds = (cst.Raise, cst.FormattedString, cst.Annotation, cst.Decorator, cst.Parameters)
    return bool(is_an_estimate or is_strictness or isinstance(node, kinds))


def mutants_of(path: Path) -> Iterator[Mutant]:
    text = path.read_text()
    wrapper = MetadataWrapper(cst.parse_module(text))
    places, lines = wrapper.resolve(PositionProvider), text.splitlines(keepends=True)

    def offset(position) -> int:
        return sum(map(len, lines[: position.line - 1])) + position.column

    def below(node: cst.CSTNode, function: str, first_line: int) -> Iterator[Mutant]:
        if _is_passed_over(node):
            return
        if isinstance(node, cst.FunctionDef):
            function = function or node.name.value
        if isinstance(node, cst.BaseStatement):
            first_line = places[node].start.line
        for new in variants(node) if function else ():
            start, end = places[node].start, places[node].end
            code = wrapper.module.code_for_node(new).strip()
            source = text[: offset(start)] + code + text[offset(end) :]
            edited = source.splitlines()
            line = next(i for i, x in enumerate(lines) if x.rstrip("\n") != edited[i])
            change = f"{lines[line].strip()}  →  {edited[line].strip()}"
            yield Mutant(path, function, range(first_line, line + 2), source, change)
        for child in node.children:
            yield from below(child, function, first_line)

    every = below(wrapper.module, "", 1)
    yield from (x for x in every if path.name != "rules.py" or x.function in THE_RULES)
