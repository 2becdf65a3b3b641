"""Checks FDA's criteria on documents."""

from collections.abc import Iterator

from trc_hooks.ectd.v4.message import Document
from trc_hooks.rules.message.checks import APPLICATION, UUID, must_have, must_match
from trc_hooks.rules.message.criterion import Criterion, Unit, Violation, Violations, criterion
from trc_hooks.support.text import quoted

_DOCUMENT = f"{APPLICATION}/component/document"
_NEW_DOCUMENT = f"{_DOCUMENT}[not(*/@updateMode)]"
_ID_IS_A_UUID = must_match(f"{_DOCUMENT}/id/@root", UUID)


def _find_new_documents(unit: Unit) -> Iterator[Document]:
    """Yields the unit's documents that have an id and are not updates of earlier ones."""
    return (document for document in unit.message.documents if document.id and not document.is_update)


@criterion(
    "046",
    "A document must have an id that no other document has",
    unchecked="Ids used by another application, or by a unit that is not here.",
)
def _check_id_is_unique(unit: Unit) -> Violations:
    """Yields a violation for each new document whose id another document has, in this unit or an earlier one."""
    first_by_id: dict[str, Document] = {}
    for document in _find_new_documents(unit):
        first = first_by_id.setdefault(document.id, document)
        # Each application of a group may list the same document.
        is_listed_again = first.application_number != document.application_number and first.href == document.href
        if document.id in unit.earlier.document_ids or not (first is document or is_listed_again):
            yield Violation(
                "repeated", unit.place_at(document.line), f"Another one has {quoted(document.id)}.", document.id
            )


@criterion(
    "050",
    "A new document must have a path",
    must_have(_NEW_DOCUMENT, "text/reference/@value"),
    unchecked="An update of a document, where an earlier sequence is not here.",
)
def _check_updated_document_exists(unit: Unit) -> Violations:
    """Yields a violation for each update of a document that no unit has sent, unless an earlier sequence is missing."""
    if unit.earlier.is_incomplete:
        return
    sent_ids = unit.earlier.document_ids.union(document.id for document in _find_new_documents(unit))
    for document in unit.message.documents:
        if document.is_update and document.id and document.id not in sent_ids:
            detail = f"This one is marked as an update, but no unit has sent the document {quoted(document.id)}."
            advice = "Use the id of the document to be updated, or send it whole and without updateMode."
            yield Violation("bad-reference", unit.place_at(document.line), detail, document.id, advice)


@criterion("082", "A new document must be used by a context of use of the same unit")
def _check_document_is_used(unit: Unit) -> Violations:
    """Yields a violation for each new document that no context of use of this unit refers to."""
    used_ids = {context.document_id for context in unit.message.contexts}
    for document in _find_new_documents(unit):
        if document.id not in used_ids:
            name = document.href or document.id
            yield Violation("bad-reference", unit.place_at(document.line), f"None uses {quoted(name)}.", name)


CRITERIA = (
    Criterion("043", "A document must have an id", must_have(_DOCUMENT, "id/@root")),
    Criterion("044", "A document's id must be a valid identifier", _ID_IS_A_UUID),
    Criterion("045", "A document's id must be a UUID", _ID_IS_A_UUID),
    _check_id_is_unique,
    Criterion(
        "047", "A document must have a title", must_have(f"{_DOCUMENT}[title or not(text/@updateMode)]", "title/@value")
    ),
    Criterion("048", "A new document must have a checksum", must_have(_NEW_DOCUMENT, "text/integrityCheck/text()")),
    Criterion(
        "049",
        "A document's checksum must be a SHA-256 of 64 hexadecimal digits",
        must_match(f"{_NEW_DOCUMENT}/text/integrityCheck/text()", "[0-9a-fA-F]{64}"),
    ),
    _check_updated_document_exists,
    _check_document_is_used,
)
