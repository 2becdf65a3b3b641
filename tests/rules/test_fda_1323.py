"""1323: every leaf has its file."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, File, report, simplified, tox, trial
from tests.builder.parts import put
from tests.builder.v3 import stf_path
from tests.support import findings, found, only, swap


def test_leaves_of_us_regional(app):
    leaf = '<leaf ID="c" operation="new" xlink:href="cover.pdf"><title>Cover</title></leaf>'
    sequence = app.add(
        regional_edit=swap(
            "</admin>", f"</admin><m1-regional><m1-2-cover-letters>{leaf}</m1-2-cover-letters></m1-regional>"
        )
    )
    assert only("1323").path == "app/0001/m1/us/us-regional.xml"
    put(sequence / "m1/us/cover.pdf", b"")
    assert found() == []


@pytest.mark.parametrize(
    ("href", "expected"),
    [
        (" ./m5/reports/s1/a b.pdf ", []),
        ("../0001/m5/reports/s1/a b.pdf", []),
        ("m5\\reports\\s1\\a b.pdf", ["warn file-name/inexact-href"]),
        ("m5/Reports/s1/A B.pdf", ["warn file-name/inexact-href"]),
        ("m5/reports/s1/a%20b.pdf", ["warn file-name/inexact-href"]),
        ("m5/reports/s1", ["1306/stray-file", "1323/file-missing"]),
        ("", ["1306/stray-file", "1323/file-missing"]),
        ("../../../a.pdf", ["1306/stray-file", "backbone/escapes"]),
        ("C:\\docs\\a.pdf", ["1306/stray-file", "backbone/escapes"]),
        ("/a.pdf", ["1306/stray-file", "backbone/escapes"]),
    ],
)
def test_href(app, href, expected):
    app.add(trial(report(5, "a b.pdf").but(href=href)))
    assert found() == expected


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("../0001", []),
        ("../../other/0001", []),
        ("../0003", ["1323/file-missing"]),
        ("../0009", ["1323/file-missing"]),
        ("../drafts", ["1323/file-missing"]),
        ("../0000", ["? history/absent-history"]),
        ("../../absent/0001", ["? history/absent-history"]),
    ],
)
def test_href_into_another_sequence(app, where, expected):
    Application(Path("other")).add(trial(report(5)))
    app.add(trial(report(5)))
    app.add(trial(report(5).but(href=f"{where}/{report(5).path}", written=False)))
    app.add(trial(report(5)))
    put(Path("app/drafts", report(5).path), b"")
    assert found() == expected


@pytest.mark.parametrize("new", ["m5/reports/s1/csr.pdf", "m5/report.pdf", "m5/reports/s1/report.docx"])
def test_a_renamed_file(app, new):
    sequence = app.add(trial(report(5), report(5, "other.pdf")))
    (sequence / report(5).path).rename(sequence / new)
    assert f"may have been renamed to {new}" in only("1323").message


def test_a_delete_leaf_needs_no_file(app):
    app.add(trial(report(5)))
    app.add(trial(report(5).deleting("0001")))
    assert found() == []


@pytest.mark.parametrize(
    ("href", "cause"),
    [
        ("", "names no file"),
        ("m5/gone.pdf", "m5/gone.pdf is missing"),
        ("../drafts/a.pdf", "lies in no sequence"),
        ("../0002/a.pdf", "lies in a later sequence"),
    ],
)
def test_the_message_says_why_the_file_is_absent(app, href, cause):
    app.add(trial(report(5).but(href=href, written=False)))
    assert cause in only("1323").message and "renamed" not in only("1323").message


@pytest.mark.parametrize(
    ("missing", "strays", "guesses"),
    [
        (["a/x.pdf", "a/y.pdf"], ["b/y.pdf", "b/X.PDF"], ["b/X.PDF", "b/y.pdf"]),
        (["a/x.pdf", "b/y.pdf"], ["a/1.pdf", "b/2.pdf"], ["a/1.pdf", "b/2.pdf"]),
        (["a/x.pdf", "a/y.txt"], ["a/1.pdf", "a/2.txt", "b/3.pdf", "b/4.txt"], ["a/1.pdf", "a/2.txt"]),
        (["a/x.pdf", "a/y.pdf"], ["a/x.doc", "a/y.doc"], ["a/x.doc", "a/y.doc"]),
        (["a/x.pdf", "a/y.pdf"], ["b/x.pdf", "c/z.pdf"], ["b/x.pdf", "c/z.pdf"]),
        (["a/x.pdf"], ["b/x.pdf", "a/z.pdf"], ["b/x.pdf"]),
        (["a/x.pdf"], ["b/1.pdf", "b/2.pdf"], [None]),
        (["a/x.pdf", "a/y.pdf"], ["b/1.pdf"], [None, None]),
        (["a/x.pdf"], ["b/1.txt"], [None]),
    ],
)
def test_a_new_name_is_suggested_only_if_one_file_fits(app, missing, strays, guesses):
    sequence = app.add(trial(*(File(f"m5/{path}", "synopsis", written=False) for path in missing)))
    for path in strays:
        put(sequence / "m5" / path, b"x")
    suggested = (each.message.partition("renamed to m5/")[2].partition(",")[0] for each in findings("1323"))
    assert [name or None for name in suggested] == guesses


def test_a_file_of_an_earlier_sequence_was_not_renamed_into_this_one(app):
    app.add()
    put(app.add(trial(report(5).but(href="../0001/m5/a.pdf", written=False))) / "m5/b.pdf", b"x")
    assert "renamed" not in only("1323").message


def test_a_missing_stf_leaves_its_study_without_a_verdict(app):
    (app.add(tox(report(), simplified())) / stf_path(tox())).unlink()
    assert trc_hooks.check(select=["1734"]).exit_code == 2
