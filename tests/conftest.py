import io
import os
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.builder import Application
from trc_hooks.cli.main import main

_OUTSIDE = ("GITHUB_", "GITLAB_", "CI_", "PRE_COMMIT", "INPUT_", "GIT_DIR", "GIT_INDEX", "GIT_WORK", "GIT_CONFIG")


@pytest.fixture(autouse=True, scope="session")
def own_environment(tmp_path_factory):
    """Neither the user's git settings nor the CI system that runs the tests may reach them."""
    settings = tmp_path_factory.mktemp("git") / "config"
    settings.write_text("[user]\nname = Test\nemail = test@example.com\n[core]\nlongpaths = true\n[gc]\nauto = 0\n")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(_OUTSIDE)]:
            patch.delenv(name)
        patch.setenv("GIT_CONFIG_GLOBAL", str(settings))
        patch.setenv("GIT_CONFIG_NOSYSTEM", "1")
        patch.setenv("TRC_HOOKS_DEBUG", "1")  # a crash fails a test instead of becoming a finding
        patch.setenv("COLUMNS", "10000")  # so that a test finds a sentence on one line
        yield


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    folder = tmp_path / "work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def app():
    """An NDA whose folder's name says nothing of its type."""
    return Application(Path("app").resolve())


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        capsys.readouterr()
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def type_in(monkeypatch, capsys):
    """Makes the streams look like a terminal, at which someone types this text."""

    def type_text(text):
        keyboard = io.StringIO(text)
        keyboard.isatty = lambda: True
        monkeypatch.setattr(sys, "stdin", keyboard)
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        monkeypatch.setenv("NO_COLOR", "1")

    return type_text
