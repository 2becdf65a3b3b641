"""Reads the entries of a tar stream from their headers.

tarfile parses each header. Its own loop is not used, since it takes a damaged header for the end of the archive and
reads an extended header of any length.
"""

import tarfile
from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.sources.archive_base import MAX_NAME_LIST_SIZE, archive_error, too_many_names_error
from trc_hooks.sources.base import CHUNK_SIZE
from trc_hooks.sources.streams import Cursor
from trc_hooks.support.errors import Unavailable, past_limit

BLOCK_SIZE = 512
REGULAR_FILE_TYPES = (tarfile.REGTYPE, tarfile.AREGTYPE, tarfile.CONTTYPE)
_TYPES_WITHOUT_DATA = (
    tarfile.LNKTYPE,
    tarfile.SYMTYPE,
    tarfile.CHRTYPE,
    tarfile.BLKTYPE,
    tarfile.DIRTYPE,
    tarfile.FIFOTYPE,
)
_SKIPPED_TYPES = (tarfile.DIRTYPE, tarfile.XGLTYPE, b"D", b"V")  # D is an incremental backup's folder, and V a label
_GNU_LONG_NAME_KEYS = {tarfile.GNUTYPE_LONGNAME: "path", tarfile.GNUTYPE_LONGLINK: "linkpath"}
_PAX_TYPES = (tarfile.XHDTYPE, tarfile.SOLARIS_XHDTYPE)
_PAX_KEYS = (b"path", b"linkpath", b"size", b"GNU.sparse.name", b"GNU.sparse.size")
_MAX_EXTENDED_HEADER_SIZE = 8 << 20  # macOS puts a file's extended attributes there
_SPARSE_CONTINUES_OFFSET = 482  # the flag in a GNU sparse header that says that more blocks follow
_ENTRY_COST = 46  # bytes, as in a zip file's list of names, so that both formats may hold as many


class TarEntry(NamedTuple):
    """What the headers say about one member of a tar file."""

    name: str
    kind: bytes  # one of tarfile's type constants
    size: int
    link_target: str


def parse_header(block: bytes) -> tarfile.TarInfo | None:
    """Returns the tar header in a 512-byte block, or None if the block is not a valid header."""
    try:
        return tarfile.TarInfo.frombuf(block, "utf-8", "surrogateescape")
    except (tarfile.HeaderError, ValueError):
        return None


def read_entries(cursor: Cursor) -> Iterator[TarEntry]:
    """Yields each entry of a tar stream other than folders, with the cursor at the start of that entry's data.

    The caller may read the data before it asks for the next entry. Raises Unavailable if the stream is damaged.
    """
    extended: dict[str, str] = {}
    name_list_size = 0
    while any(block := cursor.read_exactly(BLOCK_SIZE)):
        info = parse_header(block)
        if info is None or info.size < 0:
            raise archive_error("holds no tar archive") if cursor.position == BLOCK_SIZE else _damaged_header_error()
        is_extended_header = info.type in _GNU_LONG_NAME_KEYS or info.type in _PAX_TYPES
        entry = (
            TarEntry(name="", kind=info.type, size=info.size, link_target="")
            if is_extended_header
            else _make_entry(info, extended)
        )
        name_list_size += _ENTRY_COST + len(entry.name) + len(entry.link_target)
        if name_list_size > MAX_NAME_LIST_SIZE:
            raise too_many_names_error()
        cursor.require_remaining(entry.size)
        end = cursor.position + entry.size + -entry.size % BLOCK_SIZE  # the data is padded to whole blocks
        if is_extended_header:
            extended |= _read_extended_header(cursor, entry)
        else:
            extended = {}
            if entry.kind not in _SKIPPED_TYPES and not (entry.name.endswith("/") and not entry.size):
                yield entry
        if info.type == tarfile.GNUTYPE_SPARSE and block[_SPARSE_CONTINUES_OFFSET]:
            raise archive_error("holds a sparse file, which is not read")  # its map goes on in further blocks
        cursor.skip_to(end)
    # Reading to the very end also checks a gzip trailer.
    while rest := cursor.read_up_to(CHUNK_SIZE):
        cursor.require_remaining(0)
        if rest.count(0) != len(rest):
            raise archive_error("is damaged, or is several archives joined: data follows the mark that ends it")


def _damaged_header_error() -> Unavailable:
    return archive_error("is damaged: one of its tar headers cannot be read")


def _make_entry(info: tarfile.TarInfo, extended: dict[str, str]) -> TarEntry:
    """Returns the entry for a header, with the fields of any extended headers before it taking precedence."""
    size = extended.get("size", str(info.size))
    if not (size.isascii() and size.isdigit() and len(size) < 30):
        raise _damaged_header_error()
    is_sparse = "GNU.sparse.name" in extended or "GNU.sparse.size" in extended
    return TarEntry(
        name=extended.get("GNU.sparse.name") or extended.get("path") or info.name,
        kind=tarfile.GNUTYPE_SPARSE if is_sparse else info.type,
        size=0 if info.type in _TYPES_WITHOUT_DATA else int(size),
        link_target=extended.get("linkpath") or info.linkname,
    )


def _read_extended_header(cursor: Cursor, entry: TarEntry) -> dict[str, str]:
    """Reads a GNU or pax extended header, and returns the fields that it sets for the entry that follows."""
    if entry.size > _MAX_EXTENDED_HEADER_SIZE:
        raise past_limit(f"{_MAX_EXTENDED_HEADER_SIZE >> 20} MiB for one tar header")
    data = cursor.read_exactly(entry.size)
    if entry.kind in _GNU_LONG_NAME_KEYS:
        return {_GNU_LONG_NAME_KEYS[entry.kind]: _decode_name(data)}
    fields = {}
    start = 0
    while start < len(data) and data[start]:  # each record is "LENGTH key=value\n"
        digits = data[start : start + 20].partition(b" ")[0]
        if not digits.isdigit() or not len(digits) + 3 < int(digits) <= len(data) - start:
            raise _damaged_header_error()
        key, _, value = data[start + len(digits) + 1 : start + int(digits) - 1].partition(b"=")
        if key in _PAX_KEYS and value:
            fields[key.decode()] = _decode_name(value)
        start += int(digits)
    return fields


def _decode_name(data: bytes) -> str:
    """Returns the text of a header field up to its first NUL, keeping any bytes that are not UTF-8."""
    return data.partition(b"\0")[0].decode("utf-8", "surrogateescape")
