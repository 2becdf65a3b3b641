"""Which files a study has as its sequences add, replace and delete them, and as its id is corrected."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    NEW,
    OLD,
    TRIAL,
    File,
    Study,
    V4Application,
    dataset,
    legacy,
    package,
    report,
    simplified,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put
from tests.builder.study_folder import define_xml
from tests.builder.v3 import leaf_id
from tests.support import also_references, findings, found, only, report_of


def renamed(was, now):
    ts = dataset("sdtm", "ts.xpt", was).but(data=ts_bytes(NEW, 5, now, full=True)).replacing("0001")
    return trial(ts, id=now, follows=("0001", was))


@pytest.mark.parametrize("second", ["S3", "S1"])
@pytest.mark.parametrize("step", [1, -1])
def test_corrections_apply_all_at_once(app, second, step):
    app.add(trial(*package("sdtm")), trial(*package("sdtm", study="S2", without=["dm.xpt"]), id="S2"))
    app.add(*[renamed("S1", "S2"), renamed("S2", second)][::step])
    errors = [f for f in trc_hooks.check("app/0002").findings if f.severity == "error"]
    assert [(f.rule, f.study) for f in errors] == [("1736", second)]


def test_a_second_stf_on_a_continued_study_begins_its_own(app):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "lb.xpt")), trial(dataset("sdtm", "lb.xpt", "Z9"), id="Z9", follows=("0001", "S1")))
    assert only("1734").study == "Z9"


@pytest.mark.parametrize(
    ("without", "said"), [(["dm.xpt"], "would fail 1736."), (["ts.xpt"], "would fail 1734."), ([], "would pass")]
)
def test_a_correction_names_what_a_second_study_would_fail(app, without, said):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5, sprefid="S2", full=True))))
    app.add(trial(*package("sdtm", study="S2", without=without), id="S2", follows=("0001", "S1")))
    assert said in only("stf").message


def test_a_v4_keyword_is_its_code_and_its_code_system():
    def one_code(text):
        return text.replace('code="study-A" codeSystem="2.999.1"', 'code="K" codeSystem="1.1"').replace(
            'code="study-B" codeSystem="2.999.1"', 'code="K" codeSystem="1.2"'
        )

    studies = tox(report(study="A"), simplified(study="A"), id="A"), tox(report(study="B"), id="B")
    V4Application(Path("app")).add(*studies, edit=one_code)
    assert found() == ["1734/ts-missing"] and only("1734").study == "B"


def merge(app, first, second, *later):
    """Sends the studies S1 and S2, and then corrects S1 to S2, which makes one study of the two."""
    app.add(first, second)
    app.add(trial(*later, id="S2", follows=("0001", "S1")))


def errors(path="app/0002"):
    return [each for each in found(path) if not each.startswith("warn")]


LB = dataset("sdtm", "lb.xpt", "S2")


def test_a_merged_study_has_the_key_files_of_both(app):
    merge(app, trial(*package("sdtm", ts=ts_bytes(NEW, 5, "S2", full=True))), trial(report(5), id="S2"), LB)
    assert errors() == []


def test_a_merged_study_has_the_standards_of_both(app):
    sdtm = trial(*package("sdtm", study="S2"), id="S2")
    merge(app, trial(dataset("adam", "adae.xpt")), sdtm, LB)
    assert errors() == ["1736/adsl-missing", "1736/define-missing"]


@pytest.mark.parametrize("which", [0, 1])
def test_a_merged_study_has_the_absent_history_of_either(app, which):
    studies = [
        trial(id=name, follows=("0000", name) if index == which else None) for index, name in enumerate(("S1", "S2"))
    ]
    merge(app, *studies, LB)
    assert errors() == ["? history/absent-history"]


def test_an_stf_that_appends_to_a_merged_study_continues_the_whole(app):
    merge(
        app,
        trial(report(5)),
        trial(*package("sdtm", ts=ts_bytes(NEW, 5, "S2", sprefid="S3", full=True), study="S2"), id="S2"),
    )
    app.add(trial(LB, id="S3", follows=("0001", "S1")))
    assert errors("app/0003") == []


def test_a_merged_study_remembers_what_a_replaced_stf_had(app):
    app.add(trial(simplified(module=5, says="S2")))
    app.add(trial(operation="replace"), trial(id="S2"))
    app.add(trial(LB, id="S2", follows=("0002", "S1")))
    assert "Sequence 0001 sent one" in only("1734", paths="app/0003").message
    assert "Sequence 0001 sent one" in findings("1734")[-1].message


def test_the_old_id_is_free_after_a_correction(app):
    app.add(tox(simplified(sprefid="S2")))
    app.add(tox(id="S2", follows=("0001", "S1")))
    app.add(tox(report(), operation="new"))
    assert errors("app/0003") == ["1734/ts-missing"]


def test_two_stfs_that_give_a_study_two_new_ids_correct_nothing(app):
    app.add(tox(simplified()))
    app.add(*(tox(report(study=name), id=name, follows=("0001", "S1")) for name in ("A", "B")))
    assert [(each.study, each.reason) for each in trc_hooks.check("app/0002").findings] == [
        ("A", "ts-missing"),
        ("B", "ts-missing"),
    ]


def test_a_correction_reaches_a_study_in_another_section_than_its_stf(app):
    elsewhere = also_references(f"../../../index.xml#{leaf_id(report(5).path)}")
    app.add(trial(report(5), stf=False), tox(edit=elsewhere))
    app.add(tox(id="S2", follows=("0001", "S1")))
    assert [(each.reason, each.section) for each in findings("stf", "app/0002")] == [("id-corrected", TRIAL)]


def test_what_a_second_study_would_need_includes_its_own_analysis_data(app):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5, sprefid="S2", full=True)), *package("adam")))
    app.add(trial(*package("sdtm", study="S2"), dataset("adam", "adlb.xpt", "S2"), id="S2", follows=("0001", "S1")))
    assert "would fail 1736." in only("stf").message


def test_a_file_that_is_referenced_twice_has_both_tags_and_counts_once(app):
    dm = dataset("sdtm", "dm.xpt")
    again = also_references(f"../../../index.xml#{leaf_id(dm.path)}", dm.tag)
    app.add(trial(*package("sdtm", tags={"dm.xpt": "synopsis"}), edit=again))
    assert found() == []


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ([], ["1736/adsl-missing", "1736/define-missing"]),
        (["adae.xpt"], ["1736/adsl-missing", "1736/define-missing"]),
        (["adlb.xpt"], ["1736/adsl-missing", "1736/define-missing"]),
        (["adae.xpt", "adlb.xpt"], []),
    ],
)
def test_a_study_has_analysis_data_until_the_last_dataset_is_deleted(app, later, expected):
    app.add(trial(*package("sdtm"), dataset("adam", "adae.xpt"), dataset("adam", "adlb.xpt")))
    app.add(trial(dataset("sdtm", "lb.xpt"), *(dataset("adam", name).deleting("0001") for name in later)))
    assert errors() == expected


@pytest.mark.parametrize(
    ("file", "needs_adsl"),
    [
        (dataset("adam", "adae.xpt").but(written=False), False),
        (dataset("adam", "adae.xpt").but(href="../0000/adam/adae.xpt", written=False), True),
        (File("m5/a.pdf", "analysis-dataset-adam"), False),
    ],
)
def test_only_a_dataset_that_fda_would_have_calls_for_adsl(app, file, needs_adsl):
    app.add(trial(*package("sdtm"), file))
    assert ("1736/adsl-missing" in found()) == needs_adsl


def test_a_ts_of_this_sequence_outranks_an_earlier_one_that_is_referenced_after_it(app):
    app.add(tox(simplified("2014")))
    again = also_references(f"../../../../0001/index.xml#{leaf_id(simplified().path)}", simplified().tag)
    app.add(tox(simplified().but(title="Corrected"), edit=again))
    assert found("app/0002") == []


def test_a_deleted_ts_is_not_blamed_on_its_stf(app):
    app.add(tox(simplified()))
    app.add(tox(report(), simplified().deleting("0001")))
    assert only("1734").message == "The study has no ts.xpt, so FDA cannot tell when it started."


@pytest.mark.parametrize(
    ("name", "is_alike"),
    [
        *((name, True) for name in ("ts", "ts.json", "ts2.xpt", "s1_ts.xpt", "tsall.xpt", "trial-summary.csv")),
        *((name, False) for name in ("results.xpt", "tsv.pdf", "trial.xpt", "ae.xpt")),
    ],
)
def test_which_names_look_like_a_trial_summary(app, name, is_alike):
    app.add(tox(report(), legacy(4, name)))
    assert (name in only("1734").message.partition("started.")[2]) == is_alike


@pytest.mark.parametrize(
    ("files", "is_named"),
    [([simplified(study="ABC-201")], True), ([dataset("send", "dm.xpt")], False), ([report(tag="synopsis")], False)],
)
def test_a_similar_study_is_named_only_if_it_has_a_ts(app, files, is_named):
    app.add(tox(*files, id="ABC-201"))
    app.add(tox(report(), id="ABC-210"))
    assert ('belongs to study "ABC-201"' in only("1734", paths="app/0002").message) == is_named


def test_a_similar_study_whose_ts_was_deleted_is_not_named(app):
    app.add(tox(simplified(study="ABC-201"), id="ABC-201"))
    app.add(tox(simplified(study="ABC-201").deleting("0001"), id="ABC-201"))
    app.add(tox(report(), id="ABC-210"))
    assert "belongs to" not in only("1734", paths="app/0003").message


@pytest.mark.parametrize(
    ("name", "earlier"),
    [("ae.xpt", "sent"), ("ae.xpt", "deleted"), ("define.xml", "deleted"), ("ae.xpt", "never sent")],
)
@pytest.mark.parametrize("is_merged", [False, True])
def test_a_stray_file_that_the_study_has_or_withdrew_is_not_attached(app, cli, name, earlier, is_merged):
    file, study = dataset("sdtm", name), "s-1" if is_merged else "S1"
    files = package("sdtm", without=[name], ts=ts_bytes(OLD, 5, sprefid="s-1", full=True))
    app.add(trial(*files, *([] if earlier == "never sent" else [file])), trial(id="s-1"))
    app.add(trial(*([file.deleting("0001")] if earlier == "deleted" else []), id=study, follows=("0001", "S1")))
    put(app.add(trial(dataset("sdtm", "lb.xpt"), id=study, operation="new")) / file.path, file.data)
    why = {"sent": "may already have this file", "deleted": "may have withdrawn this file", "never sent": "1306: gave"}
    assert why[earlier] in cli("fix", "app/0003").out


def test_a_define_xml_may_list_the_current_datasets_of_earlier_sequences(app):
    define = dataset("sdtm", "define.xml").but(data=define_xml("sdtm", {"dm": [], "ex": []}, stylesheet=None))
    app.add(trial(*package("sdtm")))
    app.add(trial(define.replacing("0001"), dataset("sdtm", "ex.xpt").deleting("0001")))
    assert "lists ex.xpt, which" in only("define", paths="app/0002", final=True).message


@pytest.mark.parametrize(
    ("earlier", "follows", "is_new"), [(False, None, True), (True, None, False), (False, ("0000", "S2"), False)]
)
def test_a_lone_ts_is_taken_for_a_slip_only_in_a_study_that_is_new(app, earlier, follows, is_new):
    app.add(*([tox(id="S2")] if earlier else []))
    app.add(tox(report()), tox(simplified(study="S2"), id="S2", follows=follows))
    assert ('belongs to study "S2"' in only("1734").message) == is_new


def test_a_ts_alone_does_not_make_a_study_an_sdtm_study(app):
    app.add(trial(*package("adam"), *package("sdtm", without=["dm.xpt", "ex.xpt", "define.xml"])))
    assert errors("app") == []


def test_a_replaced_dataset_is_no_twin_and_its_replacement_stays_in_the_study(app, cli):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "ex.xpt").replacing("0001")))
    app.add(trial(dataset("sdtm", "ex.xpt").deleting("0002"), dataset("sdtm", "ex.xpt")))
    assert found() == []
    put(app.add(trial(dataset("sdtm", "lb.xpt"))) / dataset("sdtm", "ex.xpt").path, dataset("sdtm", "ex.xpt").data)
    assert "may already have this file" in cli("fix", "app/0004").out


def test_only_what_was_deleted_counts_as_withdrawn(app):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    app.add(trial(dataset("sdtm", "vs.xpt"), dataset("sdtm", "dm.xpt").deleting("0001")))
    (study,) = report_of(worksheet=True).sequences[2].studies
    withdrawn = study.evidence.assessment.study.withdrawn
    assert study.evidence.assessment.study.lapsed == () and [file.leaf.file_name for file in withdrawn] == ["dm.xpt"]


def test_a_dataset_that_is_sent_a_third_time_warns_once(app):
    for _ in range(3):
        app.add(Study("S1", "5.3.5.4", [legacy(5, "ex.xpt")]))
    assert "../0001/" in only("1737", paths="app/0003").message
