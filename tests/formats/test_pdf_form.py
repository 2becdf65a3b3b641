"""What makes a form fillable, and what it says of itself."""

import pytest

from tests.builder import form
from tests.builder.forms import pdf, stream, text_field, with_fields
from tests.support import found, only

NUMBER = text_field("db_nda_bla_nmbr", "123456")
ON_NO_PAGE = "<< /FT /Tx /T (db_nda_bla_nmbr) /V (123456) >>"
FLAT, DIFFER, OTHER = ["form/not-fillable"], ["warn form/layers-differ"], ["form/not-as-tagged"]


def named(name):
    return text_field("db_form_name", name, "/F 6")  # hidden, as in FDA's 356h


def in_xfa(number):
    return f"<db_nda_bla_nmbr>{number}</db_nda_bla_nmbr>"


CASES = {
    "field-on-no-page": (with_fields(ON_NO_PAGE), FLAT),
    "button-left": (with_fields(ON_NO_PAGE, "<< /Subtype /Widget /FT /Btn /T (reset) >>"), FLAT),
    "hidden-field-left": (with_fields(named("356hes")), FLAT),
    "empty-xfa": (with_fields(xfa_data=""), FLAT),
    "template-only": (pdf("/AcroForm << /XFA 5 0 R >>", stream("<xdp:xdp><template><a/></template></xdp:xdp>")), FLAT),
    "other-field-left": (with_fields(text_field("date", "today")), ["warn form/number-not-found"]),
    "locked-by-signing": (with_fields(text_field("db_nda_bla_nmbr", "123456", "/Ff 1")), []),
    "widget-is-a-kid": (
        pdf("/AcroForm << /Fields [5 0 R] >>", ON_NO_PAGE.replace(">>", "/Kids [6 0 R] >>"), "<< /Subtype /Widget >>"),
        [],
    ),
    "own-name": (with_fields(NUMBER, named("356hes")), []),
    "meaningless-name": (with_fields(NUMBER, named("main")), []),
    "other-name": (with_fields(NUMBER, named("FDA 3674")), OTHER),
    "other-name-in-xfa": (with_fields(xfa_data=in_xfa("123456") + "<db_form_name>2253</db_form_name>"), OTHER),
    "layers-agree": (with_fields(NUMBER, xfa_data=in_xfa("NDA 0123456/2")), []),
    "one-layer-blank": (with_fields(NUMBER, xfa_data=in_xfa("")), []),
    "xfa-differs": (with_fields(NUMBER, xfa_data=in_xfa("654321")), DIFFER),
    "acroform-differs": (with_fields(text_field("db_nda_bla_nmbr", "7"), xfa_data=in_xfa("123456")), DIFFER),
    "both-wrong": (
        with_fields(text_field("db_nda_bla_nmbr", "7"), xfa_data=in_xfa("8")),
        ["form/other-number", *DIFFER],
    ),
    "related-ind": (with_fields(NUMBER, xfa_data="<db_ind_id>654321</db_ind_id>"), []),
}


@pytest.mark.parametrize("case", CASES)
def test_a_356h(app, case):
    data, expected = CASES[case]
    app.add(forms=[form(data=data)])
    assert sorted(found(final=True)) == expected


def test_the_finding_names_both_forms(app):
    app.add(forms=[form(data=with_fields(NUMBER, named("2253")))])
    finding = only("form", final=True)
    assert finding.message == "356h.pdf is tagged as form 356h, but its own fields say that it is form 2253."
    assert finding.fda_code is None
