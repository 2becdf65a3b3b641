"""Whether git's index may hold a symbolic link. Searching its bytes costs a small part of listing it."""

import mmap
import os

from trc_hooks.support.paths import native, parent

_LINK_MODE = (0o120000).to_bytes(4, "big")
_MOST_PROBES = 30_000


def may_hold_links(index_file: str) -> bool:
    """Errs toward yes."""
    try:
        is_split = any(name.startswith("sharedindex.") for name in os.listdir(native(parent(index_file))))
        with open(native(index_file), "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            return is_split or b"sdir\0\0\0\0" in data[-128:] or _has_link_mode(data)
    except (OSError, ValueError):  # an empty file cannot be mapped
        return True


def _has_link_mode(data: mmap.mmap) -> bool:
    """An index is full of zeros, so looking for the mode's one other byte is several times quicker, if that is rare."""
    at = 1
    for _ in range(_MOST_PROBES):
        at = data.find(b"\xa0", at + 1)
        if at < 0 or data[at - 2 : at + 2] == _LINK_MODE:
            return at >= 0
    return data.find(_LINK_MODE, 0) >= 0
