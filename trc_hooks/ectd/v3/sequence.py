"""Reads an eCTD v3.2.2 sequence: index.xml, us-regional.xml and the STFs."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeVar

from trc_hooks.ectd.checksums.compare import compare_backbone_checksum, compare_leaf_checksum
from trc_hooks.ectd.facts import RepairLeftovers, find_duplicate_ids
from trc_hooks.ectd.model import ChecksumMismatch, Envelope, Leaf
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence, SequenceOutline
from trc_hooks.ectd.v3.backbone import read_leaves, select_outline_leaves
from trc_hooks.ectd.v3.regional import parse_regional, read_envelope
from trc_hooks.ectd.v3.stf import read_stf, read_stf_heading
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, US_REGIONAL_PATH
from trc_hooks.ectd.vocabulary.versions import V3, is_leftover
from trc_hooks.formats.xml import XML_LIMIT, ParsedXml, parse_xml
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename

_ParsedStf = TypeVar("_ParsedStf")


class V3Reader:
    """Reads one sequence in outline, whole, or both, and parses its index.xml only once."""

    def __init__(self, locator: Locator) -> None:
        self._locator = locator

    @cached_property
    def _backbone(self) -> tuple[bytes, ParsedXml]:
        """Returns the bytes of index.xml and its parsed tree. Raises Unreadable if it is missing or malformed."""
        data = self._locator.read_fixed_file(V3.backbone_name, XML_LIMIT)
        return data, parse_xml(data, "ectd", ("leaf",), FIXED_NAMESPACES)

    def read_outline(self) -> SequenceOutline | ParsedSequence:
        """Returns the sequence's outline or, if its index.xml is unreadable, a `ParsedSequence` that says why."""
        locator = self._locator
        try:
            _, document = self._backbone
            locator.announce_fixed_files(US_REGIONAL_PATH)
            elements, leaf_ids = select_outline_leaves(document)
            leaves = read_leaves(document, V3.backbone_name, locator, only=elements)
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V3, backbone_failure=problem)
        files = _RegionalAndStfReader(locator, leaves, compares_checksums=False)
        envelope = files.read_regional()
        headings = files.read_stfs(read_stf_heading)
        return SequenceOutline(
            folder=locator.folder,
            envelope=envelope or Envelope(),
            leaf_ids=leaf_ids,
            lifecycle_leaves=tuple(files.leaves),
            stf_headings=headings,
            unreadable_stfs=tuple(files.unreadable_stfs),
        )

    def read_whole(self) -> ParsedSequence:
        """Reads all the sequence's leaves, its envelope and its STFs. What is unreadable is noted in the result."""
        locator = self._locator
        leftovers = tuple(sorted(filter(is_leftover, locator.listing.files)))
        leftover_facts = (RepairLeftovers(leftovers),) if leftovers else ()
        try:
            data, document = self._backbone
            locator.announce_fixed_files(V3.checksum_file, US_REGIONAL_PATH)
            leaves = read_leaves(document, V3.backbone_name, locator)
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V3, backbone_failure=problem, facts=leftover_facts)
        files = _RegionalAndStfReader(locator, leaves, compares_checksums=True)
        files.mismatches += compare_backbone_checksum(locator, data, V3)
        envelope = files.read_regional()
        stfs = files.read_stfs(partial(read_stf, resolve=locator.resolve))
        without_leaf = [path for path in locator.files_without_leaf(V3) if path not in leftovers]
        if envelope is None:  # the leaves of us-regional.xml are unknown, so any file in module 1 may have one
            without_leaf = [path for path in without_leaf if not path.startswith("m1/")]
        return ParsedSequence(
            folder=locator.folder,
            version=V3,
            envelope=envelope or Envelope(),
            leaves=tuple(files.leaves),
            stfs=stfs,
            unreadable_stfs=tuple(files.unreadable_stfs),
            files_without_leaf=tuple(without_leaf),
            util_files_without_leaf=tuple(path for path in locator.util_files_without_leaf() if path not in leftovers),
            miscased_paths=locator.miscased_paths,
            hashed_paths=(f"{locator.folder}/{V3.backbone_name}", *files.hashed_paths),
            checksum_mismatches=tuple(files.mismatches),
            facts=(*files.duplicate_ids, *leftover_facts),
            regional_failure=files.regional_failure,
            unlistable_paths=locator.listing.unreadable,
        )


