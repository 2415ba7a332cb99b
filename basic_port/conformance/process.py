"""Run the other program once, within limits of time and output, and leave nothing running."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from threading import Event
from typing import IO, NamedTuple

from ..messages import InputError, Text

STDERR_TAIL = 400


class Outcome(NamedTuple):
    """What the program wrote, and what went wrong if it did not end well."""

    output: bytes
    failure: Text | None
    timed_out: bool
    words: str  # the end of its standard error


def run_once(command: Sequence[str], requests: bytes, seconds: float, stop: Event) -> Outcome:
    """Files stand in for pipes, so a program that never reads or never ends cannot block us."""
    limit = 2_000_000 + 20 * len(requests)
    with (
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as out,
        tempfile.TemporaryFile() as err,
    ):
        source.write(requests)
        source.seek(0)
        try:
            process = subprocess.Popen(
                command, stdin=source, stdout=out, stderr=err, start_new_session=True
            )
        except OSError as error:
            raise InputError(
                "cannot run {name}: {reason}", name=command[0], reason=error.strerror
            ) from None
        deadline = time.monotonic() + seconds
        try:
            while (status := _status(process)) is None and not stop.is_set():
                if time.monotonic() > deadline or _size(out) + _size(err) > limit:
                    break
        finally:
            _kill(process)
        is_flood = _size(out) + _size(err) > limit
        failure = None
        if is_flood:
            failure = Text("it wrote more than the limit of {limit} bytes", limit=limit)
        elif status is None:
            failure = Text("it did not end within the time limit")
        elif status:
            failure = Text(
                "it crashed with status {status}: {words}", status=status, words=_tail(err)
            )
        out.seek(0)
        return Outcome(out.read(limit), failure, status is None and not is_flood, _tail(err))


def _status(process: "subprocess.Popen[bytes]") -> int | None:
    with suppress(subprocess.TimeoutExpired):
        return process.wait(0.01)
    return None


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _tail(file: IO[bytes]) -> str:
    file.seek(max(_size(file) - STDERR_TAIL, 0))
    return " ".join(file.read(STDERR_TAIL).decode("utf-8", "replace").split())


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """End the program and, where there are process groups, all that it started."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
