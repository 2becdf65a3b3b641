from pathlib import Path

import pytest

import trc_hooks
from tests.builder import File, Study, V4Application, report, trial
from tests.builder.v4 import ICH, OWN_SYSTEM, definition, keyword
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    assert_breaks,
    codes,
    twice,
    with_keyword,
    without,
)
from trc_hooks.rules.message.keyword_types import CRITERIA

BREAKS = {
    "070": {"extra": File("m5/a.pdf")},
    "071": with_keyword("ich_species_2", f"{ICH}.7.2"),
    "072": twice("contextOfUse/referencedBy"),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


@pytest.mark.parametrize(
    ("section", "code", "name"),
    [
        ("5.3.5.2", "pain", "indication"),
        ("5.3.5.1", "ich_type_of_control_1", "type of control"),
        ("4.2.3.1", "ich_route_1", "route"),
    ],
)
def test_a_required_keyword_warns(section, code, name):
    study = Study("S1", section, [report(int(section[0]), tag="protocol-or-amendment")])
    V4Application(Path("app")).add(study, **without(f"referencedBy[keyword/code/@code='{code}']"))
    (finding,) = trc_hooks.check().findings
    assert codes([finding]) == ["warning 070"] and f"no keyword for the {name}." in finding.message


@pytest.mark.parametrize(("document_type", "expected"), [(25, []), (4, ["warning 071"])])
def test_a_site_id_goes_with_some_document_types(document_type, expected):
    def edit(text):
        text = text.replace("</contextOfUse>", "".join(keyword("site", OWN_SYSTEM)) + "</contextOfUse>")
        text = text.replace("</application>", "".join(definition("site", "12", type=10)) + "</application>")
        return text.replace("ich_document_type_4", f"ich_document_type_{document_type}")

    V4Application(Path("app")).add(trial(FIRST), edit=edit)
    assert codes(trc_hooks.check().findings) == expected


def test_a_study_is_optional_for_case_report_forms():
    V4Application(Path("app")).add(Study("S1", "5.3.7", [FIRST.but(referenced=False)]))
    assert trc_hooks.check().findings == ()
