"""What the zip holds, and how it is made."""

import re
import sys
import zipfile

import pytest

from tests.support import PROJECT, copy_project, linux_only, must
from tests.windows_download import machine
from trc_hooks import __version__

if sys.version_info >= (3, 11):
    import tomllib
else:
    tomllib = pytest.importorskip("tomli")

# The build tool, and what only an older Python needs.
NOT_SHIPPED = {"flit-core", "typing-extensions"}


def pins(path):
    return dict(re.findall(r"(?m)^([\w-]+)==([\w.]+)", (PROJECT / path).read_text()))


SHIPPED = pins(".ci/download/libraries.txt")


@pytest.fixture(scope="module")
def files(download):
    with zipfile.ZipFile(download) as archive:
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}


def test_the_libraries_are_the_projects():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    assert {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]} <= SHIPPED.keys()
    pinned = pins(".ci/requirements.txt")
    wanted = {name: version for name, version in pinned.items() if name not in NOT_SHIPPED}
    assert wanted == SHIPPED
    assert pins(".ci/download/tools.txt")["flit-core"] == pinned["flit-core"]


def test_the_stand_in_is_the_python_of_the_other_windows_tests():
    assert (PROJECT / ".ci/download/stand-in.txt").read_text().splitlines()[-1] in (PROJECT / ".ci/windows").read_text()


def test_its_name_size_and_top_folder(download, files):
    assert download.name == f"trc-hooks-{__version__}-windows.zip" and download.stat().st_size < 30 << 20
    top = {"trc-hooks.exe", machine.DROP, "Start here.txt", "libraries", "licences", "python"}
    assert {name.partition("/")[0] for name in files} == top


def test_every_library_comes_with_its_licence(files):
    held = {match.groups() for name in files if (match := re.match(r"libraries/(\w+)-(.+?)\.dist-info/", name))}
    assert {name.lower().replace("_", "-"): version for name, version in held} == SHIPPED | {"trc-hooks": __version__}
    licensed = {name.split("/")[1] for name, data in files.items() if name.startswith("licences/") and len(data) > 500}
    assert licensed == {*SHIPPED, "cpython", "distlib"}
    assert b"LESSER GENERAL PUBLIC LICENSE" in files["licences/inflate64/COPYING"]


def test_every_module_has_bytecode_that_holds_no_time(files):
    modules = [name for name in files if name.endswith(".py")]
    compiled = [re.sub(r"([^/]+)\.py$", r"__pycache__/\1.cpython-311.pyc", name) for name in modules]
    assert {files[name][4] for name in compiled} == {0b11}  # by hash, and checked


def test_the_text_page_says_how_to_start_and_which_python_it_is(files, install):
    page = " ".join(files["Start here.txt"].decode("ascii").split())
    version = machine.run(install / "python/python.exe", "-IB", "--version").said.removeprefix("Python ")
    assert machine.DROP in page and f"CPython {version}" in page
    assert ("third party's copy" in page) != ("the embeddable build from python.org" in page)


@linux_only
def test_two_builds_give_the_same_bytes(download, files, here):
    """The second is made later, in another folder, from files with other permissions."""
    project = copy_project(here / "elsewhere")
    (project / ".venv-download").mkdir()
    if (PROJECT / ".venv-download").is_dir():
        for part in (PROJECT / ".venv-download").iterdir():
            (project / ".venv-download" / part.name).symlink_to(part)
    if b"not a release" not in files["Start here.txt"]:
        pytest.skip("building a release needs python.org")
    must("chmod", "-R", "go-rwx", project / "trc_hooks")
    must("bash", project / ".ci/windows-download", env={"TZ": "Asia/Tokyo", "PIP_NO_INDEX": "1"})
    again = project / "dist" / download.name
    with zipfile.ZipFile(again) as archive:
        assert [name for name in archive.namelist() if files.get(name.partition("/")[2]) != archive.read(name)] == []
    is_same = again.read_bytes() == download.read_bytes()
    assert is_same
