"""The criteria on keyword definitions."""

from trc_hooks.ectd.v4.message import Code, Keyword
from trc_hooks.ectd.v4.vocabulary import LISTS
from trc_hooks.rules.message.criterion import Fault, Faults, criterion, row
from trc_hooks.rules.message.listed import BY_LIST, code_in, system_of
from trc_hooks.rules.message.shape import APPLICATION, required, shaped, single
from trc_hooks.rules.message.unit import Unit
from trc_hooks.support.text import quoted

_DEFINITION = f"{APPLICATION}/referencedBy/keywordDefinition"
_VALUE, _ITEM = f"{_DEFINITION}/value", f"{_DEFINITION}/value/item"
_ICH_TYPES, _US_TYPES = LISTS["ich_keyword_type"], LISTS["us_keyword_definition_type"]
_OF_ICH, _OF_US = "starts-with(normalize-space(code/@code), 'ich_')", "starts-with(normalize-space(code/@code), 'us_')"


@criterion(
    "055",
    "The code of a defined keyword must be valid",
    treatment="warning for a blank in the code, which neither FDA nor ICH forbids",
    unchecked="Anything else, since FDA does not say what makes a sender's code valid.",
)
def _plain_code(unit: Unit) -> Faults:
    for fault in shaped(f"{_ITEM}/@code", r"\S+")(unit):
        with_advice = fault._replace(advice="A code without blanks is safe, unless FDA already has this one.")
        yield with_advice.believed("It has a blank, and FDA does not say whether that is valid.")


@criterion(
    "068",
    "A keyword must keep its display name, unless the new one has updateMode R",
    unchecked="A name that was given in a unit that is not here.",
)
def _keeps_its_name(unit: Unit) -> Faults:
    here: dict[tuple[str, Code], Keyword] = {}  # each application of a group has keywords of its own
    for keyword in (keyword for keyword in unit.message.keywords if keyword.code.code):
        key = keyword.application_number, keyword.code
        before = here.get(key) or unit.history.keywords.get(keyword.code)
        if before and before.display != keyword.display and not keyword.is_update:
            who = "this unit also" if key in here else "an earlier unit"
            seen = f"Here it is {quoted(keyword.display)}, but {who} names it {quoted(before.display)}."
            advice = "Define it once." if key in here else 'Restore the name, or add updateMode="R" to change it.'
            yield Fault("inconsistent", keyword.place, seen, keyword.display, advice)
        here[key] = keyword


CRITERIA = (
    row("052", "A keyword definition must have a code for its type", required(_DEFINITION, "code/@code")),
    row(
        "053",
        "The type of a keyword definition must be one of ICH's or FDA's, such as ich_keyword_type_8",
        code_in(_DEFINITION, "(?:ich|us)_keyword_[a-z_]*type_[0-9]+", _ICH_TYPES, _US_TYPES),
        treatment=BY_LIST,
    ),
    row(
        "083",
        "The code system of a keyword definition must be the OID of the list of its type",
        required(_DEFINITION, "code/@codeSystem"),
        system_of(f"{_DEFINITION}[{_OF_ICH}]", _ICH_TYPES),
        system_of(f"{_DEFINITION}[{_OF_US}]", _US_TYPES),
        system_of(f"{_DEFINITION}[not({_OF_ICH} or {_OF_US})]", _ICH_TYPES, _US_TYPES),
        treatment=BY_LIST,
    ),
    row("054", "A keyword definition must give the keyword a code", required(_VALUE, "item"), required(_ITEM, "@code")),
    _plain_code,
    row("056", "A keyword definition must have a value", required(_DEFINITION, "value")),
    row(
        "057",
        "The value of a keyword definition must have exactly one item",
        required(_VALUE, "item"),
        single(_VALUE, "item"),
    ),
    row("058", "A defined keyword must have a display name", required(_ITEM, "displayName/@value")),
    _keeps_its_name,
)
