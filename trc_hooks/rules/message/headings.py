"""Checks FDA's criteria on the heading of a context of use."""

from trc_hooks.ectd.v4.code_lists import RETIRED_HEADINGS
from trc_hooks.ectd.v4.message import Code, ContextOfUse
from trc_hooks.ectd.v4.vocabulary import HEADING_LISTS, LIST_BY_HEADING, find_list_by_oid
from trc_hooks.ectd.vocabulary.sections import is_under
from trc_hooks.rules.message.checks import (
    WARNS_IF_UNLISTED,
    report_missing,
    report_oid_of_other_list,
    report_unlisted_code,
    report_wrong_system,
)
from trc_hooks.rules.message.criterion import Unit, Violation, Violations, criterion
from trc_hooks.rules.shared.cut_offs import SECTIONS, STUDY_DATA_RULES, find_cut_off

_CODE_PATTERN = r"(?:ich|us)_[0-9]+(?:\.[A-Za-z0-9]+)*"


@criterion(
    "075",
    "A context of use must have a heading code of its code system, such as ich_5.3.5.1 or us_1.2",
    treatment=WARNS_IF_UNLISTED,
    unchecked="Whether the code is in the very version of the list that the OID names.",
)
def _check_heading_code(unit: Unit) -> Violations:
    """Yields a violation for each heading code that is absent, in neither list, or under another list's OID."""
    for context in unit.active_contexts:
        code, system = context.heading
        place = unit.place_at(context.heading_line)
        if list_of_code := LIST_BY_HEADING.get(code):
            if not list_of_code.has_oid(system) and (list_of_oid := find_list_by_oid(system)):
                yield report_oid_of_other_list(place, code, list_of_code, list_of_oid)
        elif code and not _is_in_older_list(context.heading):
            violation = report_unlisted_code(place, code, _CODE_PATTERN, HEADING_LISTS)
            yield _block_rules_that_need_heading(unit, context, violation)
        elif not code and context.has_document_reference:
            yield _block_rules_that_need_heading(unit, context, report_missing(place))


def _is_in_older_list(heading: Code) -> bool:
    """Returns whether a heading is a retired one, and its code system names a version of the list that still had it."""
    last_version = RETIRED_HEADINGS.get(heading.code, 0)
    version = heading.system.rpartition(".")[2]
    return version in map(str, range(1, last_version + 1))


def _block_rules_that_need_heading(unit: Unit, context: ContextOfUse, violation: Violation) -> Violation:
    """Returns the violation, marked as blocking the study rules if its unknown heading kept them from a study's file.

    The section decides whether those rules apply, so a heading that we cannot place must not turn them off silently.
    """
    is_known_section = is_under(context.section, SECTIONS) or f"ich_{context.section}" in LIST_BY_HEADING
    could_apply = any(find_cut_off(unit.submission, section) for section in SECTIONS)
    if is_known_section or not could_apply or {"study", "document type"}.isdisjoint(unit.get_keyword_types(context)):
        return violation
    rules = ", ".join(STUDY_DATA_RULES)
    detail = f"{violation.detail} The study rules {rules} go by the heading, so they skipped this file."
    return violation._replace(detail=detail, blocks=frozenset(STUDY_DATA_RULES))


@criterion(
    "081",
    "The code system of a context of use must be the OID of ICH's or FDA's list of headings",
    treatment=WARNS_IF_UNLISTED,
)
def _check_heading_system(unit: Unit) -> Violations:
    """Yields a violation for each heading whose code system is absent, or is not the OID of a list of headings."""
    for context in unit.active_contexts:
        code, system = context.heading
        place = unit.place_at(context.heading_line)
        if not system:
            if context.has_document_reference:
                yield report_missing(place)
        elif not any(code_list.has_oid(system) for code_list in HEADING_LISTS):
            expected_lists = (LIST_BY_HEADING[code],) if code in LIST_BY_HEADING else HEADING_LISTS
            yield report_wrong_system(place, system, expected_lists)


CRITERIA = (_check_heading_code, _check_heading_system)
