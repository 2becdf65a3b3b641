"""Checks FDA's criteria on keyword definitions."""

from trc_hooks.ectd.v4.message import Code, KeywordDefinition
from trc_hooks.ectd.v4.vocabulary import CODE_LISTS
from trc_hooks.rules.message.checks import (
    APPLICATION,
    WARNS_IF_UNLISTED,
    must_have,
    must_have_code_system,
    must_have_listed_code,
    must_match,
    must_not_repeat,
)
from trc_hooks.rules.message.criterion import Criterion, Unit, Violation, Violations, criterion
from trc_hooks.support.text import quoted

_DEFINITION = f"{APPLICATION}/referencedBy/keywordDefinition"
_VALUE = f"{_DEFINITION}/value"
_ITEM = f"{_VALUE}/item"
_ICH_TYPES = CODE_LISTS["ich_keyword_type"]
_US_TYPES = CODE_LISTS["us_keyword_definition_type"]
_HAS_ICH_TYPE = "starts-with(normalize-space(code/@code), 'ich_')"
_HAS_US_TYPE = "starts-with(normalize-space(code/@code), 'us_')"


@criterion(
    "055",
    "The code of a defined keyword must be valid",
    treatment="warning for a blank in the code, which neither FDA nor ICH forbids",
    unchecked="Anything else, since FDA does not say what makes a sender's code valid.",
)
def _check_code_has_no_blank(unit: Unit) -> Violations:
    """Yields a warning for each defined keyword whose code has white space in it."""
    for violation in must_match(f"{_ITEM}/@code", r"\S+")(unit):
        with_advice = violation._replace(advice="A code without blanks is safe, unless FDA already has this one.")
        yield with_advice.as_warning("It has a blank, and FDA does not say whether that is valid.")


@criterion(
    "068",
    "A keyword must keep its display name, unless the new one has updateMode R",
    unchecked="A name that was given in a unit that is not here.",
)
def _check_display_name_is_kept(unit: Unit) -> Violations:
    """Yields a violation for each keyword that is defined again with another display name, but without updateMode."""
    defined_here: dict[tuple[str, Code], KeywordDefinition] = {}  # each application of a group has keywords of its own
    for keyword in unit.message.keyword_definitions:
        if not keyword.code.code:
            continue
        key = keyword.application_number, keyword.code
        previous = defined_here.get(key) or unit.earlier.keywords.get(keyword.code)
        if previous and previous.display_name != keyword.display_name and not keyword.is_update:
            if key in defined_here:
                source, advice = "this unit also", "Define it once."
            else:
                source, advice = "an earlier unit", 'Restore the name, or add updateMode="R" to change it.'
            detail = (
                f"Here it is {quoted(keyword.display_name)}, but {source} names it {quoted(previous.display_name)}."
            )
            yield Violation("inconsistent", keyword.place, detail, keyword.display_name, advice)
        defined_here[key] = keyword


CRITERIA = (
    Criterion("052", "A keyword definition must have a code for its type", must_have(_DEFINITION, "code/@code")),
    Criterion(
        "053",
        "The type of a keyword definition must be one of ICH's or FDA's, such as ich_keyword_type_8",
        must_have_listed_code(_DEFINITION, "(?:ich|us)_keyword_[a-z_]*type_[0-9]+", _ICH_TYPES, _US_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion(
        "083",
        "The code system of a keyword definition must be the OID of the list of its type",
        must_have(_DEFINITION, "code/@codeSystem"),
        must_have_code_system(f"{_DEFINITION}[{_HAS_ICH_TYPE}]", _ICH_TYPES),
        must_have_code_system(f"{_DEFINITION}[{_HAS_US_TYPE}]", _US_TYPES),
        must_have_code_system(f"{_DEFINITION}[not({_HAS_ICH_TYPE} or {_HAS_US_TYPE})]", _ICH_TYPES, _US_TYPES),
        treatment=WARNS_IF_UNLISTED,
    ),
    Criterion(
        "054", "A keyword definition must give the keyword a code", must_have(_VALUE, "item"), must_have(_ITEM, "@code")
    ),
    _check_code_has_no_blank,
    Criterion("056", "A keyword definition must have a value", must_have(_DEFINITION, "value")),
    Criterion(
        "057",
        "The value of a keyword definition must have exactly one item",
        must_have(_VALUE, "item"),
        must_not_repeat(_VALUE, "item"),
    ),
    Criterion("058", "A defined keyword must have a display name", must_have(_ITEM, "displayName/@value")),
    _check_display_name_is_kept,
)
