"""The envelope in us-regional.xml, DTD 3.3 or 2.01."""

from trc_hooks.ectd.model import Envelope, EnvelopeApplication, EnvelopeValue, Form
from trc_hooks.ectd.vocabulary.codes import application_type, code_number
from trc_hooks.formats.xml import Element, ParsedXml, text_of
from trc_hooks.support.paths import Place

_CROSS_REFERENCE = "cross-reference-application-number"
LOCATED = ("leaf", "application", "application-number", _CROSS_REFERENCE, "sequence-number", "submission-id")


def read_envelope(document: ParsedXml, path: str) -> Envelope:
    root = document.root
    applications = root.findall("admin/application-set/application")
    applications.sort(key=lambda each: each.get("application-containing-files", "").strip().lower() != "true")
    dtd = root.get("dtd-version", "").strip()
    is_retired = dtd.startswith("2.") or (not applications and root.find("admin/application-information") is not None)
    forms = (
        Form(leaf.get("ID", "").strip(), code_number(form.get("form-type", ""), "form"), _application_of(form))
        for form in root.iter("form")
        for leaf in form.iter("leaf")
    )
    return Envelope(
        tuple(_member(scope, document, path) for scope in applications or [root]),
        tuple(forms),
        retired_dtd=EnvelopeValue(dtd or "2.01", Place(path, document.line(root))) if is_retired else None,
        dtd=EnvelopeValue(dtd, Place(path, document.line(root))) if "dtd-version" in root.attrib else None,
        cross_reference_types=tuple(
            EnvelopeValue(each.get("application-type", "").strip(), Place(path, document.line(each)))
            for application in applications
            for each in application.iter(_CROSS_REFERENCE)
        ),
    )


def _application_of(form: Element) -> str | None:
    application = next(form.iterancestors("application"), None)
    return None if application is None else text_of(application.find("application-information/application-number"))


def _member(scope: Element, document: ParsedXml, path: str) -> EnvelopeApplication:
    def stated(attribute: str | None, *paths: str) -> EnvelopeValue:
        """The first path is that of DTD 3.3, and the second that of 2.01."""
        element = next((found for each in paths for found in scope.iterfind(each)), None)
        text = "" if element is None else element.get(attribute, "").strip() if attribute else text_of(element)
        return EnvelopeValue(text, Place(path, document.line(scope if element is None else element)))

    number, sequence = "application-information/application-number", "submission-information/sequence-number"
    member = EnvelopeApplication(
        stated(None, number, "admin//application-number"),
        application_type(stated("application-type", number, "admin/application-information").text),
        stated(None, sequence, "admin//sequence-number"),
        stated("submission-type", "submission-information/submission-id", "admin//submission"),
        stated("submission-sub-type", sequence),
    )
    if scope is document.root:  # there is no application-set
        return member
    return member._replace(
        first_sequence=stated(None, "submission-information/submission-id"),
        type_code=stated("application-type", number),
        has_files=stated("application-containing-files", "."),
    )
