"""The criteria on a context of use's own parts: priority, id, status and document reference."""

from trc_hooks.ectd.v4.leaf_reference import leaf_reference
from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.rules.message.criterion import Fault, Faults, criterion, row
from trc_hooks.rules.message.keywords import identities
from trc_hooks.rules.message.shape import CONTEXT, OID, UNIT, UUID, WHOLE_NUMBER, missing, required, shaped, single
from trc_hooks.rules.message.unit import Unit
from trc_hooks.support.text import quoted

_COMPONENT = f"{UNIT}/component"


@criterion(
    "021",
    "A context of use must have an id of its own: a UUID, or an OID with an extension",
    shaped(f"{CONTEXT}/id[not(@extension)]/@root", UUID),
    shaped(f"{CONTEXT}/id[@extension]/@root", f"{UUID}|{OID}"),
    treatment="error; `backbone` reports an id that is used twice in one unit",
    unchecked="Ids used by another application, or by a unit that is not here.",
)
def _own_id(unit: Unit) -> Faults:
    advice = "Give it a new UUID, and name what it takes the place of in replacementOf, or suspend that."
    for context in unit.active:
        place, before = unit.at(context.line), unit.history.contexts.get(context.id)
        if leaf_reference(context.id):
            seen = f"Here it is the leaf reference {quoted(context.id)}, which can be an id only in a suspension."
            yield Fault("wrong-form", place, seen, context.id, advice)
        elif context.id and before and (how := _other_use(unit, context, before)):
            yield Fault("repeated", place, f"An earlier unit used {quoted(context.id)} {how}.", context.id, advice)


def _other_use(unit: Unit, context: ContextOfUse, before: ContextOfUse) -> str | None:
    """One that only gets a new priority keeps its id, and need not repeat the rest."""
    if context.heading.code not in ("", before.heading.code):
        return f"under the heading {before.heading.code}"
    if context.document not in ("", before.document):
        return "for another document"
    if context.keywords and identities(context) != identities(before):
        return "with other keywords"
    if context.document and context.id in unit.history.ended:
        return "for a context of use that has since been replaced or suspended"
    return None


@criterion("027", "A new context of use must refer to a document")
def _has_document(unit: Unit) -> Faults:
    for context in (context for context in unit.active if not context.document):
        is_earlier = leaf_reference(context.id) or unit.may_have_been_sent(context.id)
        if context.has_reference or not is_earlier or (context.replaces and context.id not in unit.history.contexts):
            yield missing(unit.at(context.line))._replace(advice="Name it in derivedFrom/documentReference/id.")


@criterion("028", "A suspended context of use must not refer to a document")
def _has_no_document(unit: Unit) -> Faults:
    for context in unit.message.contexts:
        if context.suspended and context.has_reference:
            seen = "This one has a documentReference."
            yield Fault("inconsistent", unit.at(context.line), seen, context.document, "Remove its derivedFrom.")


CRITERIA = (
    row("017", "A context of use must have a priority number", required(_COMPONENT, "priorityNumber/@value")),
    row(
        "018",
        "A priority number must be a whole number from 1 to 999999",
        shaped(f"{_COMPONENT}/priorityNumber/@value", f"0*{WHOLE_NUMBER}"),
    ),
    row("019", "A context of use must have only one priority number", single(_COMPONENT, "priorityNumber/@value")),
    row("020", "A context of use must have an id", required(CONTEXT, "id/@root")),
    _own_id,
    row("022", "A context of use must have a status", required(CONTEXT, "statusCode")),
    row(
        "023",
        "The status of a context of use must be active or suspended",
        required(f"{CONTEXT}/statusCode", "@code"),
        shaped(f"{CONTEXT}/statusCode/@code", "active|suspended"),
    ),
    row(
        "024",
        "A replacement must give the id of the context of use that it replaces",
        required(f"{CONTEXT}/replacementOf", "relatedContextOfUse/id/@root"),
    ),
    _has_document,
    _has_no_document,
)
