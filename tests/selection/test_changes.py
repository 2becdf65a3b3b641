"""A change that can turn a verdict selects the sequence, wherever the change lies."""

import os
from pathlib import Path

import pytest

from tests.builder import Application, V4Application, report, simplified, tox, ts_bytes
from tests.support import commit, found, git, judged, posix_only, stage
from trc_hooks.sources.git import Git

TS = Path("app/0001", simplified().path)


def selected(**options):
    """The same from the index and from the commit."""
    stage()
    staged = found(staged=True, **options)
    commit()
    assert found(since="HEAD~1", **options) == staged
    return staged


@pytest.mark.parametrize("before", ["applications: {app: {commercial: false}}", None])
def test_the_named_settings(before):
    Application(Path("app"), "ind").add(tox(report()))
    if before:
        Path("settings.yaml").write_text(before)
    commit()
    Path("settings.yaml").write_text("center: cder")
    assert selected(config="settings.yaml") == ["1734/ts-missing"]


def test_staged_settings_count_not_those_on_disk():
    Application(Path("app"), "ind").add(tox(report()))
    Path("settings.yaml").write_text("applications: {app: {commercial: false}}")
    commit()
    Path("settings.yaml").write_text("center: cder")
    stage()
    git("restore", "--source=HEAD", "settings.yaml")
    assert found(staged=True, config="settings.yaml") == ["1734/ts-missing"]


def link(path, target):
    path.symlink_to(os.path.relpath(target, path.parent))


@posix_only
@pytest.mark.parametrize("layout", ["file", "chain", "folder"])
@pytest.mark.parametrize("index", [(), ("--split-index",), ("--index-version=4",)])
def test_the_target_of_a_link(app, layout, index):
    app.add(tox(report(), simplified()))
    TS.parent.rename("store")
    if layout == "folder":
        link(TS.parent, "store")
    else:
        TS.parent.mkdir()
        link(Path("latest"), "store")
        link(TS, "store/ts.xpt" if layout == "file" else "latest/ts.xpt")
    commit()
    git("update-index", *index)
    Path("store/ts.xpt").write_bytes(ts_bytes(study="OTHER"))
    assert "1734/study-id-mismatch" in selected()


@posix_only
def test_the_target_of_linked_settings(app):
    app.add(tox(report()))
    Path("shared.yaml").write_text("exclude: [app]")
    link(Path(".trc.yaml"), "shared.yaml")
    commit()
    Path("shared.yaml").write_text("center: cder")
    assert selected() == ["1734/ts-missing"]


@posix_only
@pytest.mark.parametrize("sparse", [False, True])
def test_the_quick_search_for_links_agrees_with_the_listing(app, here, sparse):
    app.add()
    commit()
    link(Path("app/latest"), "app/0001")
    commit()
    if sparse:
        git("sparse-checkout", "set", "--sparse-index", "elsewhere")
    assert "120000" in git("ls-files", "--stage") and Git.for_path(here.as_posix()).index_may_hold_links()


def test_an_intent_to_add_whose_file_is_gone(app):
    app.add(tox(report(), simplified()))
    commit()
    path = f"app/0001/{report().path}"
    git("rm", "--cached", path)
    git("add", "-N", path)
    os.remove(path)
    assert found(staged=True) == ["1323/file-missing"]


@pytest.mark.parametrize("href", ["../../ind 1/0001/{}", "..\\..\\IND%201/0001/{}"])
def test_a_sibling_that_reuses_the_changed_file(app, href):
    first = Application(Path("ind 1"), "dmf").add(tox(simplified()))
    Application(Path("unrelated")).add(tox(report()))
    app.add(tox(report(), simplified().but(href=href.format(simplified().path), written=False)))
    commit()
    (first / simplified().path).write_bytes(ts_bytes(study="OTHER"))
    assert "1734/study-id-mismatch" in selected()
    assert judged(since="HEAD~1") == ["app/0001", "ind 1/0001"]


def test_a_v4_sibling_that_reuses_the_changed_document():
    first = V4Application(Path("dmf"), "dmf").add(tox(simplified()))
    V4Application(Path("unrelated")).add(tox(report()))
    V4Application(Path("app")).add(tox(report(), simplified().but(href="dmf/1", written=False)))
    commit()
    (first / simplified().path).write_bytes(ts_bytes("2014"))
    assert "1734/start-date-invalid" in selected()
    assert judged(since="HEAD~1") == ["app/1", "dmf/1"]
