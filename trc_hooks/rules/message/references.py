"""Checks FDA's criteria on what a context of use replaces, suspends or reuses, which may be a v3.2.2 leaf."""

import re

from trc_hooks.ectd.facts import DocumentNotFound
from trc_hooks.ectd.v4.code_lists import LEAF_NAMESPACE
from trc_hooks.ectd.v4.leaf_reference import LeafReference, ResolvedLeafReference, parse_leaf_reference
from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.ectd.v4.vocabulary import LIST_BY_HEADING
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, is_under
from trc_hooks.rules.message.checks import UUID
from trc_hooks.rules.message.criterion import Unit, Violation, Violations, criterion
from trc_hooks.rules.message.keywords import get_comparable_keywords
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, find_cut_off
from trc_hooks.support.file_names import DATASET_SUFFIXES
from trc_hooks.support.paths import Place
from trc_hooks.support.text import format_list, quoted

_IN_ABSENT_SEQUENCE = "What lies in a sequence that is not here."
_NAME_THE_CURRENT = "Name the one that is current, or send this as a new context of use."
_TO_MOVE = "Keep them as they were. To move a document, suspend the old one and send a new context of use."


@criterion(
    "080",
    "A suspended context of use must have been sent earlier, or be a current v3.2.2 leaf",
    unchecked=_IN_ABSENT_SEQUENCE,
)
def _check_suspended_exists(unit: Unit) -> Violations:
    """Yields a violation for each suspension of an id that was never sent, or of a leaf that may not be suspended."""
    for context in unit.message.contexts:
        if not (context.suspended and context.id):
            continue
        place = unit.place_at(context.line)
        if reference := parse_leaf_reference(context.id):
            yield from _check_leaf_can_be_changed(unit, place, context.id, reference)
        elif not unit.may_have_been_sent(context.id):
            yield _report_never_sent(place, context.id)


@criterion(
    "026",
    "A replacement must name a context of use or v3.2.2 leaf that was sent earlier and is still current",
    unchecked=_IN_ABSENT_SEQUENCE,
)
def _check_replaced_is_current(unit: Unit) -> Violations:
    """Yields a violation for each replacement of something that was never sent, or is no longer current."""
    for context in unit.message.contexts:
        for target in filter(None, context.replaces):
            place = unit.place_at(context.line)
            if reference := parse_leaf_reference(target):
                yield from _check_leaf_can_be_changed(unit, place, target, reference)
            elif target in unit.earlier.ended_context_ids:
                detail = f"{quoted(target)} was already replaced or suspended."
                yield Violation("bad-reference", place, detail, target, _NAME_THE_CURRENT)
            elif not unit.may_have_been_sent(target):
                yield _report_never_sent(place, target)


@criterion(
    "025",
    "A replacement must have the heading and the keywords of what it replaces",
    treatment="error. It is only a warning if the document type differs from the file-tag of a v3.2.2 leaf, or if "
    "a form of the envelope is replaced elsewhere in module 1",
    unchecked="Of a v3.2.2 leaf: its heading below 2.3 and 3.2, and every keyword but the study id and the file-tags "
    "whose codes we know.",
)
def _check_replacement_matches(unit: Unit) -> Violations:
    """Yields a violation for each replacement whose heading or keywords differ from those of what it replaces."""
    for context in unit.active_contexts:
        for target in filter(None, context.replaces):
            violation = Violation("inconsistent", unit.place_at(context.line), "", target, _TO_MOVE)
            replaced_context = unit.earlier.contexts.get(target)
            resolved = unit.v3_leaves.get(target)
            if resolved and resolved.is_current:
                if difference := _compare_with_leaf(unit, context, resolved, violation):
                    yield difference
            elif replaced_context is None or target in unit.earlier.ended_context_ids:
                continue
            elif replaced_context.heading.code != context.heading.code:
                yield violation._replace(
                    detail=f"{quoted(target)} has the heading {quoted(replaced_context.heading.code)}."
                )
            elif differing := get_comparable_keywords(replaced_context) ^ get_comparable_keywords(context):
                codes = format_list(sorted(quoted(code.code) for code in differing))
                yield violation._replace(detail=f"This one and {quoted(target)} differ in the keywords {codes}.")


