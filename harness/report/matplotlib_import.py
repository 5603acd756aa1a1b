"""Importing Matplotlib where `MPLBACKEND` names a module that is not installed.

A notebook sets that variable for all that it starts, also in another environment.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def backend_hidden() -> Iterator[None]:
    """Hide the variable from a first import in the block, and then honour it if possible."""
    backend = "" if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", "")
    try:
        yield
    finally:
        if backend:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            sys.modules["matplotlib"].rcParams["backend"] = backend
