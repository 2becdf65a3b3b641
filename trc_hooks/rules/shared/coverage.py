"""Lists FDA's codes that have no rule named after them, and says where each is checked or why it is not."""

from typing import NamedTuple

_FROM_SECOND_HAND = "We have this number only at second hand, from two accounts."
_FROM_FDA_NOTICE = "The number is from FDA's notice, 86 FR 48431."


class V3Code(NamedTuple):
    """One of FDA's v3.2.2 error codes that is checked by a rule with another id."""

    what: str  # a clause that says what the code means
    rule: str  # the id of the rule that checks it
    treatment: str  # a sentence on how that rule reports it
    source: str = _FROM_SECOND_HAND  # a sentence on where we have the number from


_NO_VERDICT = "Such a PATH holds no sequence, so the final check gives it no verdict and exits with 2."
V3_CODES = {
    "1": V3Code("the sequence number was already used", "envelope", "It is the error number-used."),
    "2": V3Code("there is no us-regional.xml", "backbone", "It is the error missing."),
    "3": V3Code("the submission is a single file", "unavailable", _NO_VERDICT),
    "4": V3Code("the submission has no files", "unavailable", _NO_VERDICT),
    "5": V3Code("the form has another application's number", "form", "With --final, it is the error other-number."),
    "6": V3Code("the submission is not an eCTD", "unavailable", _NO_VERDICT),
    "7": V3Code("there is no fillable form", "form", "With --final, it is the error form-missing or not-fillable."),
    "1551": V3Code(
        "a form 2253 comes without product labeling",
        "form",
        "With --final, it is no-labeling: an error for CDER, and a warning for CBER.",
        _FROM_FDA_NOTICE,
    ),
    "1553": V3Code(
        "a promotional submission has a form other than 2253",
        "form",
        "With --final, it is other-form: an error for CDER, and a warning for CBER.",
        _FROM_FDA_NOTICE,
    ),
}


# Each ground for rejection that we do not check, and why.
V3_NOT_CHECKED = {
    "The High codes 2024 and 2025, in force from 2027-01-16": "We do not know their texts.",
    "The number is not one that FDA assigned to you": "Only FDA's records can tell.",
    "The sequence number was used by a sequence that is not here": "Only the sequences beside it are known.",
    "What is sent is not an eCTD at all": "There is then no sequence to judge, which the report says.",
}
# Each criterion that we do not check, with what it requires and why we do not.
V4_NOT_CHECKED = {
    "002": ("The message is valid against the RPS schema", "We lack the schema."),
    "078": ("A keyword matches the v3.2.2 value that it continues", "The files do not say which value it continues."),
    "525": ("What is sent is an eCTD", "Otherwise there is no sequence to judge, which the report says."),
}
# What we leave out of a criterion that we check only in part. Those of the rule `message` declare this themselves.
V4_PARTLY_CHECKED = {
    "014": "A first unit that is not an original application or its presubmission.",
    "015": "A number that was used by a sequence that is not here.",
    "051": "A file in a sequence or application that is not here.",
    "506": "Whether FDA has processed the earlier unit, and an activity that began in v3.2.2.",
    "511": "A form in which we find no field for the number.",
    "561": "An activity whose earlier units are not here.",
}
