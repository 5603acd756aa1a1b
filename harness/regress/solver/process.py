"""A solver's process: a line in and a line out, within a time limit, and nothing left behind.

A thread serves each pipe, since Windows cannot wait on pipes in any other way.
"""

import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

import psutil

from ....model.errors import file_errors, quoted
from .protocol import Fault, Hang

FIRST_ANSWER_FACTOR = 3
"""Starting up and compiling take time, so the first answer has this many times the limit."""
_LONGEST_LINE = 64_000_000
_PIECE, _MOST_PIECES = 1 << 16, 64
_PSUTIL_ERRORS = (psutil.Error, OSError, SystemError)
"""The errors that asking about another user's process can raise on macOS."""
_MARK = "SECRETARY_SOLVER"
"""A variable in the environment of the solver and its children, by which to find orphans."""


class SolverProcess:
    def __init__(self, command: Sequence[str] | str, timeout: float, folder: Path) -> None:
        self._command, self._timeout, self._folder = command, timeout, folder
        self._running: _Running | None = None

    def exchange(self, line: str) -> str:
        limit = self._timeout * (1 if self._running else FIRST_ANSWER_FACTOR)
        try:
            self._running = self._running or _Running(self._command, self._folder)
            return self._running.exchange(line.encode() + b"\n", limit)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Kill the solver and all that it started. The next exchange starts it afresh."""
        running, self._running = self._running, None
        if running:
            running.kill()


class _Running:
    def __init__(self, command: Sequence[str] | str, folder: Path) -> None:
        self._mark, self._older, pipe = uuid4().hex, set(psutil.pids()), subprocess.PIPE
        self._lifeline = os.pipe() if sys.platform == "linux" else ()
        theirs = self._lifeline[:1]
        with file_errors(command if isinstance(command, str) else command[0], "run"):
            self._process = subprocess.Popen(
                command,
                0,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                cwd=folder,
                env={**os.environ, _MARK: self._mark},
                pass_fds=theirs,
            )
        for end in theirs:
            _kill_when_closed(end, self._process.pid)
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._pieces: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._output, self._errors, self._is_over = bytearray(), b"", False
        jobs = (
            (self._write, self._process.stdin),
            (self._read, self._process.stdout),
            (self._listen, self._process.stderr),
        )
        self._threads = [
            threading.Thread(target=job, args=(stream,), daemon=True) for job, stream in jobs
        ]
        for thread in self._threads:
            thread.start()

    def exchange(self, request: bytes, limit: float) -> str:
        if self._output.strip():
            extra = quoted(self._output.decode(errors="replace").strip())
            raise Fault(f"the solver printed more than one line for a request: {extra}")
        self._requests.put(request)
        # A timer reads no clock that a user's test could have frozen.
        (timer := threading.Timer(limit, lambda: None)).start()
        try:
            return self._answer(timer, limit)
        finally:
            timer.cancel()

    def _answer(self, timer: threading.Timer, limit: float) -> str:
        while timer.is_alive():
            has_ended = self._process.poll() is not None
            try:
                # After its end, what it last wrote may still be on its way.
                line = self._take(self._pieces.get(timeout=0.25 if has_ended else 0.05))
            except queue.Empty:
                if has_ended:
                    raise Fault(
                        f"the solver {_ending(self._process.returncode)}{self._last_words()}"
                    ) from None
            else:
                if line is not None:
                    return line
        advice = "it must end each answer with a newline and flush; if it is slow, raise --timeout"
        raise Hang(f"the solver timed out after {limit:g} s; {advice}{self._last_words()}")

    def kill(self) -> None:
        # First of all: once its input is closed a solver may end, and its children are orphans.
        family = []
        with suppress(*_PSUTIL_ERRORS):
            if self._process.poll() is None:
                family = psutil.Process(self._process.pid).children(recursive=True)
        self._is_over = True
        self._requests.put(b"")
        self._process.kill()
        for pid in set(psutil.pids()) - self._older:
            with suppress(*_PSUTIL_ERRORS):
                if (process := psutil.Process(pid)).environ().get(_MARK) == self._mark:
                    family.append(process)
        for process in family:
            with suppress(*_PSUTIL_ERRORS):
                process.kill()
        self._process.wait()
        for end in self._lifeline:
            os.close(end)

    def _write(self, stream: IO[bytes]) -> None:
        # If the solver has gone, its exit status and its last words will say why.
        with suppress(OSError), stream:
            while unsent := memoryview(self._requests.get()):
                while unsent:
                    unsent = unsent[stream.write(unsent[:_PIECE]) :]

    def _read(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while piece := stream.read(_PIECE):
                while self._pieces.qsize() >= _MOST_PIECES and not self._is_over:
                    time.sleep(0.01)
                if not self._is_over:
                    self._pieces.put(piece)

    def _listen(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while piece := stream.read(_PIECE):
                self._errors = (self._errors + piece)[-400:]

    def _take(self, piece: bytes) -> str | None:
        """Remove and return the solver's first line that is not blank, if it has been ended."""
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


def _kill_when_closed(reading_end: int, pid: int) -> None:
    """Have Linux kill the process when the pipe's other end closes, as it does if we are killed."""
    import fcntl

    fcntl.fcntl(reading_end, fcntl.F_SETOWN, pid)
    fcntl.fcntl(reading_end, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(reading_end, fcntl.F_SETFL, os.O_ASYNC)


def _ending(status: int) -> str:
    if status < 0:
        return f"crashed with signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status} before it answered"
