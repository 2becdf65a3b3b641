"""Each High criterion of eCTD v4.0 that we check, broken alone in a sound unit."""

import csv
from copy import deepcopy
from pathlib import Path

import pytest
from lxml import etree

import trc_hooks
from tests.builder import NEW, File, V4Application, form, package, report, trial
from tests.builder.forms import acroform, pdf
from tests.builder.parts import put
from tests.builder.v4 import ICH, US, uuid
from tests.coverage_page import CHECKED, ONLY_WARN
from tests.support import REFERENCE, needs_reference, swap
from trc_hooks.rules.shared.not_checked import V4_NOT_CHECKED
from trc_hooks.rules.shared.rule import v4_code

OTHER = uuid("other")
REPLACING, SUSPENDED = "contextOfUse[replacementOf]", "contextOfUse[statusCode/@code='suspended']"
FIRST = report(5, "first.pdf")


def at(path, change):
    """An edit of the first element at the path."""

    def edit(text):
        root = etree.fromstring(text.replace(' xmlns="urn:hl7-org:v3"', "").encode())
        change(root.xpath(f"//{path}")[0])
        return etree.tostring(root)

    return {"edit": edit}


def setting(path, **attributes):
    return at(path, lambda element: element.attrib.update(attributes))


def without(path, attribute=None):
    return at(path, lambda each: each.attrib.pop(attribute) if attribute else each.getparent().remove(each))


def twice(path):
    return at(path, lambda element: element.addnext(deepcopy(element)))


def adding(path, xml):
    return at(path, lambda element: element.append(etree.fromstring(xml)))


def updating(xml):
    document = f'<document><id root="{uuid("app", "1", FIRST.path)}"/>{xml}</document>'
    return adding("application", f"<component>{document}</component>")


def named(path):
    return {"extra": File(path, "synopsis")}


def moved(old, new):
    return {"then": lambda unit: (unit / old).rename(unit / "aside").rename(unit / new)}


def grouped(*members, **options):
    return {"grouped_with": members or [("654321", "7")], **options}


def promotional(**options):
    return {"edit": lambda text: text.replace("us_submission_type_1", "us_submission_type_8"), **options}