@criterion(
    "076",
    "The document or v3.2.2 leaf that a context of use refers to must exist",
    treatment="error. Reusing the file of a v3.2.2 leaf that was replaced or deleted gives a warning",
    unchecked=f"{_IN_ABSENT_SEQUENCE} A document that may be another application's has no verdict.",
)
def _check_document_exists(unit: Unit) -> Violations:
    """Yields a violation for each context of use whose document is undefined, or is a leaf that cannot be reused."""
    for context in unit.active_contexts:
        if reference := parse_leaf_reference(context.document_id):
            yield from _check_reused_leaf(unit, context, reference)
    # Another application may hold a document. An unknown id is a mistake if this unit has a file that nothing uses.
    has_unused_file = not unit.earlier.is_incomplete and any(
        path.lower().endswith((".pdf", ".xml", *DATASET_SUFFIXES))
        for path in unit.submission.sequence.files_without_leaf
    )
    for place, document_id, _ in unit.submission.facts(DocumentNotFound):
        if not parse_leaf_reference(document_id) and (has_unused_file or not re.fullmatch(UUID, document_id)):
            detail = f"No unit here defines the document {quoted(document_id)}."
            yield Violation("bad-reference", place, detail, document_id)


def _check_reused_leaf(unit: Unit, context: ContextOfUse, reference: LeafReference) -> Violations:
    """Yields a violation if the v3.2.2 leaf that serves as a document is misnamed, has no file or is not current."""
    place = unit.place_at(context.line)
    resolved = unit.v3_leaves.get(context.document_id)
    has_file = resolved and resolved.leaf and resolved.leaf.href
    blocks = frozenset({"1323"})
    # Without the file's name, there is no telling whether a study has to be checked.
    if find_cut_off(unit.submission, context.section):
        blocks = blocks.union(STUDY_DATA_RULES)
    if violation := _check_leaf_reference(unit, place, context.document_id, reference):
        yield violation if has_file else violation._replace(blocks=blocks)
    elif resolved and not has_file:
        detail = f"The leaf {quoted(context.document_id)} has no file."
        advice = "Name the leaf that submitted the file."
        yield Violation("bad-reference", place, detail, context.document_id, advice, blocks=blocks)
    elif resolved and not resolved.is_current:
        violation = _report_leaf_not_current(place, context.document_id)
        yield violation.as_warning("FDA's text does not say whether its file can be reused.")


def _report_never_sent(place: Place, target: str) -> Violation:
    """Returns the violation for an id that no earlier unit has."""
    return Violation("bad-reference", place, f"No earlier unit has {quoted(target)}.", target)


def _report_leaf_not_current(place: Place, target: str) -> Violation:
    """Returns the violation for a reference to a v3.2.2 leaf that is no longer current."""
    detail = (
        f"The leaf {quoted(target)} is not current: it was replaced, deleted or suspended, or only deletes another."
    )
    return Violation("bad-reference", place, detail, target, "Name the leaf or context of use that is current.")


def _check_leaf_reference(unit: Unit, place: Place, target: str, reference: LeafReference) -> Violation | None:
    """Returns a violation if a leaf reference is malformed, has the wrong root, or names a leaf that does not exist."""
    if not reference.sequence:
        advice = "Write four digits, then .ich# or .us-regional#, then the leaf's ID, as in 0001.ich#a12."
        return Violation("wrong-form", place, f"{quoted(reference.extension)} is not a leaf reference.", target, advice)
    if reference.wrong_root is not None:
        detail = f"The leaf reference {quoted(reference.extension)} has the root {quoted(reference.wrong_root)}."
        return Violation("wrong-form", place, detail, target, f"Give it the root {LEAF_NAMESPACE}.")
    if target in unit.v3_leaves and unit.v3_leaves[target].leaf is None:
        backbone = "index.xml" if reference.backbone_kind == "ich" else "us-regional.xml"
        advice = f"Copy the ID from the {backbone} of the earlier sequence that submitted the leaf."
        detail = f"No earlier v3.2.2 sequence has the leaf {quoted(target)}."
        return Violation("bad-reference", place, detail, target, advice)
    return None


