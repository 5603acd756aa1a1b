"""`for_every`: indices as parameters of a claim, with their ranges as the paper writes them.

The search and the sweep call the claim once for each value. The prover calls it once, with an
unknown in the range, which is what makes a proof for every size possible.
"""

import ast
import inspect
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from typing import Any, NamedTuple

from ...model.errors import InputError, quoted
from ...model.signatures import signature_of
from ...model.whole import Whole
from .arithmetic import Condition, Number, Scores, maximum, minimum
from .counts import as_counts
from .obligations import Obligation, Obligations
from .period import Period
from .scores import size

ClaimFunction = Callable[..., Any]
IndexValues = Callable[[str, Number, Number], Iterable[Number]]
"""A function from an index's name and its two ends, both included, to the values to try."""
Admits = Callable[[Condition], bool]
"""A function that is told whether a state or an action is valid, and says whether to try it."""
Vectors = Callable[[str], Iterable[Any]]
"""A function from the name of a state or an action to the whole vectors to try for it."""
Names = dict[str, Any]

_SIZES = ("n", "d", "k")
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_FUNCTIONS = {"min": minimum, "max": maximum}
_FORMS = "write ranges like 0 <= q < d, 1 <= i <= min(n, d - q), q in states or m in actions(q)"


class Subject(NamedTuple):
    """What a claim is about: a period with its batches, or else named inputs of one size."""

    period: Period | None
    batches: Sequence[Scores] = ()
    inputs: Mapping[str, object] = {}
    length: Number = None

    def size_named(self, name: str) -> Number:
        if self.period is None:
            return self.length
        if name == "n":
            return size(self.batches[0])
        return self.period.d if name == "d" else size(self.period.vacancies)


def each_value(name: str, low: Number, high: Number) -> Iterable[Number]:
    return map(Whole, range(low, high + 1))


@dataclass(frozen=True, eq=False)
class IndexRange:
    name: str
    bounds: ast.Compare

    def values(
        self,
        subject: Subject,
        known: Names,
        values: IndexValues,
        admits: Admits,
        vectors: Vectors | None,
    ) -> Iterable[Any]:
        match self.bounds:
            case ast.Compare(low, [below, above], [_, high]):
                first = _evaluate(low, known) + isinstance(below, ast.Lt)
                return values(self.name, first, _evaluate(high, known) - isinstance(above, ast.Lt))
            case ast.Compare(_, _, [ast.Call(_, [state])]):
                return self._actions(subject, _evaluate(state, known), values, admits, vectors)
        p = subject.period
        assert p
        if vectors:
            return (q for q in vectors(self.name) if admits(p.is_state(q)))
        return self._vectors(p.vacancies, values)

    def _vectors(self, tops: Sequence[Number], values: IndexValues) -> Iterable[Any]:
        """List counts up to these tops: plain integers with one class, and tuples with several."""
        if len(tops) == 1:
            return values(self.name, 0, tops[0])
        return product(*(values(f"{self.name}[{i}]", 0, top) for i, top in enumerate(tops, 1)))

    def _actions(
        self, subject: Subject, q: Any, values: IndexValues, admits: Admits, vectors: Vectors | None
    ) -> Iterable[Any]:
        p, s = subject.period, subject.batches[0]
        assert p
        if vectors:
            tried = vectors(self.name)
        else:
            pairs = zip(p.vacancies, as_counts(q), strict=True)
            tried = self._vectors([minimum(d - x, size(s)) for d, x in pairs], values)
        return (m for m in tried if admits(p.is_action(q, m, s)))


