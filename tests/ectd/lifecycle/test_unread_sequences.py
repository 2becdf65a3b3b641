"""A sequence that was not read may have replaced or deleted the files that a verdict rests on."""

import shutil
from pathlib import Path

import pytest

from tests.builder import Application, V4Application, dataset, package, report, simplified, tox, trial
from tests.builder.v3 import leaf_id
from tests.support import also_references, configure, found, history, said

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


def cut_short(file):
    file.write_bytes(file.read_bytes()[:-40])


def test_the_last_unread_sequence_decides(app):
    first = app.add(trial(report(5)))
    app.add(trial(*package("sdtm")))
    third = app.add(trial(MORE))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    shutil.rmtree(first), shutil.rmtree(third)
    assert "deleted by sequence 0003" in said("history", "app/0004")


def test_a_file_is_not_withdrawn_by_its_own_sequence(app):
    first = app.add(trial(*package("sdtm")), trial(report(5), stf_name="stf-more.xml", operation="new"))
    app.add(trial(MORE))
    cut_short(next(first.rglob("stf-more.xml")))
    assert found("app/0002") == [] and history("app/0002") == (0, "0001")


def test_a_sequence_that_only_an_earlier_one_refers_to_is_named(app):
    first = app.add(trial(report(5, study="B"), id="B"))
    app.add(trial(report(5, "b.pdf", study="B"), id="B"))
    app.add(trial(report(5)))
    shutil.rmtree(first)
    assert history("app/0003") == (1, "0001")


def test_another_studys_damaged_stf_makes_its_sequence_unread(app):
    cut_short(next(app.add(trial(report(5, study="B"), id="B")).rglob("stf-*.xml")))
    app.add(trial(report(5)))
    assert history("app/0002") == (0, "0001")


def test_a_unit_in_an_archive_that_cannot_be_opened():
    app = V4Application(Path("app"))
    app.add(trial(*package("sdtm")))
    second = app.add()
    app.add(trial(MORE))
    shutil.rmtree(second)
    Path("app/2.zip").write_bytes(b"PK")
    assert "deleted by sequence 2" in said("history", "app/3")


@pytest.mark.parametrize(("borrowed_in", "expected"), [("0001", ["? history/absent-history"]), ("0003", [])])
def test_a_file_of_another_application_joins_when_an_stf_references_it(app, borrowed_in, expected):
    Application(Path("ind")).add(tox(simplified()), number="0009" if expected else "0001")
    path = f"../../../../../ind/{'0009' if expected else '0001'}/index.xml#{leaf_id(simplified().path)}"
    borrow = also_references(path, "data-tabulation-dataset-legacy")
    for number in ("0001", "0002", "0003"):
        app.add(tox(report(4, f"{number}.pdf"), edit=borrow if number == borrowed_in else None))
    shutil.rmtree("app/0002")
    assert found("app/0003") == expected


def test_another_applications_damaged_sequence_is_not_one_of_ours(app):
    (Application(Path("ind")).add(tox(report())) / "index.xml").write_text("<")
    app.add(tox(report(), simplified(), edit=also_references("../../../../../ind/0001/index.xml#a")))
    assert history("app") == (0,)
