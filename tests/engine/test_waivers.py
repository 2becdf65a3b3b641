"""A rule that is waived, ignored or not selected silences no other."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    NEW,
    OLD,
    Study,
    V4Application,
    dataset,
    package,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.support import (
    LFS_POINTER,
    configure,
    findings,
    found,
    only,
    stage,
    swap,
)

WAYS = {
    "waived": ("waivers: [{rule: 1734, reason: agreed}]", {}),
    "ignored": ("", {"ignore": ["1734"]}),
    "not selected": ("", {"select": ["1735", "1736"]}),
}


@pytest.fixture(params=WAYS)
def without_1734(request):
    settings, options = WAYS[request.param]
    configure(settings)
    return lambda: [finding for finding in found(**options) if "1735" in finding or "1736" in finding]


def faulty(date, **options):
    ts = ts_bytes(date, 5, "OTHER", full=True)
    return trial(*package("sdtm", ts=ts, tags={"ex.xpt": "synopsis"}, **{"without": ["dm.xpt"], **options}))


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (faulty(NEW), ["1735/wrong-tag", "1736/dm-missing"]),
        (faulty(OLD), []),
        (faulty("2024"), ["warn 1735/wrong-tag", "warn 1736/dm-missing"]),
        (faulty(NEW, without=["ts.xpt", "dm.xpt"]), ["warn 1735/wrong-tag", "warn 1736/dm-missing"]),
        (tox(report()), []),
        (tox(report(), simplified("", null="NA", says="OTHER")), []),
    ],
)
def test_1735_and_1736_go_by_the_start_date(app, without_1734, study, expected):
    app.add(study)
    assert without_1734() == expected


def test_a_waiver_for_another_study_changes_nothing(app):
    app.add(faulty(NEW))
    configure("waivers: [{rule: 1734, study: S2, reason: agreed}]")
    assert found() == ["1734/study-id-mismatch", "warn config/unused-waiver"]


def test_1738_reports_the_mismatch_that_1734_no_longer_does(app):
    app.add(tox(report(), simplified(says="OTHER")))
    assert found(ignore=["1734"]) == ["warn 1738/study-id-mismatch"]


def test_history_taken_on_trust_hides_no_wrong_tag(app):
    app.add(trial(dataset("sdtm", "lb.xpt").but(tag="synopsis"), follows=("0000", "S1")))
    configure("applications: {app: {partial-history: true}}")
    assert found() == ["warn 1735/wrong-tag", "warn history/absent-history"]


def test_an_absent_stf_hides_1789_only_in_its_section(app):
    elsewhere = swap('href="m4/4211/p/stf-p.xml"', 'href="../../ind/0003/stf-p.xml"')
    sequence = app.add(Study("P", "4.2.1.1", [report()]), trial(report(5), stf=False), edit=elsewhere)
    (sequence / "m4/4211/p/stf-p.xml").unlink()
    configure("applications: {app: {partial-history: true}}")
    assert [(f.rule, f.section) for f in trc_hooks.check().findings] == [("history", "4.2.1.1"), ("1789", "5.3.5.1")]


def test_files_that_no_study_rule_saw_are_named(app):
    app.add(trial(*package("sdtm"), stf=False))
    result = trc_hooks.check(ignore=["1789"])
    assert result.exit_code == 0 and "section 5.3.5.1 of app/0001 are in no study" in result.notes[0]


def test_a_waiver_for_an_unselected_sequence_is_not_called_unused(app):
    app.add(tox(report()))
    app.add()
    configure("waivers: [{rule: 1734, reason: agreed}]")
    assert found("app/0002") == []


@pytest.mark.parametrize("rule", ["1734", "1736"])
def test_a_ts_that_is_not_at_hand_never_passes_its_rules(app, rule):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    configure("waivers: [{rule: 1734, reason: agreed}]")
    assert found(select=[rule]) == ["? unavailable/lfs-pointer"]
    assert trc_hooks.check(select=[rule]).exit_code == 2


def test_what_could_not_be_read_is_dropped_if_no_selected_rule_needs_it(app):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    assert found(select=["1789"]) == []
    assert found(select=["unavailable"]) == ["? unavailable/lfs-pointer"]


def test_a_warning_that_keeps_other_rules_from_running_is_not_silenced():
    V4Application(Path("app")).add(Study("S1", "4.2.3.4.2", [report()]), edit=swap("ich_4.2.3.4.2", "ich_4.2.3"))
    configure("ignore-warnings: [message]")
    assert findings("message")


def test_a_waived_error_is_shown_with_its_reason_and_passes(app):
    app.add(tox(report()))
    configure("waivers: [{rule: 1734, reason: FDA agreed}]")
    assert (only("1734").severity, only("1734").waiver, trc_hooks.check().exit_code) == ("waived", "FDA agreed", 0)
    assert found(ignore=["1734"]) == []


@pytest.mark.parametrize(
    ("settings", "options", "expected"),
    [
        ("", {"select": ["stf", "1734"]}, ["stf/malformed"]),
        ("", {"select": ["1734"]}, ["? unavailable/malformed"]),
        ("", {"select": ["1306"]}, []),
        (
            "waivers: [{rule: stf, reason: agreed}]",
            {"select": ["stf", "1734"]},
            ["? unavailable/malformed", "waived stf/malformed"],
        ),
        ("waivers: [{rule: stf, reason: agreed}]", {"select": ["stf"]}, ["waived stf/malformed"]),
    ],
)
def test_setting_an_error_aside_does_not_pass_the_rules_that_it_kept_from_running(app, settings, options, expected):
    app.add(tox(report(), edit=swap("An example", "A & B")))
    configure(settings)
    assert found(**options) == expected


def test_a_waiver_of_a_broken_backbone_covers_that_rule_itself(app):
    (app.add() / "index.xml").write_text("<")
    configure("waivers: [{rule: backbone, reason: agreed}]")
    assert found(select=["backbone"]) == ["waived backbone/malformed"]


@pytest.mark.parametrize(
    ("silenced", "expected"),
    [
        ("1734", ["1734/start-date-invalid", "warn file-name/upper-case"]),
        ("file-name", ["1734/start-date-invalid"]),
        ("upper-case", ["1734/start-date-invalid"]),
    ],
)
def test_only_warnings_can_be_silenced(app, silenced, expected):
    app.add(tox(simplified("2014"), report(name="A.pdf")))
    configure(f"ignore-warnings: [{silenced}]")
    assert found() == expected


@pytest.mark.parametrize(
    ("studies", "waiver", "options", "is_unused"),
    [
        ([tox(simplified())], "rule: 1734", {}, True),
        ([tox(simplified())], "rule: 1735", {}, True),
        ([tox(simplified())], "rule: 1734", {"ignore": ["1734"]}, False),
        ([tox(simplified()), tox(report(), id="S2")], "rule: 1734", {}, False),
        ([tox(simplified()), tox(report(), id="S2")], "rule: 1735", {}, False),
        ([tox(simplified()), tox(report(), id="S2")], "rule: 1735, study: S1", {}, True),
        ([tox(*package("send", without=["dm.xpt"]))], "rule: 1735", {}, True),
        ([tox(simplified().but(data=LFS_POINTER))], "rule: 1735", {}, False),
        ([tox(simplified().but(data=LFS_POINTER))], "rule: ts-content", {}, False),
        ([tox(simplified().but(data=LFS_POINTER))], "rule: 1323", {}, True),
        ([tox(report(), edit=swap("An example", "A & B"))], "rule: 1734", {}, False),
    ],
)
def test_a_waiver_is_unused_only_if_its_rule_could_have_found_something(app, studies, waiver, options, is_unused):
    app.add(*studies)
    configure(f"waivers: [{{{waiver}, reason: agreed}}]")
    assert ("warn config/unused-waiver" in found(**options)) == is_unused


@pytest.mark.parametrize("failing", [0, 1])
def test_one_sequence_that_needs_a_waiver_is_enough(app, failing):
    for number in range(2):
        app.add(tox(report(), id=f"S{number}") if number == failing else trial())
    configure("waivers: [{rule: 1734, reason: agreed}]")
    assert found() == ["waived 1734/ts-missing"]


@pytest.mark.parametrize(
    ("other", "settings", "is_unused"),
    [
        ("app/0001", "", False),
        ("app/0001", "applications: {app: {submitted-through: 1}}", True),
        ("old/0001", "exclude: [old]", True),
        ("app/0001 - Copy", "", True),
        ("study", "", False),
    ],
)
def test_a_waiver_may_be_needed_by_what_a_full_check_would_judge(app, other, settings, is_unused):
    sequence = app.add(number="0002")
    if other == "app/0001":
        app.add(number="0001")
    else:
        study_folder(Path(other)) if other == "study" else shutil.copytree(sequence, other)
    configure(f"{settings}\nwaivers: [{{rule: 1323, reason: agreed}}]")
    assert ("warn config/unused-waiver" in found("app/0002")) == is_unused


def test_a_waiver_for_one_sequence_does_not_wait_for_the_others(app):
    for _ in range(3):
        app.add()
    configure("waivers: [{rule: 1734, sequence: app/0003, reason: agreed}]")
    assert found("app/0003") == ["warn config/unused-waiver"] and only("config").path == ".trc.yaml"


def test_what_has_no_verdict_cannot_be_waived_and_hides_nothing_after_it(app):
    app.add(tox(report(), follows=("0000", "S1")), trial(report(5).but(written=False)))
    configure("waivers: [{rule: history, reason: agreed}]")
    assert found() == ["1323/file-missing", "? history/absent-history"]
    assert found(select=["1734"]) == ["? history/absent-history"]
    stage()
    assert "warn config/unused-waiver" in found(staged=True)


def test_a_waiver_of_checksums_waits_for_a_run_that_compares_them_all(app):
    app.add()
    configure("waivers: [{rule: checksum, reason: agreed}]")
    assert (found(), found(checksums=True)) == ([], ["warn config/unused-waiver"])
