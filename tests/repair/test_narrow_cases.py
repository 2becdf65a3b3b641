"""Each remedy takes only the case that it names."""

import pytest

from tests.builder import File, dataset, package, report, trial
from tests.builder.parts import put, table
from tests.builder.study_folder import TS_VARIABLES, define_xml
from tests.support import found, only, snapshot
from trc_hooks.ectd.checksums.compare import checksums_with_other_line_endings, compute_checksum
from trc_hooks.ectd.vocabulary.versions import V3

SDTM = "m5/datasets/s1/tabulations/sdtm"
DM = dataset("sdtm", "dm.xpt").data
LISTED = {"dm": ["STUDYID"], "ex": ["STUDYID"], "ts": TS_VARIABLES}


@pytest.mark.parametrize(
    ("inner", "data", "why"),
    [
        ("backup/dm.xpt", DM, "does not lie directly"),
        ("../../old/sdtm/dm.xpt", DM, "does not lie directly"),
        ("dm.xpt", table("DM", [{"STUDYID": "S1"}] * 400)[:1001], "truncated"),
        ("dm.xpt", table("DM", [{"SUBJECT": "1"}]), "no row with a STUDYID"),
        ("DM.xpt", DM, "no name that FDA allows"),
        ("adsl.xpt", dataset("adam", "adsl.xpt").data, "stands among the SDTM datasets"),
        ("define.xml", b"to do", "define.xml"),
        ("define.xml", define_xml("adam", LISTED, stylesheet=None), "describes ADaM datasets"),
        ("define.xml", define_xml("sdtm", {"ts": TS_VARIABLES}, stylesheet=None), "does not list dm.xpt"),
    ],
    ids=range(9),
)
def test_a_file_without_a_leaf(app, declined, inner, data, why):
    put((app.add(trial(*package("sdtm", without=[inner.rpartition("/")[2].lower()]))) / SDTM / inner).resolve(), data)
    assert why in declined()


@pytest.mark.parametrize("name", ["ex.xpt", "define.xml"])
@pytest.mark.parametrize("earlier", [False, True])
def test_a_withdrawn_file_stays_out(app, declined, name, earlier):
    app.add(trial(*package("sdtm")))
    sequence = app.add(trial(report(5), dataset("sdtm", name).deleting("0001")))
    sequence = app.add(trial(report(5, "b.pdf"))) if earlier else sequence
    put(sequence / SDTM / name, dataset("sdtm", name).data)
    assert "may have withdrawn" in declined()


@pytest.mark.parametrize("new", ["Final Report.pdf", "report.v2.pdf", "é.pdf", f"{'a' * 61}.pdf"])
def test_a_new_href_must_be_allowed(app, declined, new):
    file = app.add(trial(report(5))) / report(5).path
    file.rename(file.with_name(new))
    assert "no name that FDA allows" in declined()


def test_check_offers_both_the_href_and_the_name(app):
    data = app.add(trial(*package("sdtm"))) / SDTM
    (data / "ex.xpt").rename(data / "ae.xpt")
    assert "write it as the href. Otherwise rename it to" in only("1323").fix


MIXED_PDF = b"%PDF-1.4\n\n\n\n1 0 obj\r\nendobj\nxref\n0 1\nstartxref\n28\n%%EOF\n"


@pytest.mark.parametrize(
    "file",
    [
        report(5),
        report(5).but(data=MIXED_PDF),
        report(5).but(data=b"%PDF\n" + bytes(9 << 20)),
        File("m5/datasets/s1/misc/a.xpt", data=table("A", [{"X": "1"}])[:-4] + b"\n\r\n ", tag="synopsis"),
    ],
    ids=["pdf", "mixed", "large", "dataset"],
)
def test_converted_line_endings_are_damage(app, cli, file):
    put(app.add(trial(file)) / file.path, file.data.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    before, said = snapshot(), cli("fix", "--write", "--update-checksums").out
    assert snapshot() == before and ("truncated" if file.name == "a.xpt" else "line endings were converted") in said


@pytest.mark.parametrize("size", [1, 2, 3])
def test_line_endings_are_found_across_chunks(size):
    data = b"a\r\nb\r\r\n\n\rc\r"
    unix = data.replace(b"\r\n", b"\n")
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    assert checksums_with_other_line_endings(chunks, V3) == {
        compute_checksum(unix, V3),
        compute_checksum(unix.replace(b"\n", b"\r\n"), V3),
    }


def test_every_leaf_on_a_line_is_restated(app, cli):
    again = report(5, "again.pdf").but(href=report(5).path, written=False)
    sequence = app.add(trial(report(5)), trial(again, id="S2"), edit=lambda text: text.replace("\n", ""))
    put(sequence / report(5).path, b"%PDF-1.7")
    cli("fix", "--write", "--update-checksums")
    assert found(checksums=True) == []


def test_the_likely_tags_and_the_line_to_write(app, cli):
    app.add(trial(report(5), report(5, "protocol.pdf").but(referenced=False)))
    said = cli("fix").out
    assert "The likely tags are protocol-or-amendment, study-report-body" in said
    assert '  <file-tag name="protocol-or-amendment" info-type="ich"/>\n' in said


@pytest.mark.parametrize("data", [b"", MIXED_PDF[:30], b"%PDF-1.4\n<</Linearized 1/L 900>>\n%%EOF"])
def test_a_pdf_that_has_lost_bytes_is_not_restated(app, cli, data):
    put(app.add(trial(report(5))) / report(5).path, data)
    assert "was cut short" in cli("fix", "--write", "--update-checksums").out
    assert found(checksums=True) == ["warn checksum/wrong-checksum"]


@pytest.mark.parametrize(
    ("name", "changes", "why"),
    [
        ("dm.xpt", {"data": dataset("sdtm", "dm.xpt", "S2").data}, 'STUDYID "S2"'),
        ("dm.xpt", {"data": b""}, "empty"),
        ("dm.xpt", {"path": f"{SDTM}/backup/dm.xpt"}, "folder for copies"),
        ("define.xml", {"data": b"to do"}, "not well-formed"),
    ],
)
def test_a_leaf_in_no_stf(app, declined, name, changes, why):
    app.add(trial(*package("sdtm", without=[name]), dataset("sdtm", name).but(referenced=False, **changes)))
    assert why in declined()


def test_another_studys_define_xml(app, declined):
    named = b'<Study OID="S"><GlobalVariables><StudyName>XYZ-202</StudyName></GlobalVariables>'
    data = define_xml("sdtm", LISTED, stylesheet=None).replace(b'<Study OID="S">', named)
    put(app.add(trial(*package("sdtm", without=["define.xml"]))) / SDTM / "define.xml", data)
    assert 'is for the study "XYZ-202"' in declined()


def test_a_start_date_that_is_not_needed_is_pointed_out(app, cli):
    app.add(trial(*package("sdtm")))
    assert 'The start date of study "S1" was not used' in cli("fix", "--start-date=S1=2014-10-26").out
