"""Follows the advice of the rules `envelope` and `message`."""

import shutil
from hashlib import sha256
from pathlib import Path

import pytest

from tests.advice.following import Round, follows
from tests.builder import Application, V4Application, form, report, trial
from tests.builder.v4 import ICH, OWN_SYSTEM, definition, keyword, uuid
from tests.rules.message.units import OTHER, REPLACING, SUSPENDED, adding, setting, twice, with_keyword, without
from tests.support import configure, rewrite, swap
from trc_hooks.ectd.v4.vocabulary import KEYWORD_LISTS, LIST_BY_HEADING

REGIONAL = "m1/us/us-regional.xml"
ROOT = "<fda-regional:fda-regional "
FIRST, SECOND = report(5, "first.pdf"), report(5, "second.pdf")


def renumber(sequence, old, new):
    rewrite(Path(sequence, REGIONAL), f">{old}</sequence-number>", f">{new}</sequence-number>")


def correct_message(unit, old, new):
    """Changes submissionunit.xml as a publishing tool does, which writes sha256.txt again."""
    rewrite(unit / "submissionunit.xml", old, new)
    (unit / "sha256.txt").write_text(sha256((unit / "submissionunit.xml").read_bytes()).hexdigest())


def pack(sequence, name):
    return shutil.make_archive(name, "zip", sequence.parent, sequence.name)


@follows(
    "envelope/not-the-folders",
    "envelope/number-used",
    "envelope/sequence-number",
    "envelope/application-number",
    "envelope/other-application",
    "envelope/application-type",
    "envelope/submission-type",
    "envelope/submission-id",
    "envelope/group",
)
@pytest.mark.parametrize(
    ("reason", "sound", "faulty", "advice"),
    [
        ("not-the-folders", "0002</sequence", "0003</sequence", "Make the two the same"),
        ("number-used", "0002</sequence", "0001</sequence", "the application's next unused number"),
        ("sequence-number", ">0002</sequence", ">2</sequence", "with leading zeros"),
        ("application-number", ">123456<", ">NDA 123456<", "Write only its digits"),
        ("other-application", ">123456<", ">654321<", "Correct the envelope"),
        ("other-application", "fdaat1", "fdaat3", "Correct the envelope"),
        ("application-type", "fdaat1", "fdaat8", "Set application-type to one of fdaat1 (NDA)"),
        ("submission-type", "fdasst4", "fdasst7", "Use one of these sub-types"),
        ("submission-id", ">0001<", ">0003<", "the number of the sequence that began this regulatory activity"),
        ("group", 'files="true"', 'files="false"', 'Set application-containing-files to "true"'),
    ],
)
def test_a_value_in_the_envelope_is_corrected(app, reason, sound, faulty, advice):
    app.add()
    sequence = app.add(regional_edit=swap(sound, faulty))
    round = Round(f"envelope/{reason}").says(advice)
    rewrite(sequence / REGIONAL, faulty, sound)
    assert round.is_mended()


def test_a_sub_type_that_fits_is_named(app):
    sequence = app.add(regional_edit=swap("fdasst4", "fdasst7"))
    round = Round("envelope/submission-type").says("application (fdasst3)")
    rewrite(sequence / REGIONAL, "fdasst7", "fdasst3")
    assert round.is_mended()


def test_a_sequence_moves_to_its_own_application():
    sequence = Application(Path("nda222222")).add(regional_edit=swap("222222", "123456"))
    round = Round("envelope/other-application").says("move the sequence to the folder of its own application")
    Path("nda123456").mkdir()
    sequence.rename("nda123456/0001")
    assert round.is_mended()


def test_the_folder_in_an_archive_is_renamed(app):
    sequence = app.add(forms=[form()]).rename("../SN0001")
    round = Round("envelope/not-the-folders", pack(sequence, "app/0001"), final=True)
    round.says("Rename the folder to 0001", "make the archive again")
    pack(sequence.rename("../0001"), "app/0001")
    assert round.is_mended()


