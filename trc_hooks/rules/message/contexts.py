"""Checks FDA's criteria on a context of use's own parts: priority, id, status and document reference."""

from trc_hooks.ectd.v4.leaf_reference import parse_leaf_reference
from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.rules.message.checks import (
    CONTEXT,
    OID,
    UNIT,
    UUID,
    WHOLE_NUMBER,
    must_have,
    must_match,
    must_not_repeat,
    report_missing,
)
from trc_hooks.rules.message.criterion import Criterion, Unit, Violation, Violations, criterion
from trc_hooks.rules.message.keywords import get_comparable_keywords
from trc_hooks.support.text import quoted

_COMPONENT = f"{UNIT}/component"


@criterion(
    "021",
    "A context of use must have an id of its own: a UUID, or an OID with an extension",
    must_match(f"{CONTEXT}/id[not(@extension)]/@root", UUID),
    must_match(f"{CONTEXT}/id[@extension]/@root", f"{UUID}|{OID}"),
    treatment="error. The rule `backbone` reports an id that is used twice in one unit",
    unchecked="Ids used by another application, or by a unit that is not here.",
)
def _check_id_is_new(unit: Unit) -> Violations:
    """Yields a violation for each active context of use whose id is a leaf reference or was used for something else."""
    advice = "Give it a new UUID, and name what it takes the place of in replacementOf, or suspend that."
    for context in unit.active_contexts:
        place = unit.place_at(context.line)
        earlier_context = unit.earlier.contexts.get(context.id)
        if parse_leaf_reference(context.id):
            detail = f"Here it is the leaf reference {quoted(context.id)}, which can be an id only in a suspension."
            yield Violation("wrong-form", place, detail, context.id, advice)
        elif context.id and earlier_context and (other_use := _describe_other_use(unit, context, earlier_context)):
            detail = f"An earlier unit used {quoted(context.id)} {other_use}."
            yield Violation("repeated", place, detail, context.id, advice)


def _describe_other_use(unit: Unit, context: ContextOfUse, earlier_context: ContextOfUse) -> str | None:
    """Returns a phrase for how an earlier context of use with the same id differs, or None if this is the same one.

    A context of use that only gets a new priority keeps its id, and need not repeat the rest.
    """
    if context.heading.code not in ("", earlier_context.heading.code):
        return f"under the heading {earlier_context.heading.code}"
    if context.document_id not in ("", earlier_context.document_id):
        return "for another document"
    if context.keywords and get_comparable_keywords(context) != get_comparable_keywords(earlier_context):
        return "with other keywords"
    if context.document_id and context.id in unit.earlier.ended_context_ids:
        return "for a context of use that has since been replaced or suspended"
    return None


@criterion("027", "A new context of use must refer to a document")
def _check_has_document(unit: Unit) -> Violations:
    """Yields a violation for each active context of use without a document, unless it only updates an earlier one."""
    for context in unit.active_contexts:
        if context.document_id:
            continue
        may_be_earlier = parse_leaf_reference(context.id) or unit.may_have_been_sent(context.id)
        is_new_replacement = context.replaces and context.id not in unit.earlier.contexts
        if context.has_document_reference or not may_be_earlier or is_new_replacement:
            yield report_missing(unit.place_at(context.line))._replace(
                advice="Name it in derivedFrom/documentReference/id."
            )


@criterion("028", "A suspended context of use must not refer to a document")
def _check_suspension_has_no_document(unit: Unit) -> Violations:
    """Yields a violation for each suspended context of use that has a documentReference."""
    for context in unit.message.contexts:
        if context.suspended and context.has_document_reference:
            detail = "This one has a documentReference."
            yield Violation(
                "inconsistent", unit.place_at(context.line), detail, context.document_id, "Remove its derivedFrom."
            )


CRITERIA = (
    Criterion("017", "A context of use must have a priority number", must_have(_COMPONENT, "priorityNumber/@value")),
    Criterion(
        "018",
        "A priority number must be a whole number from 1 to 999999",
        must_match(f"{_COMPONENT}/priorityNumber/@value", f"0*{WHOLE_NUMBER}"),
    ),
    Criterion(
        "019",
        "A context of use must have only one priority number",
        must_not_repeat(_COMPONENT, "priorityNumber/@value"),
    ),
    Criterion("020", "A context of use must have an id", must_have(CONTEXT, "id/@root")),
    _check_id_is_new,
    Criterion("022", "A context of use must have a status", must_have(CONTEXT, "statusCode")),
    Criterion(
        "023",
        "The status of a context of use must be active or suspended",
        must_have(f"{CONTEXT}/statusCode", "@code"),
        must_match(f"{CONTEXT}/statusCode/@code", "active|suspended"),
    ),
    Criterion(
        "024",
        "A replacement must give the id of the context of use that it replaces",
        must_have(f"{CONTEXT}/replacementOf", "relatedContextOfUse/id/@root"),
    ),
    _check_has_document,
    _check_suspension_has_no_document,
)
