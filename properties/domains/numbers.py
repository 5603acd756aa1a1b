"""The assumptions of a claim that needs no instance: named vectors and tables, of any size."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, product
from math import prod
from typing import Literal

from ..language.arithmetic import Scores, all_of
from ..language.indices import Subject
from ..language.multimodularity import GridPoint, anti_multimodular
from ..language.obligations import Obligations, at_most
from ..language.structure import concave
from .cases import Case

Size = tuple[int, ...]
_LARGEST_REGION = 256


@dataclass(frozen=True)
class Vector:
    count: int
    shape: Literal["any", "rising", "concave", "chance"] = "any"

    def bind(self, numbers: Scores) -> Scores:
        return numbers

    def conditions(self, numbers: Scores) -> Obligations:
        if self.shape == "concave":
            yield from concave(numbers, "")
        elif self.shape != "any":
            in_order = numbers if self.shape == "rising" else (0, *numbers, 1)
            yield from (at_most(low, high) for low, high in pairwise(in_order))


@dataclass(frozen=True)
class Grid:
    """A function on a multimodular set."""

    points: tuple[GridPoint, ...]
    shape: Literal["any", "anti-multimodular"] = "any"

    @property
    def count(self) -> int:
        return len(self.points)

    def bind(self, numbers: Scores) -> object:
        return dict(zip(self.points, numbers, strict=True))

    def conditions(self, numbers: Scores) -> Obligations:
        if self.shape != "any":
            yield from anti_multimodular(dict(zip(self.points, numbers, strict=True)), "")


@dataclass(frozen=True)
class PointSet:
    """A multimodular set alone, with no numbers on it."""

    points: tuple[GridPoint, ...]
    count = 0

    def bind(self, numbers: Scores) -> object:
        return self.points

    def conditions(self, numbers: Scores) -> Obligations:
        yield from ()


Input = Vector | Grid | PointSet


class NoSize:
    def upto(self, limit: int) -> list[Size]:
        return [()]

    def describe(self, limit: int) -> str:
        return "outright"

    def admits(self, size: Size) -> bool:
        return not size


@dataclass(frozen=True)
class Lengths:
    """Sizes of the form (n,), for vectors of one length."""

    longest: int = _LARGEST_REGION
    """The longest that any engine lists, for a claim whose work doubles with each entry."""

    def upto(self, limit: int) -> list[Size]:
        return [(n,) for n in range(1, min(limit, self.longest) + 1)]

    def describe(self, limit: int) -> str:
        return f"n ≤ {min(limit, self.longest)}"

    def admits(self, size: Size) -> bool:
        return len(size) == 1 and 1 <= size[0] <= _LARGEST_REGION


@dataclass(frozen=True)
class Regions:
    """Sizes of the form (a_1, …, a_k, c), for the set 0 ≤ x_i ≤ a_i, x_1 + … + x_k ≤ c."""

    fewest_dimensions: int = 1

    def upto(self, limit: int) -> list[Size]:
        dimensions = range(self.fewest_dimensions, 4)
        boxes = (box for k in dimensions for box in product(range(1, limit + 2), repeat=k))
        sizes = [
            (*box, cut)
            for box in boxes
            if sum(box) <= limit + 1
            for cut in range(max(box), sum(box) + 1)
        ]
        return sorted(sizes, key=lambda size: (len(region(*size)), size))

    def describe(self, limit: int) -> str:
        return (
            f"boxes of up to 3 dimensions whose sides sum to at most {limit + 1}, "
            "whole or with a bound on the sum of the coordinates"
        )

    def admits(self, size: Size) -> bool:
        points = prod(side + 1 for side in size[:-1])
        return self.fewest_dimensions < len(size) <= 9 and points <= _LARGEST_REGION


def region(*size: int) -> tuple[GridPoint, ...]:
    *sides, cut = size
    return tuple(x for x in product(*(range(side + 1) for side in sides)) if sum(x) <= cut)


@dataclass(frozen=True)
class Numbers:
    """The domain of a claim about plain numbers. `inputs` maps a size to its named arguments."""

    assumptions: str
    sizes: NoSize | Lengths | Regions
    inputs: Callable[..., Mapping[str, Input]]

    def subject(self, size: Size, numbers: Mapping[str, Scores]) -> Subject:
        kinds = self.inputs(*size)
        inputs = {name: kind.bind(numbers.get(name, ())) for name, kind in kinds.items()}
        return Subject(None, inputs=inputs, length=size[0] if size else None)

    def objections(self, case: Case, batches: int) -> Iterator[str]:
        if case.instance or case.rival or not self.sizes.admits(case.size):
            yield "it does not have a size that the claim speaks of"
        inputs = self.inputs(*case.size)
        wanted = {name: kind.count for name, kind in inputs.items() if kind.count}
        if {name: len(row) for name, row in case.inputs.items()} != wanted:
            yield "it needs the inputs " + ", ".join(
                f"{name} ({count} numbers)" for name, count in wanted.items()
            )
        for name in wanted:
            if not all_of(inputs[name].conditions(case.inputs[name])):
                yield f"{name} does not meet the assumptions: {self.assumptions}"
