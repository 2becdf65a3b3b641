"""FDA's v4.0 criteria of the kind "this is required, once, in this form", as a table."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from trc_hooks.ectd.facts import Breach
from trc_hooks.formats.xml import Element, ParsedXml
from trc_hooks.support.paths import Place

ICH_OID = "2.16.840.1.113883.3.989.2.2.1"
US_OID = "2.16.840.1.113883.3.989.5.1.2.2.1"
UUID = "(?i:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
_OID = r"[0-2](?:\.(?:0|[1-9][0-9]*))+"
_WHOLE_NUMBER = "[1-9][0-9]{0,5}"

_UNIT = "controlActProcess/subject/submissionUnit"
_CONTEXT = f"{_UNIT}/component/contextOfUse"
_SUBMISSION = f"{_UNIT}/componentOf1/submission"
_APPLICATION = f"{_SUBMISSION}/componentOf/application"
_DOCUMENT = f"{_APPLICATION}/component/document"
_NEW_DOCUMENT = f"{_DOCUMENT}[not(*/@updateMode)]"
_DEFINITION = f"{_APPLICATION}/referencedBy/keywordDefinition"


class _Row(NamedTuple):
    within: str  # XPath, as are the targets
    target: str
    missing: str = ""  # the criteria that are broken if it is absent or blank
    wrong_form: str = ""
    form: str = ""
    known: str = ""  # the well-formed values that we know
    repeated: str = ""


def _system(within: str, missing: str, wrong_form: str, *stems: str) -> _Row:
    """The last number of a code system is its version."""
    return _Row(within, "code/@codeSystem", missing, wrong_form, _OID, "|".join(rf"{re.escape(s)}\.\d+" for s in stems))


_ROWS = (
    _Row(".", f"receiver/device/id/item[starts-with(normalize-space(@root), '{US_OID}.18.')]/@root", "558"),
    _Row(".", _UNIT, repeated="005"),
    _Row(_UNIT, "id/@root", "003", "004", UUID),
    _Row(_UNIT, "code/@code", "006", "007", r"us_submission_unit_type_\d+"),
    _system(_UNIT, "008", "009", f"{US_OID}.13"),
    _Row(_UNIT, "statusCode/@code", "010", "010", "active"),
    _Row(_UNIT, "component/contextOfUse", "011"),
    _Row(_UNIT, "componentOf1", "012 033 038"),
    _Row(f"{_UNIT}/componentOf1", "sequenceNumber/@value", "012", "013", _WHOLE_NUMBER, repeated="016"),
    _Row(f"{_UNIT}/component", "priorityNumber/@value", "017", "018", "0*" + _WHOLE_NUMBER, repeated="019"),
    _Row(_CONTEXT, "id/@root", "020"),
    _Row(_CONTEXT, "id[not(@extension)]/@root", "", "021", UUID),
    _Row(_CONTEXT, "id[@extension]/@root", "", "021", f"{UUID}|{_OID}"),
    _Row(f"{_CONTEXT}[derivedFrom]", "code/@code", "075", "075", r"(?:ich_[2-5]|us_[1-5])(?:[._-][A-Za-z0-9]+)*"),
    _system(f"{_CONTEXT}[derivedFrom]", "081", "081", f"{ICH_OID}.1", f"{US_OID}.2"),
    _Row(
        f"{_CONTEXT}[starts-with(code/@codeSystem, '{ICH_OID}.1.')]",
        "code[starts-with(@code, 'us_')]/@code",
        "",
        "075",
        "-",
    ),
    _Row(
        f"{_CONTEXT}[starts-with(code/@codeSystem, '{US_OID}.2.')]",
        "code[starts-with(@code, 'ich_')]/@code",
        "",
        "075",
        "-",
    ),
    _Row(_CONTEXT, "statusCode", "022"),
    _Row(f"{_CONTEXT}/statusCode", "@code", "023", "023", "active|suspended"),
    _Row(f"{_CONTEXT}/replacementOf", "relatedContextOfUse/id/@root", "024"),
    _Row(f"{_CONTEXT}/referencedBy/keyword", "code/@code", "029"),
    _Row(f"{_CONTEXT}/referencedBy/keyword", "code/@codeSystem", "030", "031", _OID),
    _Row(f"{_UNIT}/componentOf1", "submission/id/item/@root", "033"),
    _Row(_SUBMISSION, "id/item[not(@extension)]/@root", "", "077", UUID),
    _Row(f"{_UNIT}/componentOf1", "submission/code/@code", "034", "035", r"us_submission_type_\d+"),
    _system(_SUBMISSION, "036", "037", f"{US_OID}.12"),
    _Row(_SUBMISSION, "componentOf/application/id/item/@root", "038"),
    _Row(_APPLICATION, "code/@code", "039", "040", r"us_application_type_\d+", "us_application_type_[1-6]"),
    _system(_APPLICATION, "041", "042", f"{US_OID}.1"),
    _Row(f"{_UNIT}[componentOf1[2]]", "componentOf1/submission/componentOf/application/component/document", "556"),
    _Row(_DOCUMENT, "id/@root", "043", "044 045", UUID),
    _Row(f"{_DOCUMENT}[title or not(text/@updateMode)]", "title/@value", "047"),
    _Row(_NEW_DOCUMENT, "text/integrityCheck/text()", "048", "049", "[0-9a-fA-F]{64}"),
    _Row(_NEW_DOCUMENT, "text/reference/@value", "050"),
    _Row(_DEFINITION, "code/@code", "052", "053", r"(?:ich|us)_keyword_[a-z_]*type_\d+"),
    _system(_DEFINITION, "083", "083", f"{ICH_OID}.5", f"{US_OID}.3"),
    _Row(_DEFINITION, "value", "056"),
    _Row(f"{_DEFINITION}/value", "item", "054 057", repeated="057"),
    _Row(f"{_DEFINITION}/value/item", "@code", "054", "055", r"\S+"),
    _Row(f"{_DEFINITION}/value/item", "displayName/@value", "058"),
)


def breaches_in(document: ParsedXml, path: str) -> Iterator[Breach]:
    """XPath picks out the offenders, so a sound message costs little."""

    def select(expression: str) -> list[Any]:
        return document.root.xpath(expression)  # type: ignore[return-value]

    def at(element: Element) -> Place:
        return Place(path, document.line(element))

    for row in _ROWS:
        is_value = row.target.endswith("text()") or row.target.rpartition("/")[2].startswith("@")
        present = f"{row.target}[normalize-space()]" if is_value else row.target
        within = "self::*" if row.within == "." else row.within
        for element in select(f"{within}[not({present})]") if row.missing else ():
            yield from (Breach(criterion, at(element), "missing") for criterion in row.missing.split())
        for element in select(f"{within}[count({row.target}) > 1]") if row.repeated else ():
            yield Breach(row.repeated, at(element), "repeated")
        well_formed, known = re.compile(row.form).fullmatch, re.compile(row.known or row.form).fullmatch
        for value in select(f"{within}/{present}") if row.form else ():
            if not known(text := value.strip()):
                for criterion in row.wrong_form.split():
                    yield Breach(
                        criterion, at(value.getparent()), "unknown-code" if well_formed(text) else "wrong-form", text
                    )
