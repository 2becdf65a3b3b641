"""Reads one eCTD v4.0 submissionunit.xml, without following any of its references."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from trc_hooks.ectd.model import Envelope, EnvelopeApplication, EnvelopeValue, Form
from trc_hooks.ectd.v4.code_lists import US_OID
from trc_hooks.ectd.v4.leaf_reference import format_identifier
from trc_hooks.ectd.v4.vocabulary import section_of_heading
from trc_hooks.ectd.vocabulary.codes import code_number, parse_application_type
from trc_hooks.formats.xml import Element, ParsedXml, parse_xml, text_of
from trc_hooks.support.errors import Malformed
from trc_hooks.support.paths import Place

STUDY_KEYWORD_TYPE = "ich_keyword_type_8"
_APPLICATION = "submission/componentOf/application"
_CENTER_BY_OID_PREFIX = {f"{US_OID}.15.": "cber", f"{US_OID}.16.": "cder"}
_REGIONAL_OID_PREFIX = "2.16.840.1.113883.3.989.5."


class Code(NamedTuple):
    """A code and its code system, which together identify a keyword or a heading."""

    code: str
    system: str


class ContextOfUse(NamedTuple):
    """A <contextOfUse>, which puts a document under a heading. It is v4.0's counterpart of a leaf."""

    id: str
    line: int
    section: str
    suspended: bool
    replaces: tuple[str, ...]  # the ids of the contexts of use, or of the v3.2.2 leaves, that it replaces
    document_id: str  # the id of its document, or blank
    keywords: tuple[tuple[Code, int], ...]  # each keyword with its line
    heading: Code
    heading_line: int
    has_document_reference: bool  # true even if the <documentReference> lacks an id


class Document(NamedTuple):
    """A <document>. An update only corrects the title or language of an earlier document, and so has no href."""

    id: str
    title: str
    href: str | None
    line: int
    checksum: str | None
    is_update: bool = False
    application_number: str = ""  # of the application that defines it


class KeywordDefinition(NamedTuple):
    """A keyword that the sender defines in a <keywordDefinition>."""

    code: Code
    type: str
    display_name: str
    place: Place
    is_update: bool
    application_number: str  # of the application that defines it

    @property
    def study_id_and_title(self) -> tuple[str, str]:
        """Returns the study id and title in a study keyword's display name, "id_$title". Either may be blank."""
        study_id, _, title = self.display_name.partition("_$")
        return study_id.strip(), title.strip()


class Message(NamedTuple):
    """The content of one submissionunit.xml."""

    envelope: Envelope
    region: str | None  # None for the United States
    contexts: tuple[ContextOfUse, ...]
    documents: tuple[Document, ...]
    keyword_definitions: tuple[KeywordDefinition, ...]


class MessageXml:
    """A message's XML tree, for XPath queries about whether something is there and how it is written.

    It is parsed again from the bytes when a unit is checked, so that a long history does not keep a tree for each unit.
    """

    def __init__(self, data: bytes, path: str) -> None:
        self._xml = _parse_message(data)
        self._path = path

    def find_places(self, xpath: str) -> Iterator[Place]:
        """Yields the file and line of each element that the XPath selects."""
        return (Place(self._path, self._xml.line(element)) for element in self._select(xpath))

    def find_values(self, xpath: str) -> Iterator[EnvelopeValue]:
        """Yields each attribute value or text that the XPath selects, with its place, unless it is blank."""
        for value in self._select(xpath):
            if text := value.strip():
                yield EnvelopeValue(text, Place(self._path, self._xml.line(value.getparent())))

    def _select(self, xpath: str) -> list[Any]:
        """Returns the elements or strings that the XPath selects, starting from the message's root."""
        return self._xml.root.xpath(xpath)  # type: ignore[return-value]


