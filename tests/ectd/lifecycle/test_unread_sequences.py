"""A sequence that was not read may have replaced or deleted the files that a verdict rests on."""

import shutil
from pathlib import Path

from tests.builder import V4Application, dataset, package, report, trial
from tests.support import configure, found, history, said

TS, DM = package("sdtm")[-1], dataset("sdtm", "dm.xpt")
MORE = dataset("sdtm", "ae.xpt")


def test_a_start_date_that_an_absent_sequence_may_have_corrected(corrected_in_0002):
    assert found("app/0003") == ["1736/define-missing"] and history("app/0003") == (2,)
    shutil.rmtree(corrected_in_0002)
    assert found("app/0003") == ["? history/absent-history"] and history("app/0003") == (1, "0002")
    assert "may have been replaced or deleted by sequence 0002" in said("history") and "--history" in said("history")
    configure("applications: {app: {partial-history: true}}")
    assert found("app/0003") == ["warn history/absent-history"]


def test_a_dm_that_an_absent_sequence_may_have_deleted(app):
    app.add(trial(*package("sdtm", without=["ts.xpt"])))
    second = app.add(trial(MORE))
    app.add(trial(TS))
    shutil.rmtree(second)
    assert found("app/0003") == ["? history/absent-history"] and "dm.xpt may have been" in said("history", "app/0003")


def test_a_study_that_sends_all_it_needs_is_judged_as_usual(app):
    app.add(trial(*package("sdtm")))
    second = app.add(trial(MORE))
    app.add(trial(*(file.but(title="Again") for file in package("sdtm"))))
    shutil.rmtree(second)
    assert found("app/0003") == [] and history("app/0003") == (1, "0002")


def test_a_sequence_that_is_older_than_the_files_or_not_in_the_chain_does_not_matter(app):
    first = app.add(trial(report(5)))
    app.add(trial(*package("sdtm")))
    other = app.add(trial(report(5, study="B"), id="B"))
    app.add(trial(MORE))
    shutil.rmtree(first)
    (other / "index.xml").write_text("<")
    assert found("app/0004") == [] and history("app/0004") == (1, "0001", "0003")


def test_a_skipped_number_is_no_fault(app):
    app.add(trial(*package("sdtm")))
    app.add(trial(MORE), number="0003")
    assert found() == [] and history() == (1,)


def test_any_damaged_unit_may_have_changed_a_study_in_v4():
    app = V4Application(Path("app"))
    app.add(trial(*package("sdtm")))
    second = app.add()
    app.add(trial(MORE))
    assert found("app/3") == []
    (second / "submissionunit.xml").write_text("<")
    assert "? history/absent-history" in found("app/3") and history("app/3") == (1, "2")
