"""Inside the package a path is absolute, uses `/` and has no trailing slash; the file system's root is ""."""

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_WINDOWS_MAX_PATH = 240
_MORE_DATA = 234


def absolute(path: str | os.PathLike[str]) -> str:
    """Folders are resolved as git resolves them. A link to a file stays the link."""
    full = os.path.abspath(path)
    folder, name = os.path.split(full)
    full = _real(full) if os.path.isdir(full) else os.path.join(_real(folder), name)
    full = full.replace(os.sep, "/").rstrip("/")
    # Windows may give a long path with its prefix, which `native` would add a second time.
    return "/" + full[len("//?/UNC") :] if full.startswith("//?/UNC/") else full.removeprefix("//?/")


def resolved(path: str) -> str:
    """Where a link to a file leads, too."""
    return absolute(_real(native(absolute(path))))


def _real(path: str) -> str:
    """Wine cannot resolve a path of over 260 characters. The part of it that is short enough is resolved instead."""
    try:
        return os.path.realpath(path)
    except OSError as error:
        folder, name = os.path.split(path)
        if getattr(error, "winerror", None) != _MORE_DATA or not name:
            raise
        return os.path.join(_real(folder), name)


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


@lru_cache(maxsize=4096)  # each sequence asks it of every earlier one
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
