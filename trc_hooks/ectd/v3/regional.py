"""The application's particulars in us-regional.xml, DTD 3.3 or 2.01."""

from trc_hooks.ectd.model import Envelope
from trc_hooks.formats.xml import Element, ParsedXml, text_of
from trc_hooks.settings.request import APPLICATION_TYPES
from trc_hooks.support.paths import Place

_TYPES = (
    *("original application", "efficacy supplement", "CMC supplement", "labeling supplement", "annual report"),
    *("product correspondence", "postmarketing requirements or commitments", "promotional labeling and advertising"),
    *("IND safety reports", "periodic safety reports"),
)
_SUBTYPES = ("original", "presubmission", "application", "amendment", "resubmission", "report", "correspondence")
_IN_WORDS = {
    f"{prefix}{index}": f"{name} ({prefix}{index})"
    for prefix, names in (("fdast", _TYPES), ("fdasst", _SUBTYPES))
    for index, name in enumerate(names, start=1)
}


def application_type(code: str, prefix: str) -> str | None:
    """FDA numbers the types in the order of APPLICATION_TYPES. The plain word is taken too."""
    code = code.strip().lower()
    by_code = {f"{prefix}{index}": name for index, name in enumerate(APPLICATION_TYPES, start=1)}
    return code if code in APPLICATION_TYPES else by_code.get(code)


def read_envelope(document: ParsedXml, path: str) -> Envelope:
    applications = document.root.findall("admin/application-set/application")
    with_files = (a for a in applications if a.get("application-containing-files", "").strip().lower() == "true")
    scope = next(with_files, applications[0] if applications else document.root)

    def attribute(name: str, *elements: str) -> str:
        values = (element.get(name) for element in scope.iter(*elements))
        return next(filter(None, values), "").strip()

    number: Element | None = next(scope.iter("application-number"), None)
    codes = (
        attribute("submission-type", "submission-id", "submission"),
        attribute("submission-sub-type", "sequence-number"),
    )
    submission_type, subtype = (_IN_WORDS.get(code, code) for code in codes)
    return Envelope(
        Place(path, None if number is None else document.line(number)),
        application_type(attribute("application-type", "application-number", "application-information"), "fdaat"),
        text_of(number),
        submission_type,
        subtype,
    )
