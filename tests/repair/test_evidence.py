"""A repair needs evidence in the files, or the user's word."""

import re
import shutil
from pathlib import Path

import pytest

from tests.builder import NEW, OLD, File, dataset, legacy, package, report, simplified, tox, trial, ts_bytes
from tests.builder.parts import put, table
from tests.builder.study_folder import TS_VARIABLES, define_xml
from tests.support import assert_valid, found, needs_reference, only, rewrite, snapshot, swap

SEND = "m4/datasets/s1/tabulations/send"


def with_left_out(app, own, other):
    app.add(trial(File(own, "study-report-body"), File(other, "synopsis", referenced=False), id="ABC-101"))


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("m5/a/report.pdf", "m5/b/abc-101/x.pdf"),
        ("m5/a/report.pdf", "m5/b/study-abc101/crf/x.pdf"),
        ("m5/a/report.pdf", "m5/b/abc-101-final-report.pdf"),
    ],
)
def test_the_path_shows_the_study(app, mended, own, other):
    with_left_out(app, own, other)
    assert f"added {other} to stf-abc-101.xml" in mended()


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("m5/a/report.pdf", "m5/a/amendment-2.pdf"),
        ("m5/cro-77/report.pdf", "m5/cro-77/x.pdf"),
        ("m5/abc-101/report.pdf", "m5/abc-202/report.pdf"),
        ("m5/abc-101/report.pdf", "m5/abc-101-ext/report.pdf"),
        ("m5/abc-101/report.pdf", "m5/abc-1010/report.pdf"),
        ("m5/abc-101/report.pdf", "m5/abc-101/abc-202.pdf"),
        ("m5/5351-controlled/pain.pdf", "m5/5351-controlled/fever.pdf"),
        ("m5/reports/report-1.pdf", "m5/reports/report-2.pdf"),
        ("m5/abc-101/report.pdf", "m5/datasets/xyz/analysis/adam/datasets/adsl.xpt"),
    ],
)
def test_being_the_only_stf_is_no_evidence(app, declined, own, other):
    with_left_out(app, own, other)
    assert "shows its study" in declined()


def test_a_replacement_inherits_its_study_and_tag(app, cli):
    first = File("m4/a.pdf", "pre-clinical-study-report")
    app.add(tox(first))
    app.add(tox(first.replacing("0001").but(path="m4/other/b.pdf", referenced=False)))
    assert "tagged pre-clinical-study-report" in cli("fix", "--write", "app/0002").out
    assert found("app/0002") == ["1734/ts-missing"]
    assert 'info-type="ich"' in Path("app/0002/m4/4232/s1/stf-s1.xml").read_text()


def test_an_untagged_nonclinical_document_may_be_the_report(app, cli):
    app.add(tox(report().but(referenced=False)))
    assert "may be the study report" in " ".join(cli("fix", "--write").out.split())
    assert found() == ["warn stf/untagged"]


@pytest.mark.parametrize("folder", ["tabulations", "tabulations/legacy", "tabulations/sdtm/listings", "x/send"])
def test_a_name_is_no_evidence_of_a_standard(app, declined, folder):
    app.add(
        trial(*package("sdtm", without=["dm.xpt"]), legacy(5, "dm.xpt").but(path=f"m5/datasets/s1/{folder}/dm.xpt"))
    )
    assert "1735" in declined()


def in_a_block(tag, around):
    """Moves the tag from the files whose doc-content matches to a content-block around them."""

    def edit(text):
        contents = [c for c in re.findall(r"(?s)<doc-content.*?</doc-content>", text) if around in c]
        bare = "".join(re.sub("<file-tag.*?/>", "", content) for content in contents)
        for content in contents:
            text = text.replace(content, "")
        block = (
            f'<content-block><block-title>B</block-title><file-tag name="{tag}" info-type="us"/>{bare}</content-block>'
        )
        return text.replace("</study-document>", f"{block}</study-document>")

    return edit


def test_a_block_whose_files_all_need_one_tag_is_retagged(app, mended):
    app.add(trial(*package("sdtm"), edit=in_a_block("analysis-dataset-adam", "dataset-sdtm")))
    mended()
    assert "adam" not in Path("app/0001/m5/5351/s1/stf-s1.xml").read_text()


def test_a_block_of_mixed_files_is_left(app, declined):
    app.add(trial(*package("sdtm"), edit=in_a_block("data-tabulation-dataset-sdtm", "data-tabulation")))
    assert "content-block that holds other files" in declined()


