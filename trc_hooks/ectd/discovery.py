"""Which folders are sequences."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from trc_hooks.ectd import markup
from trc_hooks.ectd.dialects import V3, V4, Dialect
from trc_hooks.ectd.xml import XML_LIMIT, root_name
from trc_hooks.errors import Unavailable
from trc_hooks.paths import basename, number, parent, upward
from trc_hooks.sources.base import Kind, Source

_OWN_FOLDERS = frozenset(("m1", "m2", "m3", "m4", "m5", "util"))
_REGION = re.compile("[a-z]{2}|gcc|eaeu|ecowas")


def order(folder: str) -> tuple[int, list[str]]:
    """By number; folders with other names come last."""
    value = number(folder)
    natural = [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", basename(folder))]
    return 10**10 if value is None else value, natural


class Finder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._dialects: dict[str, Dialect | None] = {}

    def dialect(self, folder: str) -> Dialect | None:
        """None where the folder is no sequence."""
        if folder not in self._dialects:
            self._dialects[folder] = self._recognize(folder)
        return self._dialects[folder]

    def _recognize(self, folder: str) -> Dialect | None:
        children = self._children(folder)
        if V4.backbone in children:
            return V4
        numbered = number(folder) is not None
        four_digits = numbered and len(basename(folder)) == 4
        if four_digits and (
            V3.checksum_file in children or self._has(folder, "m1", "us") or self._has(folder, "util", "dtd")
        ):
            return V3
        if children.get(V3.backbone) == "file":
            try:
                if markup.local(root_name(self.source.read(f"{folder}/{V3.backbone}", XML_LIMIT)) or "") == "ectd":
                    return V3
            except Unavailable:
                if four_digits or _OWN_FOLDERS & children.keys():
                    return V3
        return V4 if numbered and V4.checksum_file in children and _OWN_FOLDERS & children.keys() else None

    def _children(self, folder: str) -> Mapping[str, Kind]:
        try:
            return self.source.children(folder)
        except Unavailable:  # `below` reports it
            return {}

    def _has(self, folder: str, child: str, grandchild: str) -> bool:
        return self._children(folder).get(child) == "folder" and grandchild in self._children(f"{folder}/{child}")

    def holder(self, path: str) -> str | None:
        """The sequence that is, or holds, the path."""
        return next((folder for folder in upward(path, self.source.root) if self.dialect(folder)), None)

    def sequences(self, application: str) -> list[str]:
        if self.source.root is not None and application == parent(self.source.root):
            return [self.source.root]  # the repository is one sequence
        folders = (f"{application}/{name}" for name, kind in self._children(application).items() if kind == "folder")
        return sorted(filter(self.dialect, folders), key=order)

    def below(self, top: str) -> Iterator[tuple[str, Unavailable | None]]:
        """Each sequence, and each folder that may hide one but cannot be looked into."""
        pending = [top]
        while pending:
            folder = pending.pop()
            try:
                children = self.source.children(folder)
            except Unavailable as problem:
                yield folder, problem
                continue
            is_sequence = self.dialect(folder) is not None
            if is_sequence:
                yield folder, None
            for name, kind in children.items():
                path = f"{folder}/{name}"
                if kind == "link" and number(path) is not None and self.sequences(folder):
                    yield path, linked_sequence()
                elif kind in ("folder", "submodule") and not (is_sequence and name in _OWN_FOLDERS):
                    pending.append(path)

    def region(self, folder: str) -> str | None:
        """The other region that a v3.2.2 sequence is for."""
        if self._children(folder).get("m1") != "folder":
            return None
        names = {name.lower() for name, kind in self._children(f"{folder}/m1").items() if kind != "file"}
        return None if "us" in names else min(filter(_REGION.fullmatch, names), default=None)


def linked_sequence() -> Unavailable:
    return Unavailable(
        "link",
        "is a symbolic link in the place of a sequence, and is not followed",
        "Put the sequence's folder itself here, or exclude the link in .trc.yaml.",
    )
