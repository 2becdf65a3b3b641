"""Whatever a remedy accepts, the guard drops an edit that changes a meaning."""

import shutil
from pathlib import Path

import pytest

from tests.builder import (
    NEW,
    OLD,
    Application,
    File,
    Study,
    dataset,
    legacy,
    package,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put
from tests.builder.v3 import leaf_id
from tests.support import (
    LFS_POINTER,
    also_references,
    configure,
    found,
    swap,
)
from trc_hooks.engine.judge import TargetResult
from trc_hooks.engine.pipeline import select_and_judge
from trc_hooks.repair.context import RepairOptions
from trc_hooks.repair.guard import Snapshot, find_objections
from trc_hooks.repair.remedies import missing_leaf, renamed_file, wrong_tag
from trc_hooks.selection.scope import open_scope
from trc_hooks.selection.trees import open_trees
from trc_hooks.settings.request import Request

SDTM_TAG, ADAM_TAG = "data-tabulation-dataset-sdtm", "analysis-dataset-adam"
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
    monkeypatch.setattr(renamed_file, "require_fitting_content", lambda *_: None)
    app.add(tox(report(), simplified(OLD)))
    file = app.add(tox(simplified(NEW))) / simplified().path
    file.rename(file.with_name("ts_v2.xpt"))
    assert "would change what ts.xpt is to FDA" in declined()


def test_a_remedy_that_sent_another_start_date(app, declined, monkeypatch):
    monkeypatch.setattr(missing_leaf, "_may_have_leaf_of_that_name", lambda *_: False)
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


def test_analysis_data_in_the_wrong_folder_is_not_retagged(app, declined, monkeypatch):
    monkeypatch.setattr(wrong_tag, "require_fitting_content", lambda *_: None)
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


def check_after_publishing(sequences):
    shutil.rmtree("app", ignore_errors=True)
    app = Application(Path("app"))
    for studies in sequences:
        app.add(*studies)
    scope = open_scope(open_trees(Request())[0], Request())
    return Snapshot(scope.tree.source, [each for each in select_and_judge(scope) if isinstance(each, TargetResult)])


def objected(before, after, earlier=(), renamed=None, **options):
    """The guard's objections to an edit that turns the studies `before` into `after`, whichever remedy made it."""
    old, new = (check_after_publishing([*earlier, studies]) for studies in (before, after))
    return [f"{each.study}: {each.why}" for each in find_objections(old, new, RepairOptions(**options), renamed or {})]


A, B = File("m5/a.pdf", "synopsis"), File("m5/b.pdf", "synopsis")
BROKEN = swap("An example", "A & B")


def test_an_edit_that_changes_nothing_meets_no_objection():
    studies = [tox(report()), trial(*package("sdtm"), *package("adam"))]
    assert objected(studies, studies) == []


def test_a_sequence_must_still_be_checked_afterwards():
    study_folder(Path("data"))
    configure("studies: {data: {}}")
    before = check_after_publishing([[], []])
    shutil.rmtree("data")
    after = check_after_publishing([[]])
    assert find_objections(before, after, RepairOptions(), {}) == [(None, "keep sequence 0002 from being checked")]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([trial(A)], [trial(A), trial(id="S2")], ['None: make a new study, "S2"']),
        ([trial(A), trial(id="S2")], [trial(A)], ['S2: take away the study "S2"']),
        ([trial(A, B), trial(id="S2")], [trial(A), trial(B, id="S2")], ["S1: move b.pdf to another study"]),
        (
            [trial(A), trial(id="S2")],
            [trial(A), trial(id="S2", edit=also_references(f"../../../index.xml#{leaf_id(A.path)}"))],
            ["S1: move a.pdf to another study"],
        ),
        ([trial(A, B)], [trial(A)], ["S1: move b.pdf to another study"]),
        ([trial(A, B.but(referenced=False))], [trial(A, B)], []),
        ([tox(report(), edit=BROKEN)], [tox(report())], []),
        (
            [trial(A), trial(id="S2", edit=BROKEN)],
            [trial(A), trial(id="S2", edit=also_references(f"../../../index.xml#{leaf_id(A.path)}"))],
            [],
        ),
    ],
    ids=[
        "a new study",
        "a lost study",
        "a moved file",
        "a shared file",
        "a lost file",
        "a file that joins",
        "a mended STF",
        "a mended STF that shares a file",
    ],
)
def test_each_study_keeps_its_files(before, after, expected):
    assert objected(before, after) == expected


def test_an_id_is_corrected_only_where_its_stf_was_edited():
    assert objected([trial(A)], [trial(A, id="S2")], renamed={"S1": "S2"}) == []
    assert objected([trial(A)], [trial(A)], renamed={"S1": "S2"}) == []


def test_a_corrected_id_keeps_the_errors_that_it_had():
    assert objected([tox(report())], [tox(report(), id="S2")], renamed={"S1": "S2"}) == []


JOINS = ['X: join the studies "X" and "S1", which nothing shows to be one']
LAB_TS = simplified(module=5, says="LAB", sprefid="S1")


