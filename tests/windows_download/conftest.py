import os
import shutil
import zipfile
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import pytest

from tests.support import PROJECT, snapshot
from tests.windows_download import machine


@pytest.fixture(scope="session")
def download():
    if not os.environ.get("TRC_HOOKS_DOWNLOAD"):
        pytest.fail("Set TRC_HOOKS_DOWNLOAD to the zip, or run: bash .ci/windows-download-test", pytrace=False)
    return PROJECT / os.environ["TRC_HOOKS_DOWNLOAD"]


@pytest.fixture(scope="session")
def install(download, tmp_path_factory):
    """Unpacked under an awkward name. No test may leave a trace in it."""
    target = tmp_path_factory.mktemp("in") / "R&D 100%OS% é"
    with zipfile.ZipFile(download) as archive:
        archive.extractall(target)
    (folder,) = target.iterdir()
    before = snapshot(folder)
    with (
        pytest.MonkeyPatch.context() as patch,
        nullcontext() if machine.NATIVE else machine.wine_prefix(tmp_path_factory.mktemp("wine"), patch),
    ):
        yield folder
    after = snapshot(folder)
    assert [name for name in before.keys() | after.keys() if before.get(name, 0) != after.get(name, 0)] == []


@pytest.fixture(scope="session")
def recorder(install, tmp_path_factory):
    return machine.make_recorder(install, tmp_path_factory.mktemp("browser") / "browser.exe")


@pytest.fixture
def exe(install):
    return partial(machine.run, install / "trc-hooks.exe")


@pytest.fixture
def worksheets(tmp_path):
    return tmp_path / "worksheets"


@pytest.fixture
def opened(tmp_path):
    return tmp_path / "opened.log"


@pytest.fixture
def drop(install, recorder, worksheets, opened, monkeypatch):
    for name, path in {"TRC_HOOKS_WORKSHEETS": worksheets, "TRC_HOOKS_BROWSER": recorder, "OPENED": opened}.items():
        monkeypatch.setenv(name, machine.spelt(path))
    return partial(machine.run, install / machine.DROP, cwd=install)


@pytest.fixture
def examples(here):
    return Path(shutil.copytree(PROJECT / "examples", here / "examples"))
