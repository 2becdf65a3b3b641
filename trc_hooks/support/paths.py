"""Works with paths in the package's own form: absolute, with `/` and no trailing slash. The root folder is ""."""

import os
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

_WINDOWS_MAX_PATH = 240
_ERROR_MORE_DATA = 234  # a Windows error code


def absolute(path: str | os.PathLike[str]) -> str:
    """Returns the path in the package's form. Links to folders are resolved, as git does, but not a link to a file."""
    full = os.path.abspath(path)
    folder, name = os.path.split(full)
    full = _real(full) if os.path.isdir(full) else os.path.join(_real(folder), name)
    full = full.replace(os.sep, "/").rstrip("/")
    # Windows may give a long path with its prefix, which `to_os_path` would add a second time.
    if full.startswith("//?/UNC/"):
        return "/" + full.removeprefix("//?/UNC")
    return full.removeprefix("//?/")


def resolve_links(path: str) -> str:
    """Returns the absolute path with every link resolved, including a link to a file."""
    return absolute(_real(to_os_path(absolute(path))))


def _real(path: str) -> str:
    """Returns `os.path.realpath` of the path, or of as much of it as Wine can resolve, which is 260 characters."""
    try:
        return os.path.realpath(path)
    except OSError as error:
        folder, name = os.path.split(path)
        if getattr(error, "winerror", None) != _ERROR_MORE_DATA or not name:
            raise
        return os.path.join(_real(folder), name)


def is_absolute(path: str) -> bool:
    """Returns whether a link that a file gives is a URL or an absolute path, on whichever system it was written."""
    return path.startswith("/") or re.match(r"[A-Za-z][A-Za-z0-9+.-]*:", path) is not None


def to_os_path(path: str) -> str:
    """Returns the path in the form to hand to the operating system, which differs for a root or a long Windows path."""
    if os.name == "nt" and len(path) > _WINDOWS_MAX_PATH:
        return to_windows_long_path(path)
    return path if "/" in path else path + "/"


def to_windows_long_path(path: str) -> str:
    """Returns the path with Windows' prefix for long paths, which deep eCTD folders need."""
    prefixed = "//?/UNC" + path[1:] if path.startswith("//") else "//?/" + path
    return prefixed.replace("/", "\\")


def parent(path: str) -> str:
    """Returns the folder that holds the path, or "" if the path has no slash."""
    return path.rpartition("/")[0]


def basename(path: str) -> str:
    return path.rpartition("/")[2]


def within(path: str, folder: str) -> bool:
    """Returns whether the path is the folder itself or lies anywhere below it."""
    return path == folder or path.startswith(folder + "/")


def path_and_parents(path: str, top: str | None = None) -> Iterator[str]:
    """Yields the path and then each folder above it, ending with `top` or else with the root."""
    yield path
    while path != top and "/" in path:
        path = parent(path)
        yield path


def common_folder(folders: Iterable[str]) -> str:
    """Returns the deepest folder that is, or contains, every one of the folders."""
    first, *others = folders
    return next(above for above in path_and_parents(first) if all(within(other, above) for other in others))


def relative(path: str, start: str) -> str:
    """Returns the path relative to the folder `start`, or unchanged if it is on another Windows drive."""
    if path.startswith(start + "/"):
        return path[len(start) + 1 :]
    try:
        return os.path.relpath(path or "/", start or "/").replace(os.sep, "/")
    except ValueError:  # another Windows drive
        return path


@lru_cache(maxsize=4096)  # each sequence looks up the number of every earlier one
def number_in_name(folder: str) -> int | None:
    """Returns the sequence number that a folder's name spells, such as 3 for "0003", or None for any other name."""
    name = basename(folder)
    return int(name) if name.isascii() and name.isdigit() and len(name) < 10 else None


def name_path(path: str, here: str) -> str:
    """Returns the path relative to `here`, or the folder's own name where that would be only "." or ".."."""
    shown = relative(path, here)
    return (basename(path) or shown) if not shown.strip("./") else shown


def describe_path(path: str, here: str) -> str:
    """Returns the path relative to `here` for a sentence, avoiding a final "." that would read as a full stop."""
    shown = relative(path, here)
    if shown == ".":
        return "the current folder"
    return f"{shown}/" if shown.endswith("..") else shown


class Place(NamedTuple):
    """A file or folder, and perhaps a line in the file."""

    path: str
    line: int | None = None
