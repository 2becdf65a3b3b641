"""What is known or assumed of the application, and where the user's commands run."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    NEW,
    Application,
    V4Application,
    dataset,
    form,
    package,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put
from tests.support import (
    configure,
    findings,
    found,
    only,
    report_of,
    said,
    swap,
)

NO_TYPE = swap(' application-type="fdaat4"', "")
CDER, COMMERCIAL = "the center is CDER", "the IND is commercial"


def judged_as(**options):
    """Returns the type, the center and the assumptions with which the only sequence is checked."""
    (sequence,) = trc_hooks.check(**options).sequences
    return sequence.application_type, sequence.center, *sequence.assumptions


@pytest.mark.parametrize(
    ("folder", "edit", "settings", "options", "expected"),
    [
        ("bla123456", None, "", {}, ("ind", "cder", CDER, COMMERCIAL)),
        ("bla123456", NO_TYPE, "", {}, ("bla", "cder", "the type is BLA, by the folder's name", CDER)),
        ("app", NO_TYPE, "center: cber", {}, ("nda", "cber", "the application is an NDA")),
        ("app", None, "applications: {app: {commercial: true, center: cder}}", {}, ("ind", "cder")),
        ("app", None, "applications: {app: {type: anda, center: cber}}", {}, ("anda", "cber")),
        (
            "app",
            None,
            "applications: {app: {type: anda, center: cber}}",
            {"application_type": "bla", "center": "cder"},
            ("bla", "cder"),
        ),
    ],
)
def test_options_come_before_settings_the_envelope_and_the_folders_name(folder, edit, settings, options, expected):
    Application(Path(folder), "ind").add(regional_edit=edit)
    configure(settings)
    assert judged_as(**options) == expected


def test_the_folders_name_gives_the_type_if_the_envelope_is_missing():
    (Application(Path("bla123456")).add() / "m1/us/us-regional.xml").unlink()
    assert judged_as()[0] == "bla"


def test_a_v4_unit_states_its_center():
    V4Application(Path("app")).add(edit=swap('.16.1" extension', '.15.1" extension'))
    assert judged_as() == ("nda", "cber")


@pytest.mark.parametrize(("settings", "source"), [("", None), ("center: cber", "the settings")])
def test_the_worksheet_is_told_where_the_center_came_from(app, settings, source):
    app.add(tox(report()))
    configure(settings)
    (study,) = report_of(worksheet=True).sequences[0].studies
    assert study.evidence.assessment.submission.center_source == source


@pytest.mark.parametrize(
    ("settings", "ts", "expected"),
    [
        ("", ts_bytes(sprefid="LAB-7"), (CDER, 'its STF will give the study id "S1" or "LAB-7"')),
        ("", b"no XPORT", (CDER,)),
        ("center: cber\nstudies: {s1: {id: S1}}", ts_bytes(), ()),
        ("studies: {s1: {id: S1, center: cber}}", ts_bytes(), ()),
    ],
)
def test_a_study_folder_is_assumed_to_be_in_an_nda_whatever_lies_above_it(settings, ts, expected):
    put(study_folder(Path("ind123456/s1")) / "ts.xpt", ts)
    configure(settings, "ind123456")
    assert trc_hooks.check().study_folders[0].assumptions == ("the application is an NDA", *expected)


def test_a_sequence_that_fda_has_is_not_offered_fix(app):
    app.add(tox(report()))
    configure("applications: {app: {submitted-through: 1}}")
    assert "trc-hooks fix" not in only("1734", paths="app/0001", include_submitted=True).fix


@pytest.mark.parametrize(("waived", "hides_1736"), [("study: S2", True), ("study: S1", False)])
def test_a_waiver_lets_only_its_own_study_past_1734(app, waived, hides_1736):
    app.add(tox(simplified(NEW, says="T7")))
    configure(f"waivers: [{{rule: 1789, reason: agreed}}, {{rule: 1734, {waived}, reason: agreed}}]")
    assert (findings("1736") == []) == hides_1736


def test_a_file_is_named_as_seen_from_the_judged_sequence(app):
    app.add(tox(simplified("2014")))
    app.add(tox(report()))
    names = [each.message.split()[4] for each in findings("1734")]
    assert names == [simplified().path, f"../0001/{simplified().path}"]
    study_folder(Path("s1"), date="2014")
    assert "row of ts.xpt has" in said("1734", "s1")


def test_the_final_check_adds_what_it_reads_inside_the_files(app):
    app.add(trial(*package("sdtm"), dataset("sdtm", "ae.xpt").but(data=b"")), forms=[form().but(data=b"a scan")])
    assert {"warn dataset/unreadable", "form/not-fillable"} <= set(found(final=True))


def test_of_two_stfs_for_one_study_the_first_is_the_one_to_add_to(app):
    app.add(
        trial(report(5), stf_name="stf-a.xml"),
        trial(report(5, "b.pdf").but(referenced=False), stf_name="stf-b.xml", operation="new"),
    )
    assert "stf-a.xml" in only("1789").fix


def test_a_file_is_named_by_its_path_however_its_href_is_spelt(app):
    app.add(tox(simplified("2014").but(href=f"./{simplified().path}")))
    assert f"row of {simplified().path} has" in only("1734").message