@pytest.mark.parametrize(
    ("earlier", "files", "expected"),
    [
        ([[trial(A)]], [B], JOINS),
        ([[trial(simplified(module=5))], [trial(id="X")]], [B], JOINS),
        ([[trial(A)], [trial(id="X")]], [B], []),
        ([[trial(LAB_TS)]], [B, legacy(5, "a.xpt", "LAB")], []),
        ([[trial(LAB_TS)]], [legacy(5, "a.xpt", "S1"), legacy(5, "b.xpt", "")], []),
        ([[trial(LAB_TS)]], [legacy(5, "a.xpt", "S1"), legacy(5, "b.xpt", "X")], JOINS),
        ([[trial(LAB_TS)]], [legacy(5, "a.pdf", "S1")], JOINS),
        ([[trial(A)]], [simplified(module=5, study="X", sprefid="S1")], JOINS),
    ],
)
def test_two_studies_are_joined_only_if_their_datasets_show_them_to_be_one(earlier, files, expected):
    before, after = ([trial(*files, id=name, operation="new")] for name in ("X", "S1"))
    assert objected(before, after, earlier, {"X": "S1"})[:1] == expected


def test_an_appended_correction_that_keeps_its_own_ts_joins_nothing():
    earlier = [[trial(simplified(module=5, sprefid="S2"))]]
    before, after = ([trial(A, id=name, follows=("0001", "S1"))] for name in ("S1", "S2"))
    assert objected(before, after, earlier, {"S1": "S2"}) == []


@pytest.mark.parametrize(
    ("path", "tag", "new_path", "new_tag", "is_another"),
    [
        ("m5/a.pdf", "synopsis", "m5/sdtm/b.pdf", "synopsis", False),
        ("m5/a.pdf", "synopsis", "m5/a.xpt", "synopsis", True),
        ("m5/a.xpt", "synopsis", "m5/a.pdf", "synopsis", True),
        ("m5/a.xpt", "synopsis", "m5/other/a.xpt", "synopsis", False),
        ("m5/a.xpt", "synopsis", "m5/sdtm/a.xpt", "synopsis", True),
        ("m5/sdtm/ae.xpt", SDTM_TAG, None, "synopsis", True),
        ("m5/sdtm/ae.xpt", ADAM_TAG, None, SDTM_TAG, False),
        ("m5/sdtm/adae.xpt", ADAM_TAG, None, SDTM_TAG, True),
        ("m5/sdtm/adae.xpt", "synopsis", None, SDTM_TAG, False),
        ("m5/adam/adae.xpt", SDTM_TAG, None, ADAM_TAG, False),
        ("m5/adam/ae.xpt", SDTM_TAG, None, ADAM_TAG, True),
        ("m5/adam/ae.xpt", "data-tabulation-dataset-send", None, ADAM_TAG, True),
        ("m5/adam/ae.xpt", "synopsis", None, ADAM_TAG, False),
        ("m5/adam/pooled.xpt", SDTM_TAG, None, ADAM_TAG, False),
        ("m5/adam/ts.xpt", SDTM_TAG, None, ADAM_TAG, False),
    ],
)
def test_fda_knows_a_dataset_by_its_name_its_folder_and_its_tag(path, tag, new_path, new_tag, is_another):
    before = File(path, tag, ts_bytes(OLD, 5))
    # The builder takes a leaf's ID from its path, so the new file is written under the old path's leaf.
    after = before.but(tag=new_tag, href=new_path)
    old = check_after_publishing([[Study("S1", "5.3.5.4", [before])]])
    new = check_after_publishing(
        [[Study("S1", "5.3.5.4", [after, *([File(new_path, "synopsis")] if new_path else [])])]]
    )
    whys = [each.why for each in find_objections(old, new, RepairOptions(), {})]
    assert (f"change what {before.name} is to FDA" in whys) == is_another


def test_a_file_of_an_earlier_sequence_keeps_its_tag_too():
    dm = dataset("sdtm", "dm.xpt")
    before, after = (
        [trial(operation="replace", edit=also_references(f"../../../../0001/index.xml#{leaf_id(dm.path)}", tag))]
        for tag in (dm.tag, "synopsis")
    )
    assert objected(before, after, [[trial(*package("sdtm"))]]) == ["S1: change what dm.xpt is to FDA"]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([simplified()], [simplified("", null="NA")], f'S1: change the start date of study "S1" from {OLD} to none'),
        ([simplified("", null="NA")], [], 'S1: take the ts.xpt away from study "S1"'),
        ([], [simplified()], None),
        ([simplified().but(written=False)], [simplified()], None),
    ],
)
def test_a_study_keeps_its_start_date(before, after, expected):
    whys = objected([Study("S1", "4.2.1.1", before)], [Study("S1", "4.2.1.1", after)])
    assert whys[:1] == ([expected] if expected else [])


def test_a_ts_that_was_replaced_by_a_later_one_does_not_contradict_it():
    configure("applications: {app: {submitted-through: 1}}")
    corrected = simplified("2015-01-01").replacing("0001")
    assert objected([tox(corrected.but(written=False))], [tox(corrected)], [[tox(simplified())]]) == []


