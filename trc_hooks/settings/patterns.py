"""The folders and wildcards by which a settings file names folders."""

import re
from functools import cache


def steps(pattern: str) -> list[str]:
    return [name for name in re.split(r"[/\\]", pattern) if name not in ("", ".")]


def has_wildcard(pattern: str) -> bool:
    return "*" in pattern or "?" in pattern


def matches(pattern: str, relative_path: str) -> bool:
    return _glob(pattern).fullmatch(relative_path + "/") is not None


@cache
def _glob(pattern: str) -> re.Pattern[str]:
    """Matches a relative path with a slash after each of its names."""
    wildcards = {"*": "[^/]*", "?": "[^/]"}
    parts = (
        "(?:[^/]+/)*"
        if name == "**"
        else "".join(wildcards.get(c, re.escape(c)) for c in re.sub(r"\*+", "*", name)) + "/"
        for name in steps(pattern) or ["."]
    )
    return re.compile("".join(parts), re.IGNORECASE)
