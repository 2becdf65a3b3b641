"""Answers questions about CTD section numbers, such as "4.2.3.2"."""

from collections.abc import Iterable
from functools import cache

STUDY_TYPE_BY_MODULE = {"4": "nonclinical", "5": "clinical"}
NEED_STUDY_KEYWORDS = ("4.2", "5.3.1", "5.3.2", "5.3.3", "5.3.4", "5.3.5")  # and a document type, by v4.0's criteria
EXEMPT_FROM_STFS = ("4.3", "5.2", "5.3.6", "5.4")  # by rule 1789


def is_under(section: str, headings: Iterable[str]) -> bool:
    """Returns whether the section is one of the headings or lies below one, as 4.2.3 lies below 4.2."""
    return any(section == heading or section.startswith(heading + ".") for heading in headings)


@cache
def is_study_section(section: str) -> bool:
    """Returns whether every file in the section must belong to a study."""
    return is_under(section, ("4", "5")) and not is_under(section, EXEMPT_FROM_STFS)


def may_need_study_keyword(section: str) -> bool:
    """Returns whether a v4.0 file in the section needs a study keyword by FDA's criteria, or would need an STF."""
    return is_under(section, NEED_STUDY_KEYWORDS) or is_study_section(section)
