"""1789: every file in a study section is in an STF."""

import shutil

import pytest

import trc_hooks
from tests.builder import (
    TRIAL,
    Study,
    dataset,
    report,
    simplified,
    tox,
    trial,
)
from tests.builder.parts import put
from tests.builder.v3 import stf_path
from tests.support import (
    LFS_POINTER,
    configure,
    findings,
    found,
    line_at,
    only,
    outcomes,
    said,
    swap,
)


def test_left_out_leaf(app):
    app.add(trial(report(5), report(5, "amendment.pdf").but(referenced=False)))
    finding = only("1789")
    assert (finding.study, finding.section) == ("S1", "5.3.5.1")
    assert "amendment.pdf" in line_at(finding) and "stf-s1.xml" in finding.fix


@pytest.mark.parametrize(
    ("section", "exempt"), [("4.3", 1), ("5.2", 1), ("5.3.6", 1), ("5.4", 1), ("4.2.1.1", 0), ("5.3.7", 0)]
)
def test_sections_without_stfs(app, section, exempt):
    app.add(Study("", section, [report(int(section[0]))], stf=False))
    assert found() == ([] if exempt else ["1789/no-stf"])


def test_a_replacement_needs_its_own_reference_and_a_delete_does_not(app):
    app.add(trial(report(5), report(5, "b.pdf")))
    app.add(trial(report(5).replacing("0001"), report(5, "b.pdf").deleting("0001"), stf=False))
    assert (only("1789").sequence, only("1789").study) == ("app/0002", "S1")


def test_an_stf_without_its_name(app):
    app.add(trial(report(5), stf_name="tags.xml"), edit=swap(' version="STF version 2.2"', ""))
    assert found() == ["1789/stf-unmarked"] and "tags.xml is an STF" in said("1789")


def unreferenced_report(name="b.pdf", module=5, study="S1"):
    return report(module, name, study=study).but(referenced=False)


def test_fix_is_offered_only_where_it_may_edit(app):
    app.add(trial(report(5), unreferenced_report()))
    assert "`trc-hooks fix app/0001 --write`" in only("1789").fix
    shutil.make_archive("0001", "zip", "app", "0001")
    assert "trc-hooks fix" not in only("1789", paths="0001.zip").fix


@pytest.mark.parametrize(
    ("studies", "reason", "study"),
    [
        ([trial(report(5), unreferenced_report(study="other"))], "not-in-stf", None),
        ([tox(report(), simplified()), trial(unreferenced_report(study="other"), stf=False)], "no-stf", None),
        ([trial(report(5, study="S2"), id="S2"), trial(unreferenced_report(), stf=False)], "no-stf", "S1"),
    ],
    ids=["no study is evident", "the section has no STF", "only another study has an STF"],
)
def test_the_reason_says_whether_an_stf_is_there_to_add_it_to(app, studies, reason, study):
    app.add(trial(report(5, "first.pdf")))
    app.add(*studies)
    assert (only("1789").reason, only("1789").study) == (reason, study)


def test_the_heading_for_a_new_stf_has_its_indication(app):
    app.add(trial(report(5), stf=False), tox(report(tag="synopsis"), stf=False))
    nonclinical, clinical = findings("1789")
    assert "indication" not in nonclinical.fix and 'section 5.3.5.1, indication "example"' in clinical.fix


def test_the_files_of_a_broken_stf_are_blamed_on_it_and_on_no_study(app):
    app.add(trial(report(5, "first.pdf")))
    app.add(trial(report(5), edit=swap("An example", "A & B")))
    assert (only("1789").reason, only("1789").study) == ("stf-unreadable", None)
    assert "stf-s1.xml first" in only("1789").fix


def test_an_stf_that_is_not_at_hand_leaves_only_its_own_section_open(app):
    sequence = app.add(tox(report(tag="synopsis")), trial(report(5), unreferenced_report()))
    put(sequence / stf_path(tox()), LFS_POINTER)
    assert [finding.section for finding in findings("1789")] == [TRIAL]


@pytest.mark.parametrize(
    ("study", "settings", "options", "is_noted"),
    [
        (tox(report(), stf=False), "", {"ignore": ["1789"]}, True),
        (trial(dataset("sdtm", "DM.XPT"), stf=False), "waivers: [{rule: 1789, reason: agreed}]", {}, True),
        (tox(report(), stf=False), "", {}, False),
        (tox(report(), stf=False), "", {"select": ["1306"]}, False),
        (trial(report(5), stf=False), "", {"ignore": ["1789"]}, False),
        (Study("S1", "4.2.1.1", [report()], stf=False), "", {"ignore": ["1789"]}, False),
    ],
)
def test_a_note_names_the_files_that_the_study_rules_would_have_judged(app, study, settings, options, is_noted):
    app.add(study)
    configure(settings)
    assert any("are in no study" in note for note in trc_hooks.check(**options).notes) == is_noted


def test_it_is_shown_for_the_sequence_and_for_each_study(app):
    app.add(trial(report(5)))
    assert outcomes()["1789"] == outcomes(study="S1")["1789"] == "passed"
