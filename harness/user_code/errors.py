"""An error in a user's code, as one line that names its place."""

import linecache
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from ...model.errors import InputError
from ...model.rules import ModelError
from ...properties.claim import Claim
from .ownership import is_users_frame


def line_in(path: str, error: BaseException) -> int | None:
    """The last line of this file that was running when the error was raised."""
    frames = traceback.extract_tb(error.__traceback__)
    return next((frame.lineno for frame in reversed(frames) if frame.filename == path), None)


def last_users_line(error: BaseException) -> tuple[str, int] | None:
    """Return the last file and line of the user's own source that ran before the error."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if is_users_frame(frame) and linecache.getline(frame.f_code.co_filename, line):
            return frame.f_code.co_filename, line
    return None


@contextmanager
def user_errors(path: str, field: str = "") -> Iterator[None]:
    """Turn an error in a user's code into one line. What the code prints goes to standard error."""
    if not path:
        yield
        return
    try:
        with redirect_stdout(sys.stderr), warnings.catch_warnings():
            # NumPy's integers wrap around with only a warning, which could decide a verdict.
            warnings.filterwarnings("error", "overflow encountered")
            yield
    except ModelError:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and error.file == path:
            raise
        line = line_in(path, error)
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and error.filename == path:
            line, cause = error.lineno, f"SyntaxError: {error.msg}"
        cause += "".join(f" ({note})" for note in getattr(error, "__notes__", ())[-1:])
        place = ", ".join(filter(None, [field, f"line {line}" if line else ""]))
        raise InputError(cause, place, path) from None


def still_running(claim: Claim, line: int, seconds: int) -> InputError:
    cause = f"it was still running after {seconds} s, on a few small instances"
    return InputError(cause, f"{claim.id}, line {line}", claim.file)
