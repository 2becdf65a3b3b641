"""Expands the tables in code_lists.py, and looks up codes, code systems and headings in them."""

import re
from typing import NamedTuple

from trc_hooks.ectd.v4 import code_lists


class CodeList(NamedTuple):
    """One of ICH's or FDA's controlled vocabularies."""

    name: str
    oid: str  # of the version that we hold
    codes: tuple[str, ...]

    def has_oid(self, system: str) -> bool:
        """Returns whether a code system is the OID of this list, in any of its versions."""
        stem, _, version = system.rpartition(".")
        return stem == self.oid.rpartition(".")[0] and version.isdecimal()


class KeywordTypes(NamedTuple):
    """The types of keyword that a heading requires and allows."""

    required: tuple[str, ...]
    allowed: tuple[str, ...]  # includes the required ones


def _build_code_list(prefix: str, name: str, oid: str, ranges: str) -> CodeList:
    """Returns a list with a code such as prefix_7 for each number in ranges such as "1-8 10-14"."""
    codes: list[str] = []
    for number_range in ranges.split():
        first, _, last = number_range.partition("-")
        codes += (f"{prefix}_{number}" for number in range(int(first), int(last or first) + 1))
    return CodeList(name, oid, tuple(codes))


def _split_names(text: str) -> tuple[str, ...]:
    """Returns the names in a comma-separated text, which may be empty."""
    return tuple(text.split(", ")) if text else ()


CODE_LISTS = {  # by the prefix of their codes
    prefix: _build_code_list(prefix, *row)
    for prefix, row in (code_lists.KEYWORD_LISTS | code_lists.OTHER_LISTS).items()
}
KEYWORD_LISTS = {prefix: CODE_LISTS[prefix] for prefix in code_lists.KEYWORD_LISTS}
KEYWORD_TYPES_BY_HEADING = {
    f"ich_{section}": KeywordTypes(_split_names(required), _split_names(required) + _split_names(optional))
    for sections, required, optional in code_lists.ICH_HEADINGS
    for section in sections.split()
}
HEADING_LISTS = (
    CodeList("ICH heading", code_lists.ICH_HEADINGS_OID, tuple(KEYWORD_TYPES_BY_HEADING)),
    CodeList("FDA heading", code_lists.US_HEADINGS_OID, tuple(f"us_{n}" for n in code_lists.US_HEADINGS.split())),
)
LIST_BY_HEADING = {code: code_list for code_list in HEADING_LISTS for code in code_list.codes}


def find_list_by_oid(system: str) -> CodeList | None:
    """Returns the list that has this code system as its OID, in any version, or None if we know of no such list."""
    return next((code_list for code_list in (*CODE_LISTS.values(), *HEADING_LISTS) if code_list.has_oid(system)), None)


def find_keyword_list(code: str) -> CodeList | None:
    """Returns the list of keywords whose prefix the code has, whether or not the code is in that list."""
    return next((code_list for prefix, code_list in KEYWORD_LISTS.items() if code.startswith(f"{prefix}_")), None)


def is_official_system(system: str) -> bool:
    """Returns whether a code system is an OID under ICH's or FDA's root."""
    return system.startswith((f"{code_lists.ICH_OID}.", f"{code_lists.US_OID}."))


def section_of_heading(heading: str) -> str:
    """Returns the section number in a heading code, such as "5.3.1.1" for ich_5.3.1.1.

    It also reads a misspelt heading such as ich_5_3_1_1, so that the studies under it are still checked.
    """
    if heading in LIST_BY_HEADING:
        return heading.partition("_")[2]
    return ".".join(re.findall("[0-9a-z]+", re.sub("^[^0-9]*", "", heading.lower())))
