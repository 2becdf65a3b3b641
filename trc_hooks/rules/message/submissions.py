"""The criteria on the header, the submission unit, its submissions and their applications."""

import re

from trc_hooks.ectd.v4.code_lists import US_GUIDE
from trc_hooks.ectd.v4.vocabulary import LISTS
from trc_hooks.rules.message.criterion import Faults, criterion, row
from trc_hooks.rules.message.listed import BY_LIST, code_in, nearest_code, system_of
from trc_hooks.rules.message.shape import (
    APPLICATION,
    MEMBER,
    SUBMISSION,
    UNIT,
    UUID,
    WHOLE_NUMBER,
    required,
    shaped,
    single,
    wrong_form,
)
from trc_hooks.rules.message.unit import Unit

_UNIT_TYPES, _TYPES = LISTS["us_submission_unit_type"], LISTS["us_submission_type"]
_APPLICATION_TYPES = LISTS["us_application_type"]
_HAS_A_MEMBER = required(UNIT, "componentOf1")


@criterion(
    "035",
    "The submission's code must be one of FDA's, such as us_submission_type_1",
    treatment="error if malformed; otherwise a warning of `envelope` if our list lacks it",
)
def _submission_type(unit: Unit) -> Faults:
    for text, place in unit.elements.values(f"{SUBMISSION}/code/@code"):
        if not re.fullmatch("us_submission_type_[0-9]+", text):
            yield wrong_form(place, text, nearest_code(text, (_TYPES,)))


CRITERIA = (
    row(
        "558",
        "The message header must name the US implementation guide by its OID",
        required("self::*", f"receiver/device/id/item[starts-with(normalize-space(@root), '{US_GUIDE}.')]/@root"),
        unchecked="Whether FDA accepts that version of its guide.",
    ),
    row("003", "The submission unit must have an id", required(UNIT, "id/@root")),
    row("004", "The submission unit's id must be a UUID", shaped(f"{UNIT}/id/@root", UUID)),
    row("005", "A message must hold only one submission unit", single("self::*", UNIT)),
    row("006", "The submission unit must have a code", required(UNIT, "code/@code")),
    row(
        "007",
        "The submission unit's code must be one of FDA's, such as us_submission_unit_type_3",
        code_in(UNIT, "us_submission_unit_type_[0-9]+", _UNIT_TYPES),
        treatment=BY_LIST,
    ),
    row("008", "The submission unit's code must have a code system", required(UNIT, "code/@codeSystem")),
    row(
        "009",
        "The code system of the submission unit's code must be the OID of FDA's list",
        system_of(UNIT, _UNIT_TYPES),
        treatment=BY_LIST,
    ),
    row(
        "010",
        "The submission unit's status must be active",
        required(UNIT, "statusCode/@code"),
        shaped(f"{UNIT}/statusCode/@code", "active"),
    ),
    row("011", "The submission unit must have a context of use", required(UNIT, "component/contextOfUse")),
    row("012", "The submission must have a sequence number", _HAS_A_MEMBER, required(MEMBER, "sequenceNumber/@value")),
    row(
        "013",
        "The sequence number must be a whole number from 1 to 999999, without leading zeros",
        shaped(f"{MEMBER}/sequenceNumber/@value", WHOLE_NUMBER),
    ),
    row("016", "A submission must have only one sequence number", single(MEMBER, "sequenceNumber/@value")),
    row("033", "The submission must have an id", _HAS_A_MEMBER, required(MEMBER, "submission/id/item/@root")),
    row("077", "The submission's id must be a UUID", shaped(f"{SUBMISSION}/id/item/@root", UUID)),
    row("034", "The submission must have a code", required(MEMBER, "submission/code/@code")),
    _submission_type,
    row("036", "The submission's code must have a code system", required(SUBMISSION, "code/@codeSystem")),
    row(
        "037",
        "The code system of the submission's code must be the OID of FDA's list",
        system_of(SUBMISSION, _TYPES),
        treatment=BY_LIST,
    ),
    row(
        "038",
        "The application must have an id",
        _HAS_A_MEMBER,
        required(SUBMISSION, "componentOf/application/id/item/@root"),
    ),
    row("039", "The application must have a code", required(APPLICATION, "code/@code")),
    row(
        "040",
        "The application's code must be one of FDA's, such as us_application_type_1",
        code_in(APPLICATION, "us_application_type_[0-9]+", _APPLICATION_TYPES),
        treatment=BY_LIST,
        unchecked="Whether FDA takes that type of application in eCTD.",
    ),
    row("041", "The application's code must have a code system", required(APPLICATION, "code/@codeSystem")),
    row(
        "042",
        "The code system of the application's code must be the OID of FDA's list",
        system_of(APPLICATION, _APPLICATION_TYPES),
        treatment=BY_LIST,
    ),
    row(
        "556",
        "A grouped submission must have a document, which marks its primary application",
        required(f"{UNIT}[componentOf1[2]]", "componentOf1/submission/componentOf/application/component/document"),
    ),
)
