"""The High criteria of eCTD v4.0 that other rules than `message` check, each broken alone in a sound unit."""

import csv
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, V4Application, form, package, trial
from tests.builder.forms import acroform, pdf
from tests.builder.parts import put
from tests.builder.v4 import ICH, US, uuid
from tests.coverage_page import CHECKED, ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    OTHER,
    assert_breaks,
    findings_of,
    grouped,
    named,
    setting,
    updating,
)
from tests.support import REFERENCE, needs_reference, swap
from trc_hooks.rules.message import CRITERIA
from trc_hooks.rules.shared.coverage import V4_NOT_CHECKED
from trc_hooks.rules.shared.rule import format_v4_code


def moved(old, new):
    """Returns an edit that renames a file in two steps, so that a change of case works on any file system."""
    return {"then": lambda unit: (unit / old).rename(unit / "aside").rename(unit / new)}


def promotional(**options):
    """Returns an edit that makes the unit a promotional submission."""
    return {"edit": lambda text: text.replace("us_submission_type_1", "us_submission_type_8"), **options}


SECOND_MEMBER = "componentOf1[2]/submission"
BREAKS = {
    "001": {"edit": swap("</PORP_IN000001UV>", "")},
    "014": {"alone": True},
    "015": setting("sequenceNumber", value="1"),
    "051": {"then": lambda unit: (unit / FIRST.path).unlink()},
    "059": moved("submissionunit.xml", "SubmissionUnit.xml"),
    "060": {"then": lambda unit: (unit / "sha256.txt").unlink()},
    "061": {"then": lambda unit: put(unit / "m5/submissionunit.xml", b"<a/>")},
    "062": {"then": lambda unit: put(unit / "sha256.txt", b"0" * 64)},
    "063": moved("submissionunit.xml", "m1/submissionunit.xml"),
    "064": {"then": lambda unit: put(unit / FIRST.path, b"edited")},
    "065": named(f"m5/{'a' * 61}.pdf"),
    "066": named(f"m5/{'a' * 65}/a.pdf"),
    "067": named(f"m5/{'a' * 60}/{'b' * 60}/{'c' * 40}.pdf"),
    "069": {"then": lambda unit: put(unit / "m5/notes.txt", b"x")},
    "073": setting("displayName", value="S1"),
    "074": named("m5/a&b.pdf"),
    "502": setting("submissionUnit/code", code="us_submission_unit_type_7"),
    "503": setting("sequenceNumber", value="3"),
    "504": grouped(("654321", "7"), ("654321", "8")),
    "506": setting("submission/id/item", root=OTHER),
    "507": grouped(**setting(f"{SECOND_MEMBER}/code", code="us_submission_type_3")),
    "508": setting("submission/code", code="us_submission_type_9"),
    "509": grouped(**setting(f"{SECOND_MEMBER}//application/code", code="us_application_type_3")),
    "510": setting("application/id/item", extension="NDA123456"),
    "511": {"forms": [form(data=acroform("123457"))]},
    "512": {"forms": [form("1571")]},
    "516": {"data": package("sdtm", without=["ts.xpt"])},
    "517": {"data": package("sdtm", NEW, tags={"ex.xpt": "analysis-dataset-adam"})},
    "518": {"data": package("sdtm", NEW, without=["dm.xpt"])},
    "520": promotional(forms=[form("2253")]),
    "521": promotional(forms=[form("2253"), form()], labeling=True),
    "526": {"forms": [form(data=pdf())]},
    "561": setting("submission/code", code="us_submission_type_3"),
    "562": setting("submissionUnit/code", code="us_submission_unit_type_3"),
    "563": grouped(**setting("submission/id/item", root=OTHER)),
}
NEED_FINAL = ("064", "511", "512", "520", "521", "526")


@pytest.mark.parametrize(
    "options",
    [
        {"final": True},
        {"final": True, **grouped()},
        named(f"m5/{'a' * 64}/{'b' * 60}.pdf"),
        named("m5/a$b-c_d+e!f'g(h).pdf"),
        updating('<title value="New" updateMode="R"/>'),
        updating('<text language="en" updateMode="R"/>'),
        setting("contextOfUse/id", root="2.999.2", extension="local-1"),
        setting("contextOfUse/code", codeSystem=f"{US}.2.99"),
    ],
    ids=range(8),
)
def test_a_sound_unit_has_no_finding(options):
    assert findings_of(**options) == ()


@pytest.mark.parametrize("criterion", BREAKS)
def test_breaking_one_gives_its_code(criterion):
    options = {"final": criterion in NEED_FINAL, **BREAKS[criterion]}
    assert_breaks(criterion, options, "warning" if criterion in ONLY_WARN else "error")


def test_every_checked_criterion_has_such_a_test():
    assert sorted((*BREAKS, *(each.number for each in CRITERIA))) == CHECKED
    assert len({*CHECKED, *V4_NOT_CHECKED}) == 104


@needs_reference
def test_they_are_fdas_high_criteria():
    with open(REFERENCE / "reference/fda/v4-criteria-1.5.tsv", encoding="utf-8") as file:
        high = [row["number"] for row in csv.DictReader(file, delimiter="\t") if row["severity"].startswith("High")]
    assert sorted(high) == sorted(map(format_v4_code, (*CHECKED, *V4_NOT_CHECKED)))


@pytest.mark.parametrize(
    "options",
    [
        setting("submissionUnit/code", codeSystem="1.2.3"),
        setting("submission/code", code="us_submission_type_99"),
        setting("contextOfUse/code", codeSystem=f"{ICH}.99.1"),
        named("m5/a b.pdf"),
    ],
    ids=range(4),
)
def test_what_is_well_formed_or_in_fdas_samples_only_warns(options):
    findings = findings_of(**options)
    assert findings and all(f.severity == "warning" and "may reject" in f.message for f in findings)


def test_a_grouped_unit_in_a_siblings_folder_is_history():
    V4Application(Path("nda111111")).add(trial(FIRST), grouped_with=[("222222", "1")])
    other = V4Application(Path("nda222222"))
    other.add()
    sent_there = swap(uuid("use", "nda222222", "1", FIRST.path), uuid("use", "nda111111", "1", FIRST.path))
    other.add(trial(FIRST.deleting("1")), edit=sent_there)
    assert trc_hooks.check().findings == ()


def test_the_center_is_in_the_message_and_a_setting_wins():
    V4Application(Path("app")).add(edit=swap(f"{US}.16.1", f"{US}.15.1"))
    (sequence,) = trc_hooks.check().sequences
    assert (sequence.center, sequence.assumptions) == ("cber", ())
    assert trc_hooks.check(center="cder").sequences[0].center == "cder"


def test_explain_takes_each_code(cli):
    assert all(cli("explain", format_v4_code(criterion)).code == 0 for criterion in CHECKED)
