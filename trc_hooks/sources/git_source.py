"""The source that gives files as git holds them, in the index or in a commit."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from trc_hooks.sources.base import POINTER_SIZE_LIMIT, Chunks, EntryKind, FileHead, Listing, Source
from trc_hooks.sources.blobs import MAX_PENDING_REQUESTS, BlobReader, not_in_clone_error
from trc_hooks.sources.disk import read_file_chunks, read_file_head
from trc_hooks.sources.git import EMPTY_BLOB_IDS, Git, Untracked
from trc_hooks.sources.git_process import GitError
from trc_hooks.sources.lfs import LfsStore, parse_pointer
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import common_folder, path_and_parents, relative, within

# By the first two digits of git's mode. Those of a regular file are 10.
_KINDS_BY_MODE: dict[str, EntryKind] = {"12": "link", "16": "submodule"}
_MAX_FOLDERS_IN_A_COMMAND = 49
# The index entries of empty files, which is what `git add -N` leaves.
_EMPTY_ENTRIES = frozenset(f"{mode} {blob} 0" for mode in (100644, 100755, 120000) for blob in EMPTY_BLOB_IDS)


def _submodule_error() -> Unavailable:
    """Returns the error for a folder that is a git submodule."""
    return Unavailable(
        "submodule",
        "is a git submodule, whose files are not in this repository",
        "Run the check inside the submodule, or on the files on disk by leaving out the git option.",
    )


class GitSource(Source):
    """Gives the files of a commit, or of the index if `commit` is None.

    With `unstaged`, it gives the tracked files as they are on disk. With `fetch_lfs`, it fetches from Git LFS the files
    that are prefetched with a size limit, and with `fetch_all_lfs` the bulk data too.
    """

    is_read_through_git = True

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
        self._edited_on_disk = git.diff_unstaged().changes if unstaged else {}
        self._shows_staged_files = not commit and not unstaged
        self._blobs = BlobReader(git)
        self._lfs = LfsStore(git)
        self._prefetched: set[str] = set()
        self._fetch_failure = ""  # git's message, if fetching blobs failed

    @cached_property
    def _entries(self) -> dict[str, str]:
        """Returns git's "mode type id" or "mode id stage" for each file, by its path from the repository's top."""
        entries = {}
        for line in self._git.list_entries(self._commit):
            description, _, path = line.partition("\t")
            entries[path] = description
        absent = [path for path, status in self._edited_on_disk.items() if status == "D"]
        if self._shows_staged_files and not _EMPTY_ENTRIES.isdisjoint(entries.values()):
            absent += self._git.list_intent_to_add()
        for path in absent:
            entries.pop(relative(path, self.root), None)
        return entries

    @cached_property
    def _sorted_paths(self) -> list[str]:
        return sorted(self._entries)

    def _find_range(self, folder: str) -> tuple[int, int, int]:
        """Returns the start and end of a folder's files in `_sorted_paths`, and the length of their folder prefix."""
        if folder == self.root:
            return 0, len(self._sorted_paths), 0
        if not within(folder, self.root):
            return 0, 0, 0
        prefix = relative(folder, self.root)
        # "0" is the character after "/", so it sorts just after every path in the folder.
        return (
            bisect_left(self._sorted_paths, prefix + "/"),
            bisect_left(self._sorted_paths, prefix + "0"),
            len(prefix) + 1,
        )

    def _list_children(self, folder: str) -> Mapping[str, EntryKind]:
        if self._entries.get(relative(folder, self.root), "").startswith("16"):
            raise _submodule_error()
        position, end, prefix_length = self._find_range(folder)
        children: dict[str, EntryKind] = {}
        while position < end:
            path = self._sorted_paths[position]
            name, slash, _ = path[prefix_length:].partition("/")
            if slash:
                children[name] = "folder"
                # Skips the files in it.
                position = bisect_left(self._sorted_paths, f"{path[:prefix_length]}{name}0", position)
            else:
                children[name] = _KINDS_BY_MODE.get(self._entries[path][:2], "file")
                position += 1
        return children

    @cached_property
    def _links_and_submodules(self) -> dict[str, EntryKind]:
        """Returns the kind of each entry that is not a regular file, by its path from the repository's top."""
        return {path: _KINDS_BY_MODE[entry[:2]] for path, entry in self._entries.items() if entry[1] != "0"}

    def listing(self, folder: str) -> Listing:
        start, end, prefix_length = self._find_range(folder)
        paths = self._sorted_paths[start:end]
        listing = Listing(files={path[prefix_length:] for path in paths}, links=set(), unreadable={})
        if not self._links_and_submodules:
            return listing
        for path in self._links_and_submodules.keys() & paths:
            listing.files.remove(path[prefix_length:])
            if self._links_and_submodules[path] == "link":
                listing.links.add(path[prefix_length:])
            else:
                listing.unreadable[path[prefix_length:]] = _submodule_error()
        return listing

    def read_link_targets(self) -> dict[str, str]:
        """Returns the target of each symbolic link that can be read, by the link's absolute path."""
        paths = [f"{self.root}/{path}" for path, kind in self._links_and_submodules.items() if kind == "link"]
        self.prefetch(paths)
        targets = {}
        for path in paths:
            with suppress(Unavailable):
                targets[path] = self.link_target(path)
        return targets

    def list_uncommitted_files(self, folders: Iterable[str]) -> list[str]:
        wanted = set(folders)
        if not wanted:
            return []
        which = Untracked.IGNORED if self._commit else Untracked.ALL
        if len(wanted) <= _MAX_FOLDERS_IN_A_COMMAND:
            return self._git.list_untracked((relative(folder, self.root) for folder in wanted), which)
        # Windows limits the length of a command, so git is asked about the folder above them all.
        paths = self._git.list_untracked([relative(common_folder(wanted), self.root)], which)
        return [path for path in paths if not wanted.isdisjoint(path_and_parents(path))]

    def list_unstaged_files(self) -> list[str]:
        if not self._shows_staged_files:
            return []
        return [*self._git.diff_unstaged().changes, *self._git.list_untracked((), Untracked.NOT_IGNORED)]

    def link_target(self, path: str) -> str:
        return b"".join(self._stored_chunks(path, 1 << 20)).decode("utf-8", "surrogateescape")

    def read_chunks(self, path: str, limit: int | None = None) -> Chunks:
        return self._lfs.resolve_chunks(path, self._stored_chunks(path, limit), limit)

    def read_head(self, path: str, count: int) -> FileHead:
        if path in self._edited_on_disk:
            return self._lfs.resolve_head(path, read_file_head(path, count), count)
        if self._promisor_remote and self._blob_id(path) in self._missing_blobs:
            raise not_in_clone_error()
        return self._lfs.resolve_head(path, self._blobs.head(self._blob_id(path), count), count)

    def announce_next_reads(self, paths: list[str]) -> None:
        if not self._fetch_failure:
            self._blobs.request_ahead(
                [self._blob_id(path) for path in paths[:MAX_PENDING_REQUESTS] if path not in self._edited_on_disk]
            )

    def read_each(self, paths: list[str], limit: int) -> Iterator[bytes | None]:
        self.prefetch(paths, limit)
        for start in range(0, len(paths), MAX_PENDING_REQUESTS):
            batch = paths[start : start + MAX_PENDING_REQUESTS]
            self.announce_next_reads(batch)
            yield from super().read_each(batch, limit)

    def _blob_id(self, path: str) -> str:
        return self._entries[relative(path, self.root)].split(" ")[2 if self._commit else 1]

    def _stored_chunks(self, path: str, limit: int | None) -> Chunks:
        """Returns the chunks of a file as git stores it, so a Git LFS pointer stays a pointer.

        Raises Unavailable if the file has a merge conflict, or if its blob is missing and cannot be fetched.
        """
        if path in self._edited_on_disk:
            return read_file_chunks(path, limit)
        if not self._commit and not self._entries[relative(path, self.root)].endswith(" 0"):
            raise Unavailable("conflict", "has a merge conflict", "Resolve it, add the file to git, and check again.")
        if self._promisor_remote and not self._fetch_failure:
            self._fetch_missing_blobs([path])  # left to git, this fetch would have no time limit
        if self._fetch_failure and self._blob_id(path) in self._missing_blobs:
            raise not_in_clone_error(self._fetch_failure)
        return self._blobs.chunks(self._blob_id(path), limit)

    @cached_property
    def _promisor_remote(self) -> str | None:
        """Returns the remote that has this partial clone's missing blobs, or None for a full clone."""
        return self._git.find_promisor_remote()

    @cached_property
    def _missing_blobs(self) -> set[str]:
        """Returns the ids of the blobs that this partial clone has not fetched yet."""
        return self._git.list_missing_objects(self._commit or "HEAD")

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:
        if not (self._promisor_remote or self._fetch_lfs):
            return
        new_paths = set(paths) - self._prefetched
        self._prefetched |= new_paths
        self._fetch_missing_blobs(new_paths)
        may_fetch_lfs = self._fetch_all_lfs if limit is None else self._fetch_lfs
        if not may_fetch_lfs:
            return
        if pointers := {self._blob_id(path) for path in new_paths if self._needs_lfs_fetch(path, limit)}:
            try:
                self._git.fetch_lfs(pointers)
            except GitError as error:
                self._lfs.fetch_failure = str(error)

    def _fetch_missing_blobs(self, paths: Iterable[str]) -> None:
        """Fetches those of these files that a partial clone lacks. A failure is remembered, and not raised."""
        if self._promisor_remote and (wanted := {self._blob_id(path) for path in paths} & self._missing_blobs):
            try:
                self._git.fetch_blobs(self._promisor_remote, wanted)
                self._missing_blobs.difference_update(wanted)
            except GitError as error:
                self._fetch_failure = str(error)

    def _needs_lfs_fetch(self, path: str, limit: int | None) -> bool:
        """Returns whether the file is a Git LFS pointer whose content is within `limit` and not on this machine."""
        if path in self._edited_on_disk or (self._promisor_remote and self._blob_id(path) in self._missing_blobs):
            return False
        with suppress(Unavailable):
            pointer = parse_pointer(self._blobs.head(self._blob_id(path), POINTER_SIZE_LIMIT).data)
            if pointer and not pointer.uses_extension and (limit is None or pointer.size <= limit):
                return self._lfs.find_content(path, pointer) is None
        return False

    def close(self) -> None:
        self._blobs.close()
