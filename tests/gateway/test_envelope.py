from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, form, report, tox
from tests.support import commit, configure, found, judged, line_at, only, swap

NUMBER = "0002</sequence-number>"


@pytest.mark.parametrize(
    ("old", "new", "expected", "on_line"),
    [
        (NUMBER, "0003</sequence-number>", ["envelope/not-the-folders"], "0003"),
        (NUMBER, "0001</sequence-number>", ["envelope/not-the-folders", "envelope/number-used"], "0001"),
        (NUMBER, "two</sequence-number>", ["envelope/sequence-number"], "two"),
        (NUMBER, "</sequence-number>", ["envelope/sequence-number"], "sequence-number"),
        (">123456<", ">12345<", ["envelope/application-number", "warn envelope/other-application"], "12345"),
        (">123456<", ">654321<", ["warn envelope/other-application"], "654321"),
        ("fdaat1", "fdaat3", ["warn envelope/other-application"], "fdaat3"),
        ("fdast1", "fdast9", ["warn envelope/submission-type"], "fdast9"),
        ("fdast1", "fdast77", ["warn envelope/submission-type"], "fdast77"),
        ("fdasst4", "fdasst7", ["warn envelope/submission-type"], "fdasst7"),
        ("<admin>", "<admin>", [], ""),
        (NUMBER, f" {NUMBER}", [], ""),
    ],
)
def test_the_second_sequence(app, old, new, expected, on_line):
    app.add()
    app.add(regional_edit=swap(old, new))
    assert found() == found("app/0002") == expected
    for finding in trc_hooks.check().findings:
        assert on_line in line_at(finding) and finding.fda_code is None
        assert finding.severity == "error" or "FDA may reject" in finding.message


def test_the_folders_digits(app):
    Application(Path("nda222222")).add(regional_edit=swap("222222", "123456"))
    assert 'folder has "222222"' in only("envelope").message


def test_the_retired_dtd_is_sound_as_history(app):
    app.add(regional_edit=swap("<fda-regional:fda-regional ", '<fda-regional:fda-regional dtd-version="2.01" '))
    app.add()
    assert found() == ["envelope/retired-dtd"] and "submitted-through" in only("envelope").fix
    configure("applications: {app: {submitted-through: 1}}")
    assert found() == []


def test_a_v4_unit_may_not_reuse_a_v3_number(app):
    app.add()
    V4Application(app.folder).add(number="1")
    assert "envelope/number-used" in found() and judged() == ["app/0001", "app/1"]


def test_a_repositorys_top_folder_may_have_any_name(app, monkeypatch):
    monkeypatch.chdir(app.add().rename("clone"))
    commit()
    assert found() == [] and 'in a folder named "0001"' in trc_hooks.check().notes[0]


def test_fdas_number_is_that_of_the_sequences_version(app):
    app.add(tox(report()))
    V4Application(Path("new")).add(tox(report()))
    assert [finding.fda_code for finding in trc_hooks.check().findings] == ["1734", "US-eCTD4-516"]


def test_a_draft_needs_its_number_only_when_it_is_sent(app):
    app.add(forms=[form()]).rename("app/draft")
    assert found() == [] and found(final=True) == ["envelope/not-the-folders"]