SECOND_MEMBER = "componentOf1[2]/submission"
BREAKS = {
    "001": {"edit": swap("</PORP_IN000001UV>", "")},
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
    "014": {"alone": True},
    "015": setting("sequenceNumber", value="1"),
    "016": twice("sequenceNumber"),
    "017": without("priorityNumber"),
    "018": setting("priorityNumber", value="1.5"),
    "019": twice("priorityNumber"),
    "020": without("contextOfUse/id", "root"),
    "021": setting("contextOfUse/id", root="context-1"),
    "022": without("contextOfUse/statusCode"),
    "023": setting("contextOfUse/statusCode", code="obsolete"),
    "024": without("relatedContextOfUse/id", "root"),
    "025": setting(f"{REPLACING}/code", code="ich_5.3.5.2"),
    "026": setting("relatedContextOfUse/id", root=OTHER),
    "027": without("derivedFrom"),
    "028": adding(SUSPENDED, f'<derivedFrom><documentReference><id root="{OTHER}"/></documentReference></derivedFrom>'),
    "029": without("keyword/code", "code"),
    "030": without("keyword/code", "codeSystem"),
    "031": setting("keyword/code", codeSystem="forms"),
    "032": adding(
        "contextOfUse", '<referencedBy><keyword><code code="X" codeSystem="2.999.1"/></keyword></referencedBy>'
    ),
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
    "043": without("document/id", "root"),
    "044": setting("document/id", root="a b"),
    "045": setting("document/id", root="1.2.3"),
    "046": twice("component[document]"),
    "047": setting("document/title", value=" "),
    "048": without("integrityCheck"),
    "049": at("integrityCheck", lambda element: setattr(element, "text", "abc")),
    "050": without("reference", "value"),
    "051": {"then": lambda unit: (unit / FIRST.path).unlink()},
    "052": without("keywordDefinition/code", "code"),
    "053": setting("keywordDefinition/code", code="study"),
    "054": without("value/item", "code"),
    "055": setting("value/item", code="a b"),
    "056": without("keywordDefinition/value"),
    "057": twice("value/item"),
    "058": without("displayName", "value"),
    "059": moved("submissionunit.xml", "SubmissionUnit.xml"),
    "060": {"then": lambda unit: (unit / "sha256.txt").unlink()},
    "061": {"then": lambda unit: put(unit / "m5/submissionunit.xml", b"<a/>")},
    "062": {"then": lambda unit: put(unit / "sha256.txt", b"0" * 64)},
    "063": moved("submissionunit.xml", "m1/submissionunit.xml"),
    "064": {"then": lambda unit: put(unit / FIRST.path, b"edited")},
    "065": named(f"m5/{'a' * 61}.pdf"),
    "066": named(f"m5/{'a' * 65}/a.pdf"),
    "067": named(f"m5/{'a' * 60}/{'b' * 60}/{'c' * 40}.pdf"),
    "068": without("displayName", "updateMode"),
    "069": {"then": lambda unit: put(unit / "m5/notes.txt", b"x")},
    "070": {"extra": File("m5/a.pdf")},
    "072": twice("contextOfUse/referencedBy"),
    "073": setting("displayName", value="S1"),
    "074": named("m5/a&b.pdf"),
    "075": setting("contextOfUse/code", code="1.1"),
    "076": without("component[document]"),
    "077": setting("submission/id/item", root="0001"),
    "080": setting(f"{SUSPENDED}/id", root=OTHER),
    "081": setting("contextOfUse/code", codeSystem="headings"),
    "082": without("component[contextOfUse/replacementOf]"),
    "083": setting("keywordDefinition/code", codeSystem="types"),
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
    "556": grouped(**at("application", lambda each: [each.remove(one) for one in each.findall("component")])),
    "558": without("receiver/device/id/item[2]"),
    "561": setting("submission/code", code="us_submission_type_3"),
    "562": setting("submissionUnit/code", code="us_submission_unit_type_3"),
    "563": grouped(**setting("submission/id/item", root=OTHER)),
}
NEED_FINAL = ("064", "511", "512", "520", "521", "526")


def findings_of(final=False, extra=None, data=(), then=None, alone=False, **options):
    """The second unit replaces a file, suspends one and corrects the study's title."""
    app, second = V4Application(Path("app")), report(5, "second.pdf")
    if alone:
        app.add(trial(FIRST), number="2", edit=swap("unit_type_4", "unit_type_3"))
    else:
        app.add(trial(FIRST, second))
        study = trial(FIRST.replacing("1"), second.deleting("1"), *data, *filter(None, [extra]), title="Corrected")
        (then or str)(app.add(study, **{"forms": [form()], **options}))
    return trc_hooks.check("app/2", final=final).findings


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
    findings = findings_of(final=criterion in NEED_FINAL, **BREAKS[criterion])
    severity = "warning" if criterion in ONLY_WARN else "error"
    own = [finding for finding in findings if finding.v4_code == finding.fda_code == v4_code(criterion)]
    assert {finding.severity for finding in own} == {severity}, [(f.v4_code, f.message) for f in findings]
    assert all(finding.reason in trc_hooks.rules.all_rules()[finding.rule].causes for finding in own)


def test_every_checked_criterion_has_such_a_test():
    assert sorted(BREAKS) == CHECKED and len({*CHECKED, *V4_NOT_CHECKED}) == 104


@needs_reference
def test_they_are_fdas_high_criteria():
    with open(REFERENCE / "reference/fda/v4-criteria-1.5.tsv", encoding="utf-8") as file:
        high = [row["number"] for row in csv.DictReader(file, delimiter="\t") if row["severity"].startswith("High")]
    assert sorted(high) == sorted(map(v4_code, (*CHECKED, *V4_NOT_CHECKED)))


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
    assert all(cli("explain", v4_code(criterion)).code == 0 for criterion in CHECKED)
