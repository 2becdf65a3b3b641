"""Follows the advice of the rules `backbone` and `stf`."""

import re
import shutil
from pathlib import Path

import pytest

from tests.advice.following import Round, follows
from tests.builder import Application, File, Study, V4Application, form, report, simplified, tox, trial
from tests.builder.parts import put
from tests.builder.v3 import leaf_id
from tests.support import also_references, configure, posix_only, rewrite, swap

INDEX, REGIONAL, STF = "index.xml", "m1/us/us-regional.xml", "m5/5351/s1/stf-s1.xml"
REPORT, OTHER = report(5), report(5, "other.pdf")
XML_FILES = [("backbone", INDEX), ("backbone", REGIONAL), ("stf", STF)]
TEXT_IN = {INDEX: "report.pdf</title>", REGIONAL: "Example sponsor<", STF: "An example study<"}


@follows("backbone/missing")
@pytest.mark.parametrize("name", [INDEX, REGIONAL])
def test_a_missing_backbone_is_published_again(app, name):
    (app.add(trial(REPORT)) / name).unlink()
    round = Round("backbone/missing").says("publish the sequence again")
    Application(app.folder).add(trial(REPORT), number="0001")
    assert round.is_mended()


@follows("backbone/malformed", "stf/malformed")
@pytest.mark.parametrize(("rule", "name"), XML_FILES)
@pytest.mark.parametrize(
    ("fault", "advice", "mended"),
    [
        ("R & D", 'Write "&" as "&amp;"', "R &amp; D"),
        ("p < 0.05", 'write "<" as "&lt;"', "p &lt; 0.05"),
        ("5 &micro;g", "Write the character itself", "5 \N{MICRO SIGN}g"),
        ("page\fbreak", "Remove the character", "pagebreak"),
        ("<i>in vivo", "Close <i> with </i>", "<i>in vivo</i>"),
    ],
    ids=["ampersand", "less-than", "entity", "control-character", "open-tag"],
)
def test_a_fault_of_syntax_is_corrected(app, rule, name, fault, advice, mended):
    path = app.add(trial(REPORT)) / name
    rewrite(path, TEXT_IN[name], f"{fault} {TEXT_IN[name]}")
    round = Round(f"{rule}/malformed").says(advice)
    rewrite(path, fault, mended)
    assert round.is_mended()


@pytest.mark.parametrize(("rule", "name"), XML_FILES)
def test_a_file_in_another_encoding_is_saved_as_utf8(app, rule, name):
    path = app.add(trial(REPORT)) / name
    path.write_text(path.read_text().replace(TEXT_IN[name], f"\N{MICRO SIGN}g {TEXT_IN[name]}"), "cp1252")
    round = Round(f"{rule}/malformed").says("Save it as UTF-8")
    path.write_text(path.read_text("cp1252"), "utf-8")
    assert round.is_mended()


@follows("backbone/wrong-root", "stf/wrong-root")
@pytest.mark.parametrize(("rule", "name"), XML_FILES)
def test_the_right_file_is_put_in_place(app, rule, name):
    path = app.add(trial(REPORT)) / name
    right = path.read_bytes()
    path.write_bytes(b"<html/>")
    round = Round(f"{rule}/wrong-root").says("Put the right file in its place")
    path.write_bytes(right)
    assert round.is_mended()


@follows("backbone/entity", "stf/entity")
@pytest.mark.parametrize(("rule", "name"), [("backbone", INDEX), ("stf", STF)])
def test_an_entity_is_written_out(app, rule, name):
    path, declaration = app.add(trial(REPORT)) / name, '<!ENTITY drug "Examplamide">'
    rewrite(path, '.dtd">', f'.dtd" [{declaration}]>')
    rewrite(path, TEXT_IN[name], f"&drug; {TEXT_IN[name]}")
    round = Round(f"{rule}/entity").says("Remove the <!ENTITY> declarations", "write their text out")
    rewrite(path, declaration, "")
    rewrite(path, "&drug;", "Examplamide")
    assert round.is_mended()


@follows("backbone/invalid", "stf/invalid")
@pytest.mark.parametrize(
    ("rule", "name", "dtd"), [("backbone", INDEX, "ich-ectd-3-2.dtd"), ("stf", STF, "ich-stf-v2-2.dtd")]
)
def test_an_invalid_line_is_corrected(app, rule, name, dtd):
    sequence = app.add(trial(REPORT), forms=[form()])
    # ICH's DTDs are not part of the project, so this one allows just what the sound file has.
    tags = re.findall(r"<([\w:-]+)([^>]*)>", (sequence / name).read_text())
    lines = {f"<!ELEMENT {tag} ANY>" for tag, _ in tags}
    lines |= {f"<!ATTLIST {tag} {each} CDATA #IMPLIED>" for tag, rest in tags for each in re.findall(r'(\S+)="', rest)}
    put(sequence / "util/dtd" / dtd, "\n".join(sorted(lines)).encode())
    text = (sequence / name).read_text()
    (sequence / name).write_text(text.replace("<title>", '<title colour="red">', 1))
    round = Round(f"{rule}/invalid", final=True).says("Correct that line")
    lines = (sequence / name).read_text().split("\n")
    lines[round.finding.line - 1] = lines[round.finding.line - 1].replace(' colour="red"', "")
    (sequence / name).write_text("\n".join(lines))
    assert round.is_mended()


