import shlex
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    NEW,
    OLD,
    Application,
    File,
    Study,
    V4Application,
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
from tests.builder.parts import put, table
from tests.builder.v3 import stf_path
from tests.support import LFS_POINTER, configure, findings, found, line_at, only, outcomes, said
from trc_hooks.support.shell import quote_argument


def test_finding_says_what_where_and_how(app):
    app.add(tox(report()))
    finding = only("1734")
    assert (finding.sequence, finding.study, finding.section) == ("app/0001", "S1", "4.2.3.2")
    assert "<study-id>S1<" in line_at(finding)
    assert "`trc-hooks fix app/0001 --write --start-date S1=YYYY-MM-DD`" in finding.fix


@pytest.mark.parametrize("study", ["A B", "x'; echo $(id) \"", "-rf", "a=b"])
def test_printed_command_mends_it(app, cli, study):
    app.add(tox(report(), id=study))
    command = only("1734").fix.split("`")[1]
    if "STUDY=" in command:
        pytest.skip("no quoting suits both Windows shells")
    assert cli(*shlex.split(command.replace("YYYY-MM-DD", OLD))[1:]).code == 0
    assert found() == []


@pytest.mark.parametrize(
    ("value", "written"),
    [("S-1", "S-1"), ("A & B", '"A & B"'), ("%PATH%", "ID"), ("$x", "ID"), ('a"b', "ID"), ("a\nb", "ID")],
)
def test_quoting_for_windows(value, written):
    assert quote_argument(value, "ID", windows=True) == written


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"date": "2014-10-26"}, []),
        ({"date": "2014-10-26", "null": "NA"}, []),
        ({"date": " 2014-10-26"}, ["warn ts-content/leading-blank"]),
        ({"says": " S1"}, ["warn ts-content/leading-blank"]),
        ({"date": "2014-10-26T08:30:00"}, ["warn ts-content/time-in-date"]),
        ({"date": ""}, ["1734/start-date-missing"]),
        ({"date": "", "null": "UNK"}, ["1734/start-date-missing"]),
        ({"date": "", "null": "na"}, ["1734/start-date-missing"]),
        ({"date": "2014-10-26", "null": "UNK"}, ["1734/start-date-missing"]),
        ({"parameter": "SSTDTC"}, ["1734/start-date-missing"]),
        ({"more": [("STSTDTC", "2015-01-01", "")]}, ["warn ts-content/several-dates"]),
        ({"more": [("STSTDTC", "2015", "")]}, ["1734/start-date-invalid"]),
        *(
            ({"date": date}, ["1734/start-date-invalid"])
            for date in (
                "2014",
                "2014-10",
                "2014-02-30",
                "10/26/2014",
                "26OCT2014",
                "20141026",
                "NA",
                "2014-10-26Tx",
                "2014-W43-7",
            )
        ),
    ],
)
def test_start_date(app, options, expected):
    app.add(tox(report(), simplified(**options)))
    assert found() == expected


def test_the_other_modules_parameter_is_named(app):
    app.add(trial(simplified(module=5, parameter="STSTDTC")))
    assert "has STSTDTC, but a clinical study needs SSTDTC" in only("1734").message


@pytest.mark.parametrize(("says", "alike"), [("T7", False), ("s1", True), ("S-1", True)])
def test_id_mismatch(app, says, alike):
    app.add(tox(report(), simplified(says=says)))
    message = only("1734").message
    assert '"S1"' in message and f'"{says}"' in message
    assert ("only in case or punctuation" in message) is alike
    assert found() == ["1734/study-id-mismatch"]


def test_id_mismatch_as_a_warning_lets_later_rules_run(app):
    app.add(tox(*package("send", without=["dm.xpt"], ts=ts_bytes(NEW, study="T7", full=True))))
    configure("study-id-mismatch: warning")
    assert found() == ["1736/dm-missing", "warn 1738/study-id-mismatch"]


@pytest.mark.parametrize(
    ("studies", "said"),
    [
        ([tox(report(), legacy(4, "ts_s1.xpt"))], "ts_s1.xpt"),
        ([tox(report(), legacy(4, "ts.json"))], "ts.json"),
        ([tox(report(), simplified().but(referenced=False))], "no STF references it"),
        ([tox(report()), tox(simplified(study="S2"), id="S2")], 'belongs to study "S2"'),
        ([tox(report(), simplified().but(written=False))], "is missing"),
    ],
)
def test_near_miss_is_named(app, studies, said):
    app.add(*studies)
    assert said in only("1734").message