class _RegionalAndStfReader:
    """Reads the XML files that index.xml leads to, and collects their leaves and faults."""

    def __init__(self, locator: Locator, leaves: list[Leaf], *, compares_checksums: bool) -> None:
        self._locator = locator
        self._compares_checksums = compares_checksums
        self.leaves = leaves
        self.duplicate_ids = find_duplicate_ids(leaves)
        self.regional_failure: tuple[str, Unreadable] | None = None
        self.unreadable_stfs: list[tuple[Leaf, Unreadable]] = []
        self.hashed_paths: list[str] = []
        self.mismatches: list[ChecksumMismatch] = []

    def read_regional(self) -> Envelope | None:
        """Adds the leaves of us-regional.xml and returns its envelope, or notes why it cannot and returns None."""
        locator = self._locator
        name = basename(US_REGIONAL_PATH)
        leaf = next(
            (leaf for leaf in self.leaves if leaf.file_name == name and leaf.sequence_folder == locator.folder), None
        )
        relative_path = leaf.relative_path if leaf else US_REGIONAL_PATH
        path = f"{locator.folder}/{relative_path}"
        try:
            data = locator.read_fixed_file(relative_path, XML_LIMIT)
            document = parse_regional(data)
        except Unreadable as problem:
            self.regional_failure = path, problem
            return None
        if leaf:
            self._compare_checksum(leaf, data)
        else:
            locator.mark_as_without_leaf(relative_path)
        leaves = read_leaves(document, relative_path, locator)
        self.duplicate_ids += find_duplicate_ids(leaves)
        self.leaves += leaves
        return read_envelope(document, path)

    def read_stfs(self, parse_stf: Callable[[bytes, Leaf], _ParsedStf]) -> tuple[_ParsedStf, ...]:
        """Returns what `parse_stf` makes of each of the sequence's STFs, and notes those that cannot be read."""
        source = self._locator.source
        stf_leaves = [leaf for leaf in self.leaves if leaf.is_stf and leaf.operation != "delete"]
        paths = [leaf.path for leaf in stf_leaves if leaf.has_file]
        source.prefetch(paths, XML_LIMIT)
        source.announce_next_reads(paths)
        stfs = []
        for leaf in stf_leaves:
            if not leaf.has_file:  # the leaf's own finding says why
                self.unreadable_stfs.append((leaf, _explain_missing_file(leaf)))
                continue
            try:
                data = source.read(leaf.path, XML_LIMIT)
                self._compare_checksum(leaf, data)
                stfs.append(parse_stf(data, leaf))
            except Unreadable as problem:
                self.unreadable_stfs.append((leaf, problem))
        return tuple(stfs)

    def _compare_checksum(self, leaf: Leaf, data: bytes) -> None:
        """Hashes a file that was just read and notes any mismatch with its leaf, if checksums are being compared."""
        if self._compares_checksums and leaf.checksum is not None:
            self.mismatches += compare_leaf_checksum(leaf, data, V3)
            self.hashed_paths.append(leaf.path)


def _explain_missing_file(leaf: Leaf) -> Unreadable:
    """Returns the error for a leaf whose file is not here: it lies in missing history, or is simply missing."""
    if missing_history := leaf.location.missing_history:
        return missing_history.problem or Unavailable(
            "absent-history", f"lies in {missing_history.name}, which is not here", f"Add {missing_history.name}."
        )
    return Unreadable("missing", "is missing", "Restore it.")
