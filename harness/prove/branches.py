"""Running a function once for each way through its branches."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ...properties.language.arithmetic import CannotEncode

Result = TypeVar("Result")


class Branches:
    """One way through: the choices of an earlier run up to some point, then first options."""

    def __init__(self, script: Sequence[int] = ()) -> None:
        self._script = script
        self._taken: list[tuple[int, int]] = []

    def take(self, options: int) -> int:
        position = len(self._taken)
        if position > 60:
            raise CannotEncode("it loops for as long as an unknown says")
        self._taken.append((self._script[position] if position < len(self._script) else 0, options))
        return self._taken[-1][0]

    def again(self) -> "Branches":
        """For a second run of the same way."""
        self._taken = []
        return self

    def following(self) -> "Branches | None":
        """The next way, depth first."""
        taken = list(self._taken)
        while taken:
            choice, options = taken.pop()
            if choice + 1 < options:
                return Branches([*(earlier for earlier, _ in taken), choice + 1])
        return None


def every_way(run: Callable[[Branches], Result], most: int) -> Iterator[Result]:
    way: Branches | None = Branches()
    for _ in range(most):
        assert way
        yield run(way)
        if (way := way.following()) is None:
            return
    raise CannotEncode("it has too many branches")
