"""How a release takes CPython. A file on disk stands in for python.org."""

import hashlib
import importlib

import pytest

from tests.support import PROJECT


@pytest.fixture
def cpython(monkeypatch, here):
    monkeypatch.syspath_prepend(PROJECT / ".ci")
    module = importlib.import_module("download.cpython")
    (here / "embed.zip").write_bytes(importlib.import_module("download.archives").packed({"python.exe": b"MZ"}))
    monkeypatch.setattr(module, "URL", (here / "embed.zip").as_uri())
    monkeypatch.setattr(module, "cached", dict)
    return module


def test_the_pinned_file_is_taken(cpython, monkeypatch, here):
    monkeypatch.setattr(cpython, "SHA256", hashlib.sha256((here / "embed.zip").read_bytes()).hexdigest())
    files, origin = cpython.official()
    assert files.keys() == {"python.exe", "python311._pth"} and "from python.org" in origin


def test_another_file_stops_the_build(cpython):
    with pytest.raises(SystemExit, match="is pinned"):
        cpython.official()


def test_no_file_stops_the_build(cpython, here):
    (here / "embed.zip").unlink()
    with pytest.raises(SystemExit, match="could not be downloaded"):
        cpython.official()