def read_message(data: bytes, path: str) -> Message:
    """Returns the content of a submissionunit.xml. Raises Unreadable if the bytes are not such a message."""
    xml = _parse_message(data)
    unit = xml.root.find("controlActProcess/subject/submissionUnit")
    if unit is None:
        raise Malformed("malformed", "holds no <submissionUnit>", "Publish the submission unit again.", 1)

    def place_of(element: Element) -> Place:
        return Place(path, xml.line(element))

    guide_oids = [_get_attribute(item, "root") for item in xml.root.iterfind("receiver/device/id/item")]
    application_code = _get_attribute(unit.find(f"componentOf1/{_APPLICATION}/code"), "code")
    contexts = tuple(_read_context(element, xml) for element in unit.iter("contextOfUse"))
    documents = tuple(_read_document(element, xml) for element in unit.iter("document"))
    return Message(
        envelope=_read_envelope(unit, contexts, documents, place_of),
        region=_find_foreign_region(guide_oids, application_code),
        contexts=contexts,
        documents=documents,
        keyword_definitions=tuple(_read_keyword_definitions(unit, place_of)),
    )


def _parse_message(data: bytes) -> ParsedXml:
    """Parses a submissionunit.xml. Raises Unreadable if it is not well-formed XML with a message's root element."""
    return parse_xml(data, "PORP_IN000001UV", ("contextOfUse", "code", "reference", "displayName", "document"))


def _find_foreign_region(guide_oids: Sequence[str], application_code: str) -> str | None:
    """Returns the region that a message is for, as a code prefix such as "jp" or an OID, or None for the United States.

    `guide_oids` name the implementation guides in the header. A unit with one of FDA's application codes counts as
    FDA's whatever its header says, since a mistake in the OID must not get it skipped.
    """
    code = application_code.lower()
    if code.startswith("us_") or any(oid.startswith(f"{US_OID}.") for oid in guide_oids):
        return None
    if prefix := re.match("(?!fda_|ich_)([a-z]{2,4})_", code):
        return prefix[1]
    return next((oid for oid in guide_oids if oid.startswith(_REGIONAL_OID_PREFIX)), None)


def _read_envelope(
    unit: Element, contexts: Iterable[ContextOfUse], documents: Iterable[Document], place_of: Callable[[Element], Place]
) -> Envelope:
    """Returns the unit's applications, with the primary one first, its forms and its FDA center."""
    # The application that holds the files is the primary one.
    members = sorted(
        unit.iterfind("componentOf1"), key=lambda member: member.find(f"{_APPLICATION}/component/document") is None
    )
    oid = _get_attribute(_find_application_id(members[0], _APPLICATION), "root") if members else ""
    return Envelope(
        applications=tuple(_read_application(unit, member, place_of) for member in members),
        forms=tuple(_find_forms(contexts, documents)),
        center=next((center for prefix, center in _CENTER_BY_OID_PREFIX.items() if oid.startswith(prefix)), None),
    )


def _read_application(unit: Element, member: Element, place_of: Callable[[Element], Place]) -> EnvelopeApplication:
    """Returns the numbers and types that `member`, one of the unit's <componentOf1>, gives for its application."""

    def read_value(parent: Element, path: str, attribute: str) -> EnvelopeValue:
        """Returns an attribute of the element at the path, or a blank at the parent's line if it is absent."""
        element = parent.find(path)
        return EnvelopeValue(_get_attribute(element, attribute), place_of(parent if element is None else element))

    id_item = _find_application_id(member, _APPLICATION)
    first_sequence = read_value(member, "submission/id/item", "extension")
    return EnvelopeApplication(
        number=EnvelopeValue(_get_attribute(id_item, "extension"), place_of(member if id_item is None else id_item)),
        type=parse_application_type(_get_attribute(member.find(f"{_APPLICATION}/code"), "code")),
        sequence_number=read_value(member, "sequenceNumber", "value"),
        submission_type=read_value(member, "submission/code", "code"),
        subtype=read_value(unit, "code", "code"),
        submission_id=read_value(member, "submission/id/item", "root"),
        first_sequence=first_sequence if first_sequence.text else None,
    )


