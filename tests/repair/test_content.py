"""No repair vouches for a file whose content says otherwise, and the final check warns of the same files."""

from pathlib import Path

import pytest

from tests.builder import OLD, Application, File, dataset, package, report, tox, trial
from tests.builder.parts import put, table
from tests.builder.study_folder import define_xml
from tests.support import found, snapshot

LONG = table("EX", [{"STUDYID": "S1", "EXTRT": "x" * 198}] * 2000)
LISTED = {"dm": ["STUDYID"], "ex": ["STUDYID"]}
NAMED = b'<Study OID="S"><GlobalVariables><ProtocolName>XYZ-202</ProtocolName></GlobalVariables>'
FAULTS = {
    "cut-at-a-record": ("ex.xpt", LONG[: 80 * 4001], "dataset/unreadable"),
    "not-xport": ("ex.xpt", b"STUDYID,EXTRT\n" * 40, "dataset/unreadable"),
    "another-dataset": ("ex.xpt", dataset("sdtm", "ae.xpt").data, "dataset/name-differs"),
    "another-study": ("ex.xpt", dataset("sdtm", "ex.xpt", "S2").data, "dataset/other-study"),
    "another-standard": ("adae.xpt", dataset("adam", "adae.xpt").data, "dataset/other-standard"),
    "define-cut-short": ("define.xml", define_xml("sdtm", LISTED)[:-40], "define/unreadable"),
    "define-of-adam": ("define.xml", define_xml("adam", LISTED), "define/other-standard"),
    "define-of-send": ("define.xml", define_xml("send", LISTED), "define/other-standard"),
    "define-of-another-study": (
        "define.xml",
        define_xml("sdtm", LISTED).replace(b'<Study OID="S">', NAMED),
        "define/other-study",
    ),
}


def with_slip(app, slip, file):
    """Writes a sequence in which the file needs the repair that the slip calls for."""
    others = package("sdtm", without=[file.name])
    if slip == "no-leaf":
        put(app.add(trial(*others)) / file.path, file.data)
    elif slip == "edited":
        put(app.add(trial(*others, file.but(data=b"before"))) / file.path, file.data)
    elif slip == "folder-renamed":
        sequence = app.add(trial(*others, file))
        (sequence / "m5/datasets/s1").rename(sequence / "m5/datasets/s-1")
    else:
        app.add(trial(*others, file.but(referenced=False) if slip == "no-entry" else file.but(tag="synopsis")))


SLIPS = {"no-leaf": "1306", "no-entry": "1789", "wrong-tag": "1735", "folder-renamed": "1323", "edited": "checksum"}


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("fault", [None, *FAULTS])
def test_every_remedy_asks_about_the_content(app, cli, slip, fault):
    name, data, _ = FAULTS[fault] if fault else ("ex.xpt", LONG, None)
    with_slip(app, slip, dataset("sdtm", name).but(data=data))
    cli("fix", "--write", "--update-checksums")
    assert any(SLIPS[slip] in finding for finding in found(checksums=True)) == bool(fault)


@pytest.mark.parametrize("fault", FAULTS)
def test_the_final_check_warns_of_the_same(app, fault):
    name, data, reason = FAULTS[fault]
    app.add(trial(*package("sdtm", without=[name]), dataset("sdtm", name).but(data=data)))
    assert f"warn {reason}" in found(final=True)


def test_a_cut_just_after_the_start_of_a_row(app, declined):
    data = table("EX", [{"STUDYID": "S1", "EXTRT": "x" * 22}] * 9000)
    assert (80 * 3000 - data.index(b"S1      x")) % 30
    with_slip(app, "no-entry", dataset("sdtm", "ex.xpt").but(data=data[: 80 * 3000]))
    assert "cut short" in declined()


@pytest.mark.parametrize(("section", "is_mended"), [("5.3.5.4", False), ("5.3.5.3", True)])
def test_adam_of_another_study_joins_only_a_pooled_analysis(app, cli, section, is_mended):
    study = trial(
        report(5), dataset("adam", "adsl.xpt").but(data=dataset("adam", "adsl.xpt", "S2").data, referenced=False)
    )
    study.section = section
    app.add(study)
    assert (cli("fix", "--write").code == 0) == is_mended


def test_a_dataset_that_the_current_define_does_not_list(app, declined):
    define = dataset("sdtm", "define.xml").but(data=define_xml("sdtm", LISTED))
    app.add(trial(*package("sdtm", without=["define.xml"]), define))
    stray = dataset("sdtm", "rand.xpt")
    put(app.add(trial(dataset("sdtm", "ex.xpt").replacing("0001"))) / stray.path, stray.data)
    assert "does not list it" in declined("app/0002")


@pytest.mark.parametrize("new", ["m5/reports/s1/superseded", "m5/reports/other", "m5/reports/old"])
def test_an_href_does_not_follow_one_file_into_another_folder(app, declined, new):
    file = app.add(trial(report(5).but(data=b"%PDF 1"), File("m5/reports/other/b.pdf", "synopsis"))) / report(5).path
    put(Path("app/0001", new, file.name), file.read_bytes())
    file.unlink()
    if not new.startswith("m5/reports/s1"):
        file.parent.rmdir()
    assert "lies in another folder" in declined()


def test_the_preview_gives_the_evidence(app, cli):
    app.add(trial(report(5).but(referenced=False)))
    assert 'Its path holds the id "S1"' in cli("fix").out


def test_one_start_date_is_not_given_to_two_studies(app, cli):
    app.add(tox(report()))
    Application(Path("other")).add(tox(report()))
    before, refused = snapshot(), cli("fix", "--write", f"--start-date=S1={OLD}")
    assert refused.code == 2 and "two different studies" in refused.err and snapshot() == before
    assert cli("fix", "app", "--write", f"--start-date=S1={OLD}").code == 0


@pytest.mark.parametrize(("answer", "is_changed"), [("yes\n", True), ("\n", False), ("", False), (None, True)])
def test_a_terminal_is_asked_before_an_old_sequence_is_changed(app, cli, type_in, answer, is_changed):
    app.add(trial(*package("sdtm", tags={"ex.xpt": None}))), app.add()
    before = snapshot()
    if answer is not None:
        type_in(answer)
    assert ("Type yes or no" in cli("fix", "--write").out) == (answer is not None)
    assert (snapshot() != before) == is_changed


@pytest.mark.parametrize("path", ["m5/535/302/crf/site-301/a.pdf", "m5/535/302/301/a.pdf"])
def test_a_sites_number_is_not_a_studys(app, declined, path):
    app.add(trial(report(5, study="301"), File(path, referenced=False), id="301"))
    assert "shows its study" in declined()


def test_a_define_xml_whose_names_are_free_text_is_retagged(app, mended):
    data = define_xml("sdtm", LISTED).replace(b'<Study OID="S">', NAMED.replace(b"XYZ-202", b"Pilot_Datasets"))
    with_slip(app, "wrong-tag", dataset("sdtm", "define.xml").but(data=data))
    assert "1735: tagged" in mended()
