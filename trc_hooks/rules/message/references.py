"""The criteria on what a context of use replaces, suspends or reuses: something of v4.0, or a leaf of v3.2.2."""

import re

from trc_hooks.ectd.facts import DocumentNotFound
from trc_hooks.ectd.v4.code_lists import LEAF_NAMESPACE
from trc_hooks.ectd.v4.leaf_reference import LeafReference, NamedLeaf, leaf_reference
from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.ectd.v4.vocabulary import HEADINGS
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, under
from trc_hooks.rules.message.criterion import Fault, Faults, criterion
from trc_hooks.rules.message.keywords import identities
from trc_hooks.rules.message.shape import UUID
from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, cut_off
from trc_hooks.support.file_names import DATASET_SUFFIXES
from trc_hooks.support.paths import Place
from trc_hooks.support.text import listed, quoted

_ABSENT = "What lies in a sequence that is not here."
_NAME_THE_CURRENT = "Name the one that is current, or send this as a new context of use."
_TO_MOVE = "Keep them as they were. To move a document, suspend the old one and send a new context of use."


@criterion(
    "080", "A suspended context of use must have been sent earlier, or be a current v3.2.2 leaf", unchecked=_ABSENT
)
def _suspends(unit: Unit) -> Faults:
    for context in (context for context in unit.message.contexts if context.suspended and context.id):
        place = unit.at(context.line)
        if reference := leaf_reference(context.id):
            yield from _acts_on_a_leaf(unit, place, context.id, reference)
        elif not unit.may_have_been_sent(context.id):
            yield _never_sent(place, context.id)


@criterion(
    "026",
    "A replacement must name a context of use or v3.2.2 leaf that was sent earlier and is still current",
    unchecked=_ABSENT,
)
def _replaces(unit: Unit) -> Faults:
    for context in unit.message.contexts:
        for target in filter(None, context.replaces):
            place = unit.at(context.line)
            if reference := leaf_reference(target):
                yield from _acts_on_a_leaf(unit, place, target, reference)
            elif target in unit.history.ended:
                seen = f"{quoted(target)} was already replaced or suspended."
                yield Fault("bad-reference", place, seen, target, _NAME_THE_CURRENT)
            elif not unit.may_have_been_sent(target):
                yield _never_sent(place, target)


@criterion(
    "025",
    "A replacement must have the heading and the keywords of what it replaces",
    treatment="error; a document type that differs from a v3.2.2 leaf's file-tag warns, and so does a form of the "
    "envelope that is replaced elsewhere in module 1",
    unchecked="Of a v3.2.2 leaf: its heading below 2.3 and 3.2, and every keyword but the study id and the file-tags "
    "whose codes we know.",
)
def _keeps_its_place(unit: Unit) -> Faults:
    for context in unit.active:
        for target in filter(None, context.replaces):
            fault = Fault("inconsistent", unit.at(context.line), "", target, _TO_MOVE)
            before, named = unit.history.contexts.get(target), unit.leaves.get(target)
            if named and named.is_current:
                yield from _unlike_the_leaf(unit, context, named, fault)
            elif before is None or target in unit.history.ended:
                continue
            elif before.heading.code != context.heading.code:
                yield fault._replace(seen=f"{quoted(target)} has the heading {quoted(before.heading.code)}.")
            elif differing := identities(before) ^ identities(context):
                codes = listed(sorted(quoted(code.code) for code in differing))
                yield fault._replace(seen=f"This one and {quoted(target)} differ in the keywords {codes}.")


@criterion(
    "076",
    "The document or v3.2.2 leaf that a context of use refers to must exist",
    treatment="error; the file of a v3.2.2 leaf that is no longer current warns",
    unchecked=f"{_ABSENT} A document that may be another application's has no verdict.",
)
def _reuses(unit: Unit) -> Faults:
    for context in unit.active:
        if reference := leaf_reference(context.document):
            place, named = unit.at(context.line), unit.leaves.get(context.document)
            # Without the file's name, there is no telling whether a study has to be judged.
            blocks = frozenset(("1323", *(STUDY_DATA_RULES if cut_off(unit.submission, context.section) else ())))
            if fault := _names_no_leaf(unit, place, context.document, reference):
                yield fault if named and named.leaf and named.leaf.href else fault._replace(blocks=blocks)
            elif named and named.leaf and not named.leaf.href:
                seen = f"The leaf {quoted(context.document)} has no file."
                advice = "Name the leaf that submitted the file."
                yield Fault("bad-reference", place, seen, context.document, advice, blocks=blocks)
            elif named and not named.is_current:
                yield _ended(place, context.document).believed(
                    "FDA's text does not say whether its file can be reused."
                )
    # Another application may hold a document. It is a slip where this unit has a file to spare.
    files_without_leaf = () if unit.history.is_incomplete else unit.submission.sequence.files_without_leaf
    has_spare = any(
        relative_path.lower().endswith((".pdf", ".xml", *DATASET_SUFFIXES)) for relative_path in files_without_leaf
    )
    for place, document, _ in unit.submission.facts(DocumentNotFound):
        if not leaf_reference(document) and (has_spare or not re.fullmatch(UUID, document)):
            yield Fault("bad-reference", place, f"No unit here defines the document {quoted(document)}.", document)


