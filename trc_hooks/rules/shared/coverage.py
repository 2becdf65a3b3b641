"""Lists FDA's codes that have no rule named after them, and says where each is checked or why it is not."""

from typing import NamedTuple


class V3Code(NamedTuple):
    """One of FDA's v3.2.2 error codes that is checked by a rule with another id."""

    what: str  # a clause that says what the code means
    rule: str  # the id of the rule that checks it
    treatment: str  # a sentence on how that rule reports it


_NO_VERDICT = "There is then no sequence to judge, so the final check gives no verdict and exits with code 2."
V3_CODES = {
    "1": V3Code(
        "the sequence number was already used", "envelope", "The finding is an error with the reason number-used."
    ),
    "2": V3Code("there is no us-regional.xml", "backbone", "The finding is an error with the reason missing."),
    "3": V3Code("the submission is a single file", "unavailable", _NO_VERDICT),
    "4": V3Code("the submission has no files", "unavailable", _NO_VERDICT),
    "5": V3Code(
        "the form has another application's number",
        "form",
        "The final check gives an error with the reason other-number.",
    ),
    "6": V3Code("the submission is not an eCTD", "unavailable", _NO_VERDICT),
    "7": V3Code(
        "there is no fillable form",
        "form",
        "The final check gives an error with the reason form-missing or not-fillable.",
    ),
    "1551": V3Code(
        "a form 2253 comes without product labeling",
        "form",
        "The final check gives the reason no-labeling, as an error at CDER and as a warning at CBER.",
    ),
    "1553": V3Code(
        "a promotional submission has a form other than 2253",
        "form",
        "The final check gives the reason other-form, as an error at CDER and as a warning at CBER.",
    ),
}


# Each ground for rejection that we do not check, and why.
V3_NOT_CHECKED = {
    "FDA's codes 2024 and 2025, of High severity, which apply from 2027-01-16": "We do not know their texts.",
    "The application number is not one that FDA assigned to you": "Only FDA's records can tell.",
    "The sequence number was used by a sequence that is not here": "trc-hooks knows only the sequences that you keep.",
    "What is sent is not an eCTD at all": "The report then says that there is no sequence to judge.",
}
# Each criterion that we do not check, with what it requires and why we do not.
V4_NOT_CHECKED = {
    "002": ("The message must be valid against the RPS schema", "We do not have the schema."),
    "078": (
        "A keyword must match the v3.2.2 value that it continues",
        "The files do not say which value it continues.",
    ),
    "525": ("What is sent must be an eCTD", "If it is not, the report says that there is no sequence to judge."),
}
# What we leave out of a criterion that we check only in part. Those of the rule `message` declare this themselves.
V4_PARTLY_CHECKED = {
    "014": "A first sequence that is not an original application or its presubmission.",
    "015": "A number that was used by a sequence that is not here.",
    "051": "A file in a sequence or application that is not here.",
    "506": "Whether FDA has processed the earlier sequence, and an activity that began in v3.2.2.",
    "511": "A form in which we find no field for the number.",
    "561": "An activity whose earlier sequences are not here.",
}
