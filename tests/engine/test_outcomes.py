"""Each rule has one outcome for a sequence or a study, which the reports show even when it passes."""

import pytest

from tests.builder import File, legacy, package, report, simplified, tox, trial
from tests.support import LFS_POINTER, configure, outcomes, report_of, swap


def not_passed(**options):
    return {
        rule: status for rule, status in outcomes(**options).items() if not status.startswith(("passed", "skipped"))
    }


def test_a_sound_sequence_lists_the_rules_that_passed(app):
    app.add(tox(report(), simplified()))
    assert outcomes() == dict.fromkeys(
        ("1789", "1306", "1323", "backbone", "envelope", "stf", "file-name", "checksum"), "passed"
    )
    assert {rule: status.partition(":")[0] for rule, status in outcomes(study="S1").items()} == {
        **dict.fromkeys(("1789", "1734", "1737", "1738", "ts-content"), "passed"),
        **dict.fromkeys(("1735", "1736"), "skipped"),
    }


def test_a_skipped_rule_says_why(app):
    app.add(tox(report()))
    assert outcomes(study="S1")["1735"] == "skipped: FDA stops at a study that fails 1734"


def test_a_rule_that_is_not_selected_is_not_listed(app):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    skipped = frozenset(("1735", "1306"))
    assert skipped.isdisjoint((*outcomes(skipped_rules=skipped), *outcomes(study="S1", skipped_rules=skipped)))


def test_an_error_counts_only_against_its_own_study(app):
    app.add(tox(report()), tox(simplified(study="S2"), id="S2"))
    assert (not_passed(study="S1"), not_passed(study="S2"), not_passed()) == ({"1734": "failed"}, {}, {})


def test_a_rule_about_the_sequence_stays_there_although_its_finding_names_a_study(app):
    app.add(trial(report(5, tag="no-such-tag")))
    assert (not_passed(), not_passed(study="S1")) == ({"stf": "warning"}, {})


def test_a_file_in_no_study_counts_against_the_sequence(app):
    app.add(trial(report(5), File("m5/a.pdf", referenced=False)))
    assert (not_passed(), not_passed(study="S1")) == ({"1789": "failed"}, {})


def test_what_could_not_be_read_shows_under_the_rules_that_needed_it(app):
    app.add(tox(simplified().but(data=LFS_POINTER)), tox(simplified(study="S2"), id="S2"))
    assert not_passed(study="S1") == dict.fromkeys(("1734", "1735", "1736", "1738"), "unchecked")
    assert not_passed(study="S2") == not_passed() == {}
    (study, _) = report_of().sequences[0].studies
    assert [finding.reason for finding in study.outcomes[1].findings] == ["lfs-pointer"]


def test_an_error_fails_its_own_rule_and_leaves_those_that_it_hides_unchecked(app):
    app.add(tox(report(), edit=swap("An example", "A & B")))
    assert not_passed() == {"1789": "failed", "stf": "failed", **dict.fromkeys(("1734", "1735", "1736"), "unchecked")}
    (outcome,) = (each for each in report_of().sequences[0].outcomes if each.rule == "stf")
    assert [finding.reason for finding in outcome.findings] == ["malformed"]


def test_what_blocks_no_selected_rule_is_listed_under_its_own(app):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    assert not_passed(skipped_rules=frozenset(("1734", "1735", "1736", "1738"))) == {"unavailable": "unchecked"}


@pytest.mark.parametrize(
    ("tags", "settings", "status"),
    [
        ({}, "", "warning"),
        ({"ex.xpt": None}, "", "failed"),
        ({"ex.xpt": None}, "waivers: [{rule: 1735, reason: agreed}]", "waived"),
    ],
)
def test_the_worst_finding_decides(app, tags, settings, status):
    app.add(tox(*package("send", tags=tags), legacy(4, "tumor.xpt")))
    configure(settings)
    assert not_passed(study="S1") == {"1735": status}


def test_a_study_whose_history_is_absent_does_not_put_its_rules_on_the_sequence(app):
    app.add(tox(report(), follows=("0000", "S1")))
    assert "1734" not in outcomes()
