"""The criteria on a keyword's code and code system."""

import re
from collections.abc import Callable

from trc_hooks.ectd.v4.message import Code, ContextOfUse
from trc_hooks.ectd.v4.vocabulary import KEYWORD_LISTS, keyword_list_of, list_named_by
from trc_hooks.rules.message.criterion import Check, Fault, Faults, criterion, row
from trc_hooks.rules.message.listed import BY_LIST, nearest_code, under_another_list, unlisted_code, unlisted_system
from trc_hooks.rules.message.shape import CONTEXT, OID, required, wrong_form
from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.message.untyped import without_a_document_type
from trc_hooks.support.paths import Place
from trc_hooks.support.text import nearest, quoted

_KEYWORD = f"{CONTEXT}/referencedBy/keyword"
_FORM = "(?:ich|us)(?:_[a-z]+)+_[0-9]+"
_EVERY_LIST = tuple(KEYWORD_LISTS.values())


def identities(context: ContextOfUse) -> set[Code]:
    """A listed keyword goes without its code system, whose version changes."""
    return {Code(code.code, "") if keyword_list_of(code.code) else code for code, _ in context.keywords}


def _of_each_keyword(judge: Callable[[Unit, Code, Place], Fault | None]) -> Check:
    """Each is judged once, however many contexts of use carry it."""

    def check(unit: Unit) -> Faults:
        faults = {code: fault for code in unit.meanings if (fault := judge(unit, code, unit.at(1)))}
        for context in unit.message.contexts if faults else ():
            for code, line in (each for each in context.keywords if each[0] in faults):
                fault = faults[code]._replace(place=unit.at(line))
                is_type = unit.meanings[code].type == "document type"
                is_unknown_type = is_type and code.code not in KEYWORD_LISTS["ich_document_type"].codes
                yield without_a_document_type(unit, context, fault) if is_unknown_type else fault

    return check


@criterion(
    "031",
    "A keyword's code system must be an OID, and for a listed code that of its list",
    treatment=f"{BY_LIST}. Text on a sender's own keyword warns",
    unchecked="Whether a sender's own OID is registered.",
)
@_of_each_keyword
def _system(unit: Unit, code: Code, place: Place) -> Fault | None:
    if not code.system or list_named_by(code.system):
        return None
    if unit.meanings[code].is_official:
        own = keyword_list_of(code.code)
        return unlisted_system(place, code.system, (own,) if own else ())
    if re.fullmatch(OID, code.system):
        return None
    fault = wrong_form(place, code.system, "An OID is safe, in the keyword and in its definition.")
    return fault.believed("ICH's guide allows text for a sender's own keyword, but FDA's criterion does not say so.")


@criterion(
    "032",
    "A keyword must be in ICH's or FDA's vocabulary, or be defined by the application",
    treatment="error if malformed or undefined; otherwise a warning if our list lacks it",
    unchecked="A sender's keyword, where an earlier sequence is not here.",
)
@_of_each_keyword
def _code(unit: Unit, code: Code, place: Place) -> Fault | None:
    meaning, own, named = unit.meanings[code], keyword_list_of(code.code), list_named_by(code.system)
    if not code.code or meaning.definition:
        return None
    if own and code.code in own.codes:
        return under_another_list(place, code.code, own, named) if named and named is not own else None
    if meaning.is_official:
        meant = own or (named if named in _EVERY_LIST else None)
        return unlisted_code(place, code.code, _FORM, (meant,) if meant else _EVERY_LIST)
    if unit.history.is_incomplete:
        return None
    seen = f"Nothing defines {quoted(code.code)} in the code system {quoted(code.system)}."
    return Fault("bad-reference", place, seen, code.code, _for_the_undefined(unit, code))


def _for_the_undefined(unit: Unit, code: Code) -> str:
    defined = {each.code: each.system for each in (*unit.history.keywords, *(k.code for k in unit.message.keywords))}
    if guess := nearest(code.code, defined):
        return f"The nearest defined keyword is {quoted(guess)}, in the code system {quoted(defined[guess])}."
    is_like_a_listed_one = code.code.lower().startswith(("ich", "us_"))
    return nearest_code(code.code, _EVERY_LIST) if is_like_a_listed_one else "Add a keywordDefinition for it."


CRITERIA = (
    row("029", "A keyword must have a code", required(_KEYWORD, "code/@code")),
    row("030", "A keyword must have a code system", required(_KEYWORD, "code/@codeSystem")),
    _system,
    _code,
)
