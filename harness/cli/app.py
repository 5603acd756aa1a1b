"""The `secretary` command. Each subcommand imports its heavy parts only when it runs."""

import io
import signal
import sys

import typer

from ...model.errors import InputError
from . import checking, regressing, solving
from .terminal import remark

app = typer.Typer(
    help="Solve and check the model of hiring in batches of Li and Yu (2021), exactly.",
    epilog="Exit status: 0 all as expected; 1 an unexpected verdict or a failed "
    "check; 2 bad input.",
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    checking.verify,
    checking.claims,
    checking.replay,
    regressing.regress,
    regressing.baseline,
    solving.solve,
    solving.decide,
):
    app.command()(command)


def run(arguments: list[str]) -> int:
    try:
        return int(app(arguments or ["--help"], prog_name="secretary", standalone_mode=False) or 0)
    except InputError as error:
        remark(f"secretary: {error}")
    except typer.TyperException as error:
        remark(f"secretary: {' '.join(error.format_message().split())}")
    return 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal with a legacy code page lacks ≤ and m̄, which is no reason to crash.
            stream.reconfigure(errors="backslashreplace")
    # A polite kill gets the same clean ending as Ctrl-C.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    sys.exit(run(sys.argv[1:]))
