"""The second process may fail or be interrupted, and must then neither lose a result nor stay behind."""

import errno
import os
import signal
import sys
import time

import pytest

from trc_hooks.support.forked import can_fork, meanwhile

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="only there is the work shared"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning"),  # the test runner's threads
]


def test_the_copy_does_the_work():
    with meanwhile(lambda: (os.getpid(), "x" * 1_000_000)) as result:
        worker, text = result()
    assert worker != os.getpid() and len(text) == 1_000_000


@pytest.mark.parametrize("failure", ["killed", "interrupted", "cut short"])
def test_the_original_steps_in(failure):
    original = os.getpid()

    def work():
        if os.getpid() == original:
            return "done here"
        if failure == "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        if failure == "interrupted":
            raise KeyboardInterrupt
        return ["x" * 1_000_000, lambda: "cannot be pickled"]

    with meanwhile(work) as result:
        assert result() == "done here"


def test_no_further_process_is_allowed(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, "too many processes")

    monkeypatch.setattr(os, "fork", refuse)
    with meanwhile(os.getpid) as result:
        assert result() == os.getpid()


def test_an_interruption_ends_the_copy(monkeypatch):
    children, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[0])
    with pytest.raises(KeyboardInterrupt), meanwhile(lambda: time.sleep(600)):
        raise KeyboardInterrupt
    with pytest.raises(ChildProcessError):
        os.waitpid(children[0], os.WNOHANG)


def test_one_core_is_not_shared(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    assert not can_fork()
