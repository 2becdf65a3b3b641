"""Quotes the arguments of the commands that findings print for people to paste."""

import os
import re
import shlex


def quote_argument(value: str, placeholder: str, windows: bool = os.name == "nt") -> str:
    """Returns the value quoted as one shell argument, or the placeholder if no quoting is safe."""
    if not value.isprintable():
        return placeholder
    if not windows:
        return shlex.quote(value)
    if re.fullmatch(r"[A-Za-z0-9_./=-]+", value):
        return value
    # cmd.exe and PowerShell share only double quotes, and each acts on some characters within them.
    return placeholder if re.search('["$`%!\\\\\u201c-\u201e]', value) else f'"{value}"'


def format_option(flag: str, value: str, placeholder: str) -> str:
    """Returns a flag with its quoted value, or with the placeholder if the value cannot be quoted safely."""
    separator = "=" if value.startswith("-") else " "  # or the value would be taken for another option
    return f"{flag}{separator}{quote_argument(value, placeholder)}"


def quote_path(path: str, placeholder: str) -> str:
    """Returns the path quoted so that it cannot be taken for an option, or the placeholder if no quoting is safe."""
    return quote_argument(f"./{path}" if path.startswith("-") else path, placeholder)
