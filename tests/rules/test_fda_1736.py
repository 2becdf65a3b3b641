"""1736: each standard has its key dataset and its define.xml."""

from pathlib import Path

import pytest

from tests.builder import (
    NEW,
    File,
    dataset,
    package,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put
from tests.support import (
    findings,
    found,
    only,
    outcomes,
    said,
)

SDTM, ADAM = "data-tabulation-dataset-sdtm", "analysis-dataset-adam"


def ts_tagged(tag):
    return simplified(NEW, 5, full=True).but(tag=tag)


@pytest.mark.parametrize(
    ("study", "missing"),
    [
        (tox(*package("send", without=["dm.xpt", "define.xml"])), ["define.xml for SEND", "dm.xpt for SEND"]),
        (trial(ts_tagged(SDTM)), ["define.xml for SDTM", "dm.xpt for SDTM"]),
        (trial(ts_tagged(ADAM)), ["adsl.xpt for ADaM", "define.xml for ADaM"]),
        (trial(ts_tagged(ADAM), *package("adam")), []),
        (trial(*package("sdtm"), dataset("adam", "adae.xpt")), ["adsl.xpt for ADaM", "define.xml for ADaM"]),
        (trial(*package("sdtm", without=["define.xml"]), *package("adam")), ["define.xml for SDTM"]),
        (trial(*package("sdtm"), *package("adam")), []),
    ],
)
def test_the_tags_of_the_datasets_say_which_files_are_needed(app, study, missing):
    app.add(study)
    assert sorted(each.message.partition("has no ")[2].rstrip(".") for each in findings("1736")) == missing


@pytest.mark.parametrize(
    ("name", "reason"), [("dm.xpt", "dm-missing"), ("adsl.xpt", "adsl-missing"), ("define.xml", "define-missing")]
)
def test_each_missing_file_has_its_reason(app, name, reason):
    app.add(trial(*package("sdtm", without=[name]), *package("adam", without=[name])))
    assert found() == [f"1736/{reason}"]


def test_a_define_xml_in_the_other_standards_folder_does_not_count(app):
    app.add(
        trial(
            *package("sdtm", without=["define.xml"]),
            *package("adam", tags={"define.xml": "data-tabulation-data-definition"}),
        )
    )
    assert len(findings("1736")) == 2


def test_a_define_xml_that_serves_the_other_standard_is_not_called_mistagged(app):
    app.add(
        trial(
            *package("sdtm", without=["define.xml"]),
            *package("adam", without=["define.xml"]),
            File("m5/datasets/s1/define.xml", "analysis-data-definition"),
        )
    )
    assert "has no define.xml for SDTM" in only("1736").message


def test_the_newest_mistagged_file_is_the_one_to_mend(app):
    app.add(trial(*package("sdtm", tags={"dm.xpt": "synopsis"})))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    earlier = only("1736", paths="app/0002")
    assert earlier.path.startswith("app/0002") and "Submit it again" in earlier.fix
    app.add(trial(dataset("sdtm", "dm.xpt").but(tag="synopsis", title="Again")))
    assert only("1736", paths="app/0003").fix == f"Give it the file-tag {SDTM}."


def test_a_leaf_without_its_file_is_to_be_restored_whatever_history_is_absent(app):
    lost = dataset("sdtm", "dm.xpt").but(written=False)
    app.add(trial(*package("sdtm", without=["dm.xpt"]), lost, follows=("0000", "S1")))
    assert f"{lost.path}, is missing" in only("1736").message


@pytest.mark.parametrize("elsewhere", [[], [dataset("sdtm", "dm.xpt").but(href="../0000/sdtm/dm.xpt", written=False)]])
def test_a_file_that_may_lie_in_an_absent_sequence_gives_no_verdict(app, elsewhere):
    app.add(trial(*package("sdtm", without=["dm.xpt"]), *elsewhere, follows=None if elsewhere else ("0000", "S1")))
    assert found() == ["? history/absent-history"] and outcomes(study="S1")["1736"] == "unchecked"


@pytest.mark.parametrize(("tag", "is_named"), [(SDTM, True), ("synopsis", False)])
def test_a_replaced_stf_is_named_only_if_it_had_the_file_rightly_tagged(app, tag, is_named):
    app.add(trial(*package("sdtm", tags={"dm.xpt": tag})))
    app.add(trial(*package("sdtm", without=["dm.xpt"]), operation="replace"))
    assert ("the STF of sequence 0001 that referenced it was replaced" in said("1736", "app/0002")) == is_named


@pytest.mark.parametrize(
    ("without", "other", "is_told_to_part"),
    [("dm.xpt", True, False), ("define.xml", False, False), ("define.xml", True, True)],
)
def test_in_a_study_folder_the_file_is_to_be_exported(without, other, is_told_to_part):
    study_folder(Path("s1/sdtm"), "sdtm", without=[without])
    if other:
        study_folder(Path("s1/adam"), "adam")
    assert only("1736").fix.startswith(f"Export {without} to that folder.") and only("1736").path == "s1/sdtm"
    assert ("Each standard needs its own" in only("1736").fix) == is_told_to_part


def test_a_study_folder_has_no_tags_to_warn_of():
    put(study_folder(Path("s1"), "adam") / "ts.xpt", ts_bytes(NEW, 5, full=True))
    assert findings("1736") == []


def test_one_missing_file_does_not_hide_another_that_lies_in_an_absent_sequence(app):
    lost, elsewhere = (
        dataset("sdtm", "dm.xpt").but(written=False),
        File("m5/dm.xpt", SDTM, href="../0000/dm.xpt", written=False),
    )
    app.add(trial(*package("sdtm", without=["dm.xpt"]), lost, elsewhere))
    assert findings("1736") == []