def test_only_the_newest_sequences_ts_counts(app):
    app.add(tox(report(), simplified("2014")))
    app.add(tox(simplified().but(title="corrected")))
    assert [s.verdict for s in trc_hooks.check().sequences] == ["reject", "pass"]


def test_of_several_ts_the_latest_date_decides(app):
    app.add(trial(simplified(OLD, 5).but(title="old"), *package("sdtm", without=["dm.xpt"])))
    assert "1736/dm-missing" in found()
    assert trc_hooks.check().sequences[0].studies[0].start_date == NEW


def test_failing_hides_1735_and_1736(app):
    app.add(trial(*package("sdtm", without=["ts.xpt", "dm.xpt"], tags={"ex.xpt": None})))
    assert found() == ["1734/ts-missing"]


def test_na_ends_the_checks_with_a_warning(app):
    app.add(trial(*package("sdtm", without=["dm.xpt"], ts=ts_bytes("", 5, null="NA"))))
    assert found() == ["warn ts-content/no-date-with-data"]


def test_simplified_where_full_is_due(app):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5))))
    assert found() == ["warn ts-content/simplified-ts"]


@pytest.mark.parametrize(
    ("tag", "expected"),
    [("legacy-clinical-study-report", 1), ("study-report-body", 1), ("protocol-or-amendment", 0)],
)
def test_which_documents_trigger(app, tag, expected):
    app.add(tox(report(tag=tag)))
    assert trc_hooks.check().exit_code == expected


@pytest.mark.parametrize(
    ("kind", "settings"), [("dmf", ""), ("eua", ""), ("ind", "applications: {app: {commercial: no}}")]
)
def test_exempt_applications_still_need_stfs(kind, settings):
    Application(Path("app"), kind).add(tox(report(), report(name="b.pdf").but(referenced=False)))
    configure(settings)
    assert found() == ["1789/not-in-stf"]


@pytest.mark.parametrize(("again", "rule"), [([], "1734"), (package("sdtm")[-1:], "1736")])
def test_an_stf_that_replaced_where_it_should_append(app, again, rule):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "ae.xpt"), *again, operation="replace"))
    assert "the STF of sequence 0001 that referenced it was replaced" in said(rule) and '"append"' in said(rule)


@pytest.mark.parametrize(
    ("study_id", "section", "named"),
    [
        ("ABC-210", "5.3.5.1", True),
        ("ABC-21", "5.3.5.1", True),
        ("abc201", "5.3.5.1", True),
        ("ABC-201", "5.3.5.2", True),
        ("XYZ-999", "5.3.5.1", False),
    ],
)
def test_a_mistyped_study_beside_the_right_one(app, study_id, section, named):
    app.add(trial(*package("sdtm", study="ABC-201"), id="ABC-201"))
    app.add(Study(study_id, section, [dataset("sdtm", "vs.xpt", "other")]))
    assert ('belongs to study "ABC-201" in section 5.3.5.1' in only("1734").message) == named


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize(
    ("study_id", "named"), [("TOX-9", False), ("TOX-11", False), ("TOX-1A", False), ("tox_01", True), ("T0X-1", True)]
)
def test_another_studys_ts_is_suggested_only_if_the_ids_are_alike(app, study_id, named, together):
    first = Study("TOX-1", "4.2.3.2", package("send", study="TOX-1"))
    second = Study(study_id, "4.2.3.2", [dataset("send", "bw.xpt", "other")])
    for studies in [[first, second]] if together else [[first], [second]]:
        app.add(*studies)
    assert ("belongs to" in only("1734").message) == named


def ts_with_changed_variable(variable, kind, length):
    """Returns the bytes of a ts.xpt in which one variable has another type and length."""
    data = bytearray(ts_bytes(OLD))
    start = data.index(variable.ljust(8).encode()) - 8
    data[start : start + 2], data[start + 4 : start + 6] = kind.to_bytes(2, "big"), length.to_bytes(2, "big")
    return bytes(data)


@pytest.mark.parametrize("variable", ["STUDYID", "TSPARMCD", "TSVALNF"])
def test_a_numeric_variable(app, variable):
    app.add(
        tox(report(), simplified().but(data=ts_with_changed_variable(variable, 1, 8).replace(OLD.encode(), b" " * 10)))
    )
    assert f"stores {variable} as numeric" in said("1734")


