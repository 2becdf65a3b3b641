"""A v4.0 unit on top of v3.2.2 sequences that are sound, broken or absent, and faults that hide a study."""

import re
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, Study, V4Application, form, package, report, trial
from tests.builder.v4 import ICH
from tests.rules.message.test_references import CURRENT, convert
from tests.rules.message.units import FIRST, codes, setting
from tests.support import swap

PARTIAL = "applications:\n  app: {partial-history: true}\n"
WAIVED = "waivers:\n  - {rule: message, reason: known}\n"


def found(path):
    return codes(trc_hooks.check(path).findings)


@pytest.mark.parametrize(("settings", "severity"), [("", "unchecked"), (PARTIAL, "warning")])
@pytest.mark.parametrize(
    ("how", "name", "reference"),
    [
        ("replace", "index.xml", CURRENT),
        ("suspend", "index.xml", CURRENT),
        ("reuse", "index.xml", CURRENT),
        ("replace", "stf-*.xml", CURRENT),
        ("replace", "us-regional.xml", "0001.us-regional#a1"),
    ],
)
def test_a_leaf_of_an_unreadable_sequence(how, name, reference, settings, severity):
    next(Application(Path("app")).add(Study("S1", "5.3.1.1", [FIRST])).rglob(name)).write_text("<cut")
    Path(".trc.yaml").write_text(settings)
    convert(how, reference, number="2")
    findings = trc_hooks.check("app/2", ignore=["envelope"]).findings
    assert codes(findings) == [f"{severity} history"]
    assert not any("was not found" in each.message for each in findings)


@pytest.mark.parametrize("reference", ["0001.ich#nothing", "1.index#a"])
def test_a_leaf_that_does_not_exist_is_not_absent_history(reference):
    convert("reuse", reference)
    assert codes(trc_hooks.check("app/3", ignore=["envelope"]).findings) == ["error 076"]
    assert trc_hooks.check("app/3", select=["1734"]).exit_code == 2


@pytest.mark.parametrize(
    ("extension", "settings", "expected"),
    [
        ("0001", "", ["unchecked history"]),
        ("0001", PARTIAL, ["warning history"]),
        ("", "", ["error 516"]),
        ("0007", "", ["error 516", "warning 563"]),
    ],
)
def test_a_study_may_have_begun_where_its_activity_did(extension, settings, expected):
    Path(".trc.yaml").write_text(settings)
    study = Study("S1", "5.3.1.1", package("sdtm", without=["ts.xpt"]))
    V4Application(Path("app")).add(study, number="2", **setting("submission/id/item", extension=extension))
    assert found("app/2") == expected


@pytest.mark.parametrize(("section", "expected"), [("1.1", []), ("1.2", ["warning 025"]), ("2.2", ["error 025"])])
def test_a_form_stays_a_form(section, expected):
    regional = Application(Path("app")).add(trial(FIRST), forms=[form()]) / "m1/us/us-regional.xml"
    leaf = re.search(r'<form[^>]*>\s*<leaf[^>]* ID="([^"]+)"', regional.read_text())[1]
    old = f'<id root="{ICH}.13.1" extension="0001.us-regional#{leaf}"/>'
    replacing = f"<replacementOf><relatedContextOfUse>{old}</relatedContextOfUse></replacementOf><derivedFrom>"
    V4Application(Path("app")).add(
        edit=lambda text: text.replace("<derivedFrom>", replacing).replace('"us_1.2"', f'"us_{section}"')
    )
    assert [each for each in found("app/2") if each.endswith("025")] == expected


@pytest.mark.parametrize(
    ("extension", "kind", "expected"),
    [("0001", 1, []), ("0001", 2, ["warning 561"]), *((e, 1, ["warning 563"]) for e in ("0002", "0007", "1", "one"))],
)
def test_the_number_of_a_carried_over_activity(extension, kind, expected):
    app = Application(Path("app"))
    app.add()
    app.add(regional_edit=lambda text: re.sub(r"(<submission-id[^>]*>)\d+", r"\g<1>0001", text))
    carry = setting("submission/id/item", extension=extension)["edit"]
    V4Application(app.folder).add(edit=lambda text: carry(text.replace("submission_type_1", f"submission_type_{kind}")))
    assert found("app/3") == expected


@pytest.mark.parametrize(
    "edit",
    [
        swap("ich_4.2.3.4.2", "ich_4.2.3"),
        *(
            swap("ich_document_type_1", code)
            for code in ("ich_document_type1", "ich_document_type_01", "ich_species_1")
        ),
    ],
)
def test_setting_message_aside_does_not_hide_a_study(edit):
    V4Application(Path("app")).add(
        Study("S1", "4.2.3.4.2", [report(4).but(tag="pre-clinical-study-report")]), edit=edit
    )
    assert trc_hooks.check(select=["1734"]).exit_code == 2
    Path(".trc.yaml").write_text(WAIVED)
    assert trc_hooks.check().exit_code == 2
