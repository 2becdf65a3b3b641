"""What may hold a sequence and is not judged. Each such thing is named, with what to do about it."""

import os
import posixpath
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from trc_hooks.ectd.discovery import Finder
from trc_hooks.engine.checked_tree import ARCHIVES, MODULES
from trc_hooks.settings.request import APPLICATION_TYPES
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename, native, number, parent, within
from trc_hooks.support.text import decode

_LIKE_A_SUBMISSION = re.compile(rf"(?:{'|'.join(APPLICATION_TYPES)})[-_ ]?\d|\d{{4}}\.|seq|ectd", re.IGNORECASE)
_SUBMODULE = "is a git submodule and was not looked into. Run the check inside it."


def _linked_sequence() -> Unavailable:
    return Unavailable(
        "link",
        "is a symbolic link or junction in the place of a sequence, and is not followed",
        "Put the sequence's folder itself here, or exclude the link in .trc.yaml.",
    )


class Survey:
    def __init__(self, finder: Finder, checked: Iterable[str]) -> None:
        self._finder = finder
        self._checked = tuple(checked)

    def entries(self, top: str) -> Iterator[str]:
        """The paths at or below `top` that are worth asking `cause` about."""
        for folder in self._finder.walk(top):
            yield folder
            for name, kind in self._finder.children(folder).items():
                if kind == "link" or (kind == "file" and name.lower().endswith(ARCHIVES)):
                    yield f"{folder}/{name}"

    def cause(self, path: str) -> str | Unavailable | None:
        """The end of a sentence that begins with the path; or what keeps a verdict from being given."""
        finder = self._finder
        try:
            empty = not finder.source.children(path) if self._kind(path) in ("folder", "submodule") else False
        except Unavailable as problem:
            return _SUBMODULE if problem.reason == "submodule" and not self._beside_sequences(path) else problem
        if self._kind(path) == "link":
            return None if finder.holder(parent(path)) else self._link(path)
        if finder.is_copy(path):
            return "is outside the lifecycle, because its name is no sequence number. To check it, name it as a PATH."
        if finder.holder(path):
            return None
        if self._kind(path) == "file":
            return self._archive(path)
        if empty and path in self._submodules:
            return "is a git submodule that is not checked out. To get its files, run `git submodule update --init`."
        return self._folder(path) if self._kind(path) == "folder" else None

    def _kind(self, path: str) -> str | None:
        return "folder" if path == self._finder.source.root else self._finder.children(parent(path)).get(basename(path))

    def _beside_sequences(self, path: str) -> bool:
        return bool(self._finder.sequences(parent(path)))

    def _link(self, path: str) -> str | Unavailable | None:
        if number(path) is not None and self._beside_sequences(path):
            return _linked_sequence()
        try:
            target = posixpath.normpath(posixpath.join(parent(path), self._finder.source.link_target(path)))
        except Unavailable as problem:
            return problem
        checked_anyway = self._kind(target) in ("folder", "file") and any(within(target, p) for p in self._checked)
        if checked_anyway or os.path.isfile(native(target)):
            return None
        return "is a symbolic link or junction and was not followed. To check what it leads to, name that as a PATH."

    def _archive(self, path: str) -> str | None:
        name = basename(path)
        how = "name it as a PATH" if name.lower().endswith(".zip") else "unpack it and check again"
        if name.lower().endswith(ARCHIVES) and (_LIKE_A_SUBMISSION.match(name) or self._beside_sequences(path)):
            return f"is an archive and was not opened. If it holds a sequence, {how}."
        return None

    def _folder(self, path: str) -> str | None:
        finder, numbered = self._finder, number(path) is not None
        inner = finder.sequences(path)
        if inner and (self._beside_sequences(path) or (numbered and basename(inner[0]) == basename(path))):
            return (
                f"holds the sequence {basename(inner[0])} one level too deep, where it is no part of the application's "
                "lifecycle. Move that sequence up beside the others."
            )
        has_modules = not MODULES.isdisjoint(map(str.lower, finder.children(path)))
        if (numbered and (has_modules or self._beside_sequences(path))) or (
            has_modules and self._beside_sequences(path)
        ):
            return "has no index.xml or submissionunit.xml, so it was not judged. Publish it, or restore its backbone."
        return None

    @cached_property
    def _submodules(self) -> set[str]:
        root = self._finder.source.root
        if root is None or self._finder.children(root).get(".gitmodules") != "file":
            return set()
        try:
            text = decode(self._finder.source.read(f"{root}/.gitmodules", 1 << 20))
        except Unreadable:
            return set()
        return {f"{root}/{path}" for path in re.findall(r'(?m)^\s*path\s*=\s*"?(.+?)"?\s*$', text)}
