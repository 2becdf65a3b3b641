from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Study, V4Application, report, trial
from tests.builder.v4 import ICH, OWN_SYSTEM
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    adding,
    assert_breaks,
    codes,
    setting,
    without,
)
from trc_hooks.rules.message.keywords import CRITERIA

BREAKS = {
    "029": without("keyword/code", "code"),
    "030": without("keyword/code", "codeSystem"),
    "031": setting("keyword/code", codeSystem="forms"),
    "032": adding(
        "contextOfUse", '<referencedBy><keyword><code code="X" codeSystem="2.999.1"/></keyword></referencedBy>'
    ),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


@pytest.mark.parametrize(
    ("code", "system", "expected", "advice"),
    [
        ("ich_species_9", f"{ICH}.7.1", [], ""),
        ("ich_species_77", f"{ICH}.7.2", ["warning 032"], "nearest valid code is ich_species_7."),
        ("ich_species_rat", f"{ICH}.7.2", ["error 032"], "nearest valid code is ich_species_"),
        ("ich-species-2", f"{ICH}.7.2", ["error 032", "warning 070"], "nearest valid code is ich_species_2."),
        ("ich_species_2", f"{ICH}.6.2", ["warning 032"], f"{ICH}.7.2"),
        ("ich_species_2", "2.999.7", ["warning 031"], f"{ICH}.7.2"),
        ("ich_species_2", "species", ["error 031"], f"{ICH}.7.2"),
    ],
)
def test_a_listed_keyword(code, system, expected, advice):
    edit = setting("code[@code='ich_species_2']", code=code, codeSystem=system)
    V4Application(Path("app")).add(Study("S1", "4.2.3.2", [report(tag="protocol-or-amendment")]), **edit)
    findings = trc_hooks.check().findings
    assert codes(findings) == expected and advice in " ".join(finding.fix for finding in findings)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (OWN_SYSTEM, "Acme studies", ["warning 031"]),
        ("study-S1", "study S1", ["warning 055"]),
        ("study-S1", "us_study_1", []),
    ],
)
def test_a_senders_keyword_is_the_senders_to_spell(old, new, expected):
    V4Application(Path("app")).add(trial(FIRST), edit=lambda text: text.replace(old, new))
    assert codes(trc_hooks.check().findings) == expected
