"""Checks FDA's criteria on the header, the submission unit, its submissions and their applications."""

import re

from trc_hooks.ectd.v4.code_lists import US_GUIDE_OID
from trc_hooks.ectd.v4.vocabulary import CODE_LISTS
from trc_hooks.rules.message.checks import (
    APPLICATION,
    MEMBER,
    SUBMISSION,
    UNIT,
    UUID,
    WARNS_IF_UNLISTED,
    WHOLE_NUMBER,
    must_have,
    must_have_code_system,
    must_have_listed_code,
    must_match,
    must_not_repeat,
    report_wrong_form,
    suggest_nearest_code,
)
from trc_hooks.rules.message.criterion import Criterion, Unit, Violations, criterion

_UNIT_TYPES = CODE_LISTS["us_submission_unit_type"]
_SUBMISSION_TYPES = CODE_LISTS["us_submission_type"]
_APPLICATION_TYPES = CODE_LISTS["us_application_type"]
_HAS_A_MEMBER = must_have(UNIT, "componentOf1")


@criterion(
    "035",
    "The submission's code must be one of FDA's, such as us_submission_type_1",
    treatment="error if the code is malformed. The rule `envelope` warns of a code that is not in our list",
)
def _check_submission_type_form(unit: Unit) -> Violations:
    """Yields a violation for each submission code that is not of the form us_submission_type_N."""
    for text, place in unit.xml.find_values(f"{SUBMISSION}/code/@code"):
        if not re.fullmatch("us_submission_type_[0-9]+", text):
            yield report_wrong_form(place, text, suggest_nearest_code(text, (_SUBMISSION_TYPES,)))


CRITERIA = (
    Criterion(
        "558",
        "The message header must name the US implementation guide by its OID",
        must_have("self::*", f"receiver/device/id/item[starts-with(normalize-space(@root), '{US_GUIDE_OID}.')]/@root"),
        unchecked="Whether FDA accepts that version of its guide.",
    ),
    Criterion("003", "The submission unit must have an id", must_have(UNIT, "id/@root")),
    Criterion("004", "The submission unit's id must be a UUID", must_match(f"{UNIT}/id/@root", UUID)),
    Criterion("005", "A message must hold only one submission unit", must_not_repeat("self::*", UNIT)),
    Criterion("006", "The submission unit must have a code", must_have(UNIT, "code/@code")),
    Criterion(
        "007",
        "The submission unit's code must be one of FDA's, such as us_submission_unit_type_3",
        must_have_listed_code(UNIT, "us_submission_unit_type_[0-9]+", _UNIT_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion("008", "The submission unit's code must have a code system", must_have(UNIT, "code/@codeSystem")),
    Criterion(
        "009",
        "The code system of the submission unit's code must be the OID of FDA's list",
        must_have_code_system(UNIT, _UNIT_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion(
        "010",
        "The submission unit's status must be active",
        must_have(UNIT, "statusCode/@code"),
        must_match(f"{UNIT}/statusCode/@code", "active"),
    ),
    Criterion("011", "The submission unit must have a context of use", must_have(UNIT, "component/contextOfUse")),
    Criterion(
        "012", "The submission must have a sequence number", _HAS_A_MEMBER, must_have(MEMBER, "sequenceNumber/@value")
    ),
    Criterion(
        "013",
        "The sequence number must be a whole number from 1 to 999999, without leading zeros",
        must_match(f"{MEMBER}/sequenceNumber/@value", WHOLE_NUMBER),
    ),
    Criterion(
        "016", "A submission must have only one sequence number", must_not_repeat(MEMBER, "sequenceNumber/@value")
    ),
    Criterion("033", "The submission must have an id", _HAS_A_MEMBER, must_have(MEMBER, "submission/id/item/@root")),
    Criterion("077", "The submission's id must be a UUID", must_match(f"{SUBMISSION}/id/item/@root", UUID)),
    Criterion("034", "The submission must have a code", must_have(MEMBER, "submission/code/@code")),
    _check_submission_type_form,
    Criterion("036", "The submission's code must have a code system", must_have(SUBMISSION, "code/@codeSystem")),
    Criterion(
        "037",
        "The code system of the submission's code must be the OID of FDA's list",
        must_have_code_system(SUBMISSION, _SUBMISSION_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion(
        "038",
        "The application must have an id",
        _HAS_A_MEMBER,
        must_have(SUBMISSION, "componentOf/application/id/item/@root"),
    ),
    Criterion("039", "The application must have a code", must_have(APPLICATION, "code/@code")),
    Criterion(
        "040",
        "The application's code must be one of FDA's, such as us_application_type_1",
        must_have_listed_code(APPLICATION, "us_application_type_[0-9]+", _APPLICATION_TYPES),
        treatment=WARNS_IF_UNLISTED,
        unchecked="Whether FDA takes that type of application in eCTD.",
    ),
    Criterion("041", "The application's code must have a code system", must_have(APPLICATION, "code/@codeSystem")),
    Criterion(
        "042",
        "The code system of the application's code must be the OID of FDA's list",
        must_have_code_system(APPLICATION, _APPLICATION_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion(
        "556",
        "A grouped submission must have a document, which marks its primary application",
        must_have(f"{UNIT}[componentOf1[2]]", "componentOf1/submission/componentOf/application/component/document"),
    ),
)
