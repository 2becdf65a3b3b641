"""An eCTD v3.2.2 sequence: index.xml, us-regional.xml and the STFs."""

from functools import cached_property

from trc_hooks.ectd.checksums.compare import compare_backbone, compare_leaf
from trc_hooks.ectd.facts import Leftovers, duplicate_ids
from trc_hooks.ectd.model import ChecksumMismatch, Envelope, Leaf, Stf
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence, SequenceOutline
from trc_hooks.ectd.v3.backbone import outline_of, read_leaves
from trc_hooks.ectd.v3.regional import LOCATED, read_envelope
from trc_hooks.ectd.v3.stf import read_stf, read_stf_heading
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, REGIONAL
from trc_hooks.ectd.vocabulary.versions import V3, is_leftover
from trc_hooks.formats.xml import XML_LIMIT, ParsedXml, parse
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename


class V3Reader:
    """Serves one sequence, whose backbone it parses once."""

    def __init__(self, locator: Locator) -> None:
        self._locator = locator

    @cached_property
    def _backbone(self) -> tuple[bytes, ParsedXml]:
        data = self._locator.read(V3.backbone, XML_LIMIT)
        return data, parse(data, "ectd", ("leaf",), FIXED_NAMESPACES)

    def outline(self) -> SequenceOutline | ParsedSequence:
        """Returns the outline, or all that can be known of a sequence whose backbone is unreadable."""
        locator = self._locator
        try:
            document = self._backbone[1]
            shaping, ids = outline_of(document)
            files = _Files(locator, read_leaves(document, V3.backbone, locator, shaping), whole=False)
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V3, problem)
        envelope = files.regional()
        files.read_stfs()
        return SequenceOutline(
            folder=locator.folder,
            envelope=envelope or Envelope(),
            leaf_ids=ids,
            lifecycle_leaves=tuple(files.leaves),
            stf_headings=tuple(files.stfs),
            unread=tuple(files.unread),
        )

    def whole(self) -> ParsedSequence:
        locator = self._locator
        left = tuple(sorted(filter(is_leftover, locator.listing.files)))
        leftovers = (Leftovers(left),) if left else ()
        try:
            data, document = self._backbone
            leaves = read_leaves(document, V3.backbone, locator)
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V3, problem, facts=leftovers)
        files = _Files(locator, leaves, whole=True)
        files.mismatches += compare_backbone(locator, data, V3)
        envelope = files.regional()
        files.read_stfs()
        files_without_leaf = tuple(
            relative_path for relative_path in locator.files_without_leaf(V3) if relative_path not in left
        )
        if envelope is None:  # its leaves are unknown, so module 1 has no strays that we know of
            files_without_leaf = tuple(
                relative_path for relative_path in files_without_leaf if not relative_path.startswith("m1/")
            )
        return ParsedSequence(
            folder=locator.folder,
            version=V3,
            envelope=envelope or Envelope(),
            leaves=tuple(files.leaves),
            stfs=tuple(files.stfs),
            unread=tuple(files.unread),
            files_without_leaf=files_without_leaf,
            unnamed_in_util=tuple(
                relative_path for relative_path in locator.unnamed_in_util() if relative_path not in left
            ),
            miscased=locator.miscased,
            hashed=(f"{locator.folder}/{V3.backbone}", *files.hashed),
            mismatches=tuple(files.mismatches),
            facts=(*files.duplicates, *leftovers),
            regional_failure=files.regional_failure,
            closed=locator.listing.closed,
        )


class _Files:
    """The files that index.xml leads to."""

    def __init__(self, locator: Locator, leaves: list[Leaf], *, whole: bool) -> None:
        self._whole = whole  # else nothing is hashed, and no entry of an STF is read
        self._locator = locator
        self.leaves = leaves
        self.stfs: list[Stf] = []
        self.unread: list[tuple[Leaf, Unreadable]] = []
        self.mismatches: list[ChecksumMismatch] = []
        self.duplicates = duplicate_ids(leaves)
        self.regional_failure: tuple[str, Unreadable] | None = None
        self.hashed: list[str] = []

    def _compare(self, leaf: Leaf, data: bytes) -> None:
        if self._whole and leaf.checksum is not None:
            self.mismatches += compare_leaf(leaf, data, V3)
            self.hashed.append(leaf.path)

    def regional(self) -> Envelope | None:
        locator = self._locator
        own = (
            leaf for leaf in self.leaves if leaf.name == basename(REGIONAL) and leaf.sequence_folder == locator.folder
        )
        leaf = next(own, None)
        relative_path = leaf.relative_path if leaf else REGIONAL
        path = f"{locator.folder}/{relative_path}"
        try:
            data = locator.read(relative_path, XML_LIMIT)
            document = parse(data, "fda-regional", LOCATED, FIXED_NAMESPACES)
        except Unreadable as problem:
            self.regional_failure = path, problem
            return None
        if leaf:
            self._compare(leaf, data)
        else:
            locator.forget(relative_path)
        leaves = read_leaves(document, relative_path, locator)
        self.duplicates += duplicate_ids(leaves)
        self.leaves += leaves
        return read_envelope(document, path)

    def read_stfs(self) -> None:
        source = self._locator.source
        stfs = [leaf for leaf in self.leaves if leaf.is_stf and leaf.operation != "delete"]
        paths = [leaf.path for leaf in stfs if leaf.present]
        source.prefetch(paths, XML_LIMIT)
        source.expect(paths)
        for leaf in stfs:
            if not leaf.present:  # the leaf's own finding says why
                self.unread.append((leaf, _absence(leaf)))
                continue
            try:
                data = source.read(leaf.path, XML_LIMIT)
                self._compare(leaf, data)
                self.stfs.append(read_stf(data, leaf) if self._whole else read_stf_heading(data, leaf))
            except Unreadable as problem:
                self.unread.append((leaf, problem))


def _absence(leaf: Leaf) -> Unreadable:
    if missing_history := leaf.location.missing_history:
        return missing_history.problem or Unavailable(
            "absent-history", f"lies in {missing_history.name}, which is not here", f"Add {missing_history.name}."
        )
    return Unreadable("missing", "is missing", "Restore it.")
