"""Who must pass 1734, 1735 and 1736. FDA's table itself is in `test_fda_examples.py`."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, Study, legacy, report, simplified, study_folder, tox, trial
from tests.builder.v3 import stf_path
from tests.support import configure, found, outcomes


@pytest.mark.parametrize(
    ("kind", "settings", "named"),
    [
        ("ind", "", "commercial IND"),
        ("ind", "applications: {app: {commercial: no}}", "research IND"),
        ("dmf", "", "DMF"),
    ],
)
def test_an_exempt_application_is_named(kind, settings, named):
    Application(Path("app"), kind).add(trial(legacy(5, "a.xpt")))
    configure(settings)
    assert outcomes(study="S1")["1734"] == f"skipped: FDA does not apply it to module 5 of this {named}"


@pytest.mark.parametrize("standard", ["send", "sdtm"])
@pytest.mark.parametrize(("settings", "exit_code"), [("", 1), ("studies: {s1: {section: 5.3.5.3}}", 0)])
def test_a_study_folder_is_judged_until_it_is_given_an_exempt_section(standard, settings, exit_code):
    study_folder(Path("s1"), standard, "2024")
    configure(settings)
    assert trc_hooks.check().exit_code == exit_code


def test_a_leaf_directly_under_a_module_is_in_no_listed_section(app):
    app.add(Study("S1", "4", [report()]))
    assert found() == []


@pytest.mark.parametrize(
    ("studies", "exit_code"),
    [
        ([tox(report(tag="synopsis"))], 2),
        ([trial(report(5), legacy(5, "a.xpt")), Study("S2", "5.3.5.2", [legacy(5, "b.xpt")], stf=False)], 2),
        ([trial(report(5))], 0),
        ([trial(report(5)), Study("S2", "5.3.5.2", [legacy(5, "b.xpt")], stf=False)], 0),
        ([Study("S1", "4.2.1.1", [report()])], 0),
    ],
)
@pytest.mark.parametrize("rule", ["1734", "1735", "1736"])
def test_a_missing_stf_gives_no_verdict_only_if_fda_might_judge_its_study(app, studies, rule, exit_code):
    (app.add(*studies) / stf_path(studies[0])).unlink()
    assert trc_hooks.check(select=[rule]).exit_code == exit_code


def test_a_missing_document_hides_no_study(app):
    app.add(tox(report().but(written=False), simplified()))
    assert trc_hooks.check(select=["1734"]).exit_code == 0
