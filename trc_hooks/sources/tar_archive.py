"""Reads a plain tar file without unpacking it to disk."""

import tarfile

from trc_hooks.sources.archive_base import Archive, archive_error, normalize_member_name, not_a_file_error
from trc_hooks.sources.base import Chunks
from trc_hooks.sources.streams import Cursor, PlainCursor, SharedFile
from trc_hooks.sources.tar_headers import REGULAR_FILE_TYPES, TarEntry, read_entries
from trc_hooks.support.errors import Unavailable

_SPECIAL_FILE_DESCRIPTIONS = {
    tarfile.SYMTYPE: "a symbolic link",
    tarfile.CHRTYPE: "a device",
    tarfile.BLKTYPE: "a device",
    tarfile.FIFOTYPE: "a named pipe",
}


class TarArchive(Archive):
    """Reads a tar file that is not compressed."""

    suffixes: tuple[str, ...] = (".tar",)

    def __init__(self, path: str) -> None:
        """Opens the file and lists its members. Raises Unavailable or OSError if that fails."""
        super().__init__(path)
        self._data_offsets: dict[str, int] = {}  # where each member's data begins; hard links share an offset
        self._file = SharedFile(path)
        try:
            self._list_members()
            self._finish_listing(self._file.size)
        except BaseException:
            self.close()
            raise

    def _list_members(self) -> None:
        """Reads every header, and records each member."""
        cursor = PlainCursor(self._file)
        for entry in read_entries(cursor):
            self._add_entry(entry, cursor)

    def _add_entry(self, entry: TarEntry, cursor: Cursor) -> str:
        """Records an entry whose data begins at the cursor, and returns its normalized name.

        A hard link to an earlier member gets that member's data.
        """
        name = normalize_member_name(entry.name)
        target = normalize_member_name(entry.link_target)
        if entry.kind == tarfile.LNKTYPE and target in self.members:
            self._data_offsets[name] = self._data_offsets[target]
            self._add_member(name, self.members[target], self.refused.get(target))
        else:
            self._data_offsets[name] = cursor.position
            self._add_member(name, entry.size, _find_reason_to_refuse(entry))
        return name

    def _read_member(self, name: str, count: int) -> Chunks:
        return PlainCursor(self._file, self._data_offsets[name]).chunks(min(count, self.members[name]))

    def verify(self, name: str) -> None:
        """Raises Unavailable if the member is refused.

        It is not read: a tar member has no CRC of its own, and that of a gzip stream was checked during the listing.
        """
        self._require_readable(name)

    def close(self) -> None:
        self._file.close()


def _find_reason_to_refuse(entry: TarEntry) -> Unavailable | None:
    """Returns the error that says why a tar entry will not be read, or None if it is a regular file."""
    if entry.kind in REGULAR_FILE_TYPES:
        return None
    if entry.kind == tarfile.LNKTYPE:
        return not_a_file_error("a hard link to a file that is not")
    if entry.kind == tarfile.GNUTYPE_SPARSE:
        fix = "Make the archive again without --sparse. On a Mac, give tar the option --no-read-sparse."
        return Unavailable("archive", "is stored as a sparse file, which is not read", fix)
    if entry.kind in _SPECIAL_FILE_DESCRIPTIONS:
        return not_a_file_error(_SPECIAL_FILE_DESCRIPTIONS[entry.kind])
    return archive_error("is not an ordinary file in the archive")