def _check_leaf_can_be_changed(unit: Unit, place: Place, target: str, reference: LeafReference) -> Violations:
    """Yields a violation unless the v3.2.2 leaf that `target` names can be replaced or suspended.

    By ICH's guide, 8.1, it must be a current leaf of the same application.
    """
    resolved = unit.v3_leaves.get(target)
    if violation := _check_leaf_reference(unit, place, target, reference):
        yield violation
    elif target in unit.earlier.ended_context_ids or (resolved and not resolved.is_current):
        yield _report_leaf_not_current(place, target)
    elif reference.application:
        detail = f"{quoted(target)} names an application, which ICH's guide provides for only in reusing a document."
        advice = "Name a leaf of this application, and begin the reference with the sequence number."
        violation = Violation("bad-reference", place, detail, target, advice)
        numbers = tuple(member.number.text for member in unit.message.envelope.applications)
        may_be_this_application = reference.application.endswith(numbers) or re.fullmatch(UUID, reference.application)
        yield violation.as_warning("It may be this unit's own application.") if may_be_this_application else violation


def _compare_with_leaf(
    unit: Unit, context: ContextOfUse, replaced: ResolvedLeafReference, template: Violation
) -> Violation | None:
    """Returns a violation if a context of use differs from the leaf it replaces in section, study or document type.

    The result is `template` with its detail filled in, or None if the two agree.
    """

    def report(difference: str) -> Violation:
        return template._replace(detail=f"The leaf {quoted(replaced.identifier)} {difference}.")

    old_section = replaced.leaf.section if replaced.leaf else ""
    new_section = context.section
    if replaced.is_form and not old_section and new_section and not is_under(new_section, ["1.1"]):
        violation = report(f"is a form of module 1, and this one is in section {new_section}")
        doubt = "The envelope gives a form no heading, and we take it to be 1.1."
        return violation.as_warning(doubt) if is_under(new_section, ["1"]) else violation
    if old_section and new_section and not _is_same_section(old_section, new_section):
        violation = report(f"is in section {old_section}, and this one is in {new_section}")
        is_renumbered = replaced.has_retired_dtd and old_section[0] == new_section[0] == "1"
        return violation.as_warning("Module 1 has been renumbered since its DTD.") if is_renumbered else violation

    study_ids = unit.get_study_ids(context)
    # A study keyword that is missing where it is required, or that may be undefined, has a finding of its own.
    can_compare = study_ids or not (
        None in unit.get_keyword_types(context) or is_under(new_section, NEED_STUDY_KEYWORDS)
    )
    if replaced.study_ids and can_compare and study_ids.isdisjoint(replaced.study_ids):
        old_study, new_study = (
            format_list(map(quoted, sorted(ids))) or "no study" for ids in (replaced.study_ids, study_ids)
        )
        violation = report(f"belongs to the study {old_study}, and this one to {new_study}")
        doubt = "An absent sequence may have corrected the id."
        return violation.as_warning(doubt) if unit.earlier.is_incomplete else violation

    old_types = [unit.submission.version.tag_codes.get(tag) for tag in replaced.tags]
    new_types = [code.code for code, _ in context.keywords if unit.meanings[code].type == "document type"]
    if old_types and new_types and all(old_types) and new_types[0] not in old_types:
        violation = report(
            f"has the file-tag {replaced.tags[0]}, which is {old_types[0]} and not {quoted(new_types[0])}"
        )
        return violation.as_warning("We have the codes for file-tags at second hand.")
    return None


def _is_same_section(v3_section: str, v4_section: str) -> bool:
    """Returns whether a v3.2.2 section corresponds to a v4.0 section.

    Outside the study modules the two may differ, since v4.0 merged some headings and divided others.
    """
    if v3_section == v4_section or v3_section.startswith(("4", "5")):
        return v3_section == v4_section
    if f"ich_{v3_section}" in LIST_BY_HEADING or f"us_{v3_section}" in LIST_BY_HEADING:
        # A leaf's section stops at the first letter, as in 2.3.s.
        return v3_section == "2.3" and is_under(v4_section, [v3_section])
    return is_under(v3_section, [v4_section]) or is_under(v4_section, [v3_section])


CRITERIA = (_check_suspended_exists, _check_replaced_is_current, _check_replacement_matches, _check_document_exists)
