"""Decodes the text that people save, and shows it back safely in messages."""

import codecs
import re
from collections.abc import Iterable, Sequence

# Controls, line and direction overrides, undecodable bytes, and what XML cannot hold.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_LONGEST_VALUE = 200


def detect_wide_encoding(data: bytes) -> str | None:
    """Returns the codec's name if the data is UTF-16 or UTF-32, and otherwise None.

    It goes by the byte-order mark, or by the NULs around a first ASCII character.
    """
    if 0 not in data[:4] and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return None
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        mark = "\ufeff".encode(name)
        first = data[: len(mark)]
        if first == mark or (len(first) == len(mark) and "\t" <= first.decode(name, "replace") <= "~"):
            return name
    return None


def decode_utf8_or_cp1252(data: bytes) -> str:
    """Decodes the data as UTF-8 if it is valid as that, and otherwise as Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def decode(data: bytes) -> str:
    """Decodes a text file that declares no encoding, as UTF-32, UTF-16, UTF-8 or Windows-1252. It never fails."""
    if wide := detect_wide_encoding(data):
        return data.decode(wide, "replace").removeprefix("\ufeff")
    return decode_utf8_or_cp1252(data.removeprefix(codecs.BOM_UTF8))


def printable(text: str) -> str:
    """Returns the text as one line, with every character escaped that could steer a terminal or break an XML file."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)


def log_line(text: str) -> str:
    """Returns the text as a printable line that GitHub's runner will not take for a workflow command."""
    text = printable(text).replace("##[", "##\\[")
    return text.replace("::", "\\::", 1) if text.lstrip().startswith("::") else text


def quoted(value: str) -> str:
    """Returns the value in double quotes for a message, shortened if it is very long."""
    return f'"{value}"' if len(value) <= _LONGEST_VALUE else f'"{value[:_LONGEST_VALUE]}..."'


def format_count(count: int, noun: str, plural: str = "") -> str:
    """Returns the count with its noun in the singular or plural, such as "1 file" or "2,000 files"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_list(items: Iterable[str], most: int = 8, separator: str = ", ") -> str:
    """Joins the distinct items for a message, and ends with words such as "and 3 more" if there are over `most`."""
    items = list(dict.fromkeys(items))
    shown = separator.join(items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def join_with_and(items: Sequence[str]) -> str:
    """Joins one or more items as a sentence would: "a", "a and b", or "a, b, and c"."""
    return " and ".join(items) if len(items) < 3 else f"{', '.join(items[:-1])}, and {items[-1]}"


def normalize_id(identifier: str) -> str:
    """Returns only the letters and digits of an id, in lower case, so that "ABC-1" and "abc_1" compare equal."""
    return "".join(filter(str.isalnum, identifier.casefold()))


def closest_match(word: str, choices: Iterable[str]) -> str | None:
    """Returns the choice that is spelled most like the word, ignoring case, or None if none is close."""
    from difflib import get_close_matches  # here, to spare a commit that touches no sequence

    by_lowercase = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower()[:_LONGEST_VALUE], by_lowercase, n=1, cutoff=0.5)
    return by_lowercase[matches[0]] if matches else None


def suggest_closest(word: str, choices: Iterable[str], advice: str) -> str:
    """Returns the advice for a mistyped word, after 'Did you mean "..."?' if one of the choices is close to it."""
    guess = closest_match(word, choices)
    return f"Did you mean {quoted(guess)}? {advice}" if guess else advice


def suggest_choices(word: str, choices: Iterable[str]) -> str:
    """Returns advice for a mistyped word: the closest choice if there is one, and then the list of all choices."""
    choices = list(choices)
    return suggest_closest(word, choices, f"Use one of: {', '.join(choices)}.")
