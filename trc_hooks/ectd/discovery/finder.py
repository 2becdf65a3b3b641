"""Finds the folders that are sequences, and makes each application's list of them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from trc_hooks.ectd.discovery.sequence_list import FoundSequence, SequenceList, UnreadSequence, guess_number
from trc_hooks.ectd.model import Envelope
from trc_hooks.ectd.v3.regional import parse_regional, read_envelope
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.codes import parse_sequence_number
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.ectd.vocabulary.versions import ORIGINAL_SUFFIX, V3, V4, EctdVersion
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, read_root_name
from trc_hooks.sources.base import EntryKind, Source
from trc_hooks.sources.disk import ARCHIVE_SUFFIXES
from trc_hooks.sources.folder import FolderSource, find_repository_root
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import BACKBONES, CHECKSUM_FILES, MODULES
from trc_hooks.support.paths import basename, number_in_name, parent, path_and_parents, relative, within

_CONTENT_FOLDERS = MODULES | {"util"}
_REGION = re.compile("[a-z]{2}|gcc|eaeu|ecowas")


class SequenceFinder:
    """Answers which folders of a source are sequences, and remembers its answers."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._versions: dict[str, EctdVersion | None] = {}
        self._lists: dict[str, SequenceList] = {}

    @classmethod
    def on_disk(cls, path: str) -> "SequenceFinder":
        """Returns a finder for the files on disk, limited to the git repository that holds the path if there is one."""
        return cls(FolderSource(find_repository_root(path)))

    def version_of(self, folder: str) -> EctdVersion | None:
        """Returns the eCTD version of the sequence in a folder, or None if the folder is not a sequence."""
        if folder not in self._versions:
            self._versions[folder] = self._detect_version(folder)
        return self._versions[folder]

    def _detect_version(self, folder: str) -> EctdVersion | None:
        """Returns the eCTD version that a folder's name, backbone or other typical files show, or None if none do."""
        children = self.children(folder)
        names = {name.lower(): name for name in children}  # a backbone in the wrong letter case still marks a sequence
        if V4.backbone_name in names:
            return V4
        is_numbered = number_in_name(folder) is not None
        has_four_digits = is_numbered and len(basename(folder)) == 4
        if has_four_digits and (
            V3.checksum_file in names
            or self._has_grandchild(folder, "m1", "us")
            or self._has_grandchild(folder, "util", "dtd")
        ):
            return V3
        if V3.backbone_name + ORIGINAL_SUFFIX in names:  # a repair was cut off just there
            return V3
        if children.get(name := names.get(V3.backbone_name, "")) == "file":
            try:
                if markup.local_name(read_root_name(self.source.read(f"{folder}/{name}", XML_LIMIT)) or "") == "ectd":
                    return V3
            except Unavailable:
                if has_four_digits or _CONTENT_FOLDERS & names.keys():
                    return V3
        return V4 if is_numbered and V4.checksum_file in names and _CONTENT_FOLDERS & names.keys() else None

    def children(self, folder: str) -> Mapping[str, EntryKind]:
        """Returns the names in a folder with their kinds, or nothing if the folder cannot be listed."""
        return self.source.children_if_listable(folder)

    def kind(self, path: str) -> EntryKind | None:
        """Returns whether the path is a file, a folder or something else, or None if nothing is there."""
        return "folder" if path == self.source.root else self.children(parent(path)).get(basename(path))

    def _subfolders_named(self, folder: str, wanted: str) -> Iterator[str]:
        """Yields the paths of the subfolders whose name, in lower case, is `wanted`."""
        children = self.children(folder).items()
        return (f"{folder}/{name}" for name, kind in children if kind == "folder" and name.lower() == wanted)

    def _has_grandchild(self, folder: str, child: str, grandchild: str) -> bool:
        """Returns whether folder/child/grandchild exists, ignoring the letter case of the last two names."""
        return any(grandchild in map(str.lower, self.children(path)) for path in self._subfolders_named(folder, child))

    def sequence_containing(self, path: str) -> str | None:
        """Returns the folder of the sequence that is or holds the path, or None if there is none."""
        return next((folder for folder in path_and_parents(path, self.source.root) if self.version_of(folder)), None)

    def has_modules(self, folder: str) -> bool:
        """Returns whether the folder has a subfolder for a CTD module, m1 to m5."""
        return any(kind == "folder" and name.lower() in MODULES for name, kind in self.children(folder).items())

    def has_backbone_remains(self, folder: str) -> bool:
        """Returns whether the folder has module folders and also a backbone, a checksum file or util/dtd.

        Programmers lay out their work in m1 to m5 too, but only a published sequence has these beside them.
        """
        names = map(str.lower, self.children(folder))
        return self.has_modules(folder) and (
            not {*BACKBONES, *CHECKSUM_FILES}.isdisjoint(names) or self._has_grandchild(folder, "util", "dtd")
        )

    def is_broken_sequence(self, folder: str) -> bool:
        """Returns whether the folder is meant to be a sequence, but has no backbone that makes it one."""
        if self.version_of(folder):
            return False
        is_numbered = (
            number_in_name(folder) is not None and folder != self.source.root and self.kind(folder) == "folder"
        )
        return (is_numbered and bool(self.sequence_folders_in(parent(folder)))) or self.has_backbone_remains(folder)

    def sound_or_broken_sequence_containing(self, path: str) -> str | None:
        """Returns the folder of the sequence, sound or broken, that is or holds the path, or None if there is none."""
        broken = (folder for folder in path_and_parents(path, self.source.root) if self.is_broken_sequence(folder))
        return self.sequence_containing(path) or next(
            (folder for folder in broken if not self.sequence_folders_in(folder)), None
        )

    def sequence_folders_in(self, folder: str) -> list[str]:
        """Returns the sequences that lie directly in a folder, copies included, without reading their envelopes."""
        root = self.source.root
        if root is not None and folder == parent(root):
            return [root] if self.version_of(root) else []  # the repository is one sequence
        subfolders = (f"{folder}/{name}" for name, kind in sorted(self.children(folder).items()) if kind == "folder")
        return list(filter(self.version_of, subfolders))

    def list_of(self, application: str) -> SequenceList:
        """Returns the list of the sequences in an application's folder."""
        if application not in self._lists:
            folders = self.sequence_folders_in(application)
            envelopes = [self._envelope_path(folder) for folder in folders]
            self.source.prefetch(filter(None, envelopes), XML_LIMIT)
            found = list(map(self._describe, folders, self._read_envelopes(envelopes)))
            self._lists[application] = SequenceList(application, found, self._find_unread(application, found))
        return self._lists[application]

    def list_for(self, sequence: str) -> SequenceList:
        """Returns the list of the application that a sequence's folder lies in."""
        return self.list_of(parent(sequence))

    def describe(self, sequence: str) -> FoundSequence:
        """Returns what one sequence's envelope says of it, without looking at those beside it."""
        (envelope,) = self._read_envelopes([self._envelope_path(sequence)])
        return self._describe(sequence, envelope)

    def resolve_reference(self, path: str, from_sequence: str) -> str:
        """Returns where a path that is written in a sequence leads, since FDA names each folder by its number.

        So app/0001/index.xml may become app/seq0001/index.xml, and so may nda123456/0001/index.xml.
        """
        own = self.list_for(from_sequence)
        above = parent(own.application)
        if within(path, from_sequence) or not within(path, above):
            return path
        application_name, _, rest = relative(path, above).partition("/")
        name, slash, rest = rest.partition("/")
        if number_in_name(name) is None:
            return path
        application = f"{above}/{application_name}"
        is_readable = application == own.application or within(application, self.source.root or above)
        sequences = self.list_of(application) if is_readable and self.kind(application) == "folder" else None
        if not (sequences and sequences.folders) and own.is_named_by(application_name):
            sequences = own
        return sequences.resolve(name) + slash + rest if sequences else path

    def _envelope_path(self, sequence: str) -> str | None:
        """Returns the real path of the file that holds a sequence's envelope, or None if there is none."""
        name = V4.backbone_name if self.version_of(sequence) is V4 else US_REGIONAL_PATH
        try:
            file = LinkResolver(self.source, sequence).resolve_file(f"{sequence}/{name}")
        except (Unreadable, PathEscapeError):
            return None
        return file.path if file else None

    def _read_envelopes(self, paths: list[str | None]) -> Iterator[Envelope]:
        """Yields the envelope in each file, or an empty one. What is wrong is reported when the sequence is judged."""
        contents = self.source.read_each([path for path in paths if path], XML_LIMIT)
        for path in paths:
            envelope = Envelope()
            if path and (data := next(contents)):
                with suppress(Unreadable):
                    envelope = _parse_envelope(data, path)
            yield envelope

    def _describe(self, sequence: str, envelope: Envelope) -> FoundSequence:
        """Returns what the list needs to know of a sequence."""
        primary = envelope.primary_application
        number = primary.sequence_number.text if primary else ""
        return FoundSequence(
            folder=sequence,
            stated_number=number if parse_sequence_number(number) is not None else None,
            application_number=primary.number.text if primary else None,
            is_v4=self.version_of(sequence) is V4,
            is_mounted=self.source.archive_mounted_at(sequence) is not None,
        )

    def _find_unread(self, application: str, found: list[FoundSequence]) -> Iterator[UnreadSequence]:
        """Yields the archives, folders and links in an application that are named like a sequence, but are none."""
        if not found or found[0].folder == self.source.root:
            return
        mounts = filter(None, (self.source.archive_mounted_at(sequence.folder) for sequence in found))
        is_read = {*(sequence.folder for sequence in found), *(mount.path for mount in mounts)}
        for name, kind in sorted(self.children(application).items()):
            path, number = f"{application}/{name}", guess_number(name)
            if number is None or path in is_read:
                continue
            if kind == "file" and name.lower().endswith(ARCHIVE_SUFFIXES):
                yield UnreadSequence(path, number, self._explain_unopened_archive(name))
            elif kind != "file" and number == name:
                cause = f"is not a folder with {' or '.join(BACKBONES)}"
                yield UnreadSequence(path, number, Unreadable("missing", cause, "Restore it as it was sent."))

    def _explain_unopened_archive(self, name: str) -> Unreadable:
        """Returns why an archive that stands for an earlier sequence was not read."""
        if self.source.is_read_through_git:
            fix = "Unpack the archive and commit its folder, or check the files on disk, without a git option."
            return Unreadable("archive", f"lies in {name}, an archive that cannot be read through git", fix)
        fix = "Replace the archive with a sound copy of what was sent, as a folder, a .zip or a .tar.gz."
        return Unreadable("archive", f"lies in {name}, an archive that could not be opened", fix)

    def walk_folders(self, top: str) -> Iterator[str]:
        """Yields `top` and every folder below it, without entering a sequence's m1 to m5 and util."""
        pending = [top]
        while pending:
            folder = pending.pop()
            yield folder
            is_sequence = self.version_of(folder) is not None
            for name, kind in sorted(self.children(folder).items(), reverse=True):
                if kind in ("folder", "submodule") and not (is_sequence and name in _CONTENT_FOLDERS):
                    pending.append(f"{folder}/{name}")

    def sequences_below(self, top: str) -> Iterator[str]:
        """Returns the folder of each sequence at or below `top`, copies included."""
        return filter(self.version_of, self.walk_folders(top))

    def other_region(self, folder: str) -> str | None:
        """Returns the region, such as "eu", that a v3.2.2 sequence's m1 is for, or None if it is the US or unknown."""
        listings = (self.children(module).items() for module in self._subfolders_named(folder, "m1"))
        names = {name.lower() for children in listings for name, kind in children if kind != "file"}
        return None if "us" in names else min(filter(_REGION.fullmatch, names), default=None)


def _parse_envelope(data: bytes, path: str) -> Envelope:
    """Returns the envelope in a submissionunit.xml or us-regional.xml. One for another region counts as empty."""
    if basename(path).lower() != V4.backbone_name:
        return read_envelope(parse_regional(data), path)
    message = read_message(data, path)
    return Envelope() if message.region else message.envelope
