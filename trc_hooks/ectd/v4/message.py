"""What one eCTD v4.0 submissionunit.xml says, before any of its references are followed."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from trc_hooks.ectd.model import Envelope, EnvelopeApplication, EnvelopeValue, Form
from trc_hooks.ectd.v4.code_lists import US_OID
from trc_hooks.ectd.v4.elements import parse_message
from trc_hooks.ectd.v4.leaf_reference import identifier
from trc_hooks.ectd.v4.region import other_region
from trc_hooks.ectd.v4.vocabulary import section_of
from trc_hooks.ectd.vocabulary.codes import application_type, code_number
from trc_hooks.formats.xml import Element, ParsedXml, text_of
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
    heading: Code
    heading_line: int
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
    application_number: str  # of the application that defines it

    @property
    def study(self) -> tuple[str, str]:
        """The id and title in a study keyword's name. Either may be blank."""
        study_id, _, title = self.display.partition("_$")
        return study_id.strip(), title.strip()


class Message(NamedTuple):
    envelope: Envelope
    region: str | None  # where it is not the United States
    contexts: tuple[ContextOfUse, ...]
    documents: tuple[Document, ...]
    keywords: tuple[Keyword, ...]


def read_message(data: bytes, path: str) -> Message:
    """Raises Unreadable."""
    document = parse_message(data)
    unit = document.root.find("controlActProcess/subject/submissionUnit")
    if unit is None:
        raise Malformed("malformed", "holds no <submissionUnit>", "Publish the submission unit again.", 1)
    guides = [_value(item, "root") for item in document.root.iterfind("receiver/device/id/item")]
    contexts = tuple(_context(element, document) for element in unit.iter("contextOfUse"))
    documents = tuple(_content(element, document) for element in unit.iter("document"))
    return Message(
        _envelope(unit, contexts, documents, lambda element: Place(path, document.line(element))),
        other_region(guides, _value(unit.find(f"componentOf1/{_APPLICATION}/code"), "code")),
        contexts,
        documents,
        tuple(
            Keyword(
                _code(item),
                _value(definition.find("code"), "code"),
                _value(name, "value"),
                Place(path, document.line(name)),
                bool(_value(name, "updateMode")),
                _value(_application_id(definition, "../.."), "extension"),
            )
            for definition in unit.iter("keywordDefinition")
            for item in definition.iterfind("value/item")
            for name in item.iterfind("displayName")
        ),
    )


def _envelope(
    unit: Element, contexts: Iterable[ContextOfUse], documents: Iterable[Document], place: Callable[[Element], Place]
) -> Envelope:
    def stated(scope: Element, path: str, attribute: str) -> EnvelopeValue:
        element = scope.find(path)
        return EnvelopeValue(_value(element, attribute), place(scope if element is None else element))

    # The application that holds the files is the primary one.
    group = sorted(
        unit.iterfind("componentOf1"), key=lambda each: each.find(f"{_APPLICATION}/component/document") is None
    )
    members = tuple(
        EnvelopeApplication(
            EnvelopeValue(_value(item, "extension"), place(each if item is None else item)),
            application_type(_value(each.find(f"{_APPLICATION}/code"), "code")),
            stated(each, "sequenceNumber", "value"),
            stated(each, "submission/code", "code"),
            stated(unit, "code", "code"),
            stated(each, "submission/id/item", "root"),
            first if (first := stated(each, "submission/id/item", "extension")).text else None,
        )
        for each in group
        for item in [_application_id(each, _APPLICATION)]
    )
    owners = {document.id: document.application_number for document in documents}
    is_spread = len(set(owners.values())) > 1
    forms = tuple(
        Form(context.id, code_number(code.code, "form"), owners.get(context.document) if is_spread else None)
        for context in contexts
        for code, _ in context.keywords
        if code.code.startswith("us_form_type_") and not context.suspended
    )
    root = _value(_application_id(group[0], _APPLICATION), "root") if group else ""
    return Envelope(members, forms, next((center for stem, center in _CENTERS.items() if root.startswith(stem)), None))


def _application_id(scope: Element, application: str) -> Element | None:
    """An application may have further ids, in any order. FDA's is the one under a center's OID."""
    return min(
        scope.iterfind(f"{application}/id/item"),
        key=lambda item: (not _value(item, "root").startswith(tuple(_CENTERS)), not _value(item, "extension")),
        default=None,
    )


def _value(element: Element | None, attribute: str) -> str:
    return "" if element is None else element.get(attribute, "").strip()


def _code(element: Element | None) -> Code:
    return Code(_value(element, "code"), _value(element, "codeSystem"))


def _identifier(element: Element | None) -> str:
    return identifier(_value(element, "root"), _value(element, "extension"))


def _context(element: Element, document: ParsedXml) -> ContextOfUse:
    code = element.find("code")
    return ContextOfUse(
        _identifier(element.find("id")),
        document.line(element),
        section_of(_value(code, "code")),
        _value(element.find("statusCode"), "code").lower() == "suspended",
        tuple(map(_identifier, element.iterfind("replacementOf/relatedContextOfUse/id"))),
        _identifier(element.find("derivedFrom/documentReference/id")),
        tuple((_code(each), document.line(each)) for each in element.iterfind("referencedBy/keyword/code")),
        _code(code),
        document.line(element if code is None else code),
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
        _value(_application_id(element, "../.."), "extension"),
    )
