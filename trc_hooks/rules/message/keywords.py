"""Checks FDA's criteria on a keyword's code and code system."""

import re
from collections.abc import Callable

from trc_hooks.ectd.v4.message import Code, ContextOfUse
from trc_hooks.ectd.v4.vocabulary import KEYWORD_LISTS, find_keyword_list, find_list_by_oid
from trc_hooks.rules.message.checks import (
    CONTEXT,
    OID,
    WARNS_IF_UNLISTED,
    must_have,
    report_oid_of_other_list,
    report_unlisted_code,
    report_wrong_form,
    report_wrong_system,
    suggest_nearest_code,
)
from trc_hooks.rules.message.criterion import Check, Criterion, Unit, Violation, Violations, criterion
from trc_hooks.rules.message.keyword_types import block_rules_that_need_document_type
from trc_hooks.support.paths import Place
from trc_hooks.support.text import closest_match, quoted

_KEYWORD = f"{CONTEXT}/referencedBy/keyword"
_CODE_PATTERN = "(?:ich|us)(?:_[a-z]+)+_[0-9]+"
_ALL_KEYWORD_LISTS = tuple(KEYWORD_LISTS.values())


def get_comparable_keywords(context: ContextOfUse) -> set[Code]:
    """Returns the keywords of a context of use in a form that can be compared with those of another.

    A keyword from ICH's or FDA's lists loses its code system, since the version in that OID changes.
    """
    return {Code(code.code, "") if find_keyword_list(code.code) else code for code, _ in context.keywords}


def _for_each_keyword(check_keyword: Callable[[Unit, Code, Place], Violation | None]) -> Check:
    """Turns a check of one keyword into a check of the unit, which reports the violation at every use of the keyword.

    Each keyword is checked once, however many contexts of use carry it.
    """

    def check(unit: Unit) -> Violations:
        placeholder = unit.place_at(1)
        violations = {code: found for code in unit.meanings if (found := check_keyword(unit, code, placeholder))}
        if not violations:
            return
        for context in unit.message.contexts:
            for code, line in context.keywords:
                if code not in violations:
                    continue
                violation = violations[code]._replace(place=unit.place_at(line))
                is_document_type = unit.meanings[code].type == "document type"
                if is_document_type and code.code not in KEYWORD_LISTS["ich_document_type"].codes:
                    violation = block_rules_that_need_document_type(unit, context, violation)
                yield violation

    return check


@criterion(
    "031",
    "A keyword's code system must be an OID, and for a listed code that of its list",
    treatment=f"{WARNS_IF_UNLISTED}. A sender's own keyword whose code system is text, and not an OID, gives a warning",
    unchecked="Whether a sender's own OID is registered.",
)
@_for_each_keyword
def _check_keyword_system(unit: Unit, code: Code, place: Place) -> Violation | None:
    """Returns a violation if an official keyword has an unknown code system, or a sender's has one that is no OID."""
    if not code.system or find_list_by_oid(code.system):
        return None
    if unit.meanings[code].is_official:
        list_of_code = find_keyword_list(code.code)
        return report_wrong_system(place, code.system, (list_of_code,) if list_of_code else ())
    if re.fullmatch(OID, code.system):
        return None
    violation = report_wrong_form(place, code.system, "An OID is safe, in the keyword and in its definition.")
    return violation.as_warning(
        "ICH's guide allows text for a sender's own keyword, but FDA's criterion does not say so."
    )


@criterion(
    "032",
    "A keyword must be in ICH's or FDA's vocabulary, or be defined by the application",
    treatment="error if the code is malformed or undefined. A code that is not in our list gives a warning",
    unchecked="A sender's keyword, where an earlier sequence is not here.",
)
@_for_each_keyword
def _check_keyword_code(unit: Unit, code: Code, place: Place) -> Violation | None:
    """Returns a violation if a keyword is neither defined by the sender nor in the list that its code system names."""
    meaning = unit.meanings[code]
    if not code.code or meaning.definition:
        return None
    list_of_code = find_keyword_list(code.code)
    list_of_oid = find_list_by_oid(code.system)
    if list_of_code and code.code in list_of_code.codes:
        if list_of_oid and list_of_oid is not list_of_code:
            return report_oid_of_other_list(place, code.code, list_of_code, list_of_oid)
        return None
    if meaning.is_official:
        intended_list = list_of_code or (list_of_oid if list_of_oid in _ALL_KEYWORD_LISTS else None)
        return report_unlisted_code(
            place, code.code, _CODE_PATTERN, (intended_list,) if intended_list else _ALL_KEYWORD_LISTS
        )
    if unit.earlier.is_incomplete:
        return None
    detail = f"Nothing defines {quoted(code.code)} in the code system {quoted(code.system)}."
    return Violation("bad-reference", place, detail, code.code, _advise_on_undefined_keyword(unit, code))


def _advise_on_undefined_keyword(unit: Unit, code: Code) -> str:
    """Returns advice for a keyword that nothing defines: the nearest defined or listed code, or else to define it."""
    defined_codes = (*unit.earlier.keywords, *(keyword.code for keyword in unit.message.keyword_definitions))
    systems = {defined.code: defined.system for defined in defined_codes}
    if guess := closest_match(code.code, systems):
        return f"The nearest defined keyword is {quoted(guess)}, in the code system {quoted(systems[guess])}."
    if code.code.lower().startswith(("ich", "us_")):
        return suggest_nearest_code(code.code, _ALL_KEYWORD_LISTS)
    return "Add a keywordDefinition for it."


CRITERIA = (
    Criterion("029", "A keyword must have a code", must_have(_KEYWORD, "code/@code")),
    Criterion("030", "A keyword must have a code system", must_have(_KEYWORD, "code/@codeSystem")),
    _check_keyword_system,
    _check_keyword_code,
)
