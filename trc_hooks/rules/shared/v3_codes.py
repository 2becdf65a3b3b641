"""FDA's v3.2.2 codes that have no rule of their own name, and where each is checked."""

from typing import NamedTuple

_ACCOUNTS = "We have this number only at second hand, from two accounts."
_NOTICE = "The number is from FDA's notice, 86 FR 48431."


class V3Code(NamedTuple):
    what: str  # a clause
    rule: str
    how: str  # we treat it
    source: str = _ACCOUNTS  # of the number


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
        _NOTICE,
    ),
    "1553": V3Code(
        "a promotional submission has a form other than 2253",
        "form",
        "With --final, it is other-form: an error for CDER, and a warning for CBER.",
        _NOTICE,
    ),
}
