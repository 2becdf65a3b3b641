"""Reads a zip file without unpacking it to disk."""

import copy
import io
import os
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import closing, suppress

from trc_hooks.sources.archive_base import (
    MAX_NAME_LIST_SIZE,
    Archive,
    archive_error,
    find_compression_bomb,
    normalize_member_name,
    not_a_file_error,
    too_many_names_error,
)
from trc_hooks.sources.base import CHUNK_SIZE, Chunks
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import to_os_path

_READ_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)
_ENCRYPTED_FLAG = 1
_UTF8_FLAG = 1 << 11
_DOS_FOLDER_ATTRIBUTE = 0x10
_UNICODE_PATH_FIELD = 0x7075
_DEFLATE64_METHOD = 9  # Windows Explorer uses it for large zip files
_AES_METHOD = 99
# inflate64 takes no limit on its output, and a byte can grow 29,000 times. So it is fed in small steps.
_INFLATE64_STEP = 512
_UNSUPPORTED_METHODS = {
    1: "Shrink",
    **dict.fromkeys((2, 3, 4, 5), "Reduce"),
    6: "Implode",
    12: "bzip2",
    14: "LZMA",
    **dict.fromkeys((20, 93), "zstd"),
    95: "xz",
    96: "WinZip's JPEG method",
    97: "WavPack",
    98: "PPMd",
}


class _BoundedFile(io.FileIO):
    """A file that refuses a huge read, since zipfile reads a zip's whole list of names at once, however long."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > MAX_NAME_LIST_SIZE:
            raise too_many_names_error()
        return super().read(size)


class ZipArchive(Archive):
    """Reads a zip file."""

    suffixes = (".zip",)

    def __init__(self, path: str) -> None:
        """Opens the file and lists its members. Raises Unavailable or OSError if that fails."""
        super().__init__(path)
        self._entries: dict[str, zipfile.ZipInfo] = {}
        self._file = _BoundedFile(to_os_path(path))
        try:
            self._list_members()
        except BaseException:
            self.close()
            raise

    def _list_members(self) -> None:
        """Reads the zip file's list of names, and records each member that is not a folder."""
        try:
            self._zip = zipfile.ZipFile(self._file)
        except _READ_ERRORS:
            raise archive_error("is not a zip or tar file, or is damaged or cut short") from None
        for info in self._zip.infolist():
            stated_name = _decode_member_name(info).partition("\0")[0].replace("\\", "/")
            is_marked_as_folder = stat.S_ISDIR(info.external_attr >> 16) or info.external_attr & _DOS_FOLDER_ATTRIBUTE
            if not (stated_name.endswith("/") or (is_marked_as_folder and not info.file_size)):
                name = normalize_member_name(stated_name)
                self._entries[name] = info
                self._add_member(name, info.file_size, _find_reason_to_refuse(info))
        self._finish_listing(os.fstat(self._file.fileno()).st_size)

    def _read_member(self, name: str, count: int) -> Chunks:
        info = self._entries[name]
        chunks = (
            self._read_deflate64(info)
            if info.compress_type == _DEFLATE64_METHOD
            else self._read_with_zipfile(info, count)
        )
        size = 0
        try:
            with closing(chunks):
                for chunk in chunks:
                    size += len(chunk)
                    if size > info.file_size:
                        break
                    yield chunk
        except _READ_ERRORS:
            size = -1
        if size != info.file_size:
            raise archive_error("is damaged in the archive")

    def _read_with_zipfile(self, info: zipfile.ZipInfo, chunk_size: int) -> Chunks:
        """Yields a whole member as Python's zipfile unpacks it, in chunks of at most `chunk_size` bytes."""
        with self._zip.open(info) as member:
            while chunk := member.read(min(CHUNK_SIZE, chunk_size or 1)):
                yield chunk

    def _read_deflate64(self, info: zipfile.ZipInfo) -> Chunks:
        """Yields a member that is compressed with Deflate64, which zipfile cannot unpack, and checks its CRC."""
        # Told that the member is stored and has no CRC, zipfile checks its header and gives the packed bytes.
        stored = copy.copy(info)
        stored.compress_type = zipfile.ZIP_STORED
        stored.file_size = info.compress_size
        del stored.CRC
        crc = 0
        with closing(self._read_with_zipfile(stored, 1 << 16)) as packed:
            for chunk in _inflate64(packed):
                crc = zlib.crc32(chunk, crc)
                yield chunk
        if crc != info.CRC:
            raise zipfile.BadZipFile

    def close(self) -> None:
        self._file.close()


def _inflate64(packed: Iterable[bytes]) -> Chunks:
    """Unpacks Deflate64 data in bounded memory, and yields it in chunks. Raises ValueError if it is damaged."""
    try:
        from inflate64 import Inflater  # seldom needed, and not available for every Python
    except ImportError:
        cause = "is compressed with Deflate64, and the library that reads that method is not available for this Python"
        fix = "Pack the sequence as a .tar.gz file instead, or unpack the zip file and check the folder."
        raise Unavailable("archive", cause, fix) from None

    inflater = Inflater()
    # inflate64 1.0 never lets go of its input, which would keep the whole member in memory. So one buffer is reused.
    input_buffer = bytearray(_INFLATE64_STEP)
    unpacked = bytearray()
    for block in packed:
        for start in range(0, len(block), _INFLATE64_STEP):
            piece = block[start : start + _INFLATE64_STEP]
            if len(piece) == _INFLATE64_STEP:
                input_buffer[:] = piece
                unpacked += inflater.inflate(input_buffer)
            else:
                unpacked += inflater.inflate(piece)
            while len(unpacked) >= CHUNK_SIZE:
                yield bytes(unpacked[:CHUNK_SIZE])
                del unpacked[:CHUNK_SIZE]
    if unpacked:
        yield bytes(unpacked)


def _decode_member_name(info: zipfile.ZipInfo) -> str:
    """Returns a member's name as unzip would read it.

    macOS and Info-ZIP write UTF-8 without setting the flag for it, and other tools add it in an extra field.
    """
    if info.flag_bits & _UTF8_FLAG:
        return info.orig_filename
    raw = info.orig_filename.encode("cp437")
    extra = info.extra
    while len(extra) >= 4:
        kind, length = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + length], extra[4 + length :]
        if kind == _UNICODE_PATH_FIELD and field[:5] == struct.pack("<BL", 1, zlib.crc32(raw)):
            raw = field[5:] or raw
            break
    with suppress(UnicodeDecodeError):
        return raw.decode()
    return info.orig_filename


def _find_reason_to_refuse(info: zipfile.ZipInfo) -> Unavailable | None:
    """Returns the error that says why a zip member will not be read, such as encryption, or None if it will be."""
    if info.compress_type == _AES_METHOD:
        return archive_error("is encrypted with AES")
    if info.flag_bits & _ENCRYPTED_FLAG:
        return archive_error("is encrypted")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64_METHOD):
        method = _UNSUPPORTED_METHODS.get(info.compress_type, f"method {info.compress_type}")
        return archive_error(f"is compressed with {method}, but only Deflate and Deflate64 are read")
    if stat.S_ISLNK(info.external_attr >> 16):
        return not_a_file_error("a symbolic link")
    return find_compression_bomb(info.file_size, info.compress_size)
