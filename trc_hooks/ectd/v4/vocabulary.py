"""Look-ups in the code lists."""

import re
from typing import NamedTuple

from trc_hooks.ectd.v4 import code_lists


class CodeList(NamedTuple):
    name: str
    oid: str  # of the version that we hold
    codes: tuple[str, ...]

    def is_named_by(self, system: str) -> bool:
        """In any version."""
        stem, _, version = system.rpartition(".")
        return stem == self.oid.rpartition(".")[0] and version.isdecimal()


class KeywordTypes(NamedTuple):
    required: tuple[str, ...]
    allowed: tuple[str, ...]  # the required ones too


def _numbered(prefix: str, name: str, oid: str, spans: str) -> CodeList:
    ends = (span.split("-") for span in spans.split())
    return CodeList(name, oid, tuple(f"{prefix}_{n}" for end in ends for n in range(int(end[0]), int(end[-1]) + 1)))


def _names(*lists: str) -> tuple[str, ...]:
    return tuple(name for names in lists for name in names.split(", ") if name)


LISTS = {
    prefix: _numbered(prefix, *row) for prefix, row in {**code_lists.KEYWORD_LISTS, **code_lists.OTHER_LISTS}.items()
}
KEYWORD_LISTS = {prefix: LISTS[prefix] for prefix in code_lists.KEYWORD_LISTS}
KEYWORD_TYPES = {
    f"ich_{section}": KeywordTypes(_names(required), _names(required, further))
    for sections, required, further in code_lists.ICH_HEADINGS
    for section in sections.split()
}
HEADING_LISTS = (
    CodeList("ICH heading", code_lists.ICH_HEADINGS_OID, tuple(KEYWORD_TYPES)),
    CodeList("FDA heading", code_lists.US_HEADINGS_OID, tuple(f"us_{n}" for n in code_lists.US_HEADINGS.split())),
)
HEADINGS = {code: each for each in HEADING_LISTS for code in each.codes}


def list_named_by(system: str) -> CodeList | None:
    return next((each for each in (*LISTS.values(), *HEADING_LISTS) if each.is_named_by(system)), None)


def keyword_list_of(code: str) -> CodeList | None:
    """The list whose prefix the code has, whether or not the code is in it."""
    return next((each for prefix, each in KEYWORD_LISTS.items() if code.startswith(f"{prefix}_")), None)


def is_official(system: str) -> bool:
    return system.startswith((f"{code_lists.ICH_OID}.", f"{code_lists.US_OID}."))


def section_of(heading: str) -> str:
    """Also of a misspelt heading such as ich_5_3_1_1, so that its studies are still judged."""
    if heading in HEADINGS:
        return heading.partition("_")[2]
    return ".".join(re.findall("[0-9a-z]+", re.sub("^[^0-9]*", "", heading.lower())))
