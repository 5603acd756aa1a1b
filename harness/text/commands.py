"""Commands for a user to paste into a shell, perhaps on another machine than the one that ran."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path


def command_line(words: Iterable[str], folder: Path | None = None) -> str:
    """Quote a command for this system's shell. A path inside `folder` is made relative to it."""
    if folder:
        words = (word.removeprefix(f"{folder}{os.sep}") for word in words)
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def path_from(folder: Path, path: str) -> str:
    """Write a path of the current folder's as it is seen from another."""
    try:
        return os.path.relpath(Path(path).resolve(), folder.resolve())
    except ValueError:
        # On Windows no relative path leads to another drive.
        return str(Path(path).resolve())
