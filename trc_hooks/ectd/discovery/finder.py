"""Finds the folders that are sequences, and the number that each one's envelope states."""

import re
from collections.abc import Iterator, Mapping

from trc_hooks.ectd.v3.regional import parse_regional, read_envelope
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.ectd.vocabulary.versions import ORIGINAL_SUFFIX, V3, V4, EctdVersion
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, read_root_name
from trc_hooks.sources.base import EntryKind, Source
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import BACKBONES, CHECKSUM_FILES, MODULES
from trc_hooks.support.paths import basename, number_in_name, parent, path_and_parents

_CONTENT_FOLDERS = MODULES | {"util"}
_REGION = re.compile("[a-z]{2}|gcc|eaeu|ecowas")
_AFTER_EVERY_NUMBER = 10**10

# A sequence's number, whether its folder is named by a number, its name with the digits padded, and its name.
SortKey = tuple[int, bool, list[str], str]


class SequenceFinder:
    """Answers which folders of a source are sequences, and in what order, and remembers its answers."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._versions: dict[str, EctdVersion | None] = {}
        self._sequences: dict[str, list[str]] = {}
        self._stated_numbers: dict[str, str | None] = {}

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
        try:
            return self.source.children(folder)
        except Unavailable:  # selection reports it
            return {}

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
        return (is_numbered and bool(self.sequences_of(parent(folder)))) or self.has_backbone_remains(folder)

    def sound_or_broken_sequence_containing(self, path: str) -> str | None:
        """Returns the folder of the sequence, sound or broken, that is or holds the path, or None if there is none."""
        broken = (folder for folder in path_and_parents(path, self.source.root) if self.is_broken_sequence(folder))
        return self.sequence_containing(path) or next(
            (folder for folder in broken if not self.sequences_of(folder)), None
        )

    def stated_number(self, sequence: str) -> str | None:
        """Returns the sequence number as the envelope writes it, or None if it is unreadable or not a number."""
        if sequence not in self._stated_numbers:
            version = self.version_of(sequence)
            self._stated_numbers[sequence] = _read_stated_number(self.source, sequence, version) if version else None
        return self._stated_numbers[sequence]

    def sequence_number(self, sequence: str) -> int | None:
        """Returns the number that a sequence's folder is named by, else the one in its envelope, else None.

        The rule `envelope` reports it if the two differ.
        """
        folder_number = number_in_name(sequence)
        return number_in_name(self.stated_number(sequence) or "") if folder_number is None else folder_number

    def sort_key(self, sequence: str) -> SortKey:
        """Returns the key that sorts sequences by number, oldest first.

        A draft comes before a numbered folder with the same number, and last of all if it has no number.
        """
        name = basename(sequence)
        value = self.sequence_number(sequence)
        if value is None:
            digits = re.search("(?<![0-9])[0-9]{4}(?![0-9])|^[0-9]{1,6}(?![0-9])", name)
            value = int(digits[0]) if digits else _AFTER_EVERY_NUMBER
        natural_name = [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
        return value, number_in_name(sequence) is not None, natural_name, name

    def is_later(self, folder: str, sequence: str) -> bool:
        """Returns whether `folder` comes after `sequence` in the same application.

        FDA does not have such a sequence yet when `sequence` arrives, whether or not it is here.
        """
        return parent(folder) == parent(sequence) and self.sort_key(folder) > self.sort_key(sequence)

    def sequences_of(self, application: str) -> list[str]:
        """Returns the folders of an application's sequences, oldest first.

        Beside numbered sequences, a folder with another name is only a copy, and is left out.
        """
        if self.source.root is not None and application == parent(self.source.root):
            return [self.source.root] if self.version_of(self.source.root) else []  # the repository is one sequence
        if application not in self._sequences:
            folders = (f"{application}/{name}" for name, kind in self.children(application).items() if kind == "folder")
            with_copies = list(filter(self.version_of, folders))
            lifecycle = [folder for folder in with_copies if number_in_name(folder) is not None] or with_copies
            self._sequences[application] = sorted(lifecycle, key=self.sort_key) if len(lifecycle) > 1 else lifecycle
        return self._sequences[application]

    def is_copy(self, folder: str) -> bool:
        """Returns whether the folder holds a sequence but has no number for a name, while others beside it have."""
        return (
            number_in_name(folder) is None
            and bool(self.version_of(folder))
            and folder not in self.sequences_of(parent(folder))
        )

    def earlier_sequences(self, sequence: str) -> list[str]:
        """Returns the folders of the application's sequences that come before this one, oldest first."""
        folders = self.sequences_of(parent(sequence))
        return [folder for folder in folders if folder != sequence and self.is_later(sequence, folder)]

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


def _read_stated_number(source: Source, folder: str, version: EctdVersion) -> str | None:
    """Reads the sequence number from a sequence's envelope. Returns None if it is unreadable or not a number."""
    try:
        file = LinkResolver(source, folder).resolve_file(
            f"{folder}/{version.backbone_name if version.has_message else US_REGIONAL_PATH}"
        )
        if file is None:
            return None
        data = source.read(file.path, XML_LIMIT)
        if version.has_message:
            envelope = read_message(data, file.path).envelope
        else:
            envelope = read_envelope(parse_regional(data), file.path)
    except (Unreadable, PathEscapeError):  # reported when the sequence is judged
        return None
    text = envelope.primary_application.sequence_number.text if envelope.primary_application else ""
    return text if "/" not in text and number_in_name(text) is not None else None