@dataclass(frozen=True, eq=False)
class ClaimPart:
    """A function that yields obligations, with the ranges of its indices."""

    function: ClaimFunction
    ranges: tuple[IndexRange, ...] = ()
    prefix: str = ""
    """The text that goes before each label, where claims are combined."""

    @cached_property
    def batches(self) -> int:
        """How many batches it takes after the period."""
        return len(_handed(self.function, self.ranges)) - len(self.ranges) - 1

    @cached_property
    def names_used(self) -> set[str]:
        nodes = (node for each in self.ranges for node in ast.walk(each.bounds))
        return {node.id for node in nodes if isinstance(node, ast.Name)}

    def assignments(
        self,
        subject: Subject,
        values: IndexValues = each_value,
        admits: Admits = bool,
        vectors: Vectors | None = None,
    ) -> Iterator[Names]:
        """Yield the values of the indices. With no `vectors`, a state is chosen class by class."""
        sizes = {name: subject.size_named(name) for name in _SIZES if name in self.names_used}

        def extended(earlier: Iterator[Names], index: IndexRange) -> Iterator[Names]:
            for chosen in earlier:
                for value in index.values(subject, sizes | chosen, values, admits, vectors):
                    yield {**chosen, index.name: value}

        return reduce(extended, self.ranges, iter([{}]))

    def obligations(
        self, subject: Subject, indices: Names, wrapped: ClaimFunction | None = None
    ) -> Obligations:
        """Call the function at these indices. Tracing gives it `wrapped` in a check of the call."""
        leading = (subject.period, *subject.batches[: self.batches]) if subject.period else ()
        result = (wrapped or self.function)(*leading, **subject.inputs, **indices)
        if result is None:
            raise TypeError("a claim must yield at_most(…), less_than(…) or equal(…)")
        for each in result if isinstance(result, Iterable) else [result]:
            if not isinstance(each, Obligation):
                advice = "; for several, write `yield from`" if isinstance(each, Iterable) else ""
                error = TypeError(
                    f"a claim must yield at_most(…), less_than(…) or equal(…){advice}"
                )
                # Thrown in, so that the traceback leads to the line of the yield.
                each = result.throw(error) if inspect.isgenerator(result) else None
                raise error
            each.is_used = True
            if self.prefix:
                each = each._replace(label=self.prefix + each.label)
            each.indices = indices
            yield each


def _handed(function: ClaimFunction, ranges: Sequence[IndexRange]) -> list[str]:
    """Name the parameters to which we give a value: the indices, and those with no default."""
    indices = {each.name for each in ranges}
    return [
        name
        for name, parameter in signature_of(function).parameters.items()
        if name in indices
        or (parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD)
    ]


def for_every(ranges: str) -> Callable[[ClaimFunction], ClaimPart]:
    """Give a claim's last parameters their ranges, as the paper writes them.

    A range may use n, d, the number of classes k, and earlier parameters.

    >>> @claim("mine.fits", "The offers fit the open vacancies.")
    ... @for_every("0 <= q <= d")
    ... def fits(p, s, q):
    ...     yield at_most(q + p.m(q, s), p.d)
    >>> verify(fits, profile="quick").results[0].every_size
    True
    """
    parsed = _parse(ranges)

    def decorate(function: ClaimFunction) -> ClaimPart:
        if not inspect.isfunction(function):
            raise InputError("goes once, between @claim and the function", "for_every")
        names = _handed(function, parsed)[-len(parsed) :]
        if sorted(names) != sorted(each.name for each in parsed):
            wanted = ", ".join(each.name for each in parsed)
            raise InputError(f"the function's last parameters must be {wanted}", "for_every")
        return ClaimPart(function, parsed)

    return decorate


def _parse(text: str) -> tuple[IndexRange, ...]:
    """Read the ranges of `for_every`. The text is parsed, never evaluated."""
    try:
        tree = ast.parse(text.replace("≤", "<=").replace("−", "-").strip(), mode="eval").body
    except (SyntaxError, ValueError, AttributeError):
        raise InputError(_FORMS, "for_every") from None
    known, found = dict.fromkeys(_SIZES, 1), []
    for node in tree.elts if isinstance(tree, ast.Tuple) else [tree]:
        match node:
            case ast.Compare(
                low, [ast.Lt() | ast.LtE(), ast.Lt() | ast.LtE()], [ast.Name(name), high]
            ):
                ends = [low, high]
            case ast.Compare(ast.Name(name), [ast.In()], [ast.Name("states")]):
                ends = []
            case ast.Compare(
                ast.Name(name), [ast.In()], [ast.Call(ast.Name("actions"), [state], [])]
            ):
                ends = [state]
            case _:
                raise InputError(_FORMS, "for_every")
        for end in ends:
            _evaluate(end, known)
        if name in known:
            raise InputError(f"{name} is already taken", "for_every")
        known[name] = 1
        found.append(IndexRange(name, node))
    if not found:
        raise InputError(_FORMS, "for_every")
    return tuple(found)


def _evaluate(node: ast.expr, known: Names) -> Number:
    match node:
        case ast.Constant(int(number)):
            return number
        case ast.Name(name) if name in known:
            return known[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -_evaluate(operand, known)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_evaluate(left, known), _evaluate(right, known))
        case ast.Call(ast.Name(name), [_, _, *_] as arguments, []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_evaluate(each, known) for each in arguments))
    cause = f"{quoted(ast.unparse(node))} is not made of integers, n, d, k and earlier indices"
    raise InputError(cause, "for_every")
