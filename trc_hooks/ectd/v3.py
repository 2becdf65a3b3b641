"""An eCTD v3.2.2 sequence: index.xml, us-regional.xml and the STFs."""

from __future__ import annotations

from trc_hooks.ectd.backbone import duplicate_ids, read_leaves
from trc_hooks.ectd.checksums import compare_backbone, compare_leaf
from trc_hooks.ectd.defects import unread, unreadable_sequence
from trc_hooks.ectd.dialects import V3
from trc_hooks.ectd.locate import Locator
from trc_hooks.ectd.model import Envelope, Leaf, Mismatch, Sequence, Tagging
from trc_hooks.ectd.references import REGIONAL
from trc_hooks.ectd.regional import read_envelope
from trc_hooks.ectd.stf import read_stf
from trc_hooks.ectd.xml import XML_LIMIT, parse
from trc_hooks.errors import Unavailable, Unreadable
from trc_hooks.findings import Finding
from trc_hooks.paths import basename


def read_v3(locator: Locator) -> Sequence:
    try:
        data = locator.read(V3.backbone, XML_LIMIT)
        leaves = read_leaves(parse(data, "ectd", ("leaf",)), V3.backbone, locator)
    except Unreadable as problem:
        return unreadable_sequence(locator.folder, V3, problem)
    reading = _Reading(locator, leaves)
    reading.mismatches += compare_backbone(locator, data, V3)
    envelope = reading.regional()
    reading.stfs()
    strays = locator.strays(V3)
    if envelope is None:  # its leaves are unknown, so module 1 has no strays that we know of
        strays = tuple(inner for inner in strays if not inner.startswith("m1/"))
    return Sequence(
        folder=locator.folder,
        dialect=V3,
        envelope=envelope or Envelope(),
        leaves=tuple(reading.leaves),
        taggings=tuple(reading.taggings),
        unread=tuple(reading.unread),
        strays=strays,
        miscased=locator.miscased,
        hashed=(f"{locator.folder}/{V3.backbone}", *reading.hashed),
        mismatches=tuple(reading.mismatches),
        defects=(*reading.defects, *locator.closed_folders()),
    )


class _Reading:
    """The files that index.xml leads to."""

    def __init__(self, locator: Locator, leaves: list[Leaf]) -> None:
        self._locator = locator
        self.leaves = leaves
        self.taggings: list[Tagging] = []
        self.unread: list[tuple[Leaf, Unreadable]] = []
        self.mismatches: list[Mismatch] = []
        self.defects: list[Finding] = list(duplicate_ids(leaves, V3.leaf))
        self.hashed: list[str] = []

    def _compare(self, leaf: Leaf, data: bytes) -> None:
        if leaf.checksum is not None:
            self.mismatches += compare_leaf(leaf, data, V3)
            self.hashed.append(leaf.path)

    def regional(self) -> Envelope | None:
        locator = self._locator
        own = (leaf for leaf in self.leaves if leaf.name == basename(REGIONAL) and leaf.home == locator.folder)
        leaf = next(own, None)
        inner = leaf.inner if leaf else REGIONAL
        path = f"{locator.folder}/{inner}"
        try:
            data = locator.read(inner, XML_LIMIT)
            document = parse(data, "fda-regional", ("leaf", "application-number"))
        except Unreadable as problem:
            # The application type, which sets the scope of the study rules, would be a guess.
            guessed = ("1306", "1323", "1734", "1735", "1736") if isinstance(problem, Unavailable) else ()
            self.defects.append(unread("backbone", path, problem, guessed))
            return None
        if leaf:
            self._compare(leaf, data)
        else:
            locator.forget(inner)
        leaves = read_leaves(document, inner, locator)
        self.defects += duplicate_ids(leaves, V3.leaf)
        self.leaves += leaves
        return read_envelope(document, path)

    def stfs(self) -> None:
        source = self._locator.source
        stfs = [leaf for leaf in self.leaves if leaf.is_tagger and leaf.operation != "delete"]
        source.prefetch((leaf.path for leaf in stfs if leaf.present), XML_LIMIT)
        for leaf in stfs:
            if not leaf.present:  # the leaf's own finding says why
                self.unread.append((leaf, _absence(leaf)))
                continue
            try:
                data = source.read(leaf.path, XML_LIMIT)
                self._compare(leaf, data)
                tagging, warnings = read_stf(data, leaf)
            except Unreadable as problem:
                self.unread.append((leaf, problem))
                continue
            self.taggings.append(tagging)
            self.defects += warnings


def _absence(leaf: Leaf) -> Unreadable:
    if gap := leaf.location.gap:
        return gap.problem or Unavailable(
            "absent-history", f"lies in {gap.name}, which is not here", f"Add {gap.name}."
        )
    return Unreadable("missing", "is missing", "Restore it.")
