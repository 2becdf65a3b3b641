from pathlib import Path

import pytest

import trc_hooks
from tests.builder import V4Application
from tests.builder.v4 import US
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    OTHER,
    assert_breaks,
    at,
    codes,
    findings_of,
    grouped,
    setting,
    twice,
    without,
)
from tests.support import swap
from trc_hooks.rules.message.submissions import CRITERIA

BREAKS = {
    "003": without("submissionUnit/id"),
    "004": setting("submissionUnit/id", root="unit-1"),
    "005": twice("submissionUnit"),
    "006": without("submissionUnit/code", "code"),
    "007": setting("submissionUnit/code", code="amendment"),
    "008": without("submissionUnit/code", "codeSystem"),
    "009": setting("submissionUnit/code", codeSystem="FDA"),
    "010": setting("submissionUnit/statusCode", code="suspended"),
    "011": at("submissionUnit", lambda unit: [unit.remove(each) for each in unit.findall("component")]),
    "012": without("sequenceNumber"),
    "013": setting("sequenceNumber", value="02"),
    "016": twice("sequenceNumber"),
    "033": without("submission/id"),
    "034": without("submission/code", "code"),
    "035": setting("submission/code", code="original"),
    "036": without("submission/code", "codeSystem"),
    "037": setting("submission/code", codeSystem="1.02"),
    "038": without("application/id/item", "root"),
    "039": without("application/code", "code"),
    "040": setting("application/code", code="bogus"),
    "041": without("application/code", "codeSystem"),
    "042": setting("application/code", codeSystem="x"),
    "077": setting("submission/id/item", root="0001"),
    "556": grouped(**at("application", lambda each: [each.remove(one) for one in each.findall("component")])),
    "558": without("receiver/device/id/item[2]"),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (setting("submission/id/item", root="0001", extension="0000"), ["error 077"]),
        (setting("submission/id/item", extension="0000"), []),
        (setting("submission/id/item", extension="0001"), ["warning 563"]),  # a v4.0 unit has that number
        (setting("application/code", code="fda_application_type_1"), ["error 040", "warning backbone"]),
        (setting("application/code", code="jp_application_type_1"), ["error 040", "warning backbone"]),
        (setting("application/code", code="us_application_type_8"), ["warning 040", "warning backbone"]),
        (setting("submissionUnit/code", code="us_submission_unit_type_8"), ["warning 007", "warning 502"]),
        (setting("submissionUnit/code", codeSystem=f"{US}.12.5"), ["warning 009"]),
        (setting("receiver/device/id/item[2]", root="2.16.840.1.113883.3.989.5.1.9.1"), ["error 558"]),
    ],
)
def test_codes_and_ids(options, expected):
    assert codes(findings_of(**options)) == expected


def test_fdas_application_id_may_stand_second():
    fdas = f'<item root="{US}.16.1"'
    V4Application(Path("app")).add(edit=swap(fdas, f'<item root="{OTHER}" extension="ours"/><item root="{US}.15.1"'))
    result = trc_hooks.check()
    assert (result.findings, result.sequences[0].center) == ((), "cber")
