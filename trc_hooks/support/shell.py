"""Commands that findings print for people to paste."""

import os
import re
import shlex


def word(value: str, placeholder: str, windows: bool = os.name == "nt") -> str:
    """The value quoted, or the placeholder where no quoting is safe."""
    if not value.isprintable():
        return placeholder
    if not windows:
        return shlex.quote(value)
    if re.fullmatch(r"[A-Za-z0-9_./=-]+", value):
        return value
    # cmd.exe and PowerShell share only double quotes, and each acts on some characters within them.
    return placeholder if re.search('["$`%!\\\\\u201c-\u201e]', value) else f'"{value}"'


def option(flag: str, value: str, placeholder: str) -> str:
    return f"{flag}{'=' if value.startswith('-') else ' '}{word(value, placeholder)}"


def path_argument(path: str, placeholder: str) -> str:
    return word(f"./{path}" if path.startswith("-") else path, placeholder)
