"""Where tags stand in XML text. lxml gives no offsets, and no sure line past 65,535."""

import re
from collections.abc import Collection, Iterator

# Comments and the like are matched so that what they hold is passed over.
TOKEN = re.compile(
    r"""<(?:([^\s/>!?<][^\s/><]*)|(/)|!--.*?(?:-->|\Z)|\?.*?(?:\?>|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"""
    r"""|!(?:[^<>"']+|"[^"]*"|'[^']*')*)""",
    re.DOTALL,
)


def openings(text: str) -> Iterator[re.Match[str]]:
    """The opening of each tag: group 1 is a start tag's name, and group 2 marks an end tag."""
    return (token for token in TOKEN.finditer(text) if token.lastindex)


def root_tag(text: str) -> re.Match[str] | None:
    return next((tag for tag in openings(text) if tag[1]), None)


def local(name: str) -> str:
    return name.rpartition(":")[2]


def start_lines(text: str, names: Collection[str]) -> Iterator[int]:
    """The line on which each start tag with one of these names begins."""
    line, counted = 1, 0
    for token in TOKEN.finditer(text):
        name = token[1]
        if name and (name in names or (":" in name and local(name) in names)):
            start = token.start()
            line += text.count("\n", counted, start)
            counted = start
            yield line
