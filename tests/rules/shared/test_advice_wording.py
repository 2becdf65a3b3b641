"""Which piece of advice a finding gives in which situation. tests/advice checks that each piece works."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, dataset, package, report, simplified, study_folder, tox, trial, ts_bytes
from tests.builder.parts import put, table
from tests.builder.study_folder import define_xml
from tests.support import LFS_POINTER, configure, findings, found, only, outcomes, said

GIT_ADD = "add it with `git add`"
MORE = dataset("sdtm", "ae.xpt")


@pytest.mark.parametrize(("name", "rule"), [("ex.xpt", "1323"), ("ts.xpt", "1734"), ("dm.xpt", "1736")])
def test_an_absent_file_may_only_be_missing_from_git(app, name, rule):
    next(app.add(trial(*package("sdtm"))).rglob(name)).unlink()
    assert GIT_ADD in said(rule) and "Copy the file" not in said(rule)


def test_only_an_absent_backbone_may_be_missing_from_git(app):
    index = app.add() / "index.xml"
    index.write_text("<")
    assert GIT_ADD not in said("backbone")
    index.unlink()
    assert GIT_ADD in said("backbone")


def test_a_file_outside_every_sequence_is_to_be_copied_in(app):
    app.add(trial(report(5).but(href="../drafts/a.pdf", written=False)))
    assert "Copy the file into this sequence" in said("1323") and GIT_ADD not in said("1789") + said("1306")


def test_standardized_data_needs_the_full_trial_summary(app):
    app.add(trial(*package("sdtm", without=["ts.xpt"])))
    assert "full ts.xpt" in only("1734").fix and "with the file-tag data-tabulation-dataset-sdtm" in only("1734").fix
    assert "datasets. If the study" in said("1734", study_folder(Path("s1"), without=["ts.xpt"]))


def test_a_simplified_trial_summary_goes_straight_into_a_study_folder(app):
    put(Path("m4/datasets/a/legacy/bw.xpt"), table("BW", [{"STUDYID": "S1"}]))
    assert "--output m4/datasets/a/legacy/ts.xpt" in said("1734")
    assert "--output" not in said("1734", shutil.make_archive("packed", "zip", app.add(tox(report()))))


@pytest.mark.parametrize(("options", "words"), [({"date": ""}, "In that row"), ({"parameter": "X"}, "Give it a row")])
def test_a_start_date_row_is_corrected_or_added(app, options, words):
    app.add(tox(report(), simplified(**options)))
    assert only("1734").fix.startswith(words) and "explain start-date-missing" in only("1734").fix


def test_a_duplicate_can_replace_only_a_leaf_of_an_earlier_sequence(app):
    app.add(trial(*package("sdtm"), MORE, MORE.but(path="m5/datasets/s1/sdtm/ae.xpt")))
    app.add(trial(MORE))
    assert [("leave one of them out" in finding.fix) for finding in findings("1737")] == [True, False]


@pytest.mark.parametrize(("file", "has_tag"), [(MORE, True), (report(5), False)])
def test_an_entry_for_a_dataset_needs_its_tag(app, file, has_tag):
    app.add(trial(*package("sdtm"), file.but(referenced=False)))
    assert ("with the file-tag data-tabulation-dataset-sdtm" in said("1789")) == has_tag


@pytest.mark.parametrize(
    ("section", "words"),
    [("4.2.3.2", "submits a report or a dataset also"), ("5.3.5.1", "submits a dataset also"), ("5.3.5.4", "")],
)
def test_a_new_stf_may_bring_1734_with_it(app, section, words):
    study = tox(report(int(section[0])), stf=False)
    study.section = section
    app.add(study)
    assert words in said("1789") and ("needs a ts.xpt" in said("1789")) == bool(words)


def test_a_study_folder_is_sent_to_where_most_of_its_datasets_are():
    study_folder(Path("s1/sdtm"), "sdtm", without=["dm.xpt"])
    put(Path("s1/sdtm/split/lb1.xpt"), table("LB", [{"STUDYID": "S1"}]))
    assert only("1736").path == "s1/sdtm"


@pytest.mark.parametrize(
    ("sent_again", "rule"), [([], "ts.xpt"), (package("sdtm")[-1:], "dm.xpt"), (package("sdtm"), "")]
)
@pytest.mark.parametrize("is_partial", [False, True])
def test_a_file_that_an_unread_sequence_may_have_withdrawn(app, sent_again, rule, is_partial):
    app.add(trial(*package("sdtm")))
    second = app.add(trial(MORE))
    app.add(trial(dataset("sdtm", "lb.xpt"), *(file.but(title="Again") for file in sent_again)))
    (second / "index.xml").write_bytes(LFS_POINTER)
    configure(f"applications: {{app: {{partial-history: {is_partial}}}}}")
    doubts = [each for each in trc_hooks.check("app/0003").findings if "may have been replaced" in each.message]
    assert bool(doubts) == bool(rule) and all(each.rule == "unavailable" for each in doubts)
    assert any(rule in each.message for each in doubts) == bool(rule)
    assert {each.severity for each in doubts} <= {"warning" if is_partial else "unchecked"}
    if rule == "ts.xpt":
        assert outcomes("app/0003", study="S1")["1735"] == ("passed" if is_partial else "unchecked")
        assert ("dm.xpt" in " ".join(each.message for each in doubts)) == is_partial


@pytest.mark.parametrize(
    ("mishap", "message", "fix"),
    [
        (shutil.rmtree, "which was not found", "Put sequence 0001 beside this one"),
        (lambda folder: (folder / "index.xml").write_text("<"), "not well-formed", "Restore 0001/index.xml as it was"),
        (
            lambda folder: (shutil.rmtree(folder), put(folder.with_suffix(".zip"), b"PK")),
            "0001.zip",
            "Replace the archive",
        ),
    ],
)
def test_the_advice_on_missing_history_fits_the_cause(app, monkeypatch, mishap, message, fix):
    first = app.add(tox(report(), simplified()))
    app.add(tox(report(4, "b.pdf")))
    mishap(first)
    configure("center: cder")
    monkeypatch.chdir("app")
    (finding,) = findings("history", "0002")
    assert message in finding.message and finding.fix.startswith(fix) and "`applications: {app: {" in finding.fix
    assert GIT_ADD not in finding.fix
    configure("applications: {app: {partial-history: true}}", "..")
    assert "taken on trust" in said("history", "0002")


def test_history_that_is_only_an_lfs_pointer_is_not_taken_on_trust(app):
    first = app.add(tox(report(), simplified()))
    app.add(tox(report(4, "b.pdf")))
    (first / "index.xml").write_bytes(LFS_POINTER)
    configure("applications: {app: {partial-history: true}}")
    assert found("app/0002") == ["? unavailable/lfs-pointer"]
    assert outcomes("app/0002", study="S1")["1734"] == "unchecked" and found("app/0001") == found("app/0002")


@pytest.mark.parametrize("options", [{"date": "2014"}, {"says": "B"}])
def test_only_a_file_of_an_earlier_sequence_is_to_be_sent_again(app, options):
    app.add(tox(report(), simplified(**options)))
    app.add(tox(report(4, "b.pdf")))
    own, earlier = findings("1734")
    assert "corrected copy" not in own.fix and "corrected copy" in earlier.fix and earlier.path.startswith("app/0002")
    assert ('with the STUDYID "S1"' in earlier.fix) == ("says" in options)


def test_an_earlier_file_that_is_not_at_hand_is_only_to_be_fetched(app):
    put(app.add(tox(report(), simplified())) / simplified().path, LFS_POINTER)
    app.add(tox(report(4, "b.pdf")))
    assert found("app/0002") == ["? unavailable/lfs-pointer"] and "copy" not in said("unavailable", "app/0002")


def test_a_trial_summary_whose_file_lies_in_an_absent_sequence(app):
    app.add(tox(report(), simplified().but(href=f"../0001/{simplified().path}", written=False)), number="0002")
    assert found() == ["? history/absent-history"]


def test_the_repair_command_repeats_the_options(app):
    app.add(tox(report()))
    assert "trc-hooks fix app/0001 --center cber --write" in said("1734", center="cber")


def test_only_in_a_sequence_does_a_new_file_need_a_leaf(app):
    define = dataset("sdtm", "define.xml").but(data=define_xml("sdtm", {}))
    sequence = app.add(trial(*package("sdtm", without=["define.xml"]), define))
    assert "If you add a file, give it a leaf" in said("define", sequence, final=True)
    advice = said("define", study_folder(Path("s1"), without=["define.xsl"]))
    assert "Copy the stylesheet" in advice and "If you add" not in advice


@pytest.mark.parametrize(("settings", "standard"), [("studies: {s1: {draft: true}}", "sdtm"), ("", "adam")])
def test_without_a_trial_summary_a_draft_or_adam_alone_is_still_taken_through_1736(settings, standard):
    study_folder(Path("s1"), standard, without=["ts.xpt", "define.xml"])
    configure(settings)
    assert found() == ["warn 1734/ts-missing", "warn 1736/define-missing"]


def test_datasets_that_are_not_at_hand_are_not_shown_as_passed():
    folder = study_folder(Path("s1"))
    assert outcomes(study="S1")["dataset"] == "passed"
    (folder / "ex.xpt").write_bytes(b"")
    assert outcomes(study="S1")["define"] == "passed"
    (folder / "ex.xpt").write_bytes(LFS_POINTER)
    assert outcomes(study="S1")["dataset"].startswith("skipped: some of the files are in Git LFS")


def test_a_placeholder_is_no_id_that_the_stf_might_give():
    put(study_folder(Path("s1"), "sdtm") / "ts.xpt", ts_bytes(NEW, 5, sprefid="NA", full=True))
    assert trc_hooks.check().study_folders[0].assumptions[-1].endswith('the study id "S1"')


def test_a_study_folders_name_is_not_held_against_its_datasets():
    study_folder(Path("data"), "adam")
    put(Path("data/ae.xpt"), table("AE", [{"STUDYID": "S2"}]))
    configure("studies: {data: {section: 5.3.5.1}}")
    assert "warn dataset/other-study" not in found()


def test_a_dtd_violation_is_reported_by_the_rule_for_its_file(app):
    sequence = app.add(tox(report(), simplified()))
    put(sequence / "util/dtd/ich-stf-v2-2.dtd", b"<!ELEMENT other EMPTY>")
    assert [each for each in found(final=True) if "invalid" in each] == ["warn stf/invalid"]


@pytest.mark.parametrize(("data", "is_mended"), [(b"<ODM/>", True), (b"<ODM>", False)])
def test_a_define_xml_must_be_whole_but_may_say_nothing(app, cli, data, is_mended):
    define = dataset("sdtm", "define.xml").but(data=data, tag="synopsis")
    app.add(trial(*package("sdtm", without=["define.xml"]), define))
    ran = cli("fix", "--write")
    assert (ran.code == 0) == is_mended and ("not well-formed" in ran.out) != is_mended


def test_a_tabulation_among_the_analysis_data_is_called_one(app):
    app.add(trial(*package("sdtm"), dataset("adam", "dm.xpt")))
    assert "is a tabulation dataset" in said("dataset", final=True)
