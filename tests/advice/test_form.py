"""Follows the advice of the rule `form`."""

import pytest

from tests.advice.following import Round, follows
from tests.builder import Application, V4Application, form
from tests.builder.forms import acroform, pdf, text_field, with_fields
from tests.support import rewrite, swap

REGIONAL = "m1/us/us-regional.xml"
NUMBER = text_field("db_nda_bla_nmbr", "123456")
NAMED_356H = with_fields(NUMBER, text_field("db_form_name", "356hes"))
PROMOTIONAL = swap('"fdast1"', '"fdast8"')


@follows("form/not-fillable", "form/not-as-tagged", "form/other-number", "form/layers-differ", "form/number-not-found")
@pytest.mark.parametrize(
    ("reason", "content", "advice"),
    [
        ("not-fillable", pdf(), "Fill in FDA's own form 356h"),
        ("not-as-tagged", with_fields(NUMBER, text_field("db_form_name", "2253")), "Put FDA's form 356h in its place"),
        ("other-number", acroform("654321"), "Correct the number in the form"),
        (
            "layers-differ",
            with_fields(NUMBER, xfa_data="<db_nda_bla_nmbr>654321</db_nda_bla_nmbr>"),
            "fill in a fresh copy",
        ),
        ("number-not-found", acroform(""), "Make sure that the form gives 123456"),
    ],
    ids=lambda value: value if isinstance(value, str) else "pdf",
)
def test_a_sound_form_takes_the_place_of_the_faulty_one(app, reason, content, advice):
    sequence = app.add(forms=[form(data=content)])
    round = Round(f"form/{reason}", final=True).says(advice)
    (sequence / "m1/us/356h.pdf").write_bytes(NAMED_356H)
    assert round.is_mended()


def test_a_unit_is_published_again_with_the_corrected_form(app):
    V4Application(app.folder).add(forms=[form(data=acroform("654321"))])
    round = Round("form/other-number", final=True).says("Correct the number in the form", "publish the unit again")
    V4Application(app.folder).add(forms=[form()], number="1")
    assert round.is_mended()


def test_a_signed_scan_goes_beside_the_fillable_form(app):
    scan = form(data=pdf(), path="356h-signed.pdf")
    app.add(forms=[scan])
    round = Round("form/not-fillable", final=True).says("A signed scan may go beside it")
    app.add(forms=[form(), scan], number="0001")
    assert round.is_mended()


def test_the_number_is_corrected_in_the_envelope(app):
    sequence = app.add(forms=[form(data=acroform("654321"))])
    round = Round("form/other-number", final=True).says("or in the envelope")
    rewrite(sequence / REGIONAL, "123456", "654321")
    assert round.is_mended()


@follows("form/form-missing")
@pytest.mark.parametrize("builder", [Application, V4Application])
def test_the_sequence_is_published_with_its_form(app, builder):
    sequence = builder(app.folder).add()
    round = Round("form/form-missing", final=True).says("Fill in FDA's own form 356h", "send that file as it is")
    builder(app.folder).add(forms=[form()], number=sequence.name)
    assert round.is_mended()


def test_a_form_that_is_there_gets_its_type(app):
    sequence = app.add(forms=[form("3397", NAMED_356H, "356h.pdf")])
    round = Round("form/form-missing", final=True).says("form type")
    rewrite(sequence / REGIONAL, "fdaft3", "fdaft2")
    assert round.is_mended()


@follows("form/wrong-form")
@pytest.mark.parametrize(
    ("type", "wrong", "right", "advice"),
    [("nda", "1571", "356h", "a 356h in an NDA"), ("ind", "356h", "1571", "Send a 1571 in an IND")],
)
def test_the_form_for_the_type_of_application_is_sent(app, type, wrong, right, advice):
    app.type = type
    sequence = app.add(forms=[form(wrong)])
    round = Round("form/wrong-form", final=True).says(advice)
    (sequence / f"m1/us/{wrong}.pdf").unlink()
    app.add(forms=[form(right)], number="0001")
    assert round.is_mended()


@pytest.mark.parametrize(
    ("reason", "name", "code"), [("wrong-form", "1571", "fdaft1"), ("not-as-tagged", "2252", "fdaft4")]
)
def test_the_type_of_a_form_is_corrected(app, reason, name, code):
    sequence = app.add(forms=[form(name, NAMED_356H)])
    round = Round(f"form/{reason}", final=True).says("correct the form's type")
    rewrite(sequence / REGIONAL, code, "fdaft2")
    assert round.is_mended()


@follows("form/no-labeling")
def test_the_labeling_is_added(app):
    app.add(forms=[form("2253")], regional_edit=PROMOTIONAL)
    round = Round("form/no-labeling", final=True).says("Add the current labeling to that section")
    app.add(forms=[form("2253")], regional_edit=PROMOTIONAL, labeling=True, number="0001")
    assert round.is_mended()


@follows("form/other-form")
def test_another_form_is_taken_out_of_a_promotional_submission(app):
    sequence = app.add(forms=[form("2253"), form()], regional_edit=PROMOTIONAL, labeling=True)
    round = Round("form/other-form", final=True).says("out of this sequence")
    (sequence / "m1/us/356h.pdf").unlink()
    app.add(forms=[form("2253")], regional_edit=PROMOTIONAL, labeling=True, number="0001")
    assert round.is_mended()


def test_the_advice_to_take_a_form_out_names_its_leaf(app):
    sequence = app.add(forms=[form("2253"), form()], regional_edit=PROMOTIONAL, labeling=True)
    round = Round("form/other-form", final=True).says("the file and its leaf")
    (sequence / "m1/us/356h.pdf").unlink()
    app.add(forms=[form("2253")], regional_edit=PROMOTIONAL, labeling=True, number="0001")
    assert round.is_mended()
