"""Follows symbolic links one step at a time, so that none leads out of the checked tree."""

import posixpath
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.sources.base import Source
from trc_hooks.support.paths import basename, is_absolute, parent, path_and_parents, within

_MAX_LINKS_IN_A_PATH = 40
_MAX_LINK_CHAIN = 8


class PathEscapeError(Exception):
    """A path leads out of the checked tree, or its links form a loop. The message says which."""


class ResolvedFile(NamedTuple):
    """The real file that a path leads to, and how it was reached."""

    path: str
    links: tuple[str, ...]  # the symbolic links that were followed on the way
    has_exact_case: bool  # False if the file was found only by ignoring letter case


def fold_case(name: str) -> str:
    """Returns a form of the name for comparisons that ignore letter case and Unicode normalization."""
    return unicodedata.normalize("NFC", name).casefold()


def find_paths_ignoring_case(source: Source, root: str, path: str) -> list[str]:
    """Returns each path in the source that equals `path` if letter case is ignored below `root`.

    On Windows, a folder's letter case on disk may differ from the one that git has.
    """
    matches = [root]
    for name in path[len(root) :].split("/")[1:]:
        children = (f"{folder}/{child}" for folder in matches for child in source.children_if_listable(folder))
        matches = [child for child in children if fold_case(basename(child)) == fold_case(name)]
    return matches


def add_changes_through_links(changes: Mapping[str, str], links: Mapping[str, str]) -> dict[str, str]:
    """Returns the changes, plus each other path by which symbolic links reach a changed file, marked as modified.

    `changes` gives git's status letter by path, and `links` gives each link's target by the link's path.
    """
    links_by_target: dict[str, list[str]] = {}
    for link, target in links.items():
        target = posixpath.normpath(posixpath.join(parent(link), target))
        if not within(link, target):
            links_by_target.setdefault(fold_case(target), []).append(link)
    all_changes = dict(changes)
    new_paths = set(changes) if links_by_target else set()
    for _ in range(_MAX_LINK_CHAIN):
        aliases = {
            link + path[len(folder) :]
            for path in new_paths
            for folder in path_and_parents(path)
            for link in links_by_target.get(fold_case(folder), ())
        }
        # A link also changes when a folder on the way to its target does, since that folder may be a link too.
        folded_paths = set(map(fold_case, new_paths))
        for target, links_to_target in links_by_target.items():
            if not folded_paths.isdisjoint(path_and_parents(target)):
                aliases.update(links_to_target)
        new_paths = aliases - all_changes.keys()
        all_changes.update(dict.fromkeys(new_paths, "M"))
    return all_changes


class LinkResolver:
    """Finds the real file for a path, following symbolic links only within the folder `boundary`."""

    def __init__(self, source: Source, boundary: str) -> None:
        self._source = source
        self._boundary = boundary
        self._names_by_folded_name: dict[str, dict[str, str]] = {}  # for each folder

    def resolve_file(self, path: str) -> ResolvedFile | None:
        """Returns the file that a path leads to, ignoring letter case if it must, or None if there is no such file.

        Raises PathEscapeError if it leaves the boundary or loops, and Unavailable if a folder or link cannot be read.
        """
        pending = self._split_below_boundary(path, "leads out of the checked tree")
        current = self._boundary
        kind = "folder"
        exact = True
        links: list[str] = []
        while pending:
            wanted = pending.pop()
            if wanted == "..":
                if current == self._boundary:
                    raise PathEscapeError("is a symbolic link that leads out of the checked tree")
                current, kind = parent(current), "folder"
                continue
            name = None if kind == "file" else self._find_child(current, wanted)
            if name is None:
                return None
            exact &= name == wanted
            kind = self._source.children(current)[name]
            if kind != "link":
                current = f"{current}/{name}"
                continue
            links.append(f"{current}/{name}")
            if len(links) > _MAX_LINKS_IN_A_PATH:
                raise PathEscapeError("is a symbolic link that leads round in a loop")
            target = self._source.link_target(links[-1])
            if is_absolute(target):
                current = self._boundary
                pending += self._split_below_boundary(target, "is a symbolic link that leads out of the checked tree")
            else:
                pending += [step for step in reversed(target.split("/")) if step not in ("", ".")]
        return ResolvedFile(current, tuple(links), exact) if kind == "file" else None

    def _split_below_boundary(self, path: str, escape_message: str) -> list[str]:
        """Returns the names from the boundary down to the path, last first. Raises PathEscapeError if it is outside."""
        path = posixpath.normpath(path)
        if not within(path, self._boundary):
            raise PathEscapeError(escape_message)
        return path[len(self._boundary) :].split("/")[:0:-1]

    def _find_child(self, folder: str, name: str) -> str | None:
        """Returns the folder's entry with this name, or else one that differs only in letter case, or else None."""
        children = self._source.children(folder)
        if name in children:
            return name
        if folder not in self._names_by_folded_name:
            self._names_by_folded_name[folder] = {fold_case(child): child for child in sorted(children)}
        return self._names_by_folded_name[folder].get(fold_case(name))
