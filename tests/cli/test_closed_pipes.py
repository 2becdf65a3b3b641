"""A reader that has gone, like `head` or a closed pager, changes no exit code and causes no traceback."""

import os
import subprocess

import pytest

from tests.builder import report, tox
from tests.support import COMMAND


@pytest.mark.parametrize(
    ("closed", "arguments", "code"),
    [
        ("stdout", ["check"], 1),
        ("stdout", ["check", "--ignore=1734"], 0),
        ("stdout", ["check", "--ignore=1734", "--format=json"], 0),
        ("stdout", ["--help"], 0),
        ("stderr", ["check", "nowhere"], 2),
        ("stderr", ["check", "--no-such-option"], 2),
    ],
)
def test_the_exit_code_stands(app, monkeypatch, closed, arguments, code):
    app.add(tox(report()))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, closed: writer}
    done = subprocess.run([*COMMAND, *arguments], check=False, timeout=60, **streams)
    os.close(writer)
    assert (done.returncode, done.stderr if closed == "stdout" else done.stdout) == (code, b"")
