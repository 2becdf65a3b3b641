"""A rule that is waived, ignored or not selected silences no other."""

import pytest

import trc_hooks
from tests.builder import NEW, OLD, Study, dataset, package, report, simplified, tox, trial, ts_bytes
from tests.support import configure, found, swap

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
