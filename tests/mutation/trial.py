"""Runs the tests against one planted fault, in a forked process, so that no file on disk is changed."""

import inspect
import os
import resource
import signal
import subprocess
import sys
import tempfile
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType

from _pytest.runner import runtestprotocol

OPTIONS = ("--assert=plain", "--capture=sys", "-p", "no:cacheprovider", "-p", "no:terminal", "-o", "addopts=")
_SECONDS_FOR_A_TEST, _MEMORY = 3, 2 << 30  # a fault can make a loop endless


def scratch_folder():
    """The tests write many small files, which is much quicker in memory."""
    return tempfile.TemporaryDirectory(
        dir="/dev/shm" if os.path.isdir("/dev/shm") else None, ignore_cleanup_errors=True
    )


def _module(path):
    return import_module(path.removesuffix(".py").replace("/", "."))


def _stop(*_):
    raise TimeoutError


def passes(test, next_test=None):
    test.config.option.tbstyle = "no"  # describing a failure takes longer than the test
    return not any(report.failed for report in runtestprotocol(test, log=False, nextitem=next_test))


def lines_run_by(test, paths):
    """Runs a test without any fault, and returns the paths and lines that it executes in these modules."""
    by_file, lines = {_module(path).__file__: path for path in paths}, set()
    for path in paths:
        _clear_caches(_module(path))

    def trace(frame, event, _):
        if path := by_file.get(frame.f_code.co_filename):
            lines.add((path, frame.f_lineno))
            return trace
        return None

    sys.settrace(trace)
    try:
        if not passes(test):
            raise SystemExit(f"{test.nodeid} fails without any fault. Mend it first.")
    finally:
        sys.settrace(None)
    return lines


def _clear_caches(module):
    for value in vars(module).values():
        if hasattr(value, "cache_clear"):
            value.cache_clear()


def _replace_functions(namespace, code):
    """Gives the functions and methods that already exist the code that was compiled from the changed source."""
    for new in (each for each in code.co_consts if isinstance(each, CodeType) and each.co_name in vars(namespace)):
        old = vars(namespace)[new.co_name]
        if inspect.isclass(old):
            _replace_functions(old, new)
        else:
            function = inspect.unwrap(getattr(old, "fget", None) or getattr(old, "func", old))
            function.__code__ = new


def first_failure_in_function(path, source, tests):
    """Returns the id of the first of the collected tests that fails, or None. Fork before you call it."""
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGALRM, _stop)
    module = _module(path)
    _replace_functions(module, compile(source, module.__file__, "exec"))
    _clear_caches(module)
    with scratch_folder() as folder:
        for test, next_test in zip(tests, [*tests[1:], None], strict=False):
            test.config._tmp_path_factory._basetemp = Path(folder)
            signal.alarm(_SECONDS_FOR_A_TEST)
            if not passes(test, next_test):
                return test.nodeid
    return None


def first_failure_after_import(path, source, test_files):
    """The same for a fault outside a function, which takes effect only in a new interpreter.

    Raises ImportError if the fault keeps the module from being imported at all.
    """
    command = [sys.executable, "-m", __name__, path, *test_files]
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        raise ImportError(done.stderr)
    return done.stdout.strip() or None


class _PrintFirstFailure:
    def pytest_runtestloop(self, session):
        print(next((test.nodeid for test in session.items if not passes(test)), ""), file=sys.__stdout__)
        return True


if __name__ == "__main__":
    import pytest

    path, source, usual = sys.argv[1], sys.stdin.buffer.read(), SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, loader.path, "exec") if Path(loader.path) == Path(path).resolve() else usual(loader, name)
    )
    _module(path)
    import_module("trc_hooks.rules").all_rules()
    with scratch_folder() as folder:
        pytest.main([*OPTIONS, f"--basetemp={folder}", *sys.argv[2:]], [_PrintFirstFailure()])