def test_a_contradiction_that_the_edit_does_not_touch_is_no_objection():
    study = tox(simplified(), legacy(4, "ts_old.xpt").but(data=ts_bytes("2010-01-01")))
    assert objected([study], [study]) == []


@pytest.mark.parametrize(("ts", "datasets"), [("S2", "S2"), ("S1", "S1"), (None, "S1")])
def test_an_id_may_be_corrected_unless_the_datasets_contradict_the_ts(ts, datasets):
    files = [legacy(4, "a.xpt", datasets), *([simplified(says=ts, sprefid="S2")] if ts else [])]
    before, after = ([Study(name, "4.2.1.1", files)] for name in ("S1", "S2"))
    assert objected(before, after, renamed={"S1": "S2"}) == []


def added(whys):
    return [
        why.partition(" to sequence")[0].replace("add an error of rule ", "") for why in whys if "add an error" in why
    ]


def sdtm(*without, **options):
    return trial(*package("sdtm", without=without, **options))


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([sdtm("dm.xpt")], [sdtm("dm.xpt")], []),
        ([sdtm("dm.xpt")], [sdtm("define.xml")], ["S1: 1736"]),
        (
            [trial(*package("sdtm", without=["define.xml"]), *package("adam"))],
            [trial(*package("sdtm"), *package("adam", without=["define.xml"]))],
            ["S1: 1736"],
        ),
        ([sdtm(tags={"ex.xpt": None})], [sdtm(tags={"ts.xpt": None})], []),
        ([sdtm(tags={"ex.xpt": None})], [sdtm(tags={"ex.xpt": None, "ts.xpt": None})], ["S1: 1735"]),
        ([tox(report())], [tox(simplified("2014"))], ["S1: 1734"]),
        ([tox(report()), tox(id="S2")], [tox(), tox(report(), id="S2")], ["S2: 1734"]),
        ([trial(A.but(referenced=False), stf=False)], [trial(A.but(referenced=False))], []),
        ([trial(A)], [trial(A.but(written=False))], ["None: 1323"]),
        ([tox(simplified())], [tox(simplified().but(data=LFS_POINTER))], ["S1: unavailable"]),
        ([trial(A)], [trial(A.but(tag="no-such-tag"))], []),
        (
            [trial(A.but(tag="no-such-tag"))],
            [trial(A, edit=also_references("../../../index.xml#nowhere"))],
            ["S1: stf"],
        ),
        (
            [trial(A.but(href="m5/b.pdf"), B)],
            [trial(A.but(href="m5/b.pdf"), B, File("m5/c.pdf", "synopsis", href="m5/b.pdf"))],
            [],
        ),
    ],
)
def test_an_error_counts_as_added_unless_the_study_had_one_of_its_kind(before, after, expected):
    assert added(objected(before, after)) == expected


@pytest.mark.parametrize(
    ("before", "after", "settings", "options", "expected"),
    [
        ([tox(report().but(referenced=False))], [tox(report())], "", {}, []),
        ([tox(report().but(referenced=False))], [tox(report())], "waivers: [{rule: 1789, reason: agreed}]", {}, []),
        ([tox(report(tag="synopsis"))], [tox(report())], "", {}, ["S1: 1734"]),
        ([tox(report(tag="synopsis"))], [tox(report())], "", {"start_dates": {"S1": OLD}}, []),
        ([tox(report(tag="synopsis"))], [tox(report())], "", {"start_dates": {"S2": OLD}}, ["S1: 1734"]),
        ([tox()], [tox(simplified("2014"))], "", {"start_dates": {"S1": OLD}}, ["S1: 1734"]),
        ([tox(), tox(report(), id="S2")], [tox(report(name="b.pdf")), tox(report(), id="S2")], "", {}, ["S1: 1734"]),
        ([trial(*package("sdtm"), report(5).but(referenced=False))], [sdtm("dm.xpt")], "", {}, ["S1: 1736"]),
    ],
)
def test_an_error_that_an_earlier_rule_kept_out_of_sight_is_not_added(before, after, settings, options, expected):
    configure(settings)
    assert added(objected(before, after, **options)) == expected


def test_two_studies_that_both_continue_are_not_joined():
    earlier = [[trial(id="X")], [trial()]]
    before, after = (
        [trial(A, id=name, stf_name="stf-x.xml", operation="new"), trial(B, operation="new")] for name in ("X", "S1")
    )
    assert objected(before, after, earlier, {"X": "S1"}) == JOINS


def test_a_study_that_only_gains_its_own_ts_is_not_joined_to_anything():
    assert objected([trial(A)], [trial(A, simplified(module=5, sprefid="x", says="S1"))], [[trial()]]) == []


def test_an_error_that_another_study_hid_still_counts():
    before, after = ([tox(*files), tox(report(), id="T")] for files in ([], [simplified(NEW)]))
    assert added(objected(before, after)) == ["S1: 1735", "S1: 1736", "S1: 1736"]
