"""The source that gives files as they are on disk."""

import os
import stat
import sys
from collections.abc import Container, Mapping, Set

from trc_hooks.sources.base import Chunks, EntryKind, FileHead, Listing, Source, list_recursively
from trc_hooks.sources.disk import read_file_chunks, read_file_head
from trc_hooks.sources.git import Git
from trc_hooks.sources.lfs import LfsStore
from trc_hooks.support.errors import cannot_read
from trc_hooks.support.paths import path_and_parents, to_os_path


def find_repository_root(path: str) -> str | None:
    """Returns the top folder of the git repository that holds the path, or None if there is none.

    It does not run git, which a plain check does not need.
    """
    return next((folder for folder in path_and_parents(path) if os.path.lexists(f"{folder}/.git")), None)


class FolderSource(Source):
    """Gives the files on disk. `root` is the top of their git repository, whose LFS store resolves pointers."""

    def __init__(self, root: str | None) -> None:
        super().__init__()
        self.root = root
        self._lfs = LfsStore(None if root is None else Git(root))
        self._sequences_to_be_sent: Set[str] = frozenset()

    def _list_children(self, folder: str) -> Mapping[str, EntryKind]:
        try:
            with os.scandir(to_os_path(folder)) as entries:
                # Nearly every entry is a plain file, so that case is spared a function call.
                children = {
                    entry.name: "file" if entry.is_file(follow_symlinks=False) else _entry_kind(entry)
                    for entry in entries
                }
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            raise cannot_read(error) from None
        children.pop(".git", None)
        return children

    def listing(self, folder: str) -> Listing:
        return list_recursively(self._list_children, folder)

    def files_in(self, folder: str) -> Container[str]:
        return _LazyFileSet(self, folder)

    def link_target(self, path: str) -> str:
        try:
            return os.readlink(to_os_path(path)).replace(os.sep, "/").removeprefix("//?/")
        except OSError as error:
            raise cannot_read(error) from None

    def read_chunks(self, path: str, limit: int | None = None) -> Chunks:
        return self._lfs.resolve_chunks(
            path, read_file_chunks(path, limit), limit, will_be_sent=self._will_be_sent(path)
        )

    def read_head(self, path: str, count: int) -> FileHead:
        return self._lfs.resolve_head(path, read_file_head(path, count), count, will_be_sent=self._will_be_sent(path))

    def set_sequences_to_be_sent(self, folders: Set[str]) -> None:
        self._sequences_to_be_sent = folders

    def _will_be_sent(self, path: str) -> bool:
        """Returns whether the file is in a sequence that will be sent to FDA as it is on disk."""
        return bool(self._sequences_to_be_sent) and not self._sequences_to_be_sent.isdisjoint(path_and_parents(path))


class _LazyFileSet:
    """Says whether a relative path is a file below a folder, and lists only the folders on the way to it."""

    def __init__(self, source: Source, folder: str) -> None:
        self._source = source
        self._folder = folder

    def __contains__(self, relative_path: object) -> bool:
        *steps, name = str(relative_path).split("/")
        folder = self._folder
        for step in steps:
            if self._source.children_if_listable(folder).get(step) != "folder":
                return False
            folder += f"/{step}"
        return self._source.children_if_listable(folder).get(name) == "file"


def _entry_kind(entry: os.DirEntry[str]) -> EntryKind:
    """Returns whether a folder's entry is a file, a folder or a link. A Windows junction counts as a link."""
    if entry.is_symlink():
        return "link"
    if not entry.is_dir():
        return "file"
    if sys.platform == "win32" and entry.stat(follow_symlinks=False).st_reparse_tag == stat.IO_REPARSE_TAG_MOUNT_POINT:
        return "link"  # a junction
    return "folder"
