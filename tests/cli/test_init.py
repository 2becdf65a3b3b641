import re
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, report, tox
from tests.support import commit, configure, found, git, judged, rewrite, snapshot


def answer(*settings):
    path = Path(".trc.yaml")
    path.write_text(re.sub(rf"# ({'|'.join(settings)}):", r"\1:", path.read_text("utf-8")), "utf-8")


@pytest.fixture
def shelf(app):
    app.add(tox(report()))
    app.add()
    Application(Path("Études 2/ind #1"), "ind").add(number="0007")
    V4Application(Path("new"), "bla").add()
    commit()


def test_it_decides_nothing_for_the_user(shelf, cli):
    before, ran = trc_hooks.check(), cli("init")
    assert ran.code == 0 and trc_hooks.check() == before
    for said in ("Found app: NDA, 2 sequences.", "ind #1: IND", "Found new: BLA", "id: trc-check", "uses:", "include:"):
        assert said in ran.out
    assert Path(".trc.yaml").read_text("utf-8").count("# commercial: true") == 1


def test_every_offered_setting_works(shelf, cli):
    cli("init")
    answer("center", "commercial", "partial-history", "study-id-mismatch", "exclude")
    assert {(s.center, s.assumptions) for s in trc_hooks.check().sequences} == {("cder", ())}
    rewrite(".trc.yaml", "center: cder", "center: cber")
    assert "cber" in {s.center for s in trc_hooks.check().sequences}
    every_sequence = judged()
    answer("submitted-through")
    assert judged() == every_sequence, "no value is offered, since the newest sequence is usually the draft"
    rewrite(".trc.yaml", "  submitted-through:", "  submitted-through: 9999")
    assert judged() == [] and found() == []


def test_git_stops_converting_the_sequences(shelf, cli):
    cli("init")
    paths = ["app/0001/index.xml", "Études 2/ind #1/0007/index.xml", "new/1/sha256.txt", "notes.txt"]
    states = [line.rpartition(" ")[2] for line in git("check-attr", "text", *paths).splitlines()]
    assert states == ["unset", "unset", "unset", "unspecified"]


def test_it_overwrites_nothing_and_can_run_twice(shelf, cli, monkeypatch, here):
    configure("center: cber")
    Path(".gitattributes").write_bytes(b"* text=auto\r\n*.pdf binary")
    monkeypatch.chdir("app")
    cli("init")
    once = snapshot(here)
    assert once[".trc.yaml"] == b"center: cber"
    assert once[".gitattributes"].startswith(b"* text=auto\r\n*.pdf binary\r\n# eCTD")
    assert cli("init").code == 0 and snapshot(here) == once


@pytest.mark.parametrize(("path", "said"), [("app/0001", "in a sequence"), ("empty", "no eCTD"), ("x", "not a folder")])
def test_the_wrong_place(shelf, cli, path, said):
    Path("empty").mkdir()
    before, ran = snapshot(), cli("init", path)
    assert ran.code == 2 and said in ran.err and snapshot() == before
