"""Holds back requests to stop, so that none can land between two steps of a repair or of its rollback."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_SIGNAL_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


class StoppedBySignal(KeyboardInterrupt):
    """Raised when a signal ended the run. The message says how the files were left."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        self.exit_code = 128 + number  # as a shell reports it


@contextmanager
def defer_signals() -> Iterator[list[int]]:
    """Collects signals to stop in the list that it yields, instead of acting on them. The caller must act on them."""
    received: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # only it is interrupted, or may set handlers
            for number in (getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)):
                # What is ignored, as under nohup, stays so. None is a handler that Python could not put back.
                if (old_handler := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    stack.callback(signal.signal, number, old_handler)
                    signal.signal(number, lambda number, _: received.append(number))
        stack.enter_context(_defer_console_close(received))
        yield received


if sys.platform == "win32":
    import ctypes

    _CTRL_CLOSE_EVENT = 2  # logoff and shutdown are above it

    @contextmanager
    def _defer_console_close(received: list[int]) -> Iterator[None]:
        """Keeps a closing console from ending the process until the block is left, and records it in `received`.

        Windows ends the process once the console's handler returns, so ours waits for the rollback.
        """
        done = threading.Event()

        def on_console_event(event: int) -> bool:
            """Records a closing console as SIGBREAK and waits for the repair to end. Other events are passed on."""
            if event >= _CTRL_CLOSE_EVENT:
                received.append(signal.SIGBREAK)
                done.wait()
            return False

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            done.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)

else:

    @contextmanager
    def _defer_console_close(received: list[int]) -> Iterator[None]:
        """Does nothing, since outside Windows a terminal that closes sends SIGHUP."""
        yield
