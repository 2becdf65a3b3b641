"""Files as they are on disk."""

import os
import sys
from collections.abc import Container, Mapping

from trc_hooks.sources.base import Chunks, Kind, Listing, Source, walk
from trc_hooks.sources.disk import file_chunks, file_head
from trc_hooks.sources.git import Git
from trc_hooks.sources.lfs import LfsStore
from trc_hooks.support.errors import Unavailable, cannot_read
from trc_hooks.support.paths import native, upward


def repository_of(path: str) -> str | None:
    """Found without running git, which a plain check does not need."""
    return next((folder for folder in upward(path) if os.path.lexists(f"{folder}/.git")), None)


class FolderSource(Source):
    def __init__(self, root: str | None) -> None:
        super().__init__()
        self.root = root
        self._lfs = LfsStore(None if root is None else Git(root))

    def _list(self, folder: str) -> Mapping[str, Kind]:
        try:
            with os.scandir(native(folder)) as entries:
                children = {e.name: "file" if e.is_file(follow_symlinks=False) else _kind(e) for e in entries}
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            raise cannot_read(error) from None
        children.pop(".git", None)
        return children

    def listing(self, folder: str) -> Listing:
        return walk(self._list, folder)

    def files_in(self, folder: str) -> Container[str]:
        return _Probed(self, folder)

    def link_target(self, path: str) -> str:
        try:
            return os.readlink(native(path)).replace(os.sep, "/").removeprefix("//?/")
        except OSError as error:
            raise cannot_read(error) from None

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        return self._lfs.see_through(path, file_chunks(path, limit), limit, as_sent=self._is_sent(path))

    def head(self, path: str, count: int) -> tuple[bytes, int]:
        return self._lfs.head_through(path, file_head(path, count), count, as_sent=self._is_sent(path))

    def _is_sent(self, path: str) -> bool:
        return bool(self.to_be_sent) and not self.to_be_sent.isdisjoint(upward(path))


class _Probed:
    """The files below a folder. Only the folders on the way to one that is asked about are listed."""

    def __init__(self, source: Source, folder: str) -> None:
        self._source = source
        self._folder = folder

    def __contains__(self, inner: object) -> bool:
        *steps, name = str(inner).split("/")
        folder = self._folder
        try:
            for step in steps:
                if self._source.children(folder).get(step) != "folder":
                    return False
                folder += f"/{step}"
            return self._source.children(folder).get(name) == "file"
        except Unavailable:
            return False


def _kind(entry: os.DirEntry[str]) -> Kind:
    if entry.is_symlink():
        return "link"
    if not entry.is_dir():
        return "file"
    if sys.platform == "win32":
        from stat import IO_REPARSE_TAG_MOUNT_POINT

        if entry.stat(follow_symlinks=False).st_reparse_tag == IO_REPARSE_TAG_MOUNT_POINT:
            return "link"  # a junction
    return "folder"
