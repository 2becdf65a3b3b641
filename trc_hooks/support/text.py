"""Decoding what people save, and showing it back safely."""

import codecs
import re
from collections.abc import Iterable

# Controls, line and direction overrides, undecodable bytes, and what XML cannot hold.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_LONGEST_VALUE = 200


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by the byte-order mark or by the NULs around a first ASCII character."""
    if 0 not in data[:4] and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return None
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        mark = "\ufeff".encode(name)
        first = data[: len(mark)]
        if first == mark or (len(first) == len(mark) and "\t" <= first.decode(name, "replace") <= "~"):
            return name
    return None


def decode_narrow(data: bytes) -> str:
    """UTF-8 where the bytes allow it, else Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def decode(data: bytes) -> str:
    """A text file that declares no encoding."""
    if wide := wide_encoding(data):
        return data.decode(wide, "replace").removeprefix("\ufeff")
    return decode_narrow(data.removeprefix(codecs.BOM_UTF8))


def printable(text: str) -> str:
    """One line that can neither steer a terminal nor break an XML file."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda found: ascii(found[0])[1:-1], text)


def log_line(text: str) -> str:
    """A printable line that GitHub's runner will not take for a workflow command."""
    text = printable(text).replace("##[", "##\\[")
    return text.replace("::", "\\::", 1) if text.lstrip().startswith("::") else text


def quoted(value: str) -> str:
    return f'"{value}"' if len(value) <= _LONGEST_VALUE else f'"{value[:_LONGEST_VALUE]}..."'


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 8, separator: str = ", ") -> str:
    items = list(dict.fromkeys(items))
    return separator.join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def folded(identifier: str) -> str:
    """What is left of an id without its case and punctuation."""
    return "".join(filter(str.isalnum, identifier.casefold()))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower()[:_LONGEST_VALUE], by_lower, n=1, cutoff=0.5)
    return by_lower[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    guess = nearest(word, choices)
    return (f'Did you mean "{guess}"? ' if guess else "") + f"Use one of: {', '.join(choices)}."
