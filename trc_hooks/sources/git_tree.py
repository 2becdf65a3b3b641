"""Files as git holds them, in the index or in a commit."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from trc_hooks.sources.base import Chunks, Kind, Listing, Source, submodule
from trc_hooks.sources.blobs import MOST_ASKED, Blobs, not_in_clone
from trc_hooks.sources.disk import file_chunks, file_head
from trc_hooks.sources.git import EMPTY_BLOBS, Git
from trc_hooks.sources.git_process import GitError
from trc_hooks.sources.lfs import POINTER_LIMIT, LfsStore, parse_pointer
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import relative, within

_KINDS: dict[str, Kind] = {"12": "link", "16": "submodule"}  # by the start of the mode
_EMPTY_ENTRIES = frozenset(f"{mode} {blob} 0" for mode in (100644, 100755, 120000) for blob in EMPTY_BLOBS)


class GitTree(Source):
    """The index when `commit` is None. With `unstaged`, tracked files as they stand in the work tree."""

    root: str

    def __init__(
        self,
        git: Git,
        commit: str | None,
        *,
        fetch_lfs: bool = False,
        fetch_all_lfs: bool = False,
        unstaged: bool = False,
    ) -> None:
        super().__init__()
        self.root = git.root
        self._git = git
        self._commit = commit
        self._fetch_lfs = fetch_lfs or fetch_all_lfs
        self._fetch_all_lfs = fetch_all_lfs
        self._edited = git.unstaged().changes if unstaged else {}
        self._unstaged = unstaged
        self._blobs = Blobs(git)
        self._lfs = LfsStore(git)
        self._announced: set[str] = set()
        self._fetch_failure = ""

    @cached_property
    def _entries(self) -> dict[str, str]:
        """Git's description of each file, by path from the root."""
        entries = {}
        for line in self._git.entries(self._commit):
            description, _, path = line.partition("\t")
            entries[path] = description
        gone = [path for path, status in self._edited.items() if status == "D"]
        if not (self._commit or self._unstaged or _EMPTY_ENTRIES.isdisjoint(entries.values())):
            gone += self._git.intended()
        for path in gone:
            entries.pop(relative(path, self.root), None)
        return entries

    @cached_property
    def _paths(self) -> list[str]:
        return sorted(self._entries)

    def _range(self, folder: str) -> tuple[int, int, int]:
        """Where a folder's files begin and end in `_paths`, and the length of their common prefix."""
        if folder == self.root:
            return 0, len(self._paths), 0
        if not within(folder, self.root):
            return 0, 0, 0
        inner = relative(folder, self.root)
        return bisect_left(self._paths, inner + "/"), bisect_left(self._paths, inner + "0"), len(inner) + 1

    def _list(self, folder: str) -> Mapping[str, Kind]:
        if self._entries.get(relative(folder, self.root), "").startswith("16"):
            raise submodule()
        position, end, cut = self._range(folder)
        children: dict[str, Kind] = {}
        while position < end:
            path = self._paths[position]
            name, slash, _ = path[cut:].partition("/")
            children[name] = "folder" if slash else _KINDS.get(self._entries[path][:2], "file")
            position = bisect_left(self._paths, f"{path[:cut]}{name}0", position) if slash else position + 1
        return children

    @cached_property
    def _special(self) -> dict[str, Kind]:
        return {path: _KINDS[entry[:2]] for path, entry in self._entries.items() if entry[1] != "0"}

    def listing(self, folder: str) -> Listing:
        start, end, cut = self._range(folder)
        paths = self._paths[start:end]
        found = Listing({path[cut:] for path in paths}, set(), {})
        for path in self._special.keys() & paths if self._special else ():
            found.files.remove(path[cut:])
            if self._special[path] == "link":
                found.links.add(path[cut:])
            else:
                found.closed[path[cut:]] = submodule()
        return found

    def links(self) -> dict[str, str]:
        """The target of each symbolic link that can be read."""
        paths = [f"{self.root}/{path}" for path, kind in self._special.items() if kind == "link"]
        self.prefetch(paths)
        targets = {}
        for path in paths:
            with suppress(Unavailable):
                targets[path] = self.link_target(path)
        return targets

    def uncommitted(self, folders: Iterable[str]) -> list[str]:
        inner = [relative(folder, self.root) for folder in folders]
        return self._git.untracked(inner, ignored=True if self._commit else None) if inner else []

    def unstaged(self) -> list[str]:
        return (
            []
            if self._commit or self._unstaged
            else [*self._git.unstaged().changes, *self._git.untracked((), ignored=False)]
        )

    def link_target(self, path: str) -> str:
        return b"".join(self._stored(path, 1 << 20)).decode("utf-8", "surrogateescape")

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        return self._lfs.see_through(path, self._stored(path, limit), limit)

    def head(self, path: str, count: int) -> tuple[bytes, int]:
        if path in self._edited:
            return self._lfs.head_through(path, file_head(path, count), count)
        if self._promisor and self._blob(path) in self._missing:
            raise not_in_clone()
        return self._lfs.head_through(path, self._blobs.head(self._blob(path), count), count)

    def expect(self, paths: list[str]) -> None:
        if not self._fetch_failure:
            self._blobs.ask_ahead([self._blob(path) for path in paths[:MOST_ASKED] if path not in self._edited])

    def read_each(self, paths: list[str], limit: int) -> Iterator[bytes | None]:
        self.prefetch(paths, limit)
        for start in range(0, len(paths), MOST_ASKED):
            batch = paths[start : start + MOST_ASKED]
            self.expect(batch)
            yield from super().read_each(batch, limit)

    def _blob(self, path: str) -> str:
        return self._entries[relative(path, self.root)].split(" ")[2 if self._commit else 1]

    def _stored(self, path: str, limit: int | None) -> Chunks:
        if path in self._edited:
            return file_chunks(path, limit)
        if not self._commit and not self._entries[relative(path, self.root)].endswith(" 0"):
            raise Unavailable("conflict", "has a merge conflict", "Resolve it, add the file to git, and check again.")
        if self._promisor and not self._fetch_failure:
            self._fetch([path])  # left to git, this fetch would have no time limit
        if self._fetch_failure and self._blob(path) in self._missing:
            raise not_in_clone(self._fetch_failure)
        return self._blobs.chunks(self._blob(path), limit)

    @cached_property
    def _promisor(self) -> str | None:
        return self._git.promisor()

    @cached_property
    def _missing(self) -> set[str]:
        return self._git.missing_objects(self._commit or "HEAD")

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:
        if not (self._promisor or self._fetch_lfs):
            return
        new = set(paths) - self._announced
        self._announced |= new
        self._fetch(new)
        if not (self._fetch_all_lfs if limit is None else self._fetch_lfs):
            return
        if pointers := {self._blob(path) for path in new if self._lacks_content(path, limit)}:
            try:
                self._git.fetch_lfs(pointers)
            except GitError as error:
                self._lfs.fetch_failure = str(error)

    def _fetch(self, paths: Iterable[str]) -> None:
        if self._promisor and (wanted := {self._blob(path) for path in paths} & self._missing):
            try:
                self._git.fetch_blobs(self._promisor, wanted)
                self._missing.difference_update(wanted)
            except GitError as error:
                self._fetch_failure = str(error)

    def _lacks_content(self, path: str, limit: int | None) -> bool:
        if path in self._edited or (self._promisor and self._blob(path) in self._missing):
            return False
        with suppress(Unavailable):
            pointer = parse_pointer(self._blobs.head(self._blob(path), POINTER_LIMIT)[0])
            if pointer and not pointer.extended and (limit is None or pointer.size <= limit):
                return self._lfs.find(path, pointer) is None
        return False

    def close(self) -> None:
        self._blobs.close()
