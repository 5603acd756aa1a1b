"""A solver's process: a line in and a line out, within a time limit, and nothing left behind."""

import os
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress

from ....model.errors import file_errors, quoted
from .protocol import Fault, Hang

FIRST_ANSWER_FACTOR = 3
"""Starting up and compiling take time, so the first answer has this many times the limit."""
_LONGEST_LINE = 64_000_000
_PIECE = 1 << 16


class SolverProcess:
    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self._command, self._timeout = command, timeout
        self._process: subprocess.Popen[bytes] | None = None
        self._output, self._errors = bytearray(), b""

    def exchange(self, line: str) -> str:
        limit = self._timeout * (1 if self._process else FIRST_ANSWER_FACTOR)
        try:
            return self._exchange(self._process or self._start(), line.encode() + b"\n", limit)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Kill the solver and all that it started. The next exchange starts it afresh."""
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            with process:
                process.wait()

    def _start(self) -> "subprocess.Popen[bytes]":
        pipe = subprocess.PIPE
        with file_errors(self._command[0], "run"):
            self._process = subprocess.Popen(
                self._command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        self._output, self._errors = bytearray(), b""
        return self._process

    def _exchange(self, process: "subprocess.Popen[bytes]", request: bytes, limit: float) -> str:
        """Write and read at once: a solver may fill one pipe before it empties the other."""
        assert process.stdin
        assert process.stdout
        assert process.stderr
        if self._output.strip():
            extra = quoted(self._output.decode(errors="replace").strip())
            raise Fault(f"the solver printed more than one line for a request: {extra}")
        deadline, unsent = time.monotonic() + limit, memoryview(request)
        os.set_blocking(process.stdin.fileno(), False)
        with selectors.DefaultSelector() as selector:
            selector.register(process.stdin, selectors.EVENT_WRITE)
            selector.register(process.stdout, selectors.EVENT_READ)
            selector.register(process.stderr, selectors.EVENT_READ)
            while time.monotonic() < deadline:
                ended = process.poll() is not None
                ready = selector.select(0 if ended else 0.05)
                for key, _ in ready:
                    if key.fileobj is process.stdin:
                        unsent = unsent[_write(key.fd, unsent) :]
                        if not unsent:
                            selector.unregister(key.fileobj)
                    elif not (piece := os.read(key.fd, _PIECE)):
                        selector.unregister(key.fileobj)
                    elif key.fileobj is process.stderr:
                        self._errors = (self._errors + piece)[-400:]
                    elif (line := self._take(piece)) is not None:
                        return line
                if ended and not ready:
                    raise Fault(f"the solver {_ending(process.returncode)}{self._last_words()}")
        advice = "it must end each answer with a newline and flush; if it is slow, raise --timeout"
        raise Hang(f"the solver timed out after {limit:g} s; {advice}{self._last_words()}")

    def _take(self, piece: bytes) -> str | None:
        """The first line that is not blank, once it is whole."""
        self._output += piece
        if len(self._output) > _LONGEST_LINE:
            raise Fault(f"the solver printed over {_LONGEST_LINE:,} bytes without an answer")
        if b"\n" not in piece:
            return None
        line, newline, rest = self._output.lstrip().partition(b"\n")
        self._output = rest if newline else line
        return line.decode("utf-8-sig", "replace") if newline else None

    def _last_words(self) -> str:
        text = " ".join(self._errors.decode(errors="replace").split())
        return f". Its standard error ends: {text}" if text else ""


def _write(descriptor: int, data: memoryview) -> int:
    try:
        return os.write(descriptor, data[:_PIECE])
    except BlockingIOError:
        return 0
    except BrokenPipeError:
        # The solver has gone. Its exit status and its last words will say why.
        return len(data)


def _ending(status: int) -> str:
    if status < 0:
        return f"crashed with signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status} before it answered"
