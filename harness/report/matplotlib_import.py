"""Importing Matplotlib whatever the surroundings. We draw into files, and so need no backend."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def importing_matplotlib() -> Iterator[None]:
    """Hide `MPLBACKEND` from a first import in the block, and then honour it if possible.

    A notebook sets it for all that it starts, also in an environment that lacks its backend.
    """
    backend = "" if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", "")
    try:
        # Matplotlib writes its list of fonts with no encoding named.
        with warnings.catch_warnings(action="ignore", category=EncodingWarning):
            yield
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            sys.modules["matplotlib"].rcParams["backend"] = backend