@follows("backbone/duplicate-id")
def test_each_leaf_gets_an_id_of_its_own(app):
    one_id = swap(leaf_id(OTHER.path), leaf_id(REPORT.path))
    sequence = app.add(trial(REPORT, OTHER, edit=one_id), edit=one_id)
    round = Round("backbone/duplicate-id").says("an ID of its own", "update whatever refers to it")
    for path in (sequence / INDEX, sequence / STF):
        path.write_text(path.read_text().replace(leaf_id(REPORT.path), "own-id", 1))
    assert round.is_mended()


@follows("backbone/escapes")
@pytest.mark.parametrize("href", ["C:\\docs\\report.pdf", "../../../report.pdf"])
def test_a_file_from_outside_is_put_in_the_sequence(app, href):
    sequence = app.add(trial(REPORT.but(href=href, written=False)))
    round = Round("backbone/escapes").says("Put the file itself in the sequence", "relative to the sequence's folder")
    put(sequence / REPORT.path, REPORT.data)
    rewrite(sequence / INDEX, href, REPORT.path)
    assert round.is_mended()


@posix_only
def test_a_file_takes_the_place_of_its_link(app):
    path, outside = app.add(trial(REPORT)) / REPORT.path, Path("../report.pdf").resolve()
    path.symlink_to(path.rename(outside))
    round = Round("backbone/escapes").says("Put the file itself in the sequence")
    outside.replace(path)
    assert round.is_mended()


def test_a_regional_file_from_outside_is_put_in_the_sequence(app):
    sequence = app.add(forms=[form()], regional_edit=swap('"356h.pdf"', '"C:/forms/356h.pdf"'))
    (sequence / "m1/us/356h.pdf").unlink()
    round = Round("backbone/escapes").says(
        "Put the file itself in the sequence", "relative to the folder of us-regional.xml"
    )
    put(sequence / "m1/us/356h.pdf", form().data)
    rewrite(sequence / REGIONAL, "C:/forms/356h.pdf", "356h.pdf")
    assert round.is_mended()


@follows("backbone/modifies-no-leaf")
@pytest.mark.parametrize(
    ("target", "advice", "old", "new"),
    [
        (None, 'use operation="new"', '"replace"', '"new"'),
        (
            None,
            '"../0001/index.xml#ID"',
            '"replace"',
            f'"replace" modified-file="../0001/index.xml#{leaf_id(REPORT.path)}"',
        ),
        (("0001", "typo"), "Name a leaf that an earlier sequence submitted", leaf_id("typo"), leaf_id(REPORT.path)),
    ],
    ids=["new", "named", "corrected"],
)
def test_a_replacement_names_an_earlier_leaf_or_becomes_new(app, target, advice, old, new):
    app.add(trial(REPORT))
    sequence = app.add(trial(OTHER.but(operation="replace", target=target)))
    round = Round("backbone/modifies-no-leaf").says(advice)
    rewrite(sequence / INDEX, old, new)
    assert round.is_mended()


@follows("backbone/type-assumed")
def test_the_type_is_stated_in_the_sequence(app):
    sequence = app.add(regional_edit=swap("fdaat1", ""))
    round = Round("backbone/type-assumed").says("State the type in the sequence")
    rewrite(sequence / REGIONAL, 'application-type=""', 'application-type="fdaat1"')
    assert round.is_mended()


def test_the_type_is_stated_in_the_settings(app):
    app.add(regional_edit=swap("fdaat1", ""))
    round = Round("backbone/type-assumed").says("set `type` for the application in .trc.yaml")
    configure("applications: {app: {type: nda}}")
    assert round.is_mended()


KEYWORD_CASES = [
    ("no-study-keyword", trial(REPORT.but(referenced=False)), None, "Give its context of use the study's keyword"),
    ("study-keyword-format", trial(REPORT), swap("S1_$", "S1: "), 'the study id, then "_$", then the title'),
]


@follows("backbone/no-study-keyword", "backbone/study-keyword-format")
@pytest.mark.parametrize(("reason", "study", "edit", "advice"), KEYWORD_CASES)
def test_a_study_keyword_is_corrected_in_the_publishing_tool(app, reason, study, edit, advice):
    V4Application(app.folder).add(study, edit=edit)
    round = Round(f"backbone/{reason}").says(advice)
    V4Application(app.folder).add(trial(REPORT), number="1")
    assert round.is_mended()


@pytest.mark.parametrize(("reason", "study", "edit", "advice"), KEYWORD_CASES)
def test_the_advice_on_a_study_keyword_is_to_publish_again(app, reason, study, edit, advice):
    V4Application(app.folder).add(study, edit=edit)
    round = Round(f"backbone/{reason}").says(advice, "publish the unit again")
    V4Application(app.folder).add(trial(REPORT), number="1")
    assert round.is_mended()


