from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Study, V4Application
from tests.builder.v4 import ICH, uuid
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    OTHER,
    SUSPENDED,
    adding,
    assert_breaks,
    codes,
    findings_of,
    setting,
    twice,
    without,
)
from tests.support import swap
from trc_hooks.rules.message.contexts import CRITERIA

BREAKS = {
    "017": without("priorityNumber"),
    "018": setting("priorityNumber", value="1.5"),
    "019": twice("priorityNumber"),
    "020": without("contextOfUse/id", "root"),
    "021": setting("contextOfUse/id", root="context-1"),
    "022": without("contextOfUse/statusCode"),
    "023": setting("contextOfUse/statusCode", code="obsolete"),
    "024": without("relatedContextOfUse/id", "root"),
    "027": without("derivedFrom"),
    "028": adding(SUSPENDED, f'<derivedFrom><documentReference><id root="{OTHER}"/></documentReference></derivedFrom>'),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


EARLIER = uuid("use", "app", "1", FIRST.path)


def with_context(identifier, parts=""):
    context = f'<contextOfUse><id root="{identifier}"/><statusCode code="active"/>{parts}</contextOfUse>'
    return adding("submissionUnit", f'<component><priorityNumber value="5"/>{context}</component>')


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (with_context(EARLIER), []),
        (with_context(EARLIER, f'<code code="ich_2.5" codeSystem="{ICH}.1.4"/>'), ["error 021"]),
        (with_context(OTHER), ["error 027"]),
        (BREAKS["028"], ["error 028"]),
    ],
)
def test_only_what_applies_is_raised(options, expected):
    assert codes(findings_of(**options)) == expected


def test_an_id_with_its_document_under_another_heading():
    units = V4Application(Path("app"))
    units.add(Study("S1", "5.3.1.1", [FIRST]))
    again = Study("S1", "5.3.1.2", [FIRST.but(href="app/1", written=False)])
    units.add(again, edit=swap(uuid("use", "app", "2", FIRST.path), EARLIER))
    (finding,) = trc_hooks.check().findings
    assert finding.v4_code == "eCTD4-021" and "under the heading ich_5.3.1.1" in finding.message
