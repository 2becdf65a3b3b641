"""What the lifecycle finds when a v4.0 unit names a leaf of a v3.2.2 sequence."""

import re
from pathlib import Path

import pytest

from tests.builder import (
    Application,
    Study,
    V4Application,
    form,
    package,
    report,
    tox,
)
from tests.builder.v3 import leaf_id
from tests.builder.v4 import ICH
from tests.rules.message.test_references import CURRENT, DELETED, GONE, convert
from tests.rules.message.units import FIRST, setting
from tests.support import found, said, swap

SECTION = "5.3.1.1"
DELETING = f"0002.ich#{leaf_id(GONE.path + ' gone')}"


@pytest.mark.parametrize(
    ("how", "reference", "options", "expected"),
    [
        ("replace", CURRENT, {}, []),
        ("replace", DELETED, {}, ["error 026"]),
        ("replace", DELETING, {}, ["error 026"]),
        ("replace", "0001.ich#nothing", {}, ["error 026"]),
        ("replace", "0001.us-regional#nothing", {}, ["error 026"]),
        ("replace", "0009.ich#a", {}, ["error 026"]),
        ("replace", "0004.ich#absent", {"number": "5"}, []),
        ("replace", CURRENT, {"study": "S2"}, ["error 025"]),
        ("replace", CURRENT, {"tag": "legacy-clinical-study-report"}, ["warning 025"]),
    ],
)
def test_the_leaf_is_found_as_it_was_when_the_unit_arrived(how, reference, options, expected):
    assert convert(how, reference, **options) == expected


def test_a_number_that_a_unit_has_is_not_an_absent_sequence():
    assert (convert("replace", CURRENT), convert("suspend", "0003.ich#a", number="4")) == ([], ["error 080"])
    assert convert("reuse", "nda654321.0003.ich#a", number="5") == []


def test_a_unit_may_correct_the_id_of_the_study_whose_leaf_it_replaces():
    Application(Path("app")).add(Study("S1", SECTION, [FIRST]))
    units = V4Application(Path("app"))
    units.add(Study("S1", SECTION, [report(5)]))
    reference = setting("relatedContextOfUse/id", root=f"{ICH}.13.1", extension=CURRENT)
    units.add(Study("S2", SECTION, [FIRST.replacing("0001")], follows=("2", "S1")), **reference)
    assert "message" not in " ".join(found("app/3"))


def test_a_leaf_has_only_the_study_and_tags_of_its_current_stf():
    app = Application(Path("app"))
    app.add(Study("S1", SECTION, [FIRST]))
    app.add(Study("S1", SECTION, operation="replace"))
    assert convert("replace", CURRENT, study="S2", tag="legacy-clinical-study-report") == []


@pytest.mark.parametrize(
    ("how", "broken", "reference", "named"),
    [
        ("reuse", "index.xml", CURRENT, "0001/index.xml"),
        ("replace", "index.xml", CURRENT, "0001/index.xml"),
        ("replace", "us-regional.xml", "0001.us-regional#a1", "0001/m1/us/us-regional.xml"),
        ("replace", "stf-*.xml", CURRENT, "0001/m5/5311/s1/stf-s1.xml"),
        ("replace", "us-regional.xml", "0001.ich#nothing", None),
        ("replace", "us-regional.xml", CURRENT, None),
        ("reuse", "stf-*.xml", CURRENT, None),
        ("suspend", "stf-*.xml", CURRENT, None),
    ],
)
def test_only_the_file_that_would_answer_the_question_has_to_be_readable(how, broken, reference, named):
    next(Application(Path("app")).add(Study("S1", SECTION, [FIRST])).rglob(broken)).write_text("<cut")
    convert(how, reference, number="2")
    assert named in said("history", "app/2") if named else said("history", "app/2") == ""


@pytest.mark.parametrize(
    ("sequences", "is_open"),
    [
        ([[Study("S1", SECTION, [FIRST], stf=False)], ["broken"]], True),
        ([["broken"], [Study("S1", SECTION, [FIRST], stf=False)]], False),
        ([[Study("S1", SECTION, [FIRST]), "broken"]], False),
        ([[Study("S1", "5.3.1.2", [FIRST], stf=False), "broken"]], False),
        ([[Study("S1", SECTION, [FIRST], stf=False), "broken"], [Study("B", SECTION, operation="replace")]], False),
    ],
    ids=["a later STF", "an earlier STF", "another STF has the leaf", "another section", "an STF that was replaced"],
)
def test_an_unreadable_stf_matters_only_if_it_may_give_the_leaf_its_study(sequences, is_open):
    app, broken = Application(Path("app")), Study("B", SECTION, edit=swap("An example", "A & B"))
    folders = [app.add(*(broken if study == "broken" else study for study in studies)) for studies in sequences]
    number = next(folder.name for folder in folders if (folder / FIRST.path).exists())
    convert("replace", CURRENT.replace("0001", number), number="3")
    assert ("stf-b.xml" in said("history", "app/3")) == is_open


