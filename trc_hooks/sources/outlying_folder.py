"""A folder read as an archive is, so that it can be shown in another place than where it lies."""

from trc_hooks.sources.archive_base import Archive
from trc_hooks.sources.base import Chunks
from trc_hooks.sources.disk import file_chunks, file_head
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.errors import Unavailable


class OutlyingFolder(Archive):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        listing = FolderSource(None).listing(path)
        for name in sorted(listing.files):
            try:
                self._add(name, file_head(f"{path}/{name}", 0)[1], None)
            except Unavailable as problem:
                self._add(name, 0, problem)
        for name in sorted(listing.links):
            cause = "is a symbolic link, which is not followed in a sequence that lies outside its application"
            self._add(name, 0, Unavailable("link", cause, "Put the file itself in its place."))
        for name, why in sorted(listing.closed.items()):
            self._add(name, 0, why)

    def _content(self, name: str, count: int) -> Chunks:
        return file_chunks(f"{self.path}/{name}")

    def verify(self, name: str) -> None:
        """A file on disk has no CRC."""
        self._admit(name)

    def close(self) -> None:
        """No file stays open."""
