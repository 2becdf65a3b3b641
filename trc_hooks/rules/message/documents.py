"""The criteria on documents."""

from collections.abc import Iterator

from trc_hooks.ectd.v4.message import Document
from trc_hooks.rules.message.criterion import Fault, Faults, criterion, row
from trc_hooks.rules.message.shape import APPLICATION, UUID, required, shaped
from trc_hooks.rules.message.unit import Unit
from trc_hooks.support.text import quoted

_DOCUMENT = f"{APPLICATION}/component/document"
_NEW_DOCUMENT = f"{_DOCUMENT}[not(*/@updateMode)]"
_ID_IS_A_UUID = shaped(f"{_DOCUMENT}/id/@root", UUID)


def _new(unit: Unit) -> Iterator[Document]:
    return (each for each in unit.message.documents if each.id and not each.is_update)


@criterion(
    "046",
    "A document must have an id that no other document has",
    unchecked="Ids used by another application, or by a unit that is not here.",
)
def _own_id(unit: Unit) -> Faults:
    seen: dict[str, Document] = {}
    for document in _new(unit):
        first = seen.setdefault(document.id, document)
        # Each application of a group may list the same document.
        is_listed_again = first.application_number != document.application_number and first.href == document.href
        if document.id in unit.history.documents or not (first is document or is_listed_again):
            yield Fault("repeated", unit.at(document.line), f"Another one has {quoted(document.id)}.", document.id)


@criterion(
    "050",
    "A new document must have a path",
    required(_NEW_DOCUMENT, "text/reference/@value"),
    unchecked="An update of a document, where an earlier sequence is not here.",
)
def _has_path(unit: Unit) -> Faults:
    sent = unit.history.documents.union(each.id for each in _new(unit))
    for each in () if unit.history.is_incomplete else unit.message.documents:
        if each.is_update and each.id and each.id not in sent:
            seen = f"This one is marked as an update, but no unit has sent the document {quoted(each.id)}."
            advice = "Use the id of the document to be updated, or send it whole and without updateMode."
            yield Fault("bad-reference", unit.at(each.line), seen, each.id, advice)


@criterion("082", "A new document must be used by a context of use of the same unit")
def _is_used(unit: Unit) -> Faults:
    used = {context.document for context in unit.message.contexts}
    for document in (each for each in _new(unit) if each.id not in used):
        name = document.href or document.id
        yield Fault("bad-reference", unit.at(document.line), f"None uses {quoted(name)}.", name)


CRITERIA = (
    row("043", "A document must have an id", required(_DOCUMENT, "id/@root")),
    row("044", "A document's id must be a valid identifier", _ID_IS_A_UUID),
    row("045", "A document's id must be a UUID", _ID_IS_A_UUID),
    _own_id,
    row(
        "047", "A document must have a title", required(f"{_DOCUMENT}[title or not(text/@updateMode)]", "title/@value")
    ),
    row("048", "A new document must have a checksum", required(_NEW_DOCUMENT, "text/integrityCheck/text()")),
    row(
        "049",
        "A document's checksum must be a SHA-256 of 64 hexadecimal digits",
        shaped(f"{_NEW_DOCUMENT}/text/integrityCheck/text()", "[0-9a-fA-F]{64}"),
    ),
    _has_path,
    _is_used,
)
