"""Gives a folder the interface of an archive, so that it can be mounted somewhere else."""

from trc_hooks.sources.archive_base import Archive
from trc_hooks.sources.base import Chunks
from trc_hooks.sources.disk import file_chunks, read_file_head
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.errors import Unavailable


class OutlyingFolder(Archive):
    """A sequence folder that lies outside its application, read like an archive so that it can be mounted there."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        listing = FolderSource(None).listing(path)
        for name in sorted(listing.files):
            try:
                self._add_member(name, read_file_head(f"{path}/{name}", 0).size, None)
            except Unavailable as problem:
                self._add_member(name, 0, problem)
        for name in sorted(listing.links):
            cause = "is a symbolic link, which is not followed in a sequence that lies outside its application"
            self._add_member(name, 0, Unavailable("link", cause, "Put the file itself in its place."))
        for name, reason in sorted(listing.closed.items()):
            self._add_member(name, 0, reason)

    def _read_member(self, name: str, count: int) -> Chunks:
        return file_chunks(f"{self.path}/{name}")

    def verify(self, name: str) -> None:
        """Raises Unavailable if the file is refused. It is not read, since a file on disk has no CRC."""
        self._require_readable(name)

    def close(self) -> None:
        """Does nothing, since no file stays open."""
