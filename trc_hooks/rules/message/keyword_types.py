"""The criteria on which types of keyword a heading requires and allows."""

from trc_hooks.ectd.v4.code_lists import DEFINED_TYPES, WITH_A_SITE_ID
from trc_hooks.ectd.v4.vocabulary import KEYWORD_LISTS, KEYWORD_TYPES
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, under
from trc_hooks.rules.message.criterion import Fault, Faults, criterion
from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.message.untyped import without_a_document_type
from trc_hooks.support.text import quoted

_SECOND_HAND = "We have ICH's table of headings at second hand."
_FDAS_HEADINGS = "FDA's headings of module 1, for which we have no table."
_HOW_TO_ADD = {
    **{name: f"Add a keyword that is defined with the type {code}." for code, name in DEFINED_TYPES.items()},
    **{each.name: f"Add one of {each.codes[0]} to {each.codes[-1]}, in {each.oid}." for each in KEYWORD_LISTS.values()},
}


@criterion(
    "070",
    "A context of use must have the keywords that its heading requires",
    treatment="error for the document type, and under `backbone` for the study keyword; other types warn",
    unchecked=_FDAS_HEADINGS,
)
def _required(unit: Unit) -> Faults:
    for context in (context for context in unit.active if context.document):
        types, table = unit.types_of(context), KEYWORD_TYPES.get(context.heading.code)
        sure = ["document type"] * under(context.section, NEED_STUDY_KEYWORDS)
        for name in dict.fromkeys((*sure, *(table.required if table else ()))):
            may_be_there = None in types and name in DEFINED_TYPES.values()  # as the keyword that we cannot look up
            if not (name in types or name == "study" or may_be_there):
                seen = f"This one, in section {context.section}, has no keyword for the {name}."
                fault = Fault("missing", unit.at(context.line), seen, "" if name in sure else name, _HOW_TO_ADD[name])
                yield without_a_document_type(unit, context, fault) if name in sure else fault.believed(_SECOND_HAND)


@criterion(
    "071",
    "A context of use must have only keywords of the types that its heading allows",
    treatment="warning, since we have ICH's table at second hand",
    unchecked=_FDAS_HEADINGS,
)
def _allowed(unit: Unit) -> Faults:
    for context in (context for context in unit.active if context.heading.code in KEYWORD_TYPES):
        allowed = KEYWORD_TYPES[context.heading.code].allowed
        for code, line in context.keywords:
            name = unit.meanings[code].type
            if name in _HOW_TO_ADD and name not in allowed:
                seen = f"{quoted(code.code)} gives the {name}, which {context.heading.code} does not take."
                advice = f"Remove it. The heading takes {', '.join(allowed) or 'no keywords'}."
            elif name == "site id" and not any(each.code in WITH_A_SITE_ID for each, _ in context.keywords):
                seen = f"The site id {quoted(code.code)} goes only with {' or '.join(WITH_A_SITE_ID)}."
                advice = "Remove it, or correct the document type."
            else:
                continue
            yield Fault("not-allowed", unit.at(line), seen, code.code, advice).believed(_SECOND_HAND)


@criterion(
    "072",
    "A context of use must have only one keyword of each type",
    unchecked="A keyword whose list or definition we do not have.",
)
def _once(unit: Unit) -> Faults:
    for context in unit.message.contexts:
        seen = set()
        for code, line in context.keywords:
            name = unit.meanings[code].type
            if name and name in seen:
                yield Fault("repeated", unit.at(line), f"{quoted(code.code)} is a second one for the {name}.", name)
            seen.add(name)


CRITERIA = (_required, _allowed, _once)
