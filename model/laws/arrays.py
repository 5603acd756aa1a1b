"""Arrays of floats. NumPy is imported only when one is made, so that `solve` starts quickly."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"


def floats(numbers: Iterable[SupportsFloat]) -> Floats:
    import numpy as np

    return np.array([float(number) for number in numbers], dtype=np.float64)


@contextmanager
def usual_floats() -> Iterator[None]:
    """Treat floating-point errors as NumPy does by default, whatever `numpy.seterr` was told."""
    import numpy as np

    with np.errstate(all="warn", under="ignore"):
        yield