def _never_sent(place: Place, target: str) -> Fault:
    return Fault("bad-reference", place, f"No earlier unit has {quoted(target)}.", target)


def _ended(place: Place, target: str) -> Fault:
    seen = f"The leaf {quoted(target)} is not current: it was replaced, deleted or suspended, or only deletes another."
    return Fault("bad-reference", place, seen, target, "Name the leaf or context of use that is current.")


def _names_no_leaf(unit: Unit, place: Place, target: str, reference: LeafReference) -> Fault | None:
    if not reference.sequence:
        advice = "Write four digits, then .ich# or .us-regional#, then the leaf's ID, as in 0001.ich#a12."
        return Fault("wrong-form", place, f"{quoted(reference.extension)} is not a leaf reference.", target, advice)
    if reference.wrong_root is not None:
        seen = f"The leaf reference {quoted(reference.extension)} has the root {quoted(reference.wrong_root)}."
        return Fault("wrong-form", place, seen, target, f"Give it the root {LEAF_NAMESPACE}.")
    if target in unit.leaves and unit.leaves[target].leaf is None:
        backbone = "index.xml" if reference.kind == "ich" else "us-regional.xml"
        advice = f"Copy the ID from the {backbone} of the earlier sequence that submitted the leaf."
        return Fault(
            "bad-reference", place, f"No earlier v3.2.2 sequence has the leaf {quoted(target)}.", target, advice
        )
    return None


def _acts_on_a_leaf(unit: Unit, place: Place, target: str, reference: LeafReference) -> Faults:
    """ICH's guide, 8.1: only a current leaf of the same application can be replaced or suspended."""
    named = unit.leaves.get(target)
    if fault := _names_no_leaf(unit, place, target, reference):
        yield fault
    elif target in unit.history.ended or (named and not named.is_current):
        yield _ended(place, target)
    elif reference.application:
        seen = f"{quoted(target)} names an application, which ICH's guide provides for only in reusing a document."
        advice = "Name a leaf of this application, and begin the reference with the sequence number."
        fault = Fault("bad-reference", place, seen, target, advice)
        numbers = tuple(member.number.text for member in unit.message.envelope.members)
        may_be_own = reference.application.endswith(numbers) or re.fullmatch(UUID, reference.application)
        yield fault.believed("It may be this unit's own application.") if may_be_own else fault


def _unlike_the_leaf(unit: Unit, context: ContextOfUse, named: NamedLeaf, fault: Fault) -> Faults:
    leaf, section = f"The leaf {quoted(named.identifier)}", named.leaf.section if named.leaf else ""
    if named.is_form and not section and context.section and not under(context.section, ["1.1"]):
        moved = fault._replace(seen=f"{leaf} is a form of module 1, and this one is in section {context.section}.")
        why = "The envelope gives a form no heading, and we take it to be 1.1."
        yield moved.believed(why) if under(context.section, ["1"]) else moved
        return
    if section and context.section and not _corresponds(section, context.section):
        moved = fault._replace(seen=f"{leaf} is in section {section}, and this one is in {context.section}.")
        is_renumbered = named.has_retired_dtd and section[0] == context.section[0] == "1"
        yield moved.believed("Module 1 has been renumbered since its DTD.") if is_renumbered else moved
        return
    ids = set(unit.study_ids(context))
    is_said = ids or not (None in unit.types_of(context) or under(context.section, NEED_STUDY_KEYWORDS))
    if named.study_ids and is_said and ids.isdisjoint(named.study_ids):
        old, new = (listed(map(quoted, sorted(each))) or "no study" for each in (named.study_ids, ids))
        moved = fault._replace(seen=f"{leaf} belongs to the study {old}, and this one to {new}.")
        yield moved.believed("An absent sequence may have corrected the id.") if unit.history.is_incomplete else moved
        return
    due = [unit.submission.version.tag_codes.get(tag) for tag in named.tags]
    given = [code.code for code, _ in context.keywords if unit.meanings[code].type == "document type"]
    if due and given and all(due) and given[0] not in due:
        seen = f"{leaf} has the file-tag {named.tags[0]}, which is {due[0]} and not {quoted(given[0])}."
        yield fault._replace(seen=seen).believed("We have the codes for file-tags at second hand.")


def _corresponds(old: str, new: str) -> bool:
    """Outside the study modules, v4.0 merged some headings and divided others."""
    if old == new or old.startswith(("4", "5")):
        return old == new
    if f"ich_{old}" in HEADINGS or f"us_{old}" in HEADINGS:
        return old == "2.3" and under(new, [old])  # a leaf's section stops at the first letter, as in 2.3.s
    return under(old, [new]) or under(new, [old])


CRITERIA = (_suspends, _replaces, _keeps_its_place, _reuses)