@follows("backbone/misplaced")
def test_only_the_message_at_the_top_is_kept(app):
    unit = V4Application(app.folder).add(trial(REPORT))
    shutil.copy(unit / "submissionunit.xml", unit / "m5")
    round = Round("backbone/misplaced").says("Keep one, at the top", "publish the unit again")
    Path(round.finding.path).unlink()
    V4Application(app.folder).add(trial(REPORT), number="1")
    assert round.is_mended()


@follows("stf/no-study-id", "stf/no-such-leaf", "stf/unknown-tag", "stf/wrong-depth")
@pytest.mark.parametrize(
    ("reason", "sound", "faulty", "advice"),
    [
        ("no-study-id", "<study-id>S1</study-id>", "<study-id/>", "Write the study's id in <study-id>"),
        ("no-such-leaf", leaf_id(REPORT.path), "typo", "the ID of a leaf of this or an earlier sequence"),
        ("unknown-tag", "study-report-body", "study-reprot-body", 'Did you mean "study-report-body"? Change it'),
        ("unknown-tag", "study-report-body", "zzz", "Use a tag from valid-values.xml"),
        ("wrong-depth", '"../../../index.xml#', '"../index.xml#', 'Begin these references with "../../../index.xml#"'),
    ],
)
def test_a_value_in_an_stf_is_corrected(app, reason, sound, faulty, advice):
    sequence = app.add(trial(REPORT, edit=swap(sound, faulty)))
    round = Round(f"stf/{reason}").says(advice)
    rewrite(sequence / STF, faulty, sound)
    assert round.is_mended()


def test_an_entry_for_no_leaf_is_removed(app):
    sequence = app.add(trial(REPORT, edit=also_references("../../../index.xml#gone")))
    round = Round("stf/no-such-leaf").says("remove the entry")
    text = (sequence / STF).read_text()
    (sequence / STF).write_text(re.sub('<doc-content [^>]*#gone">.*</doc-content>', "", text))
    assert round.is_mended()


def tag_the_report(sequence):
    entry = f'#{leaf_id(report().path)}">'
    rewrite(sequence / "m4/4232/s1/stf-s1.xml", entry, f'{entry}<file-tag name="{report().tag}" info-type="ich"/>')


@follows("stf/untagged")
def test_a_report_gets_its_file_tag(app):
    sequence = app.add(tox(File(report().path), simplified()))
    round = Round("stf/untagged").says("Give it its file-tag", "pre-clinical-study-report")
    tag_the_report(sequence)
    assert round.is_mended()


def test_a_report_gets_its_file_tag_and_a_trial_summary(app):
    app.add(tox(File(report().path)))
    round = Round("stf/untagged").says("Give it its file-tag", "add a ts.xpt")
    Application(app.folder).add(tox(report(), simplified()), number="0001")
    assert round.is_mended()


@follows("stf/other-section")
def test_an_stf_goes_under_the_heading_of_its_leaves(app):
    elsewhere = Study("S1", "5.3.5.2", edit=also_references(f"../../../index.xml#{leaf_id(REPORT.path)}", REPORT.tag))
    sequence = app.add(elsewhere, trial(REPORT, stf=False))
    round = Round("stf/other-section").says("Put an STF's leaf under the same heading as the leaves it references")
    text = (sequence / INDEX).read_text()
    leaf = re.search(r"<leaf [^>]*stf-s1.xml[^>]*>\s*<title>.*</title>\s*</leaf>", text)[0]
    (sequence / INDEX).write_text(text.replace(leaf, "").replace("</m5-3-5-1-", f"{leaf}</m5-3-5-1-"))
    assert round.is_mended()


@follows("stf/ids-alike")
def test_a_study_id_is_spelt_as_before(app):
    app.add(trial(REPORT))
    sequence = app.add(trial(OTHER, id="s-1"))
    round = Round("stf/ids-alike").says('write "S1"')
    rewrite(sequence / "m5/5351/s-1/stf-s-1.xml", ">s-1<", ">S1<")
    assert round.is_mended()


@follows("stf/id-corrected")
def test_the_stf_of_another_study_becomes_new(app):
    app.add(trial(REPORT))
    sequence = app.add(trial(OTHER, id="S2", follows=("0001", "S1")))
    round = Round("stf/id-corrected").says('For another study, give the STF\'s leaf operation="new"')
    rewrite(sequence / INDEX, '"append"', '"new"')
    assert round.is_mended()


def test_an_intended_correction_of_the_id_is_said_to_keep_its_warning(app):
    app.add(tox(report(), simplified(sprefid="S1-A")))
    app.add(tox(report(name="other.pdf"), id="S1-A", follows=("0001", "S1")))
    round = Round("stf/id-corrected").says("ts.xpt must match the new id", "this warning stays")
    assert not [finding for finding in round.before.findings if finding.severity == "error"]
