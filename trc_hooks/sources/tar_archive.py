"""A plain tar file, read in place."""

import tarfile

from trc_hooks.sources.archive_base import Archive, fault, not_a_file, plain_name
from trc_hooks.sources.base import Chunks
from trc_hooks.sources.streams import Cursor, PlainCursor, SharedFile
from trc_hooks.sources.tar_headers import FILES, Entry, entries
from trc_hooks.support.errors import Unavailable

_KINDS = {
    tarfile.SYMTYPE: "a symbolic link",
    tarfile.CHRTYPE: "a device",
    tarfile.BLKTYPE: "a device",
    tarfile.FIFOTYPE: "a named pipe",
}


class TarArchive(Archive):
    def __init__(self, path: str) -> None:
        """Raises Unavailable or OSError."""
        super().__init__(path)
        self._starts: dict[str, int] = {}  # where each member's data begins; hard links share a start
        self._file = SharedFile(path)
        try:
            self._list()
            self._settle(self._file.size)
        except BaseException:
            self.close()
            raise

    def _list(self) -> None:
        cursor = PlainCursor(self._file)
        for entry in entries(cursor):
            self._enter(entry, cursor)

    def _enter(self, entry: Entry, cursor: Cursor) -> str:
        name, target = plain_name(entry.name), plain_name(entry.target)
        if entry.kind == tarfile.LNKTYPE and target in self.members:
            self._starts[name] = self._starts[target]
            self._add(name, self.members[target], self.refused.get(target))
        else:
            self._starts[name] = cursor.position
            self._add(name, entry.size, _refusal(entry))
        return name

    def _content(self, name: str, count: int) -> Chunks:
        return PlainCursor(self._file, self._starts[name]).chunks(min(count, self.members[name]))

    def verify(self, name: str) -> None:
        """A member has no CRC of its own. That of a gzip stream was checked while it was listed."""
        self._admit(name)

    def close(self) -> None:
        self._file.close()


def _refusal(entry: Entry) -> Unavailable | None:
    if entry.kind in FILES:
        return None
    if entry.kind == tarfile.LNKTYPE:
        return not_a_file("a hard link to a file that is not")
    if entry.kind == tarfile.GNUTYPE_SPARSE:
        fix = "Make the archive again without --sparse. On a Mac, give tar the option --no-read-sparse."
        return Unavailable("archive", "is stored as a sparse file, which is not read", fix)
    return not_a_file(_KINDS[entry.kind]) if entry.kind in _KINDS else fault("is not an ordinary file in the archive")