def test_every_wrong_tag_of_a_file_goes(app, mended):
    twice = swap(
        '<file-tag name="analysis-dataset-adam"',
        '<file-tag name="data-listing-dataset" info-type="us"/><file-tag name="analysis-dataset-adam"',
    )
    app.add(trial(*package("sdtm", tags={"ex.xpt": "analysis-dataset-adam"}), edit=twice))
    mended()
    assert not re.search("adam|listing", Path("app/0001/m5/5351/s1/stf-s1.xml").read_text())


def two_indications(app, second_stf):
    def split(text):
        heading = re.search(r"(?s)<m5-3-5-rep[^>]*>\s*<m5-3-5-1[^>]*>", text)[0]
        ends = "".join(f"</{name}>" for name in reversed(re.findall(r"<([\w-]+)", heading)))
        start = text.rindex("<leaf", 0, text.index("b.pdf"))
        return text[:start] + ends + heading.replace("example", "other") + text[start:]

    late = trial(report(5, "b.pdf").but(referenced=False), stf=second_stf, stf_name="stf-b.xml", operation="new")
    app.add(trial(report(5)), late, edit=split)


def test_the_stf_of_the_leafs_own_indication(app, mended):
    two_indications(app, second_stf=True)
    assert "b.pdf to stf-b.xml" in mended()


def test_no_stf_of_another_indication(app, declined):
    two_indications(app, second_stf=False)
    assert 'indication "other"' in declined()


@pytest.mark.parametrize("date", [OLD, "NA"])
def test_no_simplified_ts_beside_send_data(app, declined, date):
    app.add(tox(report(), *package("send", without=["ts.xpt"], tags=dict.fromkeys(("dm.xpt", "ex.xpt"), "synopsis"))))
    assert "a full TS is due" in declined(f"--start-date=S1={date}")


@pytest.mark.parametrize("date", [OLD, "NA"])
@pytest.mark.parametrize("where", ["misnamed", "leafless", "later"])
def test_no_date_against_the_studys_own(app, declined, where, date):
    own = simplified(NEW)
    sequence = app.add(tox(report(), *[own.but(path=own.path.replace("ts.x", "ts_s1.x"))] * (where == "misnamed")))
    if where == "leafless":
        put(sequence / "m4/ts.xpt", own.data)
    if where == "later":
        app.add(tox(own))
    assert f'gives the start date "{NEW}"' in declined("app/0001", f"--start-date=S1={date}")


def test_na_is_offered_with_its_condition(app, cli, declined):
    app.add(tox(report(), simplified("")), tox(report(study="S2"), id="S2"))
    texts = (
        declined(),
        cli("explain", "start-date-missing").out,
        cli("fix", "--help").out,
        cli("make-ts", "--help").out,
    )
    assert all("only for a study that has no start date" in " ".join(text.split()) for text in texts)


@pytest.mark.parametrize("name", ["index.xml", "m5/5351/s1/stf-s1.xml", "m1/us/us-regional.xml"])
def test_an_altered_file_stays_visible(app, declined, mended, name):
    rewrite(app.add(trial(*package("sdtm", tags={"ex.xpt": None}))) / name, "?>", "?> ")
    assert "--update-checksums" in declined() and "--update-checksums" in only("checksum").fix
    mended("--update-checksums")


def test_checksums_are_restated_and_listed(app, mended):
    sequence = app.add(trial(report(5), report(5, "same.pdf")))
    (sequence / report(5).path).write_bytes(b"%PDF edited")
    (sequence / "index-md5.txt").unlink()
    assert re.findall(r"restated that of (\S+),", mended("--update-checksums")) == ["index.xml", report(5).path]


def test_a_file_that_fda_has_keeps_its_wrong_checksum(app, cli):
    first = app.add(trial(report(5)))
    app.add(trial(report(5).but(href=f"../0001/{report(5).path}", written=False)))
    (first / report(5).path).write_bytes(b"edited")
    before, ran = snapshot(), cli("fix", "--write", "--update-checksums", "app/0002")
    assert snapshot() == before and "wrong-checksum" in ran.out


def test_a_copy_is_left_alone(app, cli):
    before = snapshot(shutil.copytree(app.add(trial(*package("sdtm", tags={"ex.xpt": None}))), "app/0001_as_sent"))
    assert cli("fix", "--write").code == 0 and snapshot("app/0001_as_sent") == before


