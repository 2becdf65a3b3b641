"""FDA's codes for applications, submissions and forms. v3.2.2 and v4.0 number them alike."""

import re
from typing import NamedTuple

from trc_hooks.settings.request import APPLICATION_TYPES
from trc_hooks.support.paths import number_in_name


class SubmissionType(NamedTuple):
    """One of FDA's types of submission, with the sub-types and applications that it goes with."""

    name: str
    subtypes: tuple[int, ...]  # keys of SUBTYPES
    application_types: tuple[str, ...]


# These come from FDA's application-type.xml, for v3.2.2.
APPLICATION_LIST_VERSION = "1.1"
V3_APPLICATION_TYPES = {f"fdaat{number}": kind for number, kind in enumerate(APPLICATION_TYPES, 1)}
CROSS_REFERENCE_TYPES = {"fdaat7": "an IDE", "fdaat9": "a PMA", "fdaat10": "a 510(k)"}
TYPES_FOR_FDA_USE = ("fdaat8",)

_MARKETING_APPLICATIONS = ("nda", "anda", "bla")
_APPLICATION_SUBTYPES = (2, 3, 4, 5)
SUBTYPES = dict(
    enumerate(("original", "presubmission", "application", "amendment", "resubmission", "report", "correspondence"), 1)
)
CONTINUING_SUBTYPES = (4, 5)  # sub-types that go on with a regulatory activity
# The combinations are our recollection, not FDA's list.
SUBMISSION_TYPES: dict[int, SubmissionType] = {
    1: SubmissionType("original application", _APPLICATION_SUBTYPES, APPLICATION_TYPES),
    2: SubmissionType("efficacy supplement", _APPLICATION_SUBTYPES, ("nda", "bla")),
    3: SubmissionType("CMC supplement", _APPLICATION_SUBTYPES, _MARKETING_APPLICATIONS),
    4: SubmissionType("labeling supplement", _APPLICATION_SUBTYPES, _MARKETING_APPLICATIONS),
    5: SubmissionType("annual report", (6, 4), APPLICATION_TYPES),
    6: SubmissionType("product correspondence", (7, 4), APPLICATION_TYPES),
    7: SubmissionType("postmarketing requirements or commitments", (1, 4), _MARKETING_APPLICATIONS),
    8: SubmissionType("promotional labeling and advertising", (1, 4, 5), _MARKETING_APPLICATIONS),
    9: SubmissionType("IND safety reports", (6, 4), ("ind",)),
    10: SubmissionType("periodic safety reports", (6, 4), _MARKETING_APPLICATIONS),
    11: SubmissionType("REMS supplement", _APPLICATION_SUBTYPES, _MARKETING_APPLICATIONS),
}
PROMOTIONAL_SUBMISSION_TYPE = 8
FORM_NAMES = {1: "1571", 2: "356h", 4: "2252", 5: "2253"}  # by the number in FDA's code for the form
_PREFIXES = {
    "application": ("fdaat", "us_application_type_"),
    "submission": ("fdast", "us_submission_type_"),
    "subtype": ("fdasst", "us_submission_unit_type_"),
    "form": ("fdaft", "us_form_type_"),
}


def code_number(code: str, kind: str) -> int | None:
    """Returns the number in one of FDA's codes, or None if it is not a code of this kind.

    For the kind "submission", both fdast3 and us_submission_type_3 give 3.
    """
    match = re.fullmatch(r"([a-z_]+)([0-9]{1,6})", code.strip().lower())
    return int(match[2]) if match and match[1] in _PREFIXES[kind] else None


def parse_application_type(code: str) -> str | None:
    """Returns the type, such as "nda", that FDA's code or the plain word stands for, or None if it is unknown."""
    word = code.strip().lower()
    if word in APPLICATION_TYPES:
        return word
    return V3_APPLICATION_TYPES.get(f"fdaat{code_number(code, 'application') or 0}")


def describe_submission_type(code: str) -> str:
    """Returns a submission type for a message, as in "annual report (fdast5)", or the code alone if it is unknown."""
    known = SUBMISSION_TYPES.get(code_number(code, "submission") or 0)
    return f"{known.name} ({code})" if known else code


def describe_subtype(code: str) -> str:
    """Returns a sub-type for a message, as in "amendment (fdasst4)", or the code alone if it is unknown."""
    known = SUBTYPES.get(code_number(code, "subtype") or 0)
    return f"{known} ({code})" if known else code


def parse_sequence_number(text: str) -> int | None:
    """Returns the value of a sequence number as an envelope writes it, or None if the text is not a number."""
    return None if "/" in text else number_in_name(text)
