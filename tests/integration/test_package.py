"""Installed away from the checkout, with the dependencies that pip chooses."""

import re
import sys
from pathlib import Path

import pytest

from tests.support import PROJECT, blocks, clone, commit, copy_project, must, run
from trc_hooks import __version__


def wheel(source):
    must(sys.executable, "-m", "build", "--outdir=dist", source)
    return next(Path("dist").glob("*.whl"))


def git_url(source):
    return f"git+{source.as_uri()}@{commit(source)}"


def names(requirements):
    return {re.sub("[-_]", "", name.lower()) for name in re.findall(r"^([\w-]+)==[^;\n]+$", requirements, re.MULTILINE)}


@pytest.mark.parametrize("made", [wheel, git_url])
def test_it_runs(made):
    must(sys.executable, "-m", "venv", "own")
    must("own/bin/pip", "install", made(copy_project(Path("../source").resolve())))
    done = run("own/bin/trc-hooks", "check", PROJECT / "examples/failing", "--html=page.html", "--junit=junit.xml")
    assert done.returncode == 1 and "REJECT: 1 of 1" in done.stdout
    assert "TOX-101" in Path("page.html").read_text() and "TOX-101" in Path("junit.xml").read_text()
    assert next(Path("own").rglob("trc_hooks/py.typed")).is_file()
    pinned = names((PROJECT / ".ci/requirements.txt").read_text())
    assert names(must("own/bin/pip", "freeze")) - {"inflate64"} == pinned - {"flitcore"}


def test_the_readmes_first_command_gives_a_verdict_on_a_fresh_clone():
    source = copy_project(Path("../source").resolve())
    commit(source)
    assert "PASS: " in must("bash", "-c", blocks("README.md", "sh")[0], cwd=clone(source, "fresh"))


def test_the_files_of_a_release():
    source = copy_project(Path("../source").resolve())
    wrong = run("bash", ".ci/release-files", "v0.0.1", cwd=source)
    assert wrong.returncode == 1 and f"the version is {__version__}" in wrong.stdout
    must("bash", ".ci/release-files", f"v{__version__}", cwd=source)
    checked = must("sha256sum", "--check", "SHA256SUMS", cwd=source / "dist/release").splitlines()
    assert sorted(checked) == [
        f"trc-hooks-{__version__}-windows.zip: OK",
        f"trc_hooks-{__version__}-py3-none-any.whl: OK",
    ]