def test_a_variable_of_no_length(app):
    app.add(tox(report(), simplified().but(data=ts_with_changed_variable("TSVALNF", 2, 0))))
    assert "gives the variable TSVALNF the length 0" in only("1734").message


@pytest.mark.parametrize(
    ("ts", "statuses"),
    [
        (simplified(NEW, 4, full=True), ["passed", "failed"]),
        (simplified("2016-12-17"), ["passed", "skipped: the study started on 2016-12-17, not after 2016-12-17"]),
        (simplified("", null="NA"), ["passed", "skipped: the study has no start date (NA)"]),
        (simplified("2024"), ["failed", "skipped: FDA stops at a study that fails 1734"]),
        (simplified().but(data=LFS_POINTER), ["unchecked", "unchecked"]),
        (report(tag="synopsis"), ["skipped: this sequence submits no dataset"] * 2),
    ],
)
def test_how_far_a_study_gets(app, ts, statuses):
    app.add(tox(ts))
    own = outcomes(study="S1")
    assert own["1734"].startswith(statuses[0]) and own["1736"].startswith(statuses[1]), own


@pytest.mark.parametrize(
    ("ts", "expected"),
    [
        (simplified().but(data=b"no XPORT"), "1734/ts-unreadable"),
        (simplified().but(data=LFS_POINTER), "? unavailable/lfs-pointer"),
    ],
)
def test_a_ts_that_cannot_be_read_hides_the_later_rules(app, ts, expected):
    app.add(tox(ts, legacy(4, "a.xpt")))
    assert found(ignore=["checksum"]) == [expected]


@pytest.mark.parametrize("rule", ["1734", "1735", "1736", "1738"])
def test_a_ts_that_is_not_at_hand_keeps_each_of_its_rules_from_passing(app, rule):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    assert trc_hooks.check(select=[rule]).exit_code == 2


@pytest.mark.parametrize(
    "study",
    [tox(report(), follows=("0000", "S1")), tox(report(), simplified().but(href="../0000/m4/ts.xpt", written=False))],
)
def test_a_ts_that_may_lie_in_an_absent_sequence_gives_no_verdict(app, study):
    app.add(study)
    assert found() == ["? history/absent-history"] and outcomes(study="S1")["1734"] == "unchecked"


def test_a_missing_file_is_reported_in_the_sequence_that_is_judged(app):
    app.add(tox(report(), simplified().but(written=False)))
    app.add(tox(report(name="b.pdf")))
    assert [each.path for each in findings("1734")] == ["app/0001/index.xml", f"app/0002/{stf_path(tox())}"]


@pytest.mark.parametrize(
    ("earlier", "files", "expected"),
    [
        ([], [report()], []),
        ([], [simplified("2024")], []),
        (
            [],
            [report(), legacy(4, "a.xpt").but(tag=None)],
            ["warn 1735/wrong-tag", "warn 1736/define-missing", "warn 1736/dm-missing"],
        ),
        ([dataset("send", "ex.xpt")], [report()], ["warn 1736/define-missing", "warn 1736/dm-missing"]),
    ],
)
def test_without_1734_and_a_date_the_later_rules_warn_if_the_study_has_data(app, earlier, files, expected):
    app.add(tox(*earlier))
    app.add(tox(*files))
    assert found("app/0002", ignore=["1734"]) == expected
    assert all("start date is not known" in each.message for each in findings("1736", ignore=["1734"]))


def test_history_taken_on_trust_is_mentioned_once(app):
    app.add(trial(dataset("sdtm", "lb.xpt"), follows=("0000", "S1")))
    configure("applications: {app: {partial-history: true}}")
    assert (
        len(findings("history")) == 1 and outcomes(study="S1")["1736"] == "skipped: the study's start date is not known"
    )


def add_ts_without_leaf(app):
    put(app.add(tox(report())) / "m4/notes.txt", b"x")
    put(app.folder / "0001/m4/TS.xpt", b"x")


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (
            lambda app: app.add(tox(report(), dataset("send", "dm.xpt"), legacy(4, "ts_s1.xpt"))),
            "ts_s1.xpt, but FDA takes no other name",
        ),
        (lambda app: app.add(tox(report(), simplified().but(referenced=False))), "Reference its leaf"),
        (lambda app: app.add(tox(report(), File("m4/ts.xpt", referenced=False))), "Reference its leaf"),
        (lambda app: app.add(tox(report(), legacy(4, "ts1.xpt").but(referenced=False))), "under the exact name ts.xpt"),
        (add_ts_without_leaf, "There is m4/TS.xpt, but it has no leaf"),
    ],
)
def test_the_advice_fits_the_near_miss(app, build, advice):
    build(app)
    assert advice in said("1734")


