"""The entries of a tar stream.

tarfile parses each header. Its own loop is not used, since it takes a damaged header for the end of the archive and
reads an extended header of any length.
"""

import tarfile
from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.sources.archive_base import LARGEST_LIST, fault, long_list
from trc_hooks.sources.base import CHUNK
from trc_hooks.sources.streams import Cursor
from trc_hooks.support.errors import Unavailable, past_limit

BLOCK = 512
FILES = (tarfile.REGTYPE, tarfile.AREGTYPE, tarfile.CONTTYPE)
_WITHOUT_DATA = (tarfile.LNKTYPE, tarfile.SYMTYPE, tarfile.CHRTYPE, tarfile.BLKTYPE, tarfile.DIRTYPE, tarfile.FIFOTYPE)
_NO_FILES = (tarfile.DIRTYPE, tarfile.XGLTYPE, b"D", b"V")  # D is an incremental backup's folder, and V a label
_LONG = {tarfile.GNUTYPE_LONGNAME: "path", tarfile.GNUTYPE_LONGLINK: "linkpath"}
_PAX = (tarfile.XHDTYPE, tarfile.SOLARIS_XHDTYPE)
_PAX_KEYS = (b"path", b"linkpath", b"size", b"GNU.sparse.name", b"GNU.sparse.size")
_LONGEST_EXTENSION = 8 << 20  # macOS puts a file's extended attributes there
_ENTRY_COST = 46  # as in a zip file's list, so that both hold as many names


class Entry(NamedTuple):
    name: str
    kind: bytes
    size: int
    target: str  # of a link


def header(block: bytes) -> tarfile.TarInfo | None:
    try:
        return tarfile.TarInfo.frombuf(block, "utf-8", "surrogateescape")
    except (tarfile.HeaderError, ValueError):
        return None


def entries(cursor: Cursor) -> Iterator[Entry]:
    """All but folders. At each, the cursor stands before its data, which may be read. Raises Unavailable."""
    extended: dict[str, str] = {}
    listed = 0
    while any(block := cursor.exactly(BLOCK)):
        info = header(block)
        if info is None or info.size < 0:
            raise fault("holds no tar archive") if cursor.position == BLOCK else _damaged()
        is_extension = info.type in _LONG or info.type in _PAX
        entry = Entry("", info.type, info.size, "") if is_extension else _entry(info, extended)
        listed += _ENTRY_COST + len(entry.name) + len(entry.target)
        if listed > LARGEST_LIST:
            raise long_list()
        cursor.expect(entry.size)
        end = cursor.position + entry.size + -entry.size % BLOCK
        if is_extension:
            extended |= _extension(cursor, entry)
        else:
            extended = {}
            if entry.kind not in _NO_FILES and not (entry.name.endswith("/") and not entry.size):
                yield entry
        if info.type == tarfile.GNUTYPE_SPARSE and block[482]:
            raise fault("holds a sparse file, which is not read")  # its map goes on in further blocks
        cursor.skip_to(end)
    # Reading to the very end also checks a gzip trailer.
    while rest := cursor.some(CHUNK):
        cursor.expect(0)
        if rest.count(0) != len(rest):
            raise fault("is damaged, or is several archives joined: data follows the mark that ends it")


def _damaged() -> Unavailable:
    return fault("is damaged: one of its tar headers cannot be read")


def _entry(info: tarfile.TarInfo, extended: dict[str, str]) -> Entry:
    size = extended.get("size", str(info.size))
    if not (size.isascii() and size.isdigit() and len(size) < 30):
        raise _damaged()
    is_sparse = "GNU.sparse.name" in extended or "GNU.sparse.size" in extended
    return Entry(
        extended.get("GNU.sparse.name") or extended.get("path") or info.name,
        tarfile.GNUTYPE_SPARSE if is_sparse else info.type,
        0 if info.type in _WITHOUT_DATA else int(size),
        extended.get("linkpath") or info.linkname,
    )


def _extension(cursor: Cursor, entry: Entry) -> dict[str, str]:
    """What a GNU or pax header says of the entry that follows."""
    if entry.size > _LONGEST_EXTENSION:
        raise past_limit(f"{_LONGEST_EXTENSION >> 20} MiB for one tar header")
    data = cursor.exactly(entry.size)
    if entry.kind in _LONG:
        return {_LONG[entry.kind]: _text(data)}
    found, start = {}, 0
    while start < len(data) and data[start]:  # each record is "LENGTH key=value\n"
        digits = data[start : start + 20].partition(b" ")[0]
        if not digits.isdigit() or not len(digits) + 3 < int(digits) <= len(data) - start:
            raise _damaged()
        key, _, value = data[start + len(digits) + 1 : start + int(digits) - 1].partition(b"=")
        if key in _PAX_KEYS and value:
            found[key.decode()] = _text(value)
        start += int(digits)
    return found


def _text(data: bytes) -> str:
    return data.partition(b"\0")[0].decode("utf-8", "surrogateescape")
