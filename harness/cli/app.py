"""The `secretary` command. Each subcommand imports its heavy parts only when it runs."""

import io
import os
import signal
import sys
from contextlib import suppress
from typing import Annotated

import typer

from ...model.errors import InputError
from ...model.run_caches import start_a_run
from . import (
    claim_commands,
    instance_commands,
    narrow_command,
    proof_command,
    solver_commands,
    worst_command,
)
from .terminal import remark

app = typer.Typer(
    help="Solve and check the model of hiring in batches of Li and Yu (2021), exactly.",
    epilog="Exit status: 0 all as expected; 1 an unexpected verdict or a failed "
    "check; 2 bad input, or output that cannot be written; 130 interrupted.",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"batch-secretary {version('batch-secretary')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


for command in (
    claim_commands.verify,
    claim_commands.claims,
    narrow_command.narrow,
    worst_command.worst,
    proof_command.proof,
    claim_commands.replay,
    solver_commands.regress,
    solver_commands.baseline,
    instance_commands.solve,
    instance_commands.decide,
):
    app.command()(command)


def run(arguments: list[str]) -> int:
    start_a_run()
    status, cause = _status_and_cause(arguments or ["--help"])
    if cause:
        remark(f"secretary: {cause}")
    if arguments[:1] == ["regress"] and status not in (0, 1):
        from ..regress.no_result import record_no_result

        record_no_result(arguments, cause or "the run was interrupted")
    return status


def _status_and_cause(arguments: list[str]) -> tuple[int, str]:
    try:
        return int(app(arguments, prog_name="secretary", standalone_mode=False) or 0), ""
    except InputError as error:
        return 2, str(error)
    except SystemExit as exit:
        # Typer turns a closed pipe into status 1, which would read as a failed check.
        if isinstance(exit.__context__, BrokenPipeError):
            raise exit.__context__ from None
        raise
    except MemoryError:
        return 2, "this machine has too little memory for it"
    except typer.TyperException as error:
        return 2, " ".join(error.format_message().split())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal with a legacy code page lacks ≤ and m̄, which is no reason to crash.
            stream.reconfigure(errors="backslashreplace")
    # A polite kill gets the same clean ending as Ctrl-C.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    try:
        status = run(sys.argv[1:])
        if sys.stdout:
            sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except OSError as error:
        status = 2
        # A reader that has seen enough, such as `head`, needs no message.
        with suppress(OSError):
            if not isinstance(error, BrokenPipeError):
                remark(f"secretary: {error.filename or 'the output'}: {error.strerror or error}")
        # Python would try the unwritten text again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(status)
