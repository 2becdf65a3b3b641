"""Which earlier sequences the judged ones depend on, found without parsing the rest.

Every test here errs toward reading a sequence, so the verdict is the one that the whole history would give.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from trc_hooks.ectd.dialects import V3
from trc_hooks.ectd.library import Library, is_stf_name
from trc_hooks.ectd.model import Key, Sequence, Tagging
from trc_hooks.ectd.references import sequence_of
from trc_hooks.ectd.sections import holds_studies
from trc_hooks.ectd.xml import XML_LIMIT
from trc_hooks.paths import basename
from trc_hooks.text import folded

_PLAIN_STUDY_ID = re.compile(rb"<study-id>([ -%'-;=-~\t\r\n]*)</study-id>")


def sequences_needed(library: Library, judged: list[str]) -> list[Sequence]:
    """The judged sequences and their history, oldest first."""
    folders = library.folders[: library.folders.index(judged[-1]) + 1]
    earlier = [folder for folder in folders if folder not in judged]
    if not earlier or any(library.finder.dialect(folder) is not V3 for folder in folders):
        return library.load(folders)
    own = library.load(judged)
    if any(map(_has_unclaimed_leaves, own)):  # any earlier study may be their owner
        return library.load(folders)
    needed = _Search(library, folders, own).run()
    return library.load(folder for folder in folders if folder in needed)


def _has_unclaimed_leaves(sequence: Sequence) -> bool:
    claimed = {entry.leaf_id for tagging in sequence.taggings for entry in tagging.entries}
    return any(
        leaf.id not in claimed and not leaf.is_tagger and leaf.operation != "delete" and holds_studies(leaf.section)
        for leaf in sequence.leaves
    )


class _Search:
    def __init__(self, library: Library, folders: list[str], judged: list[Sequence]) -> None:
        self._library = library
        self._folders = folders
        self._judged = judged
        self._read = {sequence.folder: sequence for sequence in judged}
        self._ids = {folded(tagging.study_id) for sequence in judged for tagging in sequence.taggings}
        self._mentions: dict[str, set[str] | None] = {}

    def run(self) -> set[str]:
        holders = {sequence_of(key[0]) for s in self._judged for leaf in s.leaves for key in leaf.modifies}
        if not self._ids:
            return holders | self._read.keys()
        ids_in = self._study_ids([folder for folder in self._folders if folder not in self._read])
        while True:
            known = len(self._ids), len(self._read)
            holders.update(folder for folder, ids in ids_in.items() if ids is not None and ids & self._ids)
            holders.update(self._follow_studies())
            unsure = {folder for folder, ids in ids_in.items() if ids is None}
            wanted = holders | unsure | set(self._modifiers(holders))
            new = [folder for folder in self._folders if folder in wanted and folder not in self._read]
            self._read.update(zip(new, self._library.load(new), strict=True))
            if known == (len(self._ids), len(self._read)):
                return set(self._read)

    def _study_ids(self, folders: list[str]) -> dict[str, set[str] | None]:
        """The ids in each sequence's STFs; None where only parsing can tell."""
        source = self._library.source
        stfs: dict[str, list[str] | None] = {}
        for folder in folders:
            listing = source.listing(folder)
            xml = [inner for inner in listing.files if inner[-1] in "lL" and _may_be_stf(inner)]
            plain = all(map(is_stf_name, xml)) and not (listing.links or listing.closed)
            stfs[folder] = [f"{folder}/{inner}" for inner in xml] if plain else None
        contents = source.read_each([path for paths in stfs.values() for path in paths or ()], XML_LIMIT)
        found = {
            f: {None} if paths is None else {_plain_id(next(contents)) for _ in paths} for f, paths in stfs.items()
        }
        return {folder: None if None in ids else set(filter(None, ids)) for folder, ids in found.items()}

    def _follow_studies(self) -> Iterator[str]:
        """The sequences that hold the wanted studies' leaves. Adds the ids that corrections tie to them."""
        taggings = {tagging.key: tagging for sequence in self._read.values() for tagging in sequence.taggings}
        modified = {leaf.key: leaf.modifies for s in self._read.values() for leaf in s.leaves if leaf.modifies}
        for tagging in taggings.values():
            linked = {folded(t.study_id) for t in (tagging, *(taggings[k] for k in tagging.follows if k in taggings))}
            if linked & self._ids:
                self._ids |= linked
                yield from _holders(tagging, modified)

    def _modifiers(self, holders: set[str]) -> Iterator[str]:
        """Sequences whose backbone mentions an earlier holder, as it must to replace, delete or append there."""
        first = next((i for i, folder in enumerate(self._folders) if folder in holders), len(self._folders))
        later = [folder for folder in self._folders[first + 1 :] if folder not in self._read and folder not in holders]
        names = [basename(folder) for folder in self._folders if folder in holders]
        source = self._library.source
        unseen = [f for f in later if f not in self._mentions and source.children(f).get(V3.backbone) == "file"]
        contents = source.read_each([f"{folder}/{V3.backbone}" for folder in unseen], XML_LIMIT)
        self._mentions.update(zip(unseen, map(_mentions, contents), strict=True))
        for folder in later:
            mentioned = self._mentions.get(folder)
            if mentioned is None or mentioned.intersection(names):
                yield folder


def _plain_id(stf: bytes | None) -> str | None:
    found = _PLAIN_STUDY_ID.search(stf) if stf and stf.count(b"study-id>") == 2 else None
    return (folded(found[1].decode()) or None) if found else None


def _mentions(backbone: bytes | None) -> set[str] | None:
    """The folders that its modified-file attributes name; None where only parsing can tell."""
    if backbone is None or b"<leaf" not in backbone:
        return None
    named = re.findall(rb"""modified-file=["'](?:\.\./(\d+)/index\.xml#|["'])""", backbone)
    return {name.decode() for name in named} if len(named) == backbone.count(b"modified-file") else None


def _holders(tagging: Tagging, modified: dict[Key, tuple[Key, ...]]) -> set[str]:
    """The sequences of an STF, of its leaves, and of whatever either of them modifies."""
    own = [tagging.key, *((entry.backbone, entry.leaf_id) for entry in tagging.entries)]
    backbones = {key[0] for key in own} | {target[0] for key in own for target in modified.get(key, ())}
    return set(map(sequence_of, backbones))


def _may_be_stf(inner: str) -> bool:
    lower = inner.lower()
    known = lower == V3.backbone or basename(lower) == "define.xml"
    return lower.endswith(".xml") and not known and not lower.startswith(("util/", "m1/"))
