"""Whether FDA looks at a study, and what its trial summaries say."""

from pathlib import Path

import pytest

from tests.builder import (
    NEW,
    Study,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put
from tests.builder.v3 import leaf_id
from tests.support import also_references, configure, findings, found, only, outcomes, said, swap


@pytest.mark.parametrize(
    ("study", "why"),
    [
        (tox(report(tag="synopsis")), "this sequence submits no dataset and no study report for the study"),
        (trial(report(5)), "this sequence submits no dataset for the study"),
        (Study("S1", "4.2.1.1", [report()]), "FDA does not apply it to section 4.2.1.1"),
    ],
)
def test_why_a_study_is_not_judged(app, study, why):
    app.add(study)
    assert outcomes(study="S1")["1734"] == f"skipped: {why}"


def test_one_report_tag_among_several_makes_fda_look_at_the_study(app):
    app.add(tox(report(), edit=swap("<file-tag", '<file-tag name="synopsis" info-type="ich"/><file-tag')))
    assert found() == ["1734/ts-missing"]


def test_only_a_sprefid_row_stands_in_for_the_study_id(app):
    app.add(tox(simplified(says="T7", more=[("SSTDTC", "S1", "")])))
    assert found() == ["1734/study-id-mismatch"]


def test_a_study_folders_id_is_compared_only_if_the_settings_give_one():
    put(study_folder(Path("s1"), without=["ts.xpt"]) / "ts.xpt", ts_bytes(NEW, 4, "TBD", full=True))
    assert findings("1734") == []
    configure("studies: {s1: {id: S1}}")
    assert only("1734").reason == "study-id-mismatch"


def test_the_replaced_stf_that_is_named_is_the_last_to_have_had_the_file(app):
    app.add(tox(simplified()))
    app.add(tox(simplified().but(title="Again")))
    earlier = also_references(f"../../../../0002/index.xml#{leaf_id(simplified().path)}")
    app.add(tox(operation="replace", follows=("0001", "S1"), edit=earlier))
    app.add(tox(operation="replace", follows=("0002", "S1")))
    app.add(tox(report(), operation="replace", follows=("0003", "S1")))
    assert "Sequence 0002 sent one, but the STF of sequence 0003" in said("1734", "app/0005")
