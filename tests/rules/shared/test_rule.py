"""What a rule declares decides when it runs and how its findings look."""

from pathlib import Path

import pytest

from tests.builder import (
    TRIAL,
    Application,
    File,
    V4Application,
    form,
    report,
    study_folder,
    trial,
)
from tests.builder.v3 import leaf_id
from tests.support import configure, findings, found, outcomes, report_of, stage
from trc_hooks.rules.shared.rule import format_v4_code


@pytest.mark.parametrize(("criterion", "code"), [("069", "eCTD4-069"), ("500", "eCTD4-500"), ("501", "US-eCTD4-501")])
def test_fdas_own_criteria_begin_at_501(criterion, code):
    assert format_v4_code(criterion) == code


def test_a_finding_on_a_leaf_has_its_section_if_it_has_one(app):
    sequence = app.add(trial(report(5).but(written=False)), forms=[form()])
    next(sequence.rglob("m1/us/*.pdf")).unlink()
    assert [each.section for each in findings("1323")] == [None, TRIAL]


def test_like_findings_are_told_apart_by_their_files(app):
    app.add(
        trial(
            File("a.pdf", href="", written=False), File("b.pdf", href="", written=False), File("c.pdf", written=False)
        )
    )
    subjects = [each.subject for each in report_of().findings if each.rule == "1323"]
    assert subjects == [leaf_id("a.pdf"), leaf_id("b.pdf"), "c.pdf"]


@pytest.mark.parametrize(
    ("version", "final", "runs", "does_not_run"),
    [
        (Application, False, {"1789", "stf"}, {"message", "form"}),
        (Application, True, {"1789", "form"}, {"message"}),
        (V4Application, False, {"message"}, {"1789", "stf", "form"}),
    ],
)
def test_the_version_and_the_final_check_decide_which_rules_run(version, final, runs, does_not_run):
    version(Path("app")).add()
    rules = outcomes(final=final, checksums=final).keys()
    assert runs <= rules and does_not_run.isdisjoint(rules)


def test_a_study_folder_has_no_tags_to_judge_and_does_not_wait_for_the_final_check():
    study_folder(Path("s1"))
    assert list(outcomes(study="S1")) == ["1734", "1736", "1738", "ts-content", "dataset", "define"]


@pytest.mark.parametrize(
    ("rule", "options", "is_unused"),
    [
        ("1323", {}, True),
        ("stf", {}, False),
        ("stf", {"final": True}, True),
        ("checksum", {}, False),
        ("checksum", {"checksums": True}, True),
        ("history", {}, False),
        ("history", {"staged": True}, True),
    ],
)
def test_a_waiver_is_unused_only_after_the_whole_rule_has_run(app, rule, options, is_unused):
    app.add()
    configure(f"waivers: [{{rule: {rule}, reason: agreed}}]")
    if "staged" in options:
        stage()
    assert ("warn config/unused-waiver" in found(ignore=["form"], **options)) == is_unused
