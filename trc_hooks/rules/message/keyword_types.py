"""Checks FDA's criteria on which types of keyword a heading requires and allows."""

from trc_hooks.ectd.v4.code_lists import DOCUMENT_TYPES_WITH_SITE_ID, SENDER_DEFINED_TYPES
from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.ectd.v4.vocabulary import KEYWORD_LISTS, KEYWORD_TYPES_BY_HEADING
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, is_under
from trc_hooks.rules.message.criterion import Unit, Violation, Violations, criterion
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, find_cut_off
from trc_hooks.support.text import quoted

_SECOND_HAND = "We have ICH's table of headings at second hand."
_MODULE_1_HEADINGS = "FDA's headings of module 1, for which we have no table."
_HOW_TO_ADD = {
    **{
        type_name: f"Add a keyword that is defined with the type {code}."
        for code, type_name in SENDER_DEFINED_TYPES.items()
    },
    **{
        type_name: f"Add one of {codes[0]} to {codes[-1]}, in {oid}."
        for type_name, oid, codes in KEYWORD_LISTS.values()
    },
}


@criterion(
    "070",
    "A context of use must have the keywords that its heading requires",
    treatment=(
        "error if the document type is missing. The rule `backbone` reports a missing study keyword. "
        "Any other missing keyword gives a warning"
    ),
    unchecked=_MODULE_1_HEADINGS,
)
def _check_required_types(unit: Unit) -> Violations:
    """Yields a violation for each type of keyword that a context of use lacks, although its heading requires it.

    Only a missing document type in a study section is an error. The `backbone` rule reports a missing study keyword.
    """
    for context in unit.active_contexts:
        if not context.document_id:
            continue
        present_types = unit.get_keyword_types(context)
        needs_document_type = is_under(context.section, NEED_STUDY_KEYWORDS)
        if needs_document_type and "document type" not in present_types:
            violation = _report_missing_type(unit, context, "document type")._replace(subject="")
            yield block_rules_that_need_document_type(unit, context, violation)
        if context.heading.code not in KEYWORD_TYPES_BY_HEADING:
            continue
        for type_name in KEYWORD_TYPES_BY_HEADING[context.heading.code].required:
            if type_name in present_types:
                continue
            is_reported_apart = type_name == "study" or (type_name == "document type" and needs_document_type)
            # A keyword that we cannot look up may be of this type.
            may_be_present = None in present_types and type_name in SENDER_DEFINED_TYPES.values()
            if not (is_reported_apart or may_be_present):
                yield _report_missing_type(unit, context, type_name).as_warning(_SECOND_HAND)


def _report_missing_type(unit: Unit, context: ContextOfUse, type_name: str) -> Violation:
    """Returns the violation for a context of use that has no keyword of a required type."""
    detail = f"This one, in section {context.section}, has no keyword for the {type_name}."
    return Violation("missing", unit.place_at(context.line), detail, type_name, _HOW_TO_ADD[type_name])


def block_rules_that_need_document_type(unit: Unit, context: ContextOfUse, violation: Violation) -> Violation:
    """Returns the violation, marked as blocking the study rules if a missing or unknown document type may hide a study.

    In module 4, a file's document type decides whether those rules apply. Nothing is blocked if a report of the same
    study makes them apply anyway.
    """
    if not (context.document_id and context.section.startswith("4") and find_cut_off(unit.submission, context.section)):
        return violation
    study_ids = unit.get_study_ids(context)
    for study in unit.submission.studies:
        is_same_study = study.section == context.section and study.id in study_ids
        if is_same_study and any(file.is_report for file in study.submitted):
            return violation
    rules = ", ".join(STUDY_DATA_RULES)
    detail = f"{violation.detail} The study rules {rules} go by the document type, so they may have skipped this file."
    return violation._replace(detail=detail, blocks=frozenset(STUDY_DATA_RULES))


@criterion(
    "071",
    "A context of use must have only keywords of the types that its heading allows",
    treatment="warning, since we cannot be sure of ICH's table",
    unchecked=_MODULE_1_HEADINGS,
)
def _check_allowed_types(unit: Unit) -> Violations:
    """Yields a warning for each keyword of a type that its heading, or for a site id its document type, forbids."""
    for context in unit.active_contexts:
        if context.heading.code not in KEYWORD_TYPES_BY_HEADING:
            continue
        allowed = KEYWORD_TYPES_BY_HEADING[context.heading.code].allowed
        for code, line in context.keywords:
            type_name = unit.meanings[code].type
            if type_name in _HOW_TO_ADD and type_name not in allowed:
                detail = f"{quoted(code.code)} gives the {type_name}, which {context.heading.code} does not take."
                advice = f"Remove it. The heading takes {', '.join(allowed) or 'no keywords'}."
            elif type_name == "site id" and not any(
                other.code in DOCUMENT_TYPES_WITH_SITE_ID for other, _ in context.keywords
            ):
                detail = f"The site id {quoted(code.code)} goes only with {' or '.join(DOCUMENT_TYPES_WITH_SITE_ID)}."
                advice = "Remove it, or correct the document type."
            else:
                continue
            yield Violation("not-allowed", unit.place_at(line), detail, code.code, advice).as_warning(_SECOND_HAND)


@criterion(
    "072",
    "A context of use must have only one keyword of each type",
    unchecked="A keyword whose list or definition we do not have.",
)
def _check_one_of_each_type(unit: Unit) -> Violations:
    """Yields a violation for each keyword whose type an earlier keyword on the same context of use has."""
    for context in unit.message.contexts:
        seen_types = set()
        for code, line in context.keywords:
            type_name = unit.meanings[code].type
            if type_name and type_name in seen_types:
                detail = f"{quoted(code.code)} is a second one for the {type_name}."
                yield Violation("repeated", unit.place_at(line), detail, type_name)
            seen_types.add(type_name)


CRITERIA = (_check_required_types, _check_allowed_types, _check_one_of_each_type)