@pytest.mark.parametrize(
    "others",
    [
        [tox(report(name="b.pdf").but(referenced=False), stf=False)],
        [tox(report(study="S2"), simplified(study="S2"), legacy(4, "ts1.xpt", "S2").but(referenced=False), id="S2")],
        [trial(simplified(module=5, study="S2"), id="S2")],
    ],
    ids=["a document in no STF", "another study's file in no STF", "a lone ts.xpt in the other module"],
)
def test_what_is_no_near_miss(app, others):
    app.add(tox(report()), *others)
    assert only("1734").message == "The study has no ts.xpt, so FDA cannot tell when it started."


@pytest.mark.parametrize("later", [simplified(study="S2").replacing("0001"), report(study="S2")])
def test_a_lone_ts_of_a_study_that_was_sent_before_is_no_near_miss(app, later):
    app.add(tox(simplified(study="S2"), id="S2"))
    app.add(tox(report()), tox(later, id="S2"))
    assert "belongs to" not in only("1734").message


def test_a_replaced_stf_that_never_had_a_ts_is_not_blamed(app):
    app.add(tox(dataset("send", "dm.xpt")))
    app.add(tox(report(), operation="replace"))
    assert "replaced" not in said("1734", "app/0002")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"parameter": "TITLE", "sprefid": "X"}, "has no STSTDTC row."),
        ({"date": ""}, "has no date, and TSVALNF is not NA."),
        ({"date": "", "null": "UNK"}, 'has TSVALNF "UNK", where FDA takes only NA.'),
    ],
)
def test_the_message_says_what_the_start_date_lacks(app, options, cause):
    app.add(tox(simplified(**options)))
    assert only("1734").message.endswith(cause)


def test_fix_is_not_offered_for_a_v4_unit():
    V4Application(Path("app")).add(tox(report()))
    assert "trc-hooks fix" not in only("1734").fix


@pytest.mark.parametrize(("standard", "expected"), [("adam", "warning"), ("sdtm", "error")])
def test_a_folder_of_analysis_data_may_keep_its_ts_elsewhere(standard, expected):
    study_folder(Path("s1"), standard, without=["ts.xpt"])
    assert only("1734").severity == expected


def test_a_sequence_of_analysis_data_needs_its_ts(app):
    app.add(trial(*package("adam")))
    assert found() == ["1734/ts-missing"]


@pytest.mark.parametrize(("study", "in_command"), [("S1", "--study-id S1 "), ("", "--study-id STUDY-ID ")])
def test_a_folders_name_is_not_offered_as_the_study_id(study, in_command):
    put(Path("m4/datasets/a/legacy/bw.xpt"), table("BW", [{"STUDYID": study, "BW": "1"}]))
    assert in_command in only("1734").fix


def test_a_note_says_why_a_study_folder_was_not_held_to_it(app):
    study_folder(Path("s1"), "sdtm")
    app.add(trial(report(5)))
    notes = trc_hooks.check(["s1", "app"], application_type="ind").notes
    assert [note for note in notes if "not applied" in note] == [
        "1734 and 1736 were not applied to s1: FDA does not apply it to module 5 of this commercial IND."
    ]


@pytest.mark.parametrize(
    ("path", "expected"), [("s1/ts.xpt", ["1734/start-date-invalid"]), ("s1", ["1734/start-date-invalid"])]
)
def test_it_judges_a_study_folder_and_a_lone_ts(path, expected):
    study_folder(Path("s1"), date="2024")
    assert found(path) == expected


def test_a_stray_file_of_another_name_is_no_near_miss(app):
    put(app.add(tox(report())) / "m4/notes.txt", b"x")
    assert "notes.txt" not in only("1734").message


@pytest.mark.parametrize("is_sent_now", [True, False])
def test_a_similar_id_in_another_section_is_named_only_if_its_ts_comes_now(app, is_sent_now):
    ts = simplified(study="ABC-201")
    app.add(Study("ABC-201", "4.2.3.1", [] if is_sent_now else [ts]))
    app.add(
        Study("ABC-201", "4.2.3.1", [report(name="b.pdf"), *([ts] if is_sent_now else [])]), tox(report(), id="ABC-210")
    )
    assert ('belongs to study "ABC-201"' in only("1734").message) == is_sent_now
