"""What one eCTD v4.0 submissionunit.xml says, before any of its references are followed."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from trc_hooks.ectd.codes import application_type, code_number
from trc_hooks.ectd.facts import Breach
from trc_hooks.ectd.model import Envelope, Form, Member, Stated
from trc_hooks.ectd.v4.structure import US_OID, breaches_in
from trc_hooks.formats.xml import Element, ParsedXml, parse, text_of
from trc_hooks.support.errors import Malformed
from trc_hooks.support.paths import Place

STUDY_KEYWORD_TYPE = "ich_keyword_type_8"
_APPLICATION = "submission/componentOf/application"
_CENTERS = {f"{US_OID}.15.": "cber", f"{US_OID}.16.": "cder"}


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
    code: str
    has_reference: bool


class Document(NamedTuple):
    """One that is an update only corrects the title or language of an earlier one, and has no href."""

    id: str
    title: str
    href: str | None
    line: int
    checksum: str | None
    is_update: bool = False
    application_number: str = ""  # of the application that defines it


class Keyword(NamedTuple):
    code: Code
    type: str
    display: str
    place: Place
    is_update: bool


class Message(NamedTuple):
    envelope: Envelope
    region: str | None  # where it is not the United States
    contexts: tuple[ContextOfUse, ...]
    documents: tuple[Document, ...]
    keywords: tuple[Keyword, ...]
    breaches: tuple[Breach, ...]  # of the criteria that the message alone decides


def read_message(data: bytes, path: str) -> Message:
    """Raises Unreadable."""
    document = parse(data, "PORP_IN000001UV", ("contextOfUse", "code", "reference", "displayName", "document"))
    unit = document.root.find("controlActProcess/subject/submissionUnit")
    if unit is None:
        raise Malformed("malformed", "holds no <submissionUnit>", "Publish the submission unit again.", 1)
    code = _value(unit.find("componentOf1/submission/componentOf/application/code"), "code").lower()
    foreign = re.match("(?!us_)([a-z]{2,4})_", code)
    contexts = tuple(_context(element, document) for element in unit.iter("contextOfUse"))
    documents = tuple(_content(element, document) for element in unit.iter("document"))
    return Message(
        _envelope(unit, contexts, documents, lambda element: Place(path, document.line(element))),
        foreign[1] if foreign else None,
        contexts,
        documents,
        tuple(
            Keyword(
                _code(item),
                _value(definition.find("code"), "code"),
                _value(name, "value"),
                Place(path, document.line(name)),
                bool(_value(name, "updateMode")),
            )
            for definition in unit.iter("keywordDefinition")
            for item in definition.iterfind("value/item")
            for name in item.iterfind("displayName")
        ),
        tuple(breaches_in(document, path)),
    )


def _envelope(
    unit: Element, contexts: Iterable[ContextOfUse], documents: Iterable[Document], place: Callable[[Element], Place]
) -> Envelope:
    def stated(scope: Element, path: str, attribute: str) -> Stated:
        element = scope.find(path)
        return Stated(_value(element, attribute), place(scope if element is None else element))

    # The application that holds the files is the primary one.
    group = sorted(
        unit.iterfind("componentOf1"), key=lambda each: each.find(f"{_APPLICATION}/component/document") is None
    )
    members = tuple(
        Member(
            stated(each, f"{_APPLICATION}/id/item", "extension"),
            application_type(_value(each.find(f"{_APPLICATION}/code"), "code")),
            stated(each, "sequenceNumber", "value"),
            stated(each, "submission/code", "code"),
            stated(unit, "code", "code"),
            None
            if each.find("submission/id/item[@extension]") is not None
            else stated(each, "submission/id/item", "root"),
        )
        for each in group
    )
    owners = {document.id: document.application_number for document in documents}
    is_spread = len(set(owners.values())) > 1
    forms = tuple(
        Form(context.id, code_number(code.code, "form"), owners.get(context.document) if is_spread else None)
        for context in contexts
        for code, _ in context.keywords
        if code.code.startswith("us_form_type_") and not context.suspended
    )
    root = _value(group[0].find(f"{_APPLICATION}/id/item"), "root") if group else ""
    return Envelope(members, forms, next((center for stem, center in _CENTERS.items() if root.startswith(stem)), None))


def _value(element: Element | None, attribute: str) -> str:
    return "" if element is None else element.get(attribute, "").strip()


def _code(element: Element) -> Code:
    return Code(_value(element, "code"), _value(element, "codeSystem"))


def _identifier(element: Element | None) -> str:
    """A UUID, in which case does not matter; or a v3.2.2 leaf, named by the extension."""
    extension = _value(element, "extension")
    return extension if "#" in extension else f"{_value(element, 'root').lower()} {extension}".strip()


def _context(element: Element, document: ParsedXml) -> ContextOfUse:
    return ContextOfUse(
        _identifier(element.find("id")),
        document.line(element),
        _value(element.find("code"), "code").rpartition("_")[2],
        _value(element.find("statusCode"), "code").lower() == "suspended",
        tuple(map(_identifier, element.iterfind("replacementOf/relatedContextOfUse/id"))),
        _identifier(element.find("derivedFrom/documentReference/id")),
        tuple((_code(code), document.line(code)) for code in element.iterfind("referencedBy/keyword/code")),
        _value(element.find("code"), "code"),
        element.find("derivedFrom/documentReference") is not None,
    )


def _content(element: Element, document: ParsedXml) -> Document:
    is_update = element.find("*[@updateMode]") is not None
    reference = None if is_update else element.find("text/reference")
    checksum = element.find("text/integrityCheck")
    return Document(
        _identifier(element.find("id")),
        _value(element.find("title"), "value"),
        None if reference is None else _value(reference, "value"),
        document.line(element if reference is None else reference),
        None if checksum is None else text_of(checksum),
        is_update,
        _value(element.find("../../id/item"), "extension"),
    )