@pytest.mark.parametrize(
    ("broken", "reference", "path"),
    [
        ("stf-*.xml", CURRENT, "relatedContextOfUse/id"),
        ("index.xml", CURRENT, "documentReference/id"),
        (None, "0001.ich#nothing", "documentReference/id"),
    ],
)
def test_a_reference_that_cannot_be_followed_leaves_the_studys_ts_open(broken, reference, path):
    sequence = Application(Path("app")).add(Study("S1", SECTION, [FIRST]))
    if broken:
        next(sequence.rglob(broken)).write_text("<cut")
    file = FIRST.replacing("0001") if "related" in path else FIRST.but(href="app/0001", written=False)
    study = Study("S1", SECTION, [file, *package("sdtm", without=["ts.xpt"])])
    V4Application(Path("app")).add(study, **setting(path, root=f"{ICH}.13.1", extension=reference))
    assert "1734/ts-missing" not in found("app/2")
    assert f"lifecycle points to {'0001/' if broken else 'the reference'}" in said("history", "app/2")


@pytest.mark.parametrize(
    ("first", "extension", "expected"),
    [
        ("absent", "0001", "sequence 0001"),
        ("broken", "0001", "0001/index.xml"),
        ("sound", "0001", None),
        ("absent", "0002", None),
        ("absent", "0007", None),
        ("absent", "1", None),
        ("absent", "", None),
    ],
)
def test_a_study_may_have_begun_in_the_sequence_that_began_its_activity(first, extension, expected):
    if first != "absent":
        sequence = Application(Path("app")).add()
    if first == "broken":
        (sequence / "index.xml").write_text("<")
    units = V4Application(Path("app"))
    units.add(number="2", **setting("submission/id/item", extension=extension))
    units.add(tox(report()))
    assert (
        f"lifecycle points to {expected}" in said("history", "app/3")
        if expected
        else "1734/ts-missing" in found("app/3")
    )


def replace_in_module_1(leaf, section):
    old = f'<id root="{ICH}.13.1" extension="{leaf}"/>'
    replacing = f"<replacementOf><relatedContextOfUse>{old}</relatedContextOfUse></replacementOf><derivedFrom>"
    V4Application(Path("app")).add(
        edit=lambda text: text.replace("<derivedFrom>", replacing).replace('"us_1.2"', f'"us_{section}"')
    )
    return said("message", "app/2")


def test_a_form_of_the_envelope_is_known_to_be_one():
    Application(Path("app")).add(forms=[form(), form().but(path="second.pdf")])
    assert "is a form of module 1" in replace_in_module_1(f"0001.us-regional#{leaf_id(f'm1/us/{form().path}')}", "1.2")


def test_another_leaf_is_not_taken_for_a_form():
    def without_heading(text):
        return re.sub(r"m1-(14|regional)[\w-]*", "other", text)

    Application(Path("app")).add(forms=[form()], labeling=True, regional_edit=without_heading)
    assert replace_in_module_1(f"0001.us-regional#{leaf_id('m1/us/labeling.pdf')}", "1.2") == ""


def test_a_heading_of_the_retired_dtd_may_have_been_renumbered():
    old_dtd = swap("<fda-regional:fda-regional ", '<fda-regional:fda-regional dtd-version="2.01" ')
    Application(Path("app")).add(labeling=True, regional_edit=old_dtd)
    assert "renumbered" in replace_in_module_1(f"0001.us-regional#{leaf_id('m1/us/labeling.pdf')}", "1.2")


def test_a_replacement_of_no_leaf_does_not_excuse_a_missing_ts():
    Application(Path("app")).add()
    reference = setting("relatedContextOfUse/id", root=f"{ICH}.13.1", extension="0001.ich#nothing")
    V4Application(Path("app")).add(tox(report().replacing("0001")), **reference)
    assert "1734/ts-missing" in found("app/2")


def test_a_document_that_no_unit_defines_leaves_the_studys_ts_open():
    V4Application(Path("app")).add(tox(report(), report(name="b.pdf").but(href="other/1", written=False)))
    assert "lifecycle points to an earlier sequence or another application" in said("history")


def test_a_leaf_that_a_unit_suspends_in_an_absent_sequence_is_not_called_unreadable():
    convert("suspend", "0004.ich#absent", number="5")
    assert "cannot be checked without" not in said("history", "app/5")


def test_a_corrected_id_does_not_let_a_leaf_move_to_a_third_study():
    Application(Path("app")).add(Study("S1", SECTION, [FIRST]))
    units = V4Application(Path("app"))
    units.add(Study("S1", SECTION, [report(5)]))
    reference = setting("relatedContextOfUse/id", root=f"{ICH}.13.1", extension=CURRENT)
    units.add(Study("S2", SECTION, follows=("2", "S1")), Study("S3", SECTION, [FIRST.replacing("0001")]), **reference)
    assert 'belongs to the study "S1", "S2"' in said("message", "app/3")
