"""Finds the file that an href names, and the files of a sequence that no href names."""

import posixpath
from collections.abc import Container, Iterator
from functools import cached_property

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.discovery.sequence_list import SequenceList
from trc_hooks.ectd.model import FOUND_AS_WRITTEN, NO_FILE, Leniency, Location, MissingHistory
from trc_hooks.ectd.vocabulary.references import unescape_href
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.sources.base import Listing
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Malformed, Unavailable
from trc_hooks.support.paths import (
    basename,
    is_absolute,
    number_in_name,
    parent,
    path_and_parents,
    relative,
    within,
)

# The sequence that holds a file, the file's path within that sequence, and whether it is there. There is one for each
# leaf, and a plain tuple is quicker to make.
Located = tuple[str, str, Location]
_BACKSLASHES: tuple[Leniency, ...] = ("backslashes",)


def missing_sequence(folder: str, own: SequenceList) -> MissingHistory:
    """Describes a sequence that is absent or cannot be read, with its application if that is not the `own` one."""
    if parent(folder) == own.application:
        return own.describe_missing(basename(folder))
    name = relative(folder, parent(parent(folder)))
    return MissingHistory(f"sequence {name}", remedy=f"Put it beside this application, unpacked, as {name}.")


class Locator:
    """Looks up the hrefs of one sequence, and remembers which of its files they have led to."""

    def __init__(self, finder: SequenceFinder, folder: str, *, list_lazily: bool = False) -> None:
        """Lists the sequence's files at once or, with `list_lazily`, only when something asks for the listing."""
        self.source = finder.source
        self.folder = folder
        self._files: Container[str] = self.source.files_in(folder) if list_lazily else self.listing.files
        self._finder = finder
        self._sequences = finder.list_for(folder)
        self._boundary = parent(parent(folder)) if self.source.root is None else self.source.root
        self._resolver = LinkResolver(self.source, self._boundary)
        self._reached: set[str] = set()  # relative to the sequence: the files and links that an href has led to
        self.miscased_paths: dict[str, str] = {}  # files with a fixed name that were found only by ignoring letter case

    @cached_property
    def listing(self) -> Listing:
        """Returns the files and links in the sequence's folder, at any depth."""
        listing = self.source.listing(self.folder)
        self._files = listing.files
        return listing

    def resolve(self, path: str) -> str:
        """Returns where a path that this sequence refers to really is, given that it names sequences by number."""
        return self._finder.resolve_reference(path, self.folder)

    def locate(self, href: str, base: str = "") -> Located:
        """Returns the sequence that holds the file an href names, the path within it, and whether the file is there.

        `base` is the folder of the file that holds the href, relative to the sequence and with its trailing slash.
        """
        relative_path = base + href
        if relative_path in self._files:
            self._reached.add(relative_path)
            return self.folder, relative_path, FOUND_AS_WRITTEN
        if not href:
            return self.folder, "", NO_FILE
        as_written: Located | None = None
        for spelling, leniencies in _possible_spellings(href):
            located = self._locate_spelling(spelling, base, leniencies)
            _, _, location = located
            if location.state in ("present", "escapes"):
                return located
            as_written = as_written or located
        assert as_written
        return as_written

    def _locate_spelling(self, href: str, base: str, leniencies: tuple[Leniency, ...]) -> Located:
        """Does what `locate` does for one spelling of an href, following `../`, symbolic links and other letter case.

        `leniencies` are the faults that were overlooked to arrive at this spelling.
        """
        if is_absolute(href):
            return self.folder, href, Location("escapes", "absolute")
        path = self.resolve(posixpath.normpath(f"{self.folder}/{base}{href}"))
        if outside := self._sequence_outside_repository(path):
            return outside, relative(path, outside), self._location_in_unavailable_sequence(outside)
        try:
            resolved = self._resolver.resolve_file(path)
        except PathEscapeError as escape:
            return self.folder, relative(path, self.folder), Location("escapes", escape)
        except Unavailable as problem:
            location = Location("missing-history", missing_history=MissingHistory("its folder", problem))
            return self.folder, relative(path, self.folder), location
        leaf_path = resolved.path if resolved and not resolved.links else path
        sequence_folder, ruled_out = self._find_containing_sequence(leaf_path)
        location = ruled_out or NO_FILE
        if resolved and not ruled_out:
            self._reached.update(relative(step, self.folder) for step in (resolved.path, *resolved.links))
            if not resolved.has_exact_case:
                leniencies += ("letter-case",)
            location = Location("present", real_path=resolved.path, leniencies=leniencies)
        return sequence_folder, relative(leaf_path, sequence_folder), location

    def _sequence_outside_repository(self, path: str) -> str | None:
        """Returns the numbered sequence that the path lies in, if that is just outside the repository, and else None.

        Where the repository is one application or sequence, its siblings are missing history and not an escape.
        """
        above = parent(parent(self.folder))
        if within(path, self._boundary) or not within(path, above):
            return None
        steps = relative(path, above).split("/")
        return "/".join((above, *steps[:2])) if len(steps) > 2 and number_in_name(steps[1]) is not None else None

    def _location_in_unavailable_sequence(self, sequence: str) -> Location:
        """Returns the location of a file in a sequence we cannot use: absent if it is later, else missing history."""
        if self._sequences.is_later(sequence, self.folder):
            return Location("absent", "later-sequence")
        return Location("missing-history", missing_history=missing_sequence(sequence, self._sequences))

    def _find_containing_sequence(self, path: str) -> tuple[str, Location | None]:
        """Returns the folder of the sequence that the path lies in, and None if the file may be looked for there.

        If that sequence is later or not here, or there is none, a location that says so takes the place of None.
        """
        if within(path, self.folder):
            return self.folder, None
        folders = [folder for folder in path_and_parents(parent(path)) if not within(self.folder, folder)][::-1]
        sequence_folder = next(filter(self._is_sequence, folders), None)
        if sequence_folder and not self._sequences.is_later(sequence_folder, self.folder):
            return sequence_folder, None
        unavailable = sequence_folder or next(
            (folder for folder in folders if number_in_name(folder) is not None), None
        )
        if unavailable is None:
            return self.folder, Location("absent", "no-sequence")
        return unavailable, self._location_in_unavailable_sequence(unavailable)

    def _is_sequence(self, folder: str) -> bool:
        """Returns whether the path is a real folder, not a link, that holds a sequence."""
        is_folder = self.source.children(parent(folder)).get(basename(folder)) == "folder"
        return is_folder and self._finder.version_of(folder) is not None

    def announce_fixed_files(self, *relative_paths: str) -> None:
        """Tells the source that these files will be read next, so that git can unpack them in the meantime."""
        self.source.announce_next_reads([f"{self.folder}/{path}" for path in relative_paths if path in self._files])

    def read_fixed_file(self, relative_path: str, limit: int) -> bytes:
        """Returns the bytes of a file with a fixed place in the sequence, such as index.xml, in any letter case.

        Raises Unreadable if the file is missing, lies outside what may be read, or is larger than `limit` bytes.
        """
        _, _, location = self.locate(relative_path)
        if location.missing_history and location.missing_history.problem:
            raise location.missing_history.problem
        if location.state == "escapes":
            raise Malformed("escapes", str(location.detail), "Put the file itself in the sequence.")
        if location.state != "present":
            raise Malformed("missing", "is missing", "Restore it, or publish the sequence again.")
        if location.leniencies and relative_path not in self.miscased_paths:
            self.miscased_paths[relative_path] = location.real_path or relative_path
        return self.source.read(location.real_path or f"{self.folder}/{relative_path}", limit)

    def mark_as_without_leaf(self, relative_path: str) -> None:
        """Counts a file among those without a leaf again. Reading a file that no leaf names does not excuse it."""
        self._reached.discard(relative_path)

    def files_without_leaf(self, version: EctdVersion) -> tuple[str, ...]:
        """Returns the files outside util/ that need a leaf and have none. Call it after locating every href."""
        paths = self._unreached_paths() - {version.backbone_name, version.checksum_file}
        return tuple(sorted(path for path in paths if not path.startswith("util/")))

    def util_files_without_leaf(self) -> tuple[str, ...]:
        """Returns the files in util/ that no leaf names. Call it after locating every href."""
        return tuple(sorted(path for path in self._unreached_paths() if path.startswith("util/")))

    def _unreached_paths(self) -> set[str]:
        """Returns the sequence's files and links that no href has led to so far, relative to the sequence."""
        return (self.listing.files - self._reached) | (self.listing.links - self._reached)


def _possible_spellings(href: str) -> Iterator[tuple[str, tuple[Leniency, ...]]]:
    """Yields the href with forward slashes, then as it may have been meant, each with the faults overlooked."""
    slashed = href.replace("\\", "/")
    yield slashed, _BACKSLASHES if slashed != href else ()
    if "%" in href:
        yield unescape_href(slashed), ("percent-escapes",)
    if "#" in href:
        yield slashed.partition("#")[0], ("fragment",)
