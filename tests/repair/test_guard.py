"""Whatever a remedy accepts, the guard drops an edit that changes a meaning."""

import pytest

from tests.builder import NEW, OLD, dataset, legacy, package, report, simplified, tox, trial, ts_bytes
from tests.builder.parts import put
from tests.support import found
from trc_hooks.repair.remedies import missing_leaf, renamed_file

SDTM = "m5/datasets/s1/tabulations/sdtm"
ADAM = "m5/datasets/s1/analysis/adam/datasets"


def test_an_edit_that_adds_an_error(app, declined):
    put(app.add(trial(*package("sdtm"))) / ADAM / "adae.xpt", dataset("adam", "adae.xpt").data)
    assert "because it would add an error of rule 1736 to sequence 0001" in declined()


def test_an_edit_that_adds_an_error_to_a_later_sequence(app, declined):
    first = app.add(trial(report(5)))
    app.add(trial(dataset("sdtm", "lb.xpt"), *package("sdtm")))
    put(first / ADAM / "adae.xpt", dataset("adam", "adae.xpt").data)
    assert "would add an error" in declined("app/0001")


def test_the_other_edits_are_still_made(app, cli):
    sequence = app.add(trial(*package("sdtm")))
    for name in ("ae", "cm", "lb", "vs"):
        put(sequence / SDTM / f"{name}.xpt", dataset("sdtm", f"{name}.xpt").data)
    put(sequence / ADAM / "adae.xpt", dataset("adam", "adae.xpt").data)
    assert cli("fix", "--write").out.count("1306: gave") == 4 and found() == ["1306/stray-file"]


def test_an_error_that_1734_hid_does_not_stop_the_repair(app, cli):
    sequence = app.add(trial(*package("sdtm", without=["ts.xpt", "dm.xpt"])))
    put(sequence / SDTM / "ts.xpt", ts_bytes(NEW, 5, full=True))
    cli("fix", "--write")
    assert found() == ["1736/dm-missing"]


def test_a_remedy_that_followed_a_renamed_dataset(app, declined, monkeypatch):
    monkeypatch.setattr(renamed_file, "_is_the_same_document", lambda *_: True)
    app.add(tox(report(), simplified(OLD)))
    file = app.add(tox(simplified(NEW))) / simplified().path
    file.rename(file.with_name("ts_v2.xpt"))
    assert "would change what ts.xpt is to FDA" in declined()


def test_a_remedy_that_sent_another_start_date(app, declined, monkeypatch):
    monkeypatch.setattr(missing_leaf, "_has_a_leaf_of_that_name", lambda *_: False)
    app.add(tox(report(), simplified("2015-01-01")))
    put(app.add(tox(legacy(4, "a.xpt"))) / simplified().path, simplified(OLD).data)
    assert f'would change the start date of study "S1" from 2015-01-01 to {OLD}' in declined()


@pytest.mark.parametrize("together", [False, True])
def test_two_studies_are_not_joined(app, declined, together):
    first, second = tox(report(), simplified()), tox(report(name="b.pdf"), id="S2")
    for studies in [[first, second]] if together else [[first], [second]]:
        app.add(*studies)
    assert 'would join the studies "S2" and "S1"' in declined("--study-id=S2=S1")


@pytest.mark.parametrize(("slip", "files"), [("abc_201", [report(5)]), ("X", [dataset("sdtm", "vs.xpt", "ABC-201")])])
def test_a_slip_in_the_id_is_joined(app, mended, slip, files):
    app.add(trial(*package("sdtm", study="ABC-201"), id="ABC-201"))
    app.add(trial(*files, id=slip))
    assert "changed the study id" in mended(f"--study-id={slip}=ABC-201")


def test_a_study_is_not_parted_from_its_history(app, declined):
    app.add(tox(report(), simplified()))
    app.add(tox(report(name="b.pdf"), operation="new"))
    assert "would part study" in declined("app/0002", "--study-id=S1=S9")


def test_analysis_data_in_the_wrong_folder_is_not_retagged(app, declined):
    app.add(trial(*package("sdtm"), dataset("adam", "adsl.xpt").but(path=f"{SDTM}/adsl.xpt")))
    assert "would change what adsl.xpt is to FDA" in declined()


def test_the_id_of_a_foreign_ts_is_not_taken(app, declined):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5, "S2", full=True))))
    assert "a ts.xpt that is not theirs" in declined("--study-id=S1=S2")


def test_a_withdrawn_ts_still_gives_the_start_date(app, declined):
    app.add(tox(report(), simplified("2016-01-01")))
    app.add(tox(report(name="b.pdf"), simplified().deleting("0001")))
    assert 'gives the start date "2016-01-01"' in declined("app/0002", f"--start-date=S1={OLD}")


def test_other_numbers_are_no_slip(app, declined):
    app.add(tox(report(), simplified(study="T-1-12"), id="T-1-12"), tox(report(name="b.pdf"), id="T-11-2"))
    assert "would join" in declined("--study-id=T-11-2=T-1-12")
