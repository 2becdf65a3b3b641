"""Inside the package a path is absolute, uses `/` and has no trailing slash; the file system's root is ""."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

_WINDOWS_MAX_PATH = 240


def absolute(path: str | os.PathLike[str]) -> str:
    """Folders are resolved as git resolves them. A link to a file stays the link."""
    full = os.path.abspath(path)
    if os.path.isdir(full):
        full = os.path.realpath(full)
    else:
        full = os.path.join(os.path.realpath(os.path.dirname(full)), os.path.basename(full))
    return full.replace(os.sep, "/").rstrip("/")


def is_absolute(path: str) -> bool:
    """For a path or address that a file gives, on whichever system it was written."""
    return path.startswith("/") or re.match(r"[A-Za-z][A-Za-z0-9+.-]*:", path) is not None


def native(path: str) -> str:
    """The form to hand to the operating system."""
    if os.name == "nt" and len(path) > _WINDOWS_MAX_PATH:
        return extended(path)
    return path if "/" in path else path + "/"


def extended(path: str) -> str:
    """Windows' spelling for a long path, which deep eCTD folders need."""
    prefixed = "//?/UNC" + path[1:] if path.startswith("//") else "//?/" + path
    return prefixed.replace("/", "\\")


def parent(path: str) -> str:
    return path.rpartition("/")[0]


def basename(path: str) -> str:
    return path.rpartition("/")[2]


def within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder + "/")


def upward(path: str, top: str | None = None) -> Iterator[str]:
    """The path, then each folder above it, as far as `top`."""
    yield path
    while path != top and "/" in path:
        path = parent(path)
        yield path


def relative(path: str, start: str) -> str:
    if path.startswith(start + "/"):
        return path[len(start) + 1 :]
    try:
        return os.path.relpath(path or "/", start or "/").replace(os.sep, "/")
    except ValueError:  # another Windows drive
        return path


def number(folder: str) -> int | None:
    """The sequence number that a folder's name spells, if it does."""
    name = basename(folder)
    return int(name) if name.isascii() and name.isdigit() and len(name) < 10 else None


def in_words(path: str, here: str) -> str:
    """A path within a sentence, where "." would read as a full stop."""
    shown = relative(path, here)
    return "the current folder" if shown == "." else f"{shown}/" if shown.endswith("..") else shown


class Place(NamedTuple):
    path: str
    line: int | None = None
