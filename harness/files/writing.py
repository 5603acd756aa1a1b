"""Writing results: whole or not at all, and never over a file that someone else wrote."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from ...model.errors import InputError, file_errors
from ...model.files.stored import ORIGIN


def check_replaceable(paths: Iterable[Path], mark: str = ORIGIN) -> None:
    """Refuse a path that we may not write. Call it before long work too, to waste no time."""
    for path in paths:
        with file_errors(path, "write"):
            folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
            if not folder.is_dir():
                raise InputError("this is a file, not a folder", file=str(folder))
            if not os.access(folder, os.W_OK):
                raise InputError("cannot write in this folder", file=str(folder))
            if os.path.lexists(path) and not is_replaceable(path, mark):
                cause = "the harness did not write this, so it will not replace it; move it, or"
                raise InputError(f"{cause} choose another destination", file=str(path))


def is_replaceable(path: Path, mark: str = ORIGIN) -> bool:
    """Tell whether the file is empty, or has the mark of one that we wrote."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(1024)
    return not head or mark.encode() in head


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` if the block ends well."""
    draft = path.parent / f".{uuid4().hex}.draft"
    with file_errors(path, "write"):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def write_all(texts: Mapping[Path, str]) -> None:
    """Write the files, but replace none until all are drafted. The first is replaced last."""
    check_replaceable(texts)
    with ExitStack() as stack:
        for path, text in texts.items():
            stack.enter_context(replacing(path)).write_bytes(text.encode(errors="replace"))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of the folder. The system frees the lock if this process dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / ".lock")
    with file_errors(folder, "write"):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            cause = "another run is writing here; wait for it, or choose another folder"
            raise InputError(cause, "--out", str(folder)) from None
    try:
        yield
    finally:
        # Windows does not remove a file that is open, and there it may stay.
        with suppress(OSError):
            (folder / ".lock").unlink()
        lock.release()
