"""Reads the envelope in us-regional.xml, for DTD 3.3 or 2.01."""

from trc_hooks.ectd.model import Envelope, EnvelopeApplication, EnvelopeValue, Form
from trc_hooks.ectd.vocabulary.codes import code_number, parse_application_type
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES
from trc_hooks.formats.xml import Element, ParsedXml, parse_xml, text_of
from trc_hooks.support.paths import Place

_CROSS_REFERENCE = "cross-reference-application-number"
# These are paths within an <application> of DTD 3.3.
_APPLICATION_NUMBER = "application-information/application-number"
_SEQUENCE_NUMBER = "submission-information/sequence-number"
_SUBMISSION_ID = "submission-information/submission-id"


def parse_regional(data: bytes) -> ParsedXml:
    """Parses the bytes of us-regional.xml. Raises Unreadable if they are malformed or have another root element."""
    with_lines = ("leaf", "application", "application-number", _CROSS_REFERENCE, "sequence-number", "submission-id")
    return parse_xml(data, "fda-regional", with_lines, FIXED_NAMESPACES)


def read_envelope(document: ParsedXml, path: str) -> Envelope:
    """Returns the applications, forms and DTD version that the parsed us-regional.xml at `path` states."""
    root = document.root
    applications = root.findall("admin/application-set/application")
    applications.sort(key=lambda element: element.get("application-containing-files", "").strip().lower() != "true")
    dtd = root.get("dtd-version", "").strip()
    is_retired = dtd.startswith("2.") or (not applications and root.find("admin/application-information") is not None)
    forms = (
        Form(leaf.get("ID", "").strip(), code_number(form.get("form-type", ""), "form"), _application_number_of(form))
        for form in root.iter("form")
        for leaf in form.iter("leaf")
    )
    return Envelope(
        applications=tuple(_read_application(scope, document, path) for scope in applications or [root]),
        forms=tuple(forms),
        retired_dtd_version=EnvelopeValue(dtd or "2.01", Place(path, document.line(root))) if is_retired else None,
        dtd_version=EnvelopeValue(dtd, Place(path, document.line(root))) if "dtd-version" in root.attrib else None,
        cross_reference_types=tuple(
            EnvelopeValue(reference.get("application-type", "").strip(), Place(path, document.line(reference)))
            for application in applications
            for reference in application.iter(_CROSS_REFERENCE)
        ),
    )


def _application_number_of(form: Element) -> str | None:
    """Returns the number of the application that a form element lies under, or None if it lies under none."""
    application = next(form.iterancestors("application"), None)
    return None if application is None else text_of(application.find(_APPLICATION_NUMBER))


def _read_application(scope: Element, document: ParsedXml, path: str) -> EnvelopeApplication:
    """Returns the numbers and types of one application. `scope` is its element, or the root if there is none."""

    def read_value(*element_paths: str, attribute: str | None = None) -> EnvelopeValue:
        """Returns the text or attribute of the first element found. DTD 3.3's path comes first, and 2.01's second."""
        element = next((match for element_path in element_paths for match in scope.iterfind(element_path)), None)
        if element is None:
            return EnvelopeValue("", Place(path, document.line(scope)))
        text = element.get(attribute, "").strip() if attribute else text_of(element)
        return EnvelopeValue(text, Place(path, document.line(element)))

    type_code = read_value(_APPLICATION_NUMBER, "admin/application-information", attribute="application-type")
    application = EnvelopeApplication(
        number=read_value(_APPLICATION_NUMBER, "admin//application-number"),
        type=parse_application_type(type_code.text),
        sequence_number=read_value(_SEQUENCE_NUMBER, "admin//sequence-number"),
        submission_type=read_value(_SUBMISSION_ID, "admin//submission", attribute="submission-type"),
        subtype=read_value(_SEQUENCE_NUMBER, attribute="submission-sub-type"),
    )
    if scope is document.root:  # there is no application-set
        return application
    return application._replace(
        first_sequence=read_value(_SUBMISSION_ID),
        type_code=read_value(_APPLICATION_NUMBER, attribute="application-type"),
        containing_files=read_value(".", attribute="application-containing-files"),
    )
