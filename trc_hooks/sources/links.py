"""Finding a path's file step by step, so that no link is followed out of bounds."""

import posixpath
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.sources.base import Source
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import is_absolute, parent, upward, within

_MOST_LINKS = 40
_LONGEST_CHAIN = 8


class Escape(Exception):
    """The path leads out of bounds, or round in a circle. The message says which."""


class Resolved(NamedTuple):
    path: str
    links: tuple[str, ...]  # passed on the way
    exact: bool  # else letter case was ignored


def caseless(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def spellings(source: Source, root: str, path: str) -> list[str]:
    """What the source holds at this path in any letter case. On Windows, a folder's may differ from git's."""
    found = [root]
    for name in path[len(root) :].split("/")[1:]:
        children = (f"{above}/{child}" for above in found for child in _children(source, above))
        found = [child for child in children if caseless(child.rpartition("/")[2]) == caseless(name)]
    return found


def _children(source: Source, folder: str) -> Mapping[str, object]:
    try:
        return source.children(folder)
    except Unavailable:
        return {}


def through_links(changes: Mapping[str, str], links: Mapping[str, str]) -> dict[str, str]:
    """The changes, and the same changes under the paths that links give them. `links` holds each link's target."""
    by_target: dict[str, list[str]] = {}
    for link, target in links.items():
        target = posixpath.normpath(posixpath.join(parent(link), target))
        if not within(link, target):
            by_target.setdefault(caseless(target), []).append(link)
    found, new = dict(changes), set(changes) if by_target else set()
    for _ in range(_LONGEST_CHAIN):
        aliases = {
            link + path[len(folder) :]
            for path in new
            for folder in upward(path)
            for link in by_target.get(caseless(folder), ())
        }
        # A change to a linked folder's own link changes whatever lies behind it.
        changed = set(map(caseless, new))
        aliases.update(link for target, own in by_target.items() if changed & set(upward(target)) for link in own)
        new = aliases - found.keys()
        found.update(dict.fromkeys(new, "M"))
    return found


class Resolver:
    def __init__(self, source: Source, boundary: str) -> None:
        self._source = source
        self._boundary = boundary
        self._spellings: dict[str, dict[str, str]] = {}

    def file(self, path: str) -> Resolved | None:
        """None where there is no such file. Raises Escape or Unavailable."""
        pending = self._steps(path, "leads out of the checked tree")
        here, kind, exact = self._boundary, "folder", True
        links: list[str] = []
        while pending:
            wanted = pending.pop()
            if wanted == "..":
                if here == self._boundary:
                    raise Escape("is a symbolic link that leads out of the checked tree")
                here, kind = parent(here), "folder"
                continue
            name = None if kind == "file" else self._spelling(here, wanted)
            if name is None:
                return None
            exact &= name == wanted
            kind = self._source.children(here)[name]
            if kind != "link":
                here = f"{here}/{name}"
                continue
            links.append(f"{here}/{name}")
            if len(links) > _MOST_LINKS:
                raise Escape("is a symbolic link that leads round in a loop")
            target = self._source.link_target(links[-1])
            if is_absolute(target):
                here = self._boundary
                pending += self._steps(target, "is a symbolic link that leads out of the checked tree")
            else:
                pending += [step for step in reversed(target.split("/")) if step not in ("", ".")]
        return Resolved(here, tuple(links), exact) if kind == "file" else None

    def _steps(self, path: str, complaint: str) -> list[str]:
        """The names from the boundary to the path, last first."""
        path = posixpath.normpath(path)
        if not within(path, self._boundary):
            raise Escape(complaint)
        return path[len(self._boundary) :].split("/")[:0:-1]

    def _spelling(self, folder: str, name: str) -> str | None:
        children = self._source.children(folder)
        if name in children:
            return name
        if folder not in self._spellings:
            self._spellings[folder] = {caseless(child): child for child in sorted(children)}
        return self._spellings[folder].get(caseless(name))
