"""What the two pytest suites share: where relative paths lead, and how bad input is shown."""

import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError
from ..user_code.ownership import LIBRARY_FOLDERS

Test = Callable[[str], None]


class SuitePaths(NamedTuple):
    """The folders from which a suite's relative paths are tried.

    Paths are settled when the suite is made, since a fixture may change the folder later.
    """

    start: Path
    """The folder that pytest was started in."""
    beside_the_test: Path

    @staticmethod
    def of_the_caller() -> "SuitePaths":
        """Find the folders of the user's test.

        Call this from the function that the user's test file calls.
        """
        file = sys._getframe(2).f_globals.get("__file__")
        return SuitePaths(Path.cwd(), Path(file).absolute().parent if file else Path.cwd())

    def folder_with(self, *paths: str | os.PathLike[str]) -> Path:
        """Return the first of the two folders from which any of the relative paths exists."""
        relative = [path for path in paths if not Path(path).is_absolute()]
        found = (x for x in self if any(os.path.lexists(x / path) for path in relative))
        return next(found, self.start)

    def known_only_to_pytest(self, solver: object) -> list[Path]:
        """List the project's folders on `sys.path`, which a command at the shell would lack.

        The test's own folder is left out, unless the solver is a module of it.
        """
        module = solver.partition(":")[0].partition(".")[0] if isinstance(solver, str) else ""
        has_it = module.isidentifier() and PathFinder.find_spec(module, [str(self.beside_the_test)])
        return [
            folder
            for folder in dict.fromkeys(map(Path, sys.path))
            if self.start in folder.parents
            and not str(folder).startswith(LIBRARY_FOLDERS)
            and (has_it or folder != self.beside_the_test)
        ]

    def settled(self, path: str | os.PathLike[str]) -> Path:
        return self.folder_with(path) / path

    def settled_option(self, option: str) -> str:
        """Settle the file of "FILE.py" or "FILE.py:NAME". A name of any other kind stays."""
        file, colon, name = option.rpartition(":")
        if not colon or option.lower().endswith(".py"):
            file, colon, name = option, "", ""
        is_file = file.lower().endswith(".py") or (bool(colon) and self.settled(file).is_file())
        return f"{self.settled(file)}{colon}{name}" if is_file else option


def placed_at_the_caller(test: Test) -> Test:
    """Have pytest place the test at the line of the user's file that has made the suite."""
    frame, stand_in = sys._getframe(2), lambda: None
    place = {"co_filename": frame.f_code.co_filename, "co_firstlineno": frame.f_lineno}
    stand_in.__code__ = stand_in.__code__.replace(**place)  # type: ignore[arg-type]
    inspect.unwrap(test).place_as = stand_in
    return test


@contextmanager
def failing_on_bad_input() -> Iterator[None]:
    """Fail the test with the error's one line, and no traceback."""
    import pytest

    try:
        yield
    except InputError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
