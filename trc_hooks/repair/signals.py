"""Holding back requests to stop, so that none can land between two steps of a repair or of its rollback."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


class Stopped(KeyboardInterrupt):
    """A signal ended the run. The message says how the files were left."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        self.exit_code = 128 + number  # as a shell reports it


@contextmanager
def held_signals() -> Iterator[list[int]]:
    """Gives the signals that have come so far. The caller must act on them."""
    received: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler, or is interrupted
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # What is ignored, as under nohup, stays so. None is a handler that Python could not put back.
                if (before := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    stack.callback(signal.signal, number, before)
                    signal.signal(number, lambda came, _: received.append(came))
        stack.enter_context(_console_held(received))
        yield received


if sys.platform == "win32":
    import ctypes

    _CTRL_CLOSE_EVENT = 2  # logoff and shutdown are above it

    @contextmanager
    def _console_held(received: list[int]) -> Iterator[None]:
        """Windows ends the process once a closing console's handler returns, so ours waits for the rollback."""
        done = threading.Event()

        def wait(event: int) -> bool:
            if event >= _CTRL_CLOSE_EVENT:
                received.append(signal.SIGBREAK)
                done.wait()
            return False

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(wait)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)

else:

    @contextmanager
    def _console_held(received: list[int]) -> Iterator[None]:
        """A closed terminal sends SIGHUP."""
        yield
