import re
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, Study, V4Application, report, trial
from tests.builder.v3 import leaf_id
from tests.builder.v4 import ICH
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    FIRST,
    OTHER,
    REPLACING,
    SUSPENDED,
    assert_breaks,
    codes,
    setting,
    without,
)
from trc_hooks.rules.message.references import CRITERIA

BREAKS = {
    "025": setting(f"{REPLACING}/code", code="ich_5.3.5.2"),
    "026": setting("relatedContextOfUse/id", root=OTHER),
    "076": without("component[document]"),
    "080": setting(f"{SUSPENDED}/id", root=OTHER),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


GONE = report(5, "gone.pdf")
CURRENT, DELETED = (f"0001.ich#{leaf_id(each.path)}" for each in (FIRST, GONE))


def convert(how, reference, root=f"{ICH}.13.1", section="5.3.1.1", study="S1", tag=FIRST.tag, number="3"):
    """Two v3.2.2 sequences, of which the second deletes a file, and a unit that names a leaf."""
    if not Path("app").exists():
        app = Application(Path("app"))
        app.add(Study("S1", "5.3.1.1", [FIRST, GONE]))
        app.add(Study("S1", "5.3.1.1", [GONE.deleting("0001"), report(5, "b.pdf")]))
    file, path = {
        "replace": (FIRST.replacing("0001"), "relatedContextOfUse/id"),
        "suspend": (FIRST.deleting("0001"), "contextOfUse/id"),
        "reuse": (FIRST.but(href="app/0001", written=False), "documentReference/id"),
    }[how]
    edit = setting(path, root=root, extension=reference)
    V4Application(Path("app")).add(Study(study, section, [file.but(tag=tag)]), number=number, **edit)
    findings = trc_hooks.check(f"app/{number}").findings
    return codes(finding for finding in findings if finding.rule == "message")


@pytest.mark.parametrize(("how", "criterion"), [("replace", "026"), ("suspend", "080"), ("reuse", "076")])
@pytest.mark.parametrize(
    ("reference", "is_sound"),
    [
        (CURRENT, True),
        ("0001.ich#nothing", False),
        ("0001.us-regional#nothing", False),
        (CURRENT.replace("0001.ich", "1.index"), False),
        (CURRENT.replace("#", "."), False),
        (CURRENT.replace("0001", "0003"), False),
        (CURRENT.replace("0001", "0009"), False),
        ("", False),
    ],
)
def test_a_leaf_must_exist(how, criterion, reference, is_sound):
    assert convert(how, reference) == ([] if is_sound else [f"error {criterion}"])


@pytest.mark.parametrize(
    ("how", "reference", "options", "expected"),
    [
        ("replace", DELETED, {}, ["error 026"]),
        ("suspend", DELETED, {}, ["error 080"]),
        ("reuse", DELETED, {}, ["warning 076"]),
        ("replace", CURRENT, {"root": "2.999"}, ["error 026"]),
        ("replace", CURRENT, {"section": "5.3.1.2"}, ["error 025"]),
        ("replace", CURRENT, {"study": "S2"}, ["error 025"]),
        ("replace", CURRENT, {"tag": "legacy-clinical-study-report"}, ["warning 025"]),
        ("reuse", CURRENT, {"section": "5.3.1.2", "study": "S2"}, []),
        ("replace", f"nda123456.{CURRENT}", {}, ["warning 026"]),
        ("replace", f"nda654321.{CURRENT}", {}, ["error 026"]),
        ("reuse", f"nda654321.{CURRENT}", {}, []),
        ("replace", "0004.ich#absent", {"number": "5"}, []),
        ("replace", "4.ich#absent", {"number": "5"}, ["error 026"]),
    ],
)
def test_a_leaf_must_be_current_and_keep_its_place(how, reference, options, expected):
    assert convert(how, reference, **options) == expected


@pytest.mark.parametrize(("section", "expected"), [("1.14.6", []), ("1.3.2", ["error 025"])])
def test_a_regional_leaf_keeps_its_heading(section, expected):
    regional = Application(Path("app")).add(trial(FIRST), labeling=True) / "m1/us/us-regional.xml"
    labeling = re.search(r'<m1-14-6[^>]*>\s*<leaf[^>]* ID="([^"]+)"', regional.read_text())[1]
    old = f'<id root="{ICH}.13.1" extension="0001.us-regional#{labeling}"/>'
    replacing = f"<replacementOf><relatedContextOfUse>{old}</relatedContextOfUse></replacementOf><derivedFrom>"
    V4Application(Path("app")).add(
        edit=lambda text: text.replace("<derivedFrom>", replacing).replace('"us_1.2"', f'"us_{section}"')
    )
    assert codes(each for each in trc_hooks.check("app/2").findings if each.rule == "message") == expected


def test_a_unit_ends_a_leaf():
    assert (convert("replace", CURRENT), convert("suspend", CURRENT, number="4")) == ([], ["error 080"])


@pytest.mark.parametrize(("reference", "expected"), [(CURRENT, []), ("0001.ich#nothing", ["error 076"])])
def test_a_leaf_of_a_sibling_whose_folder_is_in_capitals(reference, expected):
    Application(Path("NDA654321")).add(trial(FIRST))
    assert convert("reuse", f"nda654321.{reference}") == expected