def test_a_used_number_is_changed_in_the_envelope_and_the_folder(app):
    app.add()
    unit = V4Application(app.folder).add(number="1")
    round = Round("envelope/number-used").says("next unused number", "folder")
    correct_message(unit, 'sequenceNumber value="1"', 'sequenceNumber value="2"')
    unit.rename("app/2")
    assert round.is_mended()


def test_leading_zeros_go_into_the_envelope_and_the_folder(app):
    sequence = app.add(number="1")
    round = Round("envelope/sequence-number").says("with leading zeros", "folder")
    renumber(sequence, "1", "0001")
    sequence.rename("app/0001")
    assert round.is_mended()


@follows("envelope/retired-dtd", "envelope/dtd-version")
@pytest.mark.parametrize(("reason", "version"), [("retired-dtd", "2.01"), ("dtd-version", "3.2")])
def test_a_sequence_is_published_with_the_current_dtd(app, reason, version):
    app.add(regional_edit=swap(ROOT, f'{ROOT}dtd-version="{version}" '))
    round = Round(f"envelope/{reason}").says("Publish it with DTD 3.3")
    app.add(number="0001", regional_edit=swap(ROOT, f'{ROOT}dtd-version="3.3" '))
    assert round.is_mended()


def test_a_sequence_with_the_retired_dtd_is_marked_as_sent(app):
    app.add(regional_edit=swap(ROOT, f'{ROOT}dtd-version="2.01" '))
    app.add()
    round = Round("envelope/retired-dtd").says("set submitted-through in .trc.yaml")
    configure("applications: {app: {submitted-through: 1}}")
    assert round.is_mended()


@follows("envelope/after-v4")
def test_a_sequence_after_a_v4_unit_is_published_as_one(app):
    units = V4Application(app.folder)
    units.add()
    sequence = app.add()
    round = Round("envelope/after-v4").says("Publish it as a v4.0 unit")
    shutil.rmtree(sequence)
    units.add()
    assert round.is_mended()


def test_a_v4_unit_that_was_never_sent_is_moved_out(app):
    unit = V4Application(app.folder).add()
    app.add()
    round = Round("envelope/after-v4").says("move it out of the application's folder")
    unit.rename("../unsent")
    assert round.is_mended()


@pytest.mark.parametrize("advice", ["Make them the same", "send them apart"])
def test_the_members_of_a_v4_group_agree_or_part(app, advice):
    def last_is_a_bla(text):
        return "us_application_type_3".join(text.rsplit("us_application_type_1", 1))

    group = [("654321", "1")]
    V4Application(app.folder).add(grouped_with=group, edit=last_is_a_bla)
    round = Round("envelope/group").says(advice)
    V4Application(app.folder).add(number="1", grouped_with=group if advice == "Make them the same" else [])
    assert round.is_mended()


@follows("envelope/activity")
def test_an_amendment_gets_the_id_of_its_activity(app):
    units, activity = V4Application(app.folder), uuid("activity", "123456")
    units.add()
    unit = units.add(edit=swap(activity, OTHER))
    round = Round("envelope/activity").says("Use the id of the activity that this unit continues")
    correct_message(unit, OTHER, activity)
    assert round.is_mended()


def test_the_advice_on_a_v4_envelope_is_to_publish_again(app):
    units = V4Application(app.folder)
    units.add()
    units.add(edit=swap(uuid("activity", "123456"), OTHER))
    round = Round("envelope/activity").says("Use the id of the activity", "publish the unit again")
    units.add(number="2")
    assert round.is_mended()


def test_a_new_activity_gets_a_new_id(app):
    units = V4Application(app.folder)
    units.add()
    unit = units.add(edit=swap("unit_type_4", "unit_type_3"))
    round = Round("envelope/activity").says("a new id for a new one")
    correct_message(unit, uuid("activity", "123456"), OTHER)
    assert round.is_mended()


