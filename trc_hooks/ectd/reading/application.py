"""Reads each sequence in whichever version it is, and keeps what it has read."""

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import Leaf, LeafKey, Stf
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence, SequenceOutline
from trc_hooks.ectd.v3.sequence import V3Reader
from trc_hooks.ectd.v4.message import Message, read_message
from trc_hooks.ectd.v4.unit import Past, Units
from trc_hooks.ectd.vocabulary.references import REGIONAL, sequence_of
from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import is_stf_name
from trc_hooks.support.paths import basename, number, parent, within
from trc_hooks.support.text import folded

_FIXED_FILES = (V3.backbone, V3.checksum_file, REGIONAL, V4.backbone, V4.checksum_file)


def stf_headings(sequence: SequenceOutline | ParsedSequence) -> tuple[Stf, ...]:
    """Returns the sequence's STFs, for a caller that needs only their ids and what they append to."""
    return sequence.stf_headings if isinstance(sequence, SequenceOutline) else sequence.stfs


class ApplicationReader:
    """Serves one application, and the siblings that it refers to."""

    def __init__(self, finder: Finder, application: str) -> None:
        self.finder = finder
        self.source = finder.source
        self.folders = finder.sequences(application)
        self._application = application
        self._sequences: dict[str, ParsedSequence] = {}
        self._outlines: dict[str, SequenceOutline | ParsedSequence] = {}
        self._leaves: dict[str, dict[LeafKey, Leaf]] = {}
        self._units = Units(Past(self._siblings_units, self.leaf, self._named, self._lost_before))
        self._messages: dict[str, Message] | None = None

    def load(self, folders: Iterable[str]) -> list[ParsedSequence]:
        """v4.0 units must be loaded oldest first."""
        folders = list(folders)
        announce(self.finder, (folder for folder in folders if folder not in self._sequences))
        return [self._sequence(folder) for folder in folders]

    def _sequence(self, folder: str) -> ParsedSequence:
        if folder not in self._sequences:
            locator = Locator(self.finder, folder)
            self._sequences[folder] = (
                self._units.read(locator) if self.finder.version(folder) is V4 else V3Reader(locator).whole()
            )
        return self._sequences[folder]

    def outline(self, folder: str, study_ids: Set[str]) -> SequenceOutline | ParsedSequence:
        """Of a v3.2.2 sequence. It is whole if it has an STF of one of these studies, or was read so before."""
        if folder in self._sequences:
            return self._sequences[folder]
        reader = None
        if folder not in self._outlines:
            reader = V3Reader(Locator(self.finder, folder, few=True))
            self._outlines[folder] = reader.outline()
        if study_ids.isdisjoint(stf.study_id for stf in stf_headings(self._outlines[folder])):
            return self._outlines[folder]
        self._sequences[folder] = (reader or V3Reader(Locator(self.finder, folder))).whole()
        return self._sequences[folder]

    def referenced(self, folder: str) -> ParsedSequence | None:
        """A v3.2.2 sequence that a reference names, of this application or a sibling."""
        if folder in self._sequences:
            return self._sequences[folder]
        sibling = parent(folder)
        reachable = folder in self.folders or (sibling in self._siblings() and folder in self.finder.sequences(sibling))
        return self.load([folder])[0] if reachable and self.finder.version(folder) is V3 else None

    def leaf(self, key: LeafKey) -> Leaf | None:
        folder = sequence_of(key[0])
        if folder not in self._leaves:
            sequence = self.referenced(folder)
            self._leaves[folder] = {leaf.key: leaf for leaf in sequence.leaves} if sequence else {}
        return self._leaves[folder].get(key)

    def _siblings(self) -> list[str]:
        above, root = parent(self._application), self.source.root
        if root is not None and not within(above, root):
            return []
        with suppress(Unreadable):
            folders = (f"{above}/{name}" for name, kind in self.source.children(above).items() if kind == "folder")
            return sorted(folder for folder in folders if folder != self._application)
        return []

    def _named(self, name: str) -> str:
        """A reference says nda123456 where the folder may be NDA123456 or nda-123456."""
        exact = f"{parent(self._application)}/{name}"
        alike = [each for each in (self._application, *self._siblings()) if folded(basename(each)) == folded(name)]
        return alike[0] if alike and exact not in alike else exact

    def _siblings_units(self) -> dict[str, Message]:
        if self._messages is None:
            self._messages = {}
            units = (folder for sibling in self._siblings() for folder in self.finder.sequences(sibling))
            paths = [f"{unit}/{V4.backbone}" for unit in units if self.source.children(unit).get(V4.backbone) == "file"]
            self.source.prefetch(paths, XML_LIMIT)
            for path in paths:
                with suppress(Unreadable):  # then its documents are not found, which is reported as absent history
                    self._messages[parent(path)] = read_message(self.source.read(path, XML_LIMIT), path)
        return self._messages

    def _lost_before(self, folder: str) -> str | None:
        earlier = self.finder.history(folder)
        unreadable = (f for f in reversed(earlier) if f in self._sequences and self._sequences[f].failure)
        here = set(map(self.finder.number, earlier))
        absent = (f"{self._application}/{n}" for n in range((number(folder) or 0) - 1, 0, -1) if n not in here)
        return next(unreadable, None) or next(absent, None)


def announce(finder: Finder, folders: Iterable[str]) -> None:
    """Lets a partial clone, or a CI job's LFS, fetch what reading these sequences will need in one batch."""

    def wanted() -> Iterator[str]:
        for folder in folders:
            files = finder.source.listing(folder).files
            yield from (
                f"{folder}/{relative_path}"
                for relative_path in files
                if relative_path in _FIXED_FILES or is_stf_name(basename(relative_path).lower())
            )

    finder.source.prefetch(wanted(), XML_LIMIT)
