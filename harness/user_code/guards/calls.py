"""What traced code may call, and with which arguments."""

import dataclasses
import functools
import itertools
import math
import operator
import sys
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from enum import EnumType
from fractions import Fraction
from functools import partial
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any

from ....model.whole import Whole
from ....properties.language.arithmetic import (
    REFUSALS,
    CannotEncode,
    Label,
    Symbolic,
    SymbolicRow,
    choose,
)
from ....properties.language.counts import ByClass, SymbolicCounts, headcount
from ..exact import fraction
from ..ownership import (
    CACHED_FUNCTION,
    OUR_PACKAGE,
    is_generated_method,
    is_ours,
    is_users_class,
    is_users_function,
)
from .operations import CONTAINERS, SAME_FOR_ALL, OperationGuards
from .values import NUMBERS, TracedCall, check_class, is_plain

_CALLS_ITS_ARGUMENT: dict[Any, tuple[int | str, ...]] = {
    **dict.fromkeys([map, filter, functools.reduce, defaultdict, itertools.starmap], (0,)),
    **dict.fromkeys([itertools.dropwhile, itertools.takewhile, itertools.filterfalse], (0,)),
    **dict.fromkeys([max, min, sorted], ("key",)),
    itertools.accumulate: (1, "func"),
    itertools.groupby: (1, "key"),
}
"""The built-ins that call one of their arguments, each with its position or its keyword."""
_OTHER_ITERTOOLS = """
    batched chain combinations combinations_with_replacement compress count cycle islice pairwise
    permutations product repeat tee zip_longest
"""
INDIFFERENT = (
    *_CALLS_ITS_ARGUMENT,
    *(abs, all, any, bool, divmod, int, len, pow, round, sum),
    *(dict, dict.fromkeys, frozenset, list, range, set, tuple),
    *(enumerate, iter, next, reversed, zip, partial, suppress),
    *(math.ceil, math.floor, math.prod, operator.itemgetter, itertools.chain.from_iterable),
    *(function for name, function in vars(itertools).items() if name in _OTHER_ITERTOOLS.split()),
    *(operator.add, operator.sub, operator.mul, operator.neg, operator.and_, operator.or_),
    *(operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt),
)
"""The functions that may be handed an unknown.

These pass their arguments on, or use operators that an unknown answers truly or refuses.
"""
LIBRARIES = ("math", "statistics", "numpy", "scipy")
"""The libraries whose functions may be called on known values."""
_VOCABULARY = tuple(
    f"{OUR_PACKAGE}.{name}"
    for name in ("properties", "model.instance", "model.rules", "harness.prove.tracing.periods")
)
"""The modules whose functions are made for claims, and so can take an unknown."""
_READING_METHODS = ("copy", "count", "get", "index", "items", "keys", "values")


