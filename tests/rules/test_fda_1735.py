"""1735: datasets and define.xml have the right file-tags."""

from pathlib import Path

import pytest

from tests.builder import (
    NEW,
    OLD,
    TRIAL,
    Application,
    File,
    Study,
    V4Application,
    dataset,
    legacy,
    package,
    report,
    tox,
    trial,
    ts_bytes,
)
from tests.support import findings, found, line_at, only, outcomes, swap

SDTM, ADAM = "data-tabulation-dataset-sdtm", "analysis-dataset-adam"
DEFINE = "data-tabulation-data-definition"


def file_outside_standard_folders(name, tag):
    return File(f"m5/datasets/s1/{name}", tag)


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (trial(*package("sdtm", tags={"define.xml": SDTM})), ["1735/wrong-tag", "1736/define-missing"]),
        (trial(*package("sdtm", tags={"ex.xpt": None})), ["1735/wrong-tag"]),
        (trial(*package("sdtm", tags={"ex.xpt": "data-tabulation-dataset-legacy"})), ["1735/wrong-tag"]),
        (tox(*package("send", tags={"ex.xpt": SDTM})), ["1735/wrong-tag"]),
        (trial(*package("sdtm"), *package("adam", tags={"adsl.xpt": SDTM})), ["1735/wrong-tag", "1736/adsl-missing"]),
        (
            trial(*package("sdtm"), *package("adam", tags={"define.xml": DEFINE})),
            ["1735/wrong-tag", "1736/define-missing"],
        ),
        (trial(*package("sdtm"), file_outside_standard_folders("x.xpt", SDTM)), []),
        (trial(*package("sdtm"), *package("adam"), file_outside_standard_folders("x.xpt", ADAM)), []),
        (
            trial(*package("sdtm"), *package("adam"), file_outside_standard_folders("sdtm/ADaM/x.xpt", SDTM)),
            ["1735/wrong-tag"],
        ),
        (trial(*package("sdtm"), file_outside_standard_folders("adsl.xpt", SDTM)), ["1735/wrong-tag"]),
        (tox(*package("send"), legacy(4, "tumor.xpt")), ["warn 1735/legacy-beside-standard"]),
        (tox(*package("send", without=["dm.xpt"]), legacy(4, "tumor.xpt")), ["1735/wrong-tag", "1736/dm-missing"]),
        (tox(*package("send"), File("m4/datasets/s1/adam/adx.xpt", ADAM)), ["warn 1735/adam-in-module-4"]),
        (trial(*package("sdtm", OLD, without=["dm.xpt"], tags={"ex.xpt": None})), []),
        (trial(*package("sdtm", without=["define.xml"])), ["1736/define-missing"]),
        (trial(*package("sdtm"), *package("adam", without=["define.xml"])), ["1736/define-missing"]),
        (trial(*package("sdtm", without=["dm.xpt"]), *package("adam")), ["1736/dm-missing"]),
        (trial(*package("sdtm", without=["dm.xpt"]), dataset("sdtm", "DM.xpt")), ["warn file-name/upper-case"]),
        (
            trial(*package("sdtm", without=["dm.xpt"]), dataset("sdtm", "dm.xpt").but(written=False)),
            ["1323/file-missing", "1736/dm-missing"],
        ),
    ],
)
def test_one_sequence(app, study, expected):
    app.add(study)
    assert found() == expected


def test_both_errors_point_at_the_wrong_tag(app):
    app.add(trial(*package("sdtm", tags={"define.xml": "synopsis"})))
    for rule in ("1735", "1736"):
        assert 'name="synopsis"' in line_at(only(rule))
        assert DEFINE in only(rule).fix


@pytest.mark.parametrize(("date", "expected"), [(NEW, ["warn 1735/wrong-tag"]), (OLD, [])])
def test_mistagged_define_alone(app, date, expected):
    app.add(trial(*package("sdtm", date)))
    app.add(trial(dataset("sdtm", "define.xml").replacing("0001").but(tag=SDTM)))
    assert found() == expected


@pytest.mark.parametrize(
    ("section", "ts", "expected"),
    [
        (TRIAL, ts_bytes("2016-12-18", 5), ["warn 1735/wrong-tag"]),
        (TRIAL, ts_bytes("2016-12-17", 5), []),
        (TRIAL, ts_bytes("", 5, null="NA"), []),
        (TRIAL, ts_bytes(NEW, 5, "OTHER"), []),
        ("5.3.5.4", ts_bytes(NEW, 5), []),
    ],
)
def test_a_mistagged_define_alone_warns_only_if_standardized_data_is_due(app, section, ts, expected):
    app.add(Study("S1", section, package("sdtm", ts=ts)))
    app.add(Study("S1", section, [report(5), dataset("sdtm", "define.xml").replacing("0001").but(tag=SDTM)]))
    assert found("app/0002") == expected


@pytest.mark.parametrize(
    ("extra", "study", "expected"),
    [
        (file_outside_standard_folders("x.xpt", "data-listing-dataset"), package("sdtm"), "legacy-beside-standard"),
        (file_outside_standard_folders("x.xpt", "synopsis"), package("sdtm"), "wrong-tag"),
        (legacy(5, "x.xpt"), package("sdtm", tags={"dm.xpt": None}), "wrong-tag"),
        (legacy(5, "x.xpt"), [*package("sdtm", without=["dm.xpt"]), *package("adam")], "legacy-beside-standard"),
        (
            legacy(5, "x.xpt"),
            [*package("sdtm", without=["dm.xpt"]), dataset("sdtm", "dm.xpt").but(written=False)],
            "wrong-tag",
        ),
    ],
)
def test_legacy_data_only_warns_beside_a_rightly_tagged_dm_or_adsl(app, extra, study, expected):
    app.add(trial(*study, extra))
    assert [finding.reason for finding in findings("1735") if "/x.xpt" in finding.message] == [expected]


def test_one_legacy_tag_among_several_is_enough(app):
    second = '<file-tag name="synopsis" info-type="ich"/><file-tag name="data-listing-dataset"'
    app.add(
        trial(
            *package("sdtm"),
            file_outside_standard_folders("x.xpt", "data-listing-dataset"),
            edit=swap('<file-tag name="data-listing-dataset"', second),
        )
    )
    assert found() == ["warn 1735/legacy-beside-standard"]


@pytest.mark.parametrize(
    ("version", "file", "is_offered"),
    [
        (Application, dataset("sdtm", "ae.xpt").but(tag=None), True),
        (Application, file_outside_standard_folders("x.xpt", None), False),
        (V4Application, dataset("sdtm", "ae.xpt").but(tag=None), False),
    ],
)
def test_fix_is_offered_only_where_one_tag_is_right_and_it_may_edit(version, file, is_offered):
    version(Path("app")).add(trial(*package("sdtm"), file))
    assert ("trc-hooks fix" in only("1735").fix) == is_offered


@pytest.mark.parametrize(("tag", "has"), [(None, "has no file-tag"), ("synopsis", "has the file-tag synopsis")])
def test_the_message_gives_the_present_tag(app, tag, has):
    app.add(trial(report(5), *package("sdtm", tags={"ex.xpt": tag})))
    assert has in only("1735").message


def test_a_right_tag_beside_a_legacy_one_needs_no_warning(app):
    both = swap(
        '<file-tag name="data-listing-dataset"',
        f'<file-tag name="{SDTM}" info-type="us"/><file-tag name="data-listing-dataset"',
    )
    app.add(trial(*package("sdtm"), file_outside_standard_folders("x.xpt", "data-listing-dataset"), edit=both))
    assert found() == [] and outcomes(study="S1")["1735"] == "passed"
