"""What `--out` holds after a `regress` that reached no verdict: never an earlier run's pass."""

from argparse import ArgumentError, ArgumentParser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...model.errors import InputError
from ...model.files.stored import json_text, stored
from ..files.writing import write_all
from .junit import junit_of_an_error


def record_no_result(arguments: Sequence[str], cause: str) -> None:
    """Write both files. The arguments are read again, since the fault may have been among them."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--out", type=Path)
    with suppress(ArgumentError):
        if out := parser.parse_known_args(arguments)[0].out:
            document = {"passed": False, "verdict": "error", "error": cause, "checks": []}
            texts = {
                "regress.json": json_text(stored(document)),
                "junit.xml": junit_of_an_error(cause),
            }
            for name, text in texts.items():
                with suppress(InputError):
                    write_all({out / name: text})