class TracingGuards(OperationGuards):
    """The checks that a function calls once `GuardedRewrite` has rewritten it."""

    def callee(self, function: Any) -> Any:
        # `super()` looks at the frame that calls it, and passes nothing on.
        return super if function is super else partial(self.call, function)

    def call(self, function: Any, /, *arguments: Any, **options: Any) -> Any:
        """Call the function, if it is of a kind that is allowed with these arguments."""
        if type(function) is partial:
            return self.call(
                function.func, *function.args, *arguments, **function.keywords | options
            )
        if type(function) is MethodType:
            return self.call(function.__func__, function.__self__, *arguments, **options)
        if is_users_function(function):
            return function(*arguments, **options)
        if isinstance(function, type) and is_users_class(function):
            check_class(function)
            return function(*arguments, **options)
        if is_users_class(type(function)) and callable(function):
            return self.call(type(function).__call__, function, *arguments, **options)
        if is_ours(function) and function.__globals__["__name__"].startswith(_VOCABULARY):
            # An average calls its function once here, and for each batch on numbers.
            for each in filter(callable, (*arguments, *options.values())):
                self.outliving.admit(each, afresh=True)
            return self._handing_over(function, arguments, options)
        match arguments if not options else ():
            case (ByClass() as by_class,) if function is len:
                return by_class.size
            case (SymbolicCounts() as counts,) if function is sum:
                return headcount(counts)
        if function in INDIFFERENT or _is_a_named_tuples_method(function):
            return self._handing_over(function, arguments, options)
        if type(function) is BuiltinFunctionType and isinstance(function.__self__, CONTAINERS):
            if function.__name__ not in _READING_METHODS:
                self.changeable(function.__self__)
            return self._handing_over(function, arguments, options)
        return self._call_by_name(function, arguments, options)

    def _handing_over(
        self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        """Call a function that is not the user's, with a check on each argument that it calls."""
        called = _called_arguments(function, arguments, options)

        def checked(place: int | str, value: Any) -> Any:
            return self.callee(value) if place in called and callable(value) else value

        try:
            return function(
                *itertools.starmap(checked, enumerate(arguments)),
                **{name: checked(name, value) for name, value in options.items()},
            )
        finally:
            # `islice` makes another error of a refusal. Raised again here, it names the right line.
            for refusal in REFUSALS.get([]):
                raise refusal

    def _call_by_name(
        self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        """Call a function that has a rule of its own, or one that takes only known values."""
        name, is_known = getattr(function, "__name__", "it"), is_plain([arguments, options])
        owner = getattr(function, "__self__", None)
        if function is Fraction:
            return fraction(*arguments, **options)
        if function is isinstance:
            return _is_instance(self.run, *arguments)
        if function is dataclasses.replace:
            (record,) = arguments
            fields = (x.name for x in dataclasses.fields(record) if x.init)
            return self.call(
                type(record), **{x: self.attribute(record, x) for x in fields} | options
            )
        if type(function) is operator.itemgetter:
            return function(*map(self.indexed, arguments))
        if function is getattr and len(arguments) == 2:
            return self.attribute(*arguments)
        if function is print and options.get("file") is not None:
            raise CannotEncode("it prints to a file, which may keep what it is given; drop `file=`")
        if function in (print, breakpoint):
            return None
        if function in (str, format, repr) and arguments:
            value, specification, *_ = *arguments, ""
            return self.formatted(value, specification, "r" if function is repr else "")
        if type(owner) is str and name in ("format", "join", "replace"):
            parts = list(arguments[0]) if name == "join" else [*arguments, *options.values()]
            if isinstance(self.joined(*parts), Label):
                return Label()
            return owner.join(parts) if name == "join" else function(*arguments, **options)
        if isinstance(function, type) and issubclass(function, Exception):
            return function(*arguments)
        if type(owner) is str or type(function) is CACHED_FUNCTION or _is_from_a_library(function):
            if not is_known:
                advice = "write it out with arithmetic, `choose`, `maximum` and `minimum`"
                raise CannotEncode(f"it hands an unknown to `{name}`; {advice}")
            result = super().callee(function)(*arguments, **options)
            # As on numbers, a NumPy integer stays one until the user's own code reads it.
            super().value(result)
            return self.outliving.admit(result)
        raise CannotEncode(
            f"it calls `{name}`, which is not on the list of what tracing allows; do without it, "
            "or call it once outside the function"
        )


def _called_arguments(
    function: Any, arguments: tuple[Any, ...], options: dict[str, Any]
) -> Collection[int | str]:
    """Find the positions and keywords of the arguments that the function calls, and does not keep.

    Only those may be wrapped in a check. Any other could be compared with the original later.
    """
    if is_ours(function):
        # Of ours, only `choose` hands a function back. An enum is there to be looped over.
        given: list[tuple[int | str, Any]] = [*enumerate(arguments), *options.items()]
        return [at for at, x in given if function is not choose and not isinstance(x, EnumType)]
    if function is iter:
        return [0] if arguments[1:] else []
    is_lists_sort = type(function) is BuiltinFunctionType and function.__name__ == "sort"
    return _CALLS_ITS_ARGUMENT.get(sorted if is_lists_sort else function, ())


def _is_a_named_tuples_method(function: Any) -> bool:
    is_generated = type(function) is FunctionType and is_generated_method(function)
    return is_generated and function.__name__ in ("_asdict", "_make", "_replace")


def _is_from_a_library(function: Any) -> bool:
    """Tell whether it is a function of `LIBRARIES`.

    A method is left out, since its object may keep state, as a random generator does.
    """
    module = getattr(function, "__module__", None) or type(function).__module__
    is_a_method = not isinstance(getattr(function, "__self__", None), ModuleType | None)
    return module.partition(".")[0] in LIBRARIES and not is_a_method


def _is_instance(run: TracedCall, value: Any, classes: Any) -> bool:
    """Answer only if the answer is the same for each type that the value can have on numbers."""
    stand_ins: list[Any] = [value]
    if isinstance(value, Symbolic) or (type(value) in NUMBERS and run.has_simplified):
        stand_ins = [True, 0, Whole(0), Fraction(0)]
        stand_ins += [sys.modules["numpy"].int64(0)] if run.has_numpy_integers else []
    elif isinstance(value, SymbolicRow | Label):
        stand_ins = ["" if isinstance(value, Label) else ()]
    if len(answers := {isinstance(each, classes) for each in stand_ins}) > 1:
        raise CannotEncode(f"it uses `isinstance` to tell kinds of number apart; {SAME_FOR_ALL}")
    return answers.pop()
