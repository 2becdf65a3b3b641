"""Reads each sequence in whichever version it is, and keeps what it has read."""

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.model import Leaf, LeafKey, Stf, StfHeading
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence, SequenceOutline
from trc_hooks.ectd.v3.sequence import V3Reader
from trc_hooks.ectd.v4.message import Message, read_message
from trc_hooks.ectd.v4.reader import ExternalLookups, V4Reader
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH, sequence_of_backbone
from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import is_stf_name
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import normalize_id

_FIXED_FILES = (V3.backbone_name, V3.checksum_file, US_REGIONAL_PATH, V4.backbone_name, V4.checksum_file)


def stfs_or_headings(sequence: SequenceOutline | ParsedSequence) -> tuple[Stf | StfHeading, ...]:
    """Returns the sequence's STFs, for a caller that needs only their ids and what they append to."""
    return sequence.stf_headings if isinstance(sequence, SequenceOutline) else sequence.stfs


class ApplicationReader:
    """Reads the sequences of one application, and those that they refer to in the applications beside it (siblings)."""

    def __init__(self, finder: SequenceFinder, application: str) -> None:
        self.finder = finder
        self.source = finder.source
        self.sequence_list = finder.list_of(application)
        self._application = application
        self._sequences: dict[str, ParsedSequence] = {}
        self._outlines: dict[str, SequenceOutline | ParsedSequence] = {}
        self._leaves: dict[str, dict[LeafKey, Leaf]] = {}
        self._units = V4Reader(
            ExternalLookups(
                self._read_sibling_messages,
                self._find_v3_leaf,
                self._find_application_folder,
                self._latest_missing_sequence,
                lambda folder: self.sequence_list.describe_missing(self.sequence_list.label(folder)),
            )
        )
        self._sibling_messages: dict[str, Message] | None = None

    def read_sequences(self, folders: Iterable[str]) -> list[ParsedSequence]:
        """Returns the sequences in these folders, each read whole and only once. v4.0 units must come oldest first."""
        folders = list(folders)
        prefetch_sequences(self.finder, (folder for folder in folders if folder not in self._sequences))
        return [self._read_whole(folder) for folder in folders]

    def _read_whole(self, folder: str) -> ParsedSequence:
        """Returns the sequence in a folder, read whole by the reader for its version unless that was done before."""
        if folder not in self._sequences:
            locator = Locator(self.finder, folder)
            self._sequences[folder] = (
                self._units.read(locator) if self.finder.version_of(folder) is V4 else V3Reader(locator).read_whole()
            )
        return self._sequences[folder]

    def read_outline_or_whole(self, folder: str, study_ids: Set[str]) -> SequenceOutline | ParsedSequence:
        """Returns a v3.2.2 sequence in outline, or whole if it has one of these studies or was already read whole."""
        if folder in self._sequences:
            return self._sequences[folder]
        reader = None
        if folder not in self._outlines:
            reader = V3Reader(Locator(self.finder, folder, list_lazily=True))
            self._outlines[folder] = reader.read_outline()
        if study_ids.isdisjoint(stf.study_id for stf in stfs_or_headings(self._outlines[folder])):
            return self._outlines[folder]
        self._sequences[folder] = (reader or V3Reader(Locator(self.finder, folder))).read_whole()
        return self._sequences[folder]

    def read_referenced_sequence(self, folder: str) -> ParsedSequence | None:
        """Reads a v3.2.2 sequence of this application or a sibling whole. Returns None if the folder is not one."""
        if folder in self._sequences:
            return self._sequences[folder]
        application = parent(folder)
        is_near = application == self._application or application in self._sibling_folders()
        is_reachable = is_near and self.finder.list_of(application).is_in_lifecycle(folder)
        return self.read_sequences([folder])[0] if is_reachable and self.finder.version_of(folder) is V3 else None

    def _find_v3_leaf(self, key: LeafKey) -> Leaf | None:
        """Returns the v3.2.2 leaf with this key, from this application or a sibling, or None if it is not found."""
        folder = sequence_of_backbone(key[0])
        if folder not in self._leaves:
            sequence = self.read_referenced_sequence(folder)
            self._leaves[folder] = {leaf.key: leaf for leaf in sequence.leaves} if sequence else {}
        return self._leaves[folder].get(key)

    def _sibling_folders(self) -> list[str]:
        """Returns the other folders beside this application's, or none if they lie outside the repository."""
        above, root = parent(self._application), self.source.root
        if root is not None and not within(above, root):
            return []
        with suppress(Unreadable):
            folders = (f"{above}/{name}" for name, kind in self.source.children(above).items() if kind == "folder")
            return sorted(folder for folder in folders if folder != self._application)
        return []

    def _find_application_folder(self, name: str) -> str:
        """Returns the folder of the application that a reference names: nda123456 may mean NDA123456 or nda-123456."""
        exact = f"{parent(self._application)}/{name}"
        applications = (self._application, *self._sibling_folders())
        alike = [folder for folder in applications if normalize_id(basename(folder)) == normalize_id(name)]
        return alike[0] if alike and exact not in alike else exact

    def _read_sibling_messages(self) -> dict[str, Message]:
        """Returns the message of every readable v4.0 unit in the applications beside this one, by the unit's folder."""
        if self._sibling_messages is None:
            self._sibling_messages = {}
            units = (folder for sibling in self._sibling_folders() for folder in self.finder.list_of(sibling).folders)
            paths = [
                f"{unit}/{V4.backbone_name}"
                for unit in units
                if self.source.children(unit).get(V4.backbone_name) == "file"
            ]
            self.source.prefetch(paths, XML_LIMIT)
            for path in paths:
                with suppress(Unreadable):  # then its documents are not found, which is reported as absent history
                    self._sibling_messages[parent(path)] = read_message(self.source.read(path, XML_LIMIT), path)
        return self._sibling_messages

    def _latest_missing_sequence(self, folder: str) -> str | None:
        """Returns the folder of the latest unreadable sequence before this one, else the latest absent one, or None."""
        sequences = self.sequence_list
        for path in reversed(sequences.earlier_than(folder)):
            if path in self._sequences and self._sequences[path].backbone_failure:
                return path
        lower_numbers = range(int(sequences.number_of(folder) or 0) - 1, 0, -1)
        return next((f"{self._application}/{lower}" for lower in lower_numbers if not sequences.find(lower)), None)


def prefetch_sequences(finder: SequenceFinder, folders: Iterable[str]) -> None:
    """Lets a partial clone, or a CI job's LFS, fetch in one batch the files needed to read these sequences."""

    # This is a generator, so that a source with nothing to fetch lists no folder.
    def xml_and_checksum_files() -> Iterator[str]:
        for folder in folders:
            for path in finder.source.listing(folder).files:
                if path in _FIXED_FILES or is_stf_name(basename(path).lower()):
                    yield f"{folder}/{path}"

    finder.source.prefetch(xml_and_checksum_files(), XML_LIMIT)
