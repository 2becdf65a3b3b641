"""Commands that findings print for people to paste."""

from __future__ import annotations

import os
import re
import shlex


def option(flag: str, value: str, placeholder: str, windows: bool = os.name == "nt") -> str:
    """A flag with its value quoted, or with the placeholder where no quoting is safe."""
    if not value.isprintable():
        word = placeholder
    elif not windows:
        word = shlex.quote(value)
    elif re.fullmatch(r"[A-Za-z0-9_./=-]+", value):
        word = value
    else:
        # cmd.exe and PowerShell share only double quotes, and each acts on some characters within them.
        word = placeholder if re.search('["$`%!\\\\\u201c-\u201e]', value) else f'"{value}"'
    return f"{flag}={word}" if value.startswith("-") else f"{flag} {word}"
