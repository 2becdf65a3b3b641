"""The criteria on the heading of a context of use."""

from trc_hooks.ectd.v4.code_lists import RETIRED_HEADINGS
from trc_hooks.ectd.v4.message import Code, ContextOfUse
from trc_hooks.ectd.v4.vocabulary import HEADING_LISTS, HEADINGS, list_named_by
from trc_hooks.ectd.vocabulary.sections import under
from trc_hooks.rules.message.criterion import Fault, Faults, criterion
from trc_hooks.rules.message.listed import BY_LIST, under_another_list, unlisted_code, unlisted_system
from trc_hooks.rules.message.shape import missing
from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.shared.cut_offs import SECTIONS, STUDY_DATA_RULES, cut_off

_FORM = r"(?:ich|us)_[0-9]+(?:\.[A-Za-z0-9]+)*"


@criterion(
    "075",
    "A context of use must have a heading code of its code system, such as ich_5.3.5.1 or us_1.2",
    treatment=BY_LIST,
    unchecked="Whether the code is in the very version of the list that the OID names.",
)
def _heading(unit: Unit) -> Faults:
    for context in unit.active:
        (code, system), place = context.heading, unit.at(context.heading_line)
        if own := HEADINGS.get(code):
            if not own.is_named_by(system) and (other := list_named_by(system)):
                yield under_another_list(place, code, own, other)
        elif (code or context.has_reference) and not _was_listed(context.heading):
            fault = unlisted_code(place, code, _FORM, HEADING_LISTS) if code else missing(place)
            yield _with_study_rules(unit, context, fault)


def _was_listed(heading: Code) -> bool:
    last, version = RETIRED_HEADINGS.get(heading.code, 0), heading.system.rpartition(".")[2]
    return version in map(str, range(1, last + 1))


def _with_study_rules(unit: Unit, context: ContextOfUse, fault: Fault) -> Fault:
    """The section decides whether they apply, so a heading that we cannot place must not turn them off unsaid."""
    is_placed = under(context.section, SECTIONS) or f"ich_{context.section}" in HEADINGS
    could_apply = any(cut_off(unit.submission, section) for section in SECTIONS)
    if is_placed or not could_apply or {"study", "document type"}.isdisjoint(unit.types_of(context)):
        return fault
    seen = f"{fault.seen} The study rules {', '.join(STUDY_DATA_RULES)} go by the heading, so they skipped this file."
    return fault._replace(seen=seen, blocks=frozenset(STUDY_DATA_RULES))


@criterion(
    "081", "The code system of a context of use must be the OID of ICH's or FDA's list of headings", treatment=BY_LIST
)
def _system(unit: Unit) -> Faults:
    for context in unit.active:
        (code, system), place = context.heading, unit.at(context.heading_line)
        if not system:
            yield from [missing(place)] * context.has_reference
        elif not any(each.is_named_by(system) for each in HEADING_LISTS):
            yield unlisted_system(place, system, (HEADINGS[code],) if code in HEADINGS else HEADING_LISTS)


CRITERIA = (_heading, _system)