@pytest.mark.parametrize(
    ("extensions", "advice", "mended"),
    [
        (["1"], "Give the number of the v3.2.2 sequence that began", ' extension="0001"'),
        (["0001", "0001"], f"the id {uuid('activity', '123456')}, without an extension", ""),
    ],
)
def test_an_activity_is_carried_over_from_v3(app, extensions, advice, mended):
    app.add()
    units = V4Application(app.folder)
    for extension in extensions:
        unit = units.add(**setting("submission/id/item", extension=extension))
    round = Round("envelope/activity").says(advice)
    correct_message(unit, f' extension="{extensions[-1]}"', mended)
    assert round.is_mended()


def first_unit_numbered_2():
    return V4Application(Path("app")).add(number="2", edit=swap("unit_type_4", "unit_type_3"))


@follows("envelope/first-number")
def test_earlier_units_are_taken_on_trust():
    first_unit_numbered_2()
    round = Round("envelope/first-number").says("set partial-history in .trc.yaml")
    configure("applications: {app: {partial-history: true}}")
    assert round.is_mended()


def test_the_first_unit_and_its_folder_are_numbered_1():
    unit = first_unit_numbered_2()
    round = Round("envelope/first-number").says("number this one 1", "folder")
    correct_message(unit, 'sequenceNumber value="2"', 'sequenceNumber value="1"')
    unit.rename("app/1")
    assert round.is_mended()


@follows("envelope/copy")
def test_a_copy_gets_the_next_number(app):
    copy = shutil.copytree(app.add(), "app/0001 - Copy")
    round = Round("envelope/copy", copy).says("use the next unused number")
    renumber(copy, "0001", "0002")
    assert round.is_mended()


@follows("envelope/archive-differs")
def test_an_archive_that_is_out_of_date_is_made_again(app):
    sequence = app.add()
    archive = pack(sequence, "app/0001")
    rewrite(sequence / "index.xml", "<title>us-regional.xml<", "<title>Regional information<")
    round = Round("envelope/archive-differs", archive).says("If the archive is out of date, make it again")
    pack(sequence, "app/0001")
    assert round.is_mended()


@follows("envelope/archive-format")
def test_an_archive_gets_the_ending_of_its_format(app):
    archive = Path(pack(app.add(forms=[form()]).rename("../0001"), "app/0001")).rename("app/0001.tar.gz")
    round = Round("envelope/archive-format", archive, final=True).says("Give its name the ending .zip")
    assert round.is_mended(archive.rename("app/0001.zip"))


@follows("envelope/archive-depth")
def test_an_archive_is_made_from_the_sequences_folder():
    sequence = Application(Path("../packing/home/nda").resolve()).add(forms=[form()])
    archive = shutil.make_archive("app/0001", "zip", "../packing")
    round = Round("envelope/archive-depth", archive, final=True).says("again from the sequence's folder alone")
    pack(sequence, "app/0001")
    assert round.is_mended()


CHANGES = (FIRST.replacing("1"), SECOND.deleting("1"))


def publish_units(edit, files=CHANGES):
    """Writes a first unit, and a second that replaces a file, suspends one and corrects the study's title."""
    units = V4Application(Path("app"))
    units.add(trial(FIRST, SECOND), number="1")
    units.add(trial(*files, title="Corrected"), number="2", forms=[form()], edit=edit)


def then(*edits):
    """Returns one edit that makes each of the given ones in turn."""

    def edit(text):
        for each in edits:
            text = each["edit"](text)
            text = text.decode() if isinstance(text, bytes) else text
        return text

    return edit


