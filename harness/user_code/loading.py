"""Running the Python files that a user names with `--claims` or `--solver`, and no others."""

import io
import linecache
import os
import sys
import tokenize
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ...model.errors import InputError, file_errors
from ...model.run_caches import run_cache
from ...properties.catalogue import CATALOGUE, Catalogue, catalogue_of, claims_in
from ...properties.claim import Claim, collecting
from .deadline import SECONDS_TO_START, Overdue
from .errors import user_errors
from .imports import forget_edited_helpers, import_root, importing_from
from .program import PROGRAM
from .worker_process import WorkerLost, WorkerProcess


class UserFile(NamedTuple):
    """A user's Python file.

    A file's text travels with each task, so that a remote worker need not have the file.
    """

    path: str
    text: str

    @staticmethod
    def read(path: Path) -> "UserFile":
        forget_edited_helpers()
        try:
            with file_errors(path, "read"), tokenize.open(path) as file:
                text = file.read()
        except (SyntaxError, UnicodeDecodeError):
            raise InputError("Python source must be saved as UTF-8", file=str(path)) from None
        (source := UserFile(str(path), text))._remember_lines()
        return source

    def _remember_lines(self) -> None:
        """Keep the text where tracebacks look for it.

        Lines that are quoted or compiled again must be these, whatever becomes of the file.
        """
        lines = io.StringIO(self.text).readlines()
        linecache.cache[self.path] = (len(self.text), None, lines, self.path)

    def run(self, *, importable: bool = False) -> ModuleType:
        """Run the file as a module of its own package, if it is in one.

        An `importable` file gets its own name, under which a process pool's workers find it.
        """
        self._remember_lines()
        file = Path(self.path).resolve()
        root, package = import_root(file)
        with user_errors(self.path), importing_from(root), PROGRAM.paused():
            if package:
                import_module(package)
            name = _import_name(file, package) if importable else ""
            if name in sys.modules:
                return sys.modules[name]
            module = ModuleType(name or f"_secretary_{sha256(self.text.encode()).hexdigest()[:12]}")
            module.__file__, module.__package__ = str(Path(self.path).absolute()), package
            sys.modules[module.__name__] = module
            exec(compile(self.text, self.path, "exec"), vars(module))
        return module


def _import_name(file: Path, package: str) -> str:
    """Return the name under which `import` finds this very file, or "" if there is none."""
    name = f"{package}.{file.stem}".removeprefix(".").removesuffix(".__init__")
    found = file.stem.isidentifier() and name != "__main__" and find_spec(name)
    return name if found and found.origin and Path(found.origin).resolve() == file else ""


def python_file_and_name(option: str) -> tuple[str, str]:
    """Split FILE.py or FILE.py:NAME. Both are empty if the option is neither."""
    path, colon, name = option.rpartition(":")
    if colon and path.lower().endswith(".py"):
        return path, name
    return option if option.lower().endswith(".py") else "", ""


def read_user_files(paths: Iterable[Path]) -> tuple[UserFile, ...]:
    sources = tuple(map(UserFile.read, {path.resolve(): path for path in paths}.values()))
    for source in sources:
        require_that_it_ends(_claims, source)
    return sources


@lru_cache(maxsize=64)
def require_that_it_ends(load: Callable[[UserFile], object], source: UserFile) -> None:
    """Load the file in another process first, since in this one we might never get out of it."""
    try:
        with closing(WorkerProcess()) as worker:
            worker.call(_quietly, load, source, seconds=SECONDS_TO_START)
    except Overdue:
        cause = f"it was still loading after {SECONDS_TO_START} s; does its code end?"
        raise InputError(cause, file=source.path) from None
    except WorkerLost:
        raise InputError("loading it ended the process", file=source.path) from None


def _quietly(load: Callable[[UserFile], object], source: UserFile) -> None:
    """Run the file with its output hidden.

    What the file prints or raises is shown when it is loaded for real.
    """
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    with suppress(Exception):
        load(source)


@run_cache(8)
def catalogue_with(sources: tuple[UserFile, ...], objects: tuple[Claim, ...] = ()) -> Catalogue:
    """The paper's claims, those of the user's files, and those that the user has handed over."""
    own = [claim for source in sources for claim in _claims(source)]
    own += [replace(claim, file=claim.file_of_its_function) for claim in objects]
    return catalogue_of([*CATALOGUE.values(), *own])


def _claims(source: UserFile) -> list[Claim]:
    """List the claims that the file names, and those that it made but then lost the name of."""
    with collecting(source.path) as made:
        named = claims_in(source.run())
    # A variable may hold an edited copy, which then stands in the place of its original.
    every = {(claim.id, claim.parts): claim for claim in (*made, *named)}
    own = [claim for claim in every.values() if CATALOGUE.get(claim.id) is not claim]
    if not own:
        raise InputError("defines no claim; decorate a function with @claim", file=source.path)
    return [replace(claim, file=source.path) for claim in own]
