"""Work that a copy of this process does on another core."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

_Result = TypeVar("_Result")


def can_fork() -> bool:
    """Windows has no fork, and it is unsafe on macOS and beside other threads."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and threading.active_count() == 1


@contextmanager
def meanwhile(work: Callable[[], _Result]) -> Iterator[Callable[[], _Result]]:
    """Gives a function that waits for the result. If the copy fails in any way, that function does the work itself.

    So `work` must change nothing. The copy does not outlast the block.
    """
    started = _start(work)
    if started is None:
        yield work
        return
    child, reading = started

    def result() -> _Result:
        try:
            with open(reading, "rb", closefd=False) as pipe:
                done: _Result = pickle.load(pipe)
        except (EOFError, pickle.UnpicklingError):
            return work()
        return done

    try:
        yield result
    finally:
        os.close(reading)
        _end(child)


def _end(child: int) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, it leaves no trace
            if os.waitpid(child, os.WNOHANG)[0] == 0:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _start(work: Callable[[], object]) -> tuple[int, int] | None:
    """The copy's process id, and the pipe from it. None where the system allows no further process."""
    if sys.platform == "win32":
        return None
    reading, writing = os.pipe()
    try:
        child = os.fork()
    except OSError:
        os.close(reading)
        os.close(writing)
        return None
    if child == 0:
        try:
            os.close(reading)
            with open(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        finally:
            os._exit(0)  # without a traceback, also on Ctrl-C, and without running the original's clean-up
    os.close(writing)
    return child, reading
