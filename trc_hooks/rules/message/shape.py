"""Checks of the kind "this is required, once, in this form". Places are XPath, from the message's root."""

import re

from trc_hooks.rules.message.criterion import Check, Fault, Faults
from trc_hooks.rules.message.unit import Unit
from trc_hooks.support.paths import Place
from trc_hooks.support.text import quoted

UUID = "(?i:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
OID = r"[0-2](?:\.(?:0|[1-9][0-9]*))+"
WHOLE_NUMBER = "[1-9][0-9]{0,5}"

UNIT = "controlActProcess/subject/submissionUnit"
CONTEXT = f"{UNIT}/component/contextOfUse"
MEMBER = f"{UNIT}/componentOf1"
SUBMISSION = f"{MEMBER}/submission"
APPLICATION = f"{SUBMISSION}/componentOf/application"


def missing(place: Place) -> Fault:
    return Fault("missing", place, "Here it is missing.")


def wrong_form(place: Place, text: str, advice: str = "") -> Fault:
    return Fault("wrong-form", place, f"Here it is {quoted(text)}.", text, advice)


def required(within: str, target: str) -> Check:
    """A blank value counts as none. XPath picks out the offenders, so a sound message costs little."""
    is_value = target.endswith("text()") or target.rpartition("/")[2].startswith("@")
    xpath = f"{within}[not({target}{'[normalize-space()]' * is_value})]"
    return lambda unit: map(missing, unit.elements.places(xpath))


def single(within: str, target: str) -> Check:
    xpath = f"{within}[count({target}) > 1]"
    return lambda unit: (Fault("repeated", at, "Here there is more than one.") for at in unit.elements.places(xpath))


def shaped(target: str, form: str) -> Check:
    def check(unit: Unit) -> Faults:
        fits = re.compile(form).fullmatch
        return (wrong_form(place, text) for text, place in unit.elements.values(target) if not fits(text))

    return check
