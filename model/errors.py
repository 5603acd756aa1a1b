"""The one error type for bad input."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """The error for bad input. Its text is one line: the file, the field and the cause.

    >>> try:
    ...     Instance(periods=0, vacancies=1, scores=IID(1, [1]))
    ... except InputError as error:
    ...     print(error.field)
    periods
    """

    def __init__(self, cause: str, field: str = "", file: str = "") -> None:
        super().__init__(cause, field, file)
        self.cause, self.field, self.file = cause, field, file

    def __str__(self) -> str:
        return printable(": ".join(part for part in (self.file, self.field, self.cause) if part))


@contextmanager
def within(field: str = "", *, file: str | Path = "") -> Iterator[None]:
    """Say where any `InputError` of the block arose. An error that names its file is complete."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        joint = "." if field and error.field and not error.field.startswith("[") else ""
        raise InputError(error.cause, field + joint + error.field, str(file)) from None


@contextmanager
def file_errors(path: str | Path, verb: str) -> Iterator[None]:
    """Report a failure of the file system as bad input."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} it: {error.strerror or error}", file=str(path)) from None


def printable(text: str) -> str:
    """The text on one line, with control characters spelt out so that no terminal obeys them."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    """A user's text for a message, cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:40]}…' ({len(text):,} characters)"


def suggestion(word: str, known: Iterable[str]) -> str:
    """Point to the nearest known word, or else list them."""
    choices = list(known)
    nearest = difflib.get_close_matches(word[:200], choices, n=1, cutoff=0.5)
    if nearest:
        return f"did you mean {quoted(nearest[0])}?"
    return "choose from " + ", ".join(map(quoted, choices[:12])) + (", …" if choices[12:] else "")
