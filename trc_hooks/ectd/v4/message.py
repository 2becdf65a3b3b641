"""What one eCTD v4.0 submissionunit.xml says, before any of its references are followed."""

from typing import NamedTuple

from trc_hooks.ectd.model import Envelope
from trc_hooks.ectd.v3.regional import application_type
from trc_hooks.formats.xml import Element, ParsedXml, parse, text_of
from trc_hooks.support.errors import Malformed
from trc_hooks.support.paths import Place

STUDY_KEYWORD_TYPE = "ich_keyword_type_8"


class Code(NamedTuple):
    """A keyword is its code and its code system."""

    code: str
    system: str


class ContextOfUse(NamedTuple):
    id: str
    line: int
    section: str
    suspended: bool
    replaces: tuple[str, ...]
    document: str
    keywords: tuple[tuple[Code, int], ...]  # with their lines


class Document(NamedTuple):
    """A document. One without an href only corrects the title of an earlier one."""

    id: str
    title: str
    href: str | None
    line: int
    checksum: str | None


class Keyword(NamedTuple):
    code: Code
    type: str
    display: str
    place: Place


class Message(NamedTuple):
    envelope: Envelope
    region: str | None  # where it is not the United States
    contexts: tuple[ContextOfUse, ...]
    documents: tuple[Document, ...]
    keywords: tuple[Keyword, ...]


def read_message(data: bytes, path: str) -> Message:
    """Raises Unreadable."""
    document = parse(data, "PORP_IN000001UV", ("contextOfUse", "code", "reference", "displayName"))
    unit = document.root.find("controlActProcess/subject/submissionUnit")
    if unit is None:
        raise Malformed("malformed", "holds no <submissionUnit>", "Publish the submission unit again.", 1)
    submission = "componentOf1/submission"
    code = unit.find(f"{submission}/componentOf/application/code")
    type_code = _value(code, "code")
    envelope = Envelope(
        Place(path, None if code is None else document.line(code)),
        application_type(type_code, "us_application_type_"),
        _value(unit.find(f"{submission}/componentOf/application/id/item"), "extension"),
        _value(unit.find(f"{submission}/code"), "code"),
        _value(unit.find("code"), "code"),
    )
    foreign = type_code and not envelope.application_type and not type_code.lower().startswith("us_")
    return Message(
        envelope,
        type_code.partition("_")[0] if foreign else None,
        tuple(_context(element, document) for element in unit.iter("contextOfUse")),
        tuple(_content(element, document) for element in unit.iter("document")),
        tuple(
            Keyword(
                _code(item),
                _value(definition.find("code"), "code"),
                _value(name, "value"),
                Place(path, document.line(name)),
            )
            for definition in unit.iter("keywordDefinition")
            for item in definition.iterfind("value/item")
            for name in item.iterfind("displayName")
        ),
    )


def _value(element: Element | None, attribute: str) -> str:
    return "" if element is None else element.get(attribute, "").strip()


def _code(element: Element) -> Code:
    return Code(_value(element, "code"), _value(element, "codeSystem"))


def _identifier(element: Element | None) -> str:
    """A UUID, in which case does not matter; or a v3.2.2 leaf, named by the extension."""
    extension = _value(element, "extension")
    return extension if "#" in extension else _value(element, "root").lower()


def _context(element: Element, document: ParsedXml) -> ContextOfUse:
    return ContextOfUse(
        _identifier(element.find("id")),
        document.line(element),
        _value(element.find("code"), "code").rpartition("_")[2],
        _value(element.find("statusCode"), "code").lower() == "suspended",
        tuple(map(_identifier, element.iterfind("replacementOf/relatedContextOfUse/id"))),
        _identifier(element.find("derivedFrom/documentReference/id")),
        tuple((_code(code), document.line(code)) for code in element.iterfind("referencedBy/keyword/code")),
    )


def _content(element: Element, document: ParsedXml) -> Document:
    reference = element.find("text/reference")
    checksum = element.find("text/integrityCheck")
    return Document(
        _identifier(element.find("id")),
        _value(element.find("title"), "value"),
        None if reference is None else _value(reference, "value"),
        0 if reference is None else document.line(reference),
        None if checksum is None else text_of(checksum),
    )
