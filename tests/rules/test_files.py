"""1789, 1306, 1323, file-name and checksum."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, Application, Study, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import found, line_at, only, rewrite, swap


def test_left_out_leaf(app):
    app.add(trial(report(5), report(5, "amendment.pdf").but(referenced=False)))
    finding = only("1789")
    assert (finding.study, finding.section) == ("S1", "5.3.5.1")
    assert "amendment.pdf" in line_at(finding) and "stf-s1.xml" in finding.fix


@pytest.mark.parametrize(
    ("section", "exempt"), [("4.3", 1), ("5.2", 1), ("5.3.6", 1), ("5.4", 1), ("4.2.1.1", 0), ("5.3.7", 0)]
)
def test_sections_without_stfs(app, section, exempt):
    app.add(Study("", section, [report(int(section[0]))], stf=False))
    assert found() == ([] if exempt else ["1789/no-stf"])


def test_a_replacement_needs_its_own_reference_and_a_delete_does_not(app):
    app.add(trial(report(5), report(5, "b.pdf")))
    app.add(trial(report(5).replacing("0001"), report(5, "b.pdf").deleting("0001"), stf=False))
    assert (only("1789").sequence, only("1789").study) == ("app/0002", "S1")


@pytest.mark.parametrize(
    ("name", "expected"),
    [("m5/Thumbs.db", ["1306/stray-file"]), ("m5/.gitkeep", ["warn 1306/git-file"]), ("util/style/a.xsl", [])],
)
def test_file_without_a_leaf(app, name, expected):
    put(app.add(trial(report(5))) / name, b"")
    assert found() == expected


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


def test_dataset_outside_the_layout(app):
    app.add(tox(report(), simplified().but(path="m4/datasets/ts.xpt")))
    assert found() == ["warn file-name/dataset-folder"]


@pytest.mark.parametrize("name", ["index.xml", "m1/us/us-regional.xml", "m4/4232/s1/stf-s1.xml"])
def test_converted_line_endings_are_recognized(app, name):
    rewrite(app.add(tox(report(), simplified())) / name, "\n", "\r\n")
    assert only("checksum").reason == "line-endings"
    assert "* -text" in only("checksum").fix


def test_documents_are_hashed_only_on_request(app):
    sequence = app.add(tox(report(), report(name="large.pdf"), simplified()))
    (sequence / report(name="large.pdf").path).write_bytes(bytes(9 << 20))
    rewrite(sequence / simplified().path, OLD, "2014-10-27")
    assert "ts.xpt" in only("checksum").message
    named = [f.message.split()[3].rpartition("/")[2] for f in trc_hooks.check(checksums=True).findings]
    assert named == ["large.pdf", "ts.xpt"]


def test_index_md5_as_tools_write_it(app):
    path = app.add() / "index-md5.txt"
    path.write_bytes(f"{path.read_text().upper()} *index.xml\r\n".encode("utf-16"))
    assert found() == []
    path.unlink()
    assert found() == ["warn checksum/wrong-checksum"]
