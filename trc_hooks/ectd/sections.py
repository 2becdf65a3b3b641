"""CTD section numbers, such as "4.2.3.2"."""

from collections.abc import Iterable
from functools import cache

_WITHOUT_STUDIES = ("4.3", "5.2", "5.3.6", "5.4")


def under(section: str, headings: Iterable[str]) -> bool:
    return any(section == heading or section.startswith(heading + ".") for heading in headings)


@cache
def holds_studies(section: str) -> bool:
    """Whether every file in the section must belong to a study."""
    return under(section, ("4", "5")) and not under(section, _WITHOUT_STUDIES)