def _find_forms(contexts: Iterable[ContextOfUse], documents: Iterable[Document]) -> Iterator[Form]:
    """Yields a form for each form type keyword on a context of use that is not suspended.

    A form is assigned to one application only if the unit's documents are spread over several.
    """
    application_by_document = {document.id: document.application_number for document in documents}
    is_spread = len(set(application_by_document.values())) > 1
    for context in contexts:
        for code, _ in context.keywords:
            if code.code.startswith("us_form_type_") and not context.suspended:
                application_number = application_by_document.get(context.document_id) if is_spread else None
                yield Form(context.id, code_number(code.code, "form"), application_number)


def _find_application_id(start: Element, path_to_application: str) -> Element | None:
    """Returns the <item> that holds FDA's number for an application, or None if the application has no id.

    An application may have further ids, in any order. FDA's is the one under a center's OID.
    """
    return min(
        start.iterfind(f"{path_to_application}/id/item"),
        key=lambda item: (
            not _get_attribute(item, "root").startswith(tuple(_CENTER_BY_OID_PREFIX)),
            not _get_attribute(item, "extension"),
        ),
        default=None,
    )


def _get_attribute(element: Element | None, attribute: str) -> str:
    """Returns the attribute's value without surrounding spaces, or "" if the element or the attribute is absent."""
    return "" if element is None else element.get(attribute, "").strip()


def _read_code(element: Element | None) -> Code:
    """Returns the element's code and code system, which are blank if they are absent."""
    return Code(_get_attribute(element, "code"), _get_attribute(element, "codeSystem"))


def _read_id(element: Element | None) -> str:
    """Returns the root and extension of an <id> as one string, which is blank if the element is absent."""
    return format_identifier(_get_attribute(element, "root"), _get_attribute(element, "extension"))


def _read_context(element: Element, xml: ParsedXml) -> ContextOfUse:
    """Returns the content of a <contextOfUse>, with blanks for the parts that it lacks."""
    heading_element = element.find("code")
    heading = _read_code(heading_element)
    return ContextOfUse(
        id=_read_id(element.find("id")),
        line=xml.line(element),
        section=section_of_heading(heading.code),
        suspended=_get_attribute(element.find("statusCode"), "code").lower() == "suspended",
        replaces=tuple(map(_read_id, element.iterfind("replacementOf/relatedContextOfUse/id"))),
        document_id=_read_id(element.find("derivedFrom/documentReference/id")),
        keywords=tuple((_read_code(code), xml.line(code)) for code in element.iterfind("referencedBy/keyword/code")),
        heading=heading,
        heading_line=xml.line(element if heading_element is None else heading_element),
        has_document_reference=element.find("derivedFrom/documentReference") is not None,
    )


def _read_document(element: Element, xml: ParsedXml) -> Document:
    """Returns the content of a <document>. Its line is that of its path, if it has one."""
    is_update = element.find("*[@updateMode]") is not None
    reference = None if is_update else element.find("text/reference")
    checksum = element.find("text/integrityCheck")
    return Document(
        id=_read_id(element.find("id")),
        title=_get_attribute(element.find("title"), "value"),
        href=None if reference is None else _get_attribute(reference, "value"),
        line=xml.line(element if reference is None else reference),
        checksum=None if checksum is None else text_of(checksum),
        is_update=is_update,
        application_number=_get_attribute(_find_application_id(element, "../.."), "extension"),
    )


def _read_keyword_definitions(unit: Element, place_of: Callable[[Element], Place]) -> Iterator[KeywordDefinition]:
    """Yields a keyword for each display name in the unit's keyword definitions."""
    for definition in unit.iter("keywordDefinition"):
        for item in definition.iterfind("value/item"):
            for display_name in item.iterfind("displayName"):
                yield KeywordDefinition(
                    code=_read_code(item),
                    type=_get_attribute(definition.find("code"), "code"),
                    display_name=_get_attribute(display_name, "value"),
                    place=place_of(display_name),
                    is_update=bool(_get_attribute(display_name, "updateMode")),
                    application_number=_get_attribute(_find_application_id(definition, "../.."), "extension"),
                )
