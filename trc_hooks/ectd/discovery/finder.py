"""Finds the folders that are sequences, and the number that each one's envelope states."""

import re
from collections.abc import Iterator, Mapping

from trc_hooks.ectd.v3.regional import LOCATED, read_envelope
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, REGIONAL
from trc_hooks.ectd.vocabulary.versions import ORIGINAL, V3, V4, EctdVersion
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, parse, root_name
from trc_hooks.sources.base import Kind, Source
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import BACKBONES, CHECKSUM_FILES, MODULES
from trc_hooks.support.paths import basename, number, parent, upward

_OWN_FOLDERS = MODULES | {"util"}
_REGION = re.compile("[a-z]{2}|gcc|eaeu|ecowas")


Order = tuple[int, bool, list[str], str]


class Finder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._versions: dict[str, EctdVersion | None] = {}
        self._held: dict[str, list[str]] = {}
        self._stated: dict[str, str | None] = {}

    def version(self, folder: str) -> EctdVersion | None:
        """None where the folder is no sequence."""
        if folder not in self._versions:
            self._versions[folder] = self._recognize(folder)
        return self._versions[folder]

    def _recognize(self, folder: str) -> EctdVersion | None:
        children = self.children(folder)
        names = {name.lower(): name for name in children}  # a backbone in the wrong letter case still marks a sequence
        if V4.backbone in names:
            return V4
        numbered = number(folder) is not None
        four_digits = numbered and len(basename(folder)) == 4
        if four_digits and (
            V3.checksum_file in names or self._has(folder, "m1", "us") or self._has(folder, "util", "dtd")
        ):
            return V3
        if V3.backbone + ORIGINAL in names:  # a repair was cut off just there
            return V3
        if children.get(name := names.get(V3.backbone, "")) == "file":
            try:
                if markup.local(root_name(self.source.read(f"{folder}/{name}", XML_LIMIT)) or "") == "ectd":
                    return V3
            except Unavailable:
                if four_digits or _OWN_FOLDERS & names.keys():
                    return V3
        return V4 if numbered and V4.checksum_file in names and _OWN_FOLDERS & names.keys() else None

    def children(self, folder: str) -> Mapping[str, Kind]:
        try:
            return self.source.children(folder)
        except Unavailable:  # selection reports it
            return {}

    def kind(self, path: str) -> Kind | None:
        return "folder" if path == self.source.root else self.children(parent(path)).get(basename(path))

    def _subfolders(self, folder: str, wanted: str) -> Iterator[str]:
        children = self.children(folder).items()
        return (f"{folder}/{name}" for name, kind in children if kind == "folder" and name.lower() == wanted)

    def _has(self, folder: str, child: str, grandchild: str) -> bool:
        return any(grandchild in map(str.lower, self.children(inner)) for inner in self._subfolders(folder, child))

    def sequence_containing(self, path: str) -> str | None:
        """The sequence that is, or holds, the path."""
        return next((folder for folder in upward(path, self.source.root) if self.version(folder)), None)

    def has_modules(self, folder: str) -> bool:
        return any(kind == "folder" and name.lower() in MODULES for name, kind in self.children(folder).items())

    def has_backbone_remains(self, folder: str) -> bool:
        """Programmers lay out their work in m1 to m5 too, but only a published sequence has these beside them."""
        names = map(str.lower, self.children(folder))
        return self.has_modules(folder) and (
            not {*BACKBONES, *CHECKSUM_FILES}.isdisjoint(names) or self._has(folder, "util", "dtd")
        )

    def is_broken(self, folder: str) -> bool:
        """Whether it is meant to be a sequence, but has no backbone that makes it one."""
        if self.version(folder):
            return False
        is_numbered = number(folder) is not None and folder != self.source.root and self.kind(folder) == "folder"
        return (is_numbered and bool(self.sequences(parent(folder)))) or self.has_backbone_remains(folder)

    def enclosing(self, path: str) -> str | None:
        """The sequence, sound or broken, that is or holds the path."""
        broken = (folder for folder in upward(path, self.source.root) if self.is_broken(folder))
        return self.sequence_containing(path) or next((folder for folder in broken if not self.sequences(folder)), None)

    def stated_number(self, sequence: str) -> str | None:
        if sequence not in self._stated:
            version = self.version(sequence)
            self._stated[sequence] = _read_stated_number(self.source, sequence, version) if version else None
        return self._stated[sequence]

    def number(self, sequence: str) -> int | None:
        """The envelope's, unless the folder bears a number. `envelope` holds those two against each other."""
        own = number(sequence)
        return number(self.stated_number(sequence) or "") if own is None else own

    def order(self, sequence: str) -> Order:
        """By number. A draft stands before a numbered folder with its number, and last if it has none."""
        value, name = self.number(sequence), basename(sequence)
        if value is None and (digits := re.search("(?<![0-9])[0-9]{4}(?![0-9])|^[0-9]{1,6}(?![0-9])", name)):
            value = int(digits[0])
        natural = [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
        return 10**10 if value is None else value, number(sequence) is not None, natural, name

    def is_later(self, folder: str, sequence: str) -> bool:
        """FDA does not have a later sequence of the same application yet, whether or not it is here."""
        return parent(folder) == parent(sequence) and self.order(folder) > self.order(sequence)

    def sequences(self, application: str) -> list[str]:
        """Its lifecycle, oldest first. Beside numbered sequences, a folder with another name is only a copy."""
        if self.source.root is not None and application == parent(self.source.root):
            return [self.source.root] if self.version(self.source.root) else []  # the repository is one sequence
        if application not in self._held:
            folders = (f"{application}/{name}" for name, kind in self.children(application).items() if kind == "folder")
            found = list(filter(self.version, folders))
            lifecycle = [folder for folder in found if number(folder) is not None] or found
            self._held[application] = sorted(lifecycle, key=self.order) if len(lifecycle) > 1 else lifecycle
        return self._held[application]

    def is_copy(self, folder: str) -> bool:
        return number(folder) is None and bool(self.version(folder)) and folder not in self.sequences(parent(folder))

    def history(self, sequence: str) -> list[str]:
        """The sequences before it."""
        return [each for each in self.sequences(parent(sequence)) if each != sequence and self.is_later(sequence, each)]

    def walk(self, top: str) -> Iterator[str]:
        """Every folder at or below `top`, but for a sequence's own."""
        pending = [top]
        while pending:
            folder = pending.pop()
            yield folder
            is_sequence = self.version(folder) is not None
            for name, kind in sorted(self.children(folder).items(), reverse=True):
                if kind in ("folder", "submodule") and not (is_sequence and name in _OWN_FOLDERS):
                    pending.append(f"{folder}/{name}")

    def below(self, top: str) -> Iterator[str]:
        """Each sequence, copies included."""
        return filter(self.version, self.walk(top))

    def region(self, folder: str) -> str | None:
        """The other region that a v3.2.2 sequence is for."""
        inside = (self.children(module).items() for module in self._subfolders(folder, "m1"))
        names = {name.lower() for children in inside for name, kind in children if kind != "file"}
        return None if "us" in names else min(filter(_REGION.fullmatch, names), default=None)


def _read_stated_number(source: Source, folder: str, version: EctdVersion) -> str | None:
    try:
        file = Resolver(source, folder).file(f"{folder}/{version.backbone if version.has_message else REGIONAL}")
        if file is None:
            return None
        data = source.read(file.path, XML_LIMIT)
        if version.has_message:
            envelope = read_message(data, file.path).envelope
        else:
            envelope = read_envelope(parse(data, "fda-regional", LOCATED, FIXED_NAMESPACES), file.path)
    except (Unreadable, Escape):  # reported when the sequence is judged
        return None
    text = envelope.own.sequence_number.text if envelope.own else ""
    return text if "/" not in text and number(text) is not None else None