HEADINGS, DOCUMENT_TYPES = LIST_BY_HEADING["ich_5.3.5.1"].oid, KEYWORD_LISTS["ich_document_type"].oid
CORRECT_IT = "Correct it in your publishing tool"
DOCUMENT_TYPE = "referencedBy[keyword/code/@code='ich_document_type_4']"
SPECIES = "referencedBy[keyword/code/@code='ich_species_2']"
HEADING = f"{REPLACING}/code"
DERIVED = (
    f'<derivedFrom><documentReference><id root="{uuid("app", "2", FIRST.path)}"/></documentReference></derivedFrom>'
)
# Each row has the reason, the edit that provokes it, the advice, and the edit that the advice asks for.
MESSAGE_CASES = {
    "no-priority": (
        "missing",
        without("priorityNumber"),
        CORRECT_IT,
        adding("component", '<priorityNumber value="1"/>'),
    ),
    "no-document-type": (
        "missing",
        without(DOCUMENT_TYPE),
        f"in {DOCUMENT_TYPES}.",
        with_keyword("ich_document_type_4", DOCUMENT_TYPES),
    ),
    "no-document": (
        "missing",
        without(f"{REPLACING}/derivedFrom"),
        "Name it in derivedFrom/documentReference/id",
        adding(REPLACING, DERIVED),
    ),
    "two-priorities": ("repeated", twice("priorityNumber"), CORRECT_IT, without("priorityNumber")),
    "used-id": (
        "repeated",
        setting(f"{REPLACING}/id", root=uuid("use", "app", "1", FIRST.path)),
        "Give it a new UUID",
        setting(f"{REPLACING}/id", root=OTHER),
    ),
    "misspelt-heading": (
        "wrong-form",
        setting(HEADING, code="ich_5_3_5_1"),
        "The nearest valid code is ich_5.3.5.1.",
        setting(HEADING, code="ich_5.3.5.1"),
    ),
    "no-oid": (
        "wrong-form",
        setting(HEADING, codeSystem="headings"),
        f"Use {HEADINGS},",
        setting(HEADING, codeSystem=HEADINGS),
    ),
    "other-list": (
        "unknown-code",
        setting(HEADING, codeSystem=f"{ICH}.7.2"),
        f"Give it the code system {HEADINGS}.",
        setting(HEADING, codeSystem=HEADINGS),
    ),
    "species-in-a-trial": ("not-allowed", with_keyword("ich_species_2", f"{ICH}.7.2"), "Remove it", without(SPECIES)),
    "never-sent": (
        "bad-reference",
        setting("relatedContextOfUse/id", root=OTHER),
        CORRECT_IT,
        setting("relatedContextOfUse/id", root=uuid("use", "app", "1", FIRST.path)),
    ),
    "undefined-keyword": (
        "bad-reference",
        adding("contextOfUse", "".join(keyword("Acme", OWN_SYSTEM))),
        "Add a keywordDefinition for it",
        adding("application", "".join(definition("Acme", "Acme", type=3))),
    ),
    "renamed-keyword": (
        "inconsistent",
        without("displayName", "updateMode"),
        'add updateMode="R"',
        setting("displayName", updateMode="R"),
    ),
    "suspended-with-document": (
        "inconsistent",
        adding(SUSPENDED, DERIVED),
        "Remove its derivedFrom",
        without(f"{SUSPENDED}/derivedFrom"),
    ),
    "other-heading": (
        "inconsistent",
        setting(HEADING, code="ich_5.3.5.2"),
        "Keep them as they were",
        setting(HEADING, code="ich_5.3.5.1"),
    ),
}


@follows(*(f"message/{reason}" for reason, *_ in MESSAGE_CASES.values()))
@pytest.mark.parametrize(("reason", "fault", "advice", "remedy"), MESSAGE_CASES.values(), ids=MESSAGE_CASES)
def test_a_message_is_corrected_and_published_again(reason, fault, advice, remedy):
    publish_units(then(fault))
    round = Round(f"message/{reason}", "app/2", final=True).says(advice, "publish the unit again")
    publish_units(then(fault, remedy))
    assert round.is_mended()


def test_a_document_moves_by_a_suspension_and_a_new_context_of_use():
    to_another_heading = setting("contextOfUse/code[@code='ich_5.3.5.1']", code="ich_5.3.5.2")
    publish_units(then(to_another_heading))
    round = Round("message/inconsistent", "app/2", final=True).says("suspend the old one and send a new context of use")
    publish_units(then(to_another_heading), files=[FIRST.deleting("1"), FIRST])
    assert round.is_mended()
