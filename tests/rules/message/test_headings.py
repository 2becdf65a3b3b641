from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Study, V4Application, package
from tests.builder.v4 import ICH, US
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    assert_breaks,
    codes,
    setting,
)
from trc_hooks.rules.message.headings import CRITERIA

BREAKS = {
    "075": setting("contextOfUse/code", code="1.1"),
    "081": setting("contextOfUse/code", codeSystem="headings"),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


def without_its_ts(heading, **options):
    study = Study("S1", "5.3.1.1", package("sdtm", without=["ts.xpt"]))
    V4Application(Path("app")).add(study, edit=lambda text: text.replace("ich_5.3.1.1", heading))
    return trc_hooks.check(**options)


@pytest.mark.parametrize("heading", ["ich_5_3_1_1", "ICH_5.3.1.1", "5.3.1.1", "ich_5-3-1-1"])
def test_a_misspelt_heading_is_still_judged(heading):
    findings = without_its_ts(heading).findings
    assert codes(findings) == ["error 075", "error 516"]
    assert all("nearest valid code is ich_5.3.1.1." in f.fix for f in findings if f.rule == "message")


def test_an_unknown_heading_says_that_the_study_rules_skipped_it():
    findings = without_its_ts("ich_5.3.1.9").findings
    assert codes(findings) == ["warning 075"] and "1734, 1735, 1736 go by the heading" in findings[0].message


def test_that_is_not_hidden_by_selecting_the_study_rules():
    assert without_its_ts("ich_5.3.1.9", select=["1734"]).exit_code == 2


@pytest.mark.parametrize(
    ("code", "system", "expected"),
    [
        ("us_1.99", f"{US}.2.5", ["warning 075"]),
        ("us_1.2", f"{ICH}.1.4", ["warning 075"]),
        ("us_1_2", f"{US}.2.5", ["error 075"]),
        ("ich_2", f"{ICH}.1.5", []),
        ("ich_2", f"{ICH}.1.6", ["warning 075"]),
        ("ich_3.2.s.4.1", f"{ICH}.1.6", []),
    ],
)
def test_the_lists(code, system, expected):
    V4Application(Path("app")).add(**setting("contextOfUse/code", code=code, codeSystem=system))
    assert codes(trc_hooks.check().findings) == expected
