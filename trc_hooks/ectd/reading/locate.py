"""From an href to a file, and the files of a sequence that no href names."""

import posixpath
from collections.abc import Container, Iterator
from functools import cached_property

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import DIRECT, NOWHERE, Leniency, Location, MissingHistory
from trc_hooks.ectd.vocabulary.references import unescaped
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.sources.base import Listing
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Malformed, Unavailable
from trc_hooks.support.paths import basename, is_absolute, number, parent, relative, upward, within

Located = tuple[str, str, Location]  # the sequence that holds the file, the path within it, and what was found
_SLASHES: tuple[Leniency, ...] = ("backslashes",)


def missing_sequence(folder: str, sequence: str) -> MissingHistory:
    same_application = parent(folder) == parent(sequence)
    return MissingHistory(
        f"sequence {basename(folder) if same_application else relative(folder, parent(parent(folder)))}"
    )


class Locator:
    """Serves one sequence."""

    def __init__(self, finder: Finder, folder: str, *, few: bool = False) -> None:
        """With `few`, the sequence is not listed until something asks for its listing."""
        self.source = finder.source
        self.folder = folder
        self._files: Container[str] = self.source.files_in(folder) if few else self.listing.files
        self._finder = finder
        self._boundary = parent(parent(folder)) if self.source.root is None else self.source.root
        self._resolver = Resolver(self.source, self._boundary)
        self._reached: set[str] = set()
        self.miscased: dict[str, str] = {}  # files with a fixed name that were found only by ignoring letter case

    @cached_property
    def listing(self) -> Listing:
        listing = self.source.listing(self.folder)
        self._files = listing.files
        return listing

    def locate(self, href: str, base: str = "") -> Located:
        """`base` is the folder, within the sequence and with its slash, of the file that holds the href."""
        relative_path = base + href
        if relative_path in self._files:
            self._reached.add(relative_path)
            return self.folder, relative_path, DIRECT
        if not href:
            return self.folder, "", NOWHERE
        first: Located | None = None
        for spelling, leniency in _spellings(href):
            located = self._follow(spelling, base, leniency)
            if located[2].state in ("present", "escapes"):
                return located
            first = located if leniency in ((), _SLASHES) else first
        assert first
        return first

    def _follow(self, href: str, base: str, leniency: tuple[Leniency, ...]) -> Located:
        if is_absolute(href):
            return self.folder, href, Location("escapes", "absolute")
        path = posixpath.normpath(f"{self.folder}/{base}{href}")
        if beyond := self._sequence_beyond_the_repository(path):
            return beyond, relative(path, beyond), self._not_here(beyond)
        try:
            resolved = self._resolver.file(path)
        except Escape as escape:
            return self.folder, relative(path, self.folder), Location("escapes", escape)
        except Unavailable as problem:
            return (
                self.folder,
                relative(path, self.folder),
                Location("missing-history", missing_history=MissingHistory("its folder", problem)),
            )
        spelt = resolved.path if resolved and not resolved.links else path
        sequence_folder, location = self._home(spelt)
        if location is None and resolved:
            self._reached.update(relative(step, self.folder) for step in (resolved.path, *resolved.links))
            leniency += () if resolved.exact else ("letter-case",)
            location = Location("present", real=resolved.path, leniencies=leniency)
        return sequence_folder, relative(spelt, sequence_folder), location or NOWHERE

    def _sequence_beyond_the_repository(self, path: str) -> str | None:
        """Where the repository is one application or sequence, its siblings are absent history and no escape."""
        above = parent(parent(self.folder))
        if within(path, self._boundary) or not within(path, above):
            return None
        steps = relative(path, above).split("/")
        return "/".join((above, *steps[:2])) if len(steps) > 2 and number(steps[1]) is not None else None

    def _not_here(self, sequence: str) -> Location:
        if self._finder.is_later(sequence, self.folder):
            return Location("absent", "later-sequence")
        return Location("missing-history", missing_history=missing_sequence(sequence, self.folder))

    def _home(self, path: str) -> tuple[str, Location | None]:
        """The sequence that the path lies in; and the verdict, if that alone gives it."""
        if within(path, self.folder):
            return self.folder, None
        folders = [folder for folder in upward(parent(path)) if not within(self.folder, folder)][::-1]
        sequence_folder = next(filter(self._is_sequence, folders), None)
        named = sequence_folder or next((folder for folder in folders if number(folder) is not None), None)
        if named is None:
            return self.folder, Location("absent", "no-sequence")
        return named, None if sequence_folder and not self._finder.is_later(named, self.folder) else self._not_here(
            named
        )

    def _is_sequence(self, folder: str) -> bool:
        is_folder = self.source.children(parent(folder)).get(basename(folder)) == "folder"
        return is_folder and self._finder.version(folder) is not None

    def read(self, relative_path: str, limit: int) -> bytes:
        """A file with a fixed place in the sequence. Raises Unreadable."""
        location = self.locate(relative_path)[2]
        if location.missing_history and location.missing_history.problem:
            raise location.missing_history.problem
        if location.state == "escapes":
            raise Malformed("escapes", str(location.detail), "Put the file itself in the sequence.")
        if location.state != "present":
            raise Malformed(
                "missing", "is missing", "Restore it. If it is on disk but not in git, add it with `git add`."
            )
        if location.leniencies and relative_path not in self.miscased:
            self.miscased[relative_path] = location.real or relative_path
        return self.source.read(location.real or f"{self.folder}/{relative_path}", limit)

    def forget(self, relative_path: str) -> None:
        """Reading a file that no leaf names does not excuse it."""
        self._reached.discard(relative_path)

    def files_without_leaf(self, version: EctdVersion) -> tuple[str, ...]:
        """To be asked once every href has been located."""
        left = self._unreached() - {version.backbone, version.checksum_file}
        return tuple(sorted(relative_path for relative_path in left if not relative_path.startswith("util/")))

    def unnamed_in_util(self) -> tuple[str, ...]:
        """To be asked once every href has been located."""
        return tuple(sorted(relative_path for relative_path in self._unreached() if relative_path.startswith("util/")))

    def _unreached(self) -> set[str]:
        return (self.listing.files - self._reached) | (self.listing.links - self._reached)


def _spellings(href: str) -> Iterator[tuple[str, tuple[Leniency, ...]]]:
    """The href as written, then as it may have been meant."""
    slashed = href.replace("\\", "/")
    yield slashed, _SLASHES if slashed != href else ()
    if "%" in href:
        yield unescaped(slashed), ("percent-escapes",)
    if "#" in href:
        yield slashed.partition("#")[0], ("fragment",)
