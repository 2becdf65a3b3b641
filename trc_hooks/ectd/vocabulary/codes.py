"""FDA's codes for applications, submissions and forms. v3.2.2 and v4.0 number them alike."""

import re

from trc_hooks.settings.request import APPLICATION_TYPES

# FDA's application-type.xml, for v3.2.2.
APPLICATION_LIST_VERSION = "1.1"
V3_APPLICATION_TYPES = {f"fdaat{number}": kind for number, kind in enumerate(APPLICATION_TYPES, 1)}
CROSS_REFERENCE_TYPES = {"fdaat7": "an IDE", "fdaat9": "a PMA", "fdaat10": "a 510(k)"}
FDAS_OWN_TYPES = ("fdaat8",)

_MARKETING = ("nda", "anda", "bla")
_SUPPLEMENT = (2, 3, 4, 5)
SUBTYPES = dict(
    enumerate(("original", "presubmission", "application", "amendment", "resubmission", "report", "correspondence"), 1)
)
CONTINUING = (4, 5)  # sub-types that go on with a regulatory activity
# The name, the sub-types and the applications of each. The combinations are our recollection, not FDA's list.
SUBMISSION_TYPES: dict[int, tuple[str, tuple[int, ...], tuple[str, ...]]] = {
    1: ("original application", _SUPPLEMENT, APPLICATION_TYPES),
    2: ("efficacy supplement", _SUPPLEMENT, ("nda", "bla")),
    3: ("CMC supplement", _SUPPLEMENT, _MARKETING),
    4: ("labeling supplement", _SUPPLEMENT, _MARKETING),
    5: ("annual report", (6, 4), APPLICATION_TYPES),
    6: ("product correspondence", (7, 4), APPLICATION_TYPES),
    7: ("postmarketing requirements or commitments", (1, 4), _MARKETING),
    8: ("promotional labeling and advertising", (1, 4, 5), _MARKETING),
    9: ("IND safety reports", (6, 4), ("ind",)),
    10: ("periodic safety reports", (6, 4), _MARKETING),
    11: ("REMS supplement", _SUPPLEMENT, _MARKETING),
}
PROMOTIONAL = 8
FORMS = {1: "1571", 2: "356h", 4: "2252", 5: "2253"}
_PREFIXES = {
    "application": ("fdaat", "us_application_type_"),
    "submission": ("fdast", "us_submission_type_"),
    "subtype": ("fdasst", "us_submission_unit_type_"),
    "form": ("fdaft", "us_form_type_"),
}


def code_number(code: str, kind: str) -> int | None:
    """3 for fdast3 and for us_submission_type_3, if `kind` is "submission"."""
    found = re.fullmatch(r"([a-z_]+)([0-9]{1,6})", code.strip().lower())
    return int(found[2]) if found and found[1] in _PREFIXES[kind] else None


def application_type(code: str) -> str | None:
    """FDA numbers the types in the order of APPLICATION_TYPES. The plain word is taken too."""
    word = code.strip().lower()
    return (
        word
        if word in APPLICATION_TYPES
        else dict(enumerate(APPLICATION_TYPES, 1)).get(code_number(code, "application") or 0)
    )


def submission_in_words(code: str) -> str:
    known = SUBMISSION_TYPES.get(code_number(code, "submission") or 0)
    return f"{known[0]} ({code})" if known else code


def subtype_in_words(code: str) -> str:
    known = SUBTYPES.get(code_number(code, "subtype") or 0)
    return f"{known} ({code})" if known else code
