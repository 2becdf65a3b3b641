from pathlib import Path

import pytest

import trc_hooks
from tests.builder import V4Application, trial
from tests.builder.v4 import US, definition
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    adding,
    assert_breaks,
    codes,
    findings_of,
    setting,
    twice,
    without,
)
from trc_hooks.rules.message.definitions import CRITERIA

BREAKS = {
    "052": without("keywordDefinition/code", "code"),
    "053": setting("keywordDefinition/code", code="study"),
    "054": without("value/item", "code"),
    "055": adding("application", "".join(definition("a b", "Acme", type=3))),
    "056": without("keywordDefinition/value"),
    "057": twice("value/item"),
    "058": without("displayName", "value"),
    "068": without("displayName", "updateMode"),
    "083": setting("keywordDefinition/code", codeSystem="types"),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


@pytest.mark.parametrize(
    ("display", "is_update", "expected"), [("Pain", False, []), ("Fever", False, ["error 068"]), ("Fever", True, [])]
)
def test_a_keyword_defined_twice_in_one_unit(display, is_update, expected):
    again = "".join(definition("pain", display, type=1, is_update=is_update))
    V4Application(Path("app")).add(trial(FIRST), **adding("application", again))
    assert codes(trc_hooks.check().findings) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (setting("keywordDefinition/code[@code='ich_keyword_type_1']", code="ich_keyword_type_9"), "warning 053"),
        (setting("keywordDefinition/code", codeSystem=f"{US}.3.3"), "warning 083"),
        (setting("displayName", value="S1_$ "), "error 073"),
    ],
)
def test_types_and_names(options, expected):
    assert expected in codes(findings_of(**options))
