"""Finds where tags stand in XML text, because lxml gives no offsets, and no reliable line past 65,535."""

import re
from collections.abc import Collection, Iterator

# Comments and the like are matched so that what they hold is passed over.
_TOKEN = re.compile(
    r"""<(?:([^\s/>!?<][^\s/><]*)|(/)|!--.*?(?:-->|\Z)|\?.*?(?:\?>|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"""
    r"""|!(?:[^<>"']+|"[^"]*"|'[^']*')*)""",
    re.DOTALL,
)


def find_tags(text: str) -> Iterator[re.Match[str]]:
    """Yields a match for the beginning of each tag: group 1 is a start tag's name, and group 2 marks an end tag."""
    return (token for token in _TOKEN.finditer(text) if token.lastindex)


def root_tag(text: str) -> re.Match[str] | None:
    """Returns a match for the beginning of the root element's start tag, with its name in group 1."""
    return next((tag for tag in find_tags(text) if tag[1]), None)


def find_doctype(text: str) -> re.Match[str] | None:
    """Returns the start of the DOCTYPE declaration, passing over any that is inside a comment."""
    return next((token for token in _TOKEN.finditer(text) if token[0].startswith("<!DOCTYPE")), None)


def local_name(name: str) -> str:
    """Returns a tag's or attribute's name without its namespace prefix."""
    return name.rpartition(":")[2]


def find_start_tag_lines(text: str, names: Collection[str]) -> Iterator[int]:
    """Yields the line on which each start tag with one of these names begins."""
    line, counted_to = 1, 0
    for token in _TOKEN.finditer(text):
        name = token[1]
        if name and (name in names or (":" in name and local_name(name) in names)):
            start = token.start()
            line += text.count("\n", counted_to, start)
            counted_to = start
            yield line
