"""Answers questions about CTD section numbers, such as "4.2.3.2"."""

from collections.abc import Iterable
from functools import cache

STUDY_TYPE_BY_MODULE = {"4": "nonclinical", "5": "clinical"}
NEED_STUDY_KEYWORDS = ("4.2", "5.3.1", "5.3.2", "5.3.3", "5.3.4", "5.3.5")  # and a document type, in v4.0
EXEMPT_FROM_STFS = ("4.3", "5.2", "5.3.6", "5.4")  # in v4.0, these need no study keyword


def is_under(section: str, headings: Iterable[str]) -> bool:
    """Returns whether the section is one of the headings or lies below one, as 4.2.3 lies below 4.2."""
    return any(section == heading or section.startswith(heading + ".") for heading in headings)


@cache
def is_study_section(section: str) -> bool:
    """Returns whether every file in the section must belong to a study."""
    return is_under(section, ("4", "5")) and not is_under(section, EXEMPT_FROM_STFS)