def leafless(app, name):
    sequence = app.add(tox(report(), *package("send", without=[name])))
    define = define_xml("send", {"dm": ["STUDYID"], "ex": ["STUDYID"], "ts": TS_VARIABLES}, stylesheet=None)
    data = next(file.data for file in package("send") if file.name == name)
    put(sequence / SEND / name, define if name == "define.xml" else data)


@pytest.mark.parametrize("name", ["ts.xpt", "dm.xpt", "ex.xpt", "define.xml"])
def test_a_forgotten_file_gets_its_leaf(app, mended, name):
    leafless(app, name)
    assert f"gave {SEND}/{name} a leaf" in mended()


@needs_reference
def test_the_new_leaf_is_valid(app, mended):
    leafless(app, "dm.xpt")
    mended()
    assert_valid("app/0001")


@pytest.mark.parametrize(
    ("path", "data", "why"),
    [
        (f"{SEND}/dm_old.xpt", dataset("send", "dm.xpt").data, 'holds the dataset "DM"'),
        (f"{SEND}/lb.xpt", table("LB", [{"STUDYID": "S9"}]), 'STUDYID "S9"'),
        (f"{SEND}/lb.xpt", b"", "empty"),
        (f"{SEND}/notes.pdf", b"x", "Only a dataset"),
        ("m4/datasets/s9/tabulations/send/ts.xpt", ts_bytes(study="S9"), "No one study"),
        ("m4/datasets/s1/lb.xpt", dataset("send", "lb.xpt").data, "Its folder does not show"),
    ],
    ids=range(6),
)
def test_a_stray_without_evidence_gets_none(app, declined, path, data, why):
    put(app.add(tox(report(), *package("send"))) / path, data)
    assert why in declined()


def test_a_dataset_that_may_replace_another_gets_none(app, declined):
    app.add(tox(*package("send")))
    put(app.add(tox(report())) / SEND / "ex.xpt", dataset("send", "ex.xpt").data)
    assert "new or a replacement" in declined()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (report().path, "m4/reports/s1/final_report-2.pdf"),
        ("m4/4232/s1/stf-s1.xml", "m4/4232/s1/stf-x.xml"),
        ("m4/reports", "m4/documents"),
        ("m4/datasets/s1", "m4/datasets/s-1"),
    ],
)
def test_a_renamed_file_gets_its_href(app, mended, old, new):
    sequence = app.add(tox(report(), *package("send")))
    (sequence / old).rename(sequence / new)
    assert f"to {new}" in mended()


@pytest.mark.parametrize(
    ("new", "edited", "why"),
    [
        (f"{SEND}/ex1.xpt", True, "No file without a leaf has its checksum"),
        (f"{SEND}/ex1.xpt", False, "has another name or place"),
        (f"{SEND}/old/ex.xpt", False, "lies in another folder"),
        (f"{SEND}/ex.xpt.bak", False, "has another name or place"),
        (f"{SEND}/dm.xpt", False, "has another name or place"),
        ("m4/datasets/s1/analysis/adam/ex.xpt", False, "lies in another folder"),
    ],
)
def test_a_rename_that_changes_the_file_or_its_meaning(app, declined, new, edited, why):
    old = app.add(tox(report(), *package("send", without=["dm.xpt"]))) / SEND / "ex.xpt"
    put(Path("app/0001", new), old.read_bytes() + b" " * 80 * edited)
    old.unlink()
    assert why in declined()


def test_study_ids_are_corrected_all_at_once(app, mended):
    app.add(tox(report(), simplified(says="B & C"), id="A"), tox(simplified(study="X", says="A"), id="B & C"))
    mended("--study-id", "A=B & C", "--study-id", "B & C=A")


def test_a_start_date_goes_with_either_id(app, mended):
    app.add(tox(report()))
    assert "for study T-1" in mended("--study-id=S1=T-1", f"--start-date=S1={OLD}")


@pytest.mark.parametrize(("given", "said"), [("s-1=X", 'Did you mean "S1"'), ("S1", "OLD=NEW"), ("S1=", "OLD=NEW")])
def test_a_bad_study_id(app, cli, given, said):
    app.add(tox(report()))
    ran = cli("fix", "--write", "--study-id", given)
    assert ran.code == 2 and said in ran.err
