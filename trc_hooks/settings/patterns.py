"""Matches the patterns by which a settings file names folders."""

import json
import re
from functools import cache


def split_pattern(pattern: str) -> list[str]:
    """Returns the folder names in a pattern, which either kind of slash may separate."""
    return [name for name in re.split(r"[/\\]", pattern) if name not in ("", ".")]


def format_key(folder: str, ascii_only: bool = False) -> str:
    """Returns a folder's relative path as a key in the settings file, in quotes if YAML needs them."""
    if re.fullmatch(r"[A-Za-z][\w./-]*", folder, re.ASCII):
        return folder
    return json.dumps(folder, ensure_ascii=ascii_only or not folder.isprintable())


def has_wildcard(pattern: str) -> bool:
    return "*" in pattern or "?" in pattern


def matches(pattern: str, relative_path: str) -> bool:
    """Returns whether the whole path matches the pattern, ignoring case. Only `**` matches across folders."""
    return _compile(pattern).fullmatch(relative_path + "/") is not None


@cache
def _compile(pattern: str) -> re.Pattern[str]:
    """Returns a regular expression for the pattern, to match a relative path with a slash after each of its names."""
    wildcards = {"*": "[^/]*", "?": "[^/]"}
    regex = ""
    for name in split_pattern(pattern) or ["."]:
        if name == "**":
            regex += "(?:[^/]+/)*"
        else:
            regex += "".join(wildcards.get(char, re.escape(char)) for char in re.sub(r"\*+", "*", name)) + "/"
    return re.compile(regex, re.IGNORECASE)
