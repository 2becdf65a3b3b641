"""A zip file, read in place."""

import copy
import io
import os
import stat
import struct
import zipfile
import zlib
from contextlib import closing, suppress

from trc_hooks.sources.archive_base import LARGEST_LIST, Archive, explosive, fault, long_list, not_a_file, plain_name
from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.sources.deflate64 import inflated
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import native

_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_ENCRYPTED, _UTF8 = 1, 1 << 11  # flags
_DOS_FOLDER, _UNICODE_PATH = 0x10, 0x7075
_DEFLATE64, _AES = 9, 99
_OTHER_METHODS = {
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


class _Bounded(io.FileIO):
    """zipfile reads the whole directory at once, however long the file says that it is."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > LARGEST_LIST:
            raise long_list()
        return super().read(size)


class ZipArchive(Archive):
    def __init__(self, path: str) -> None:
        """Raises Unavailable or OSError."""
        super().__init__(path)
        self._entries: dict[str, zipfile.ZipInfo] = {}
        self._file = _Bounded(native(path))
        try:
            self._list()
        except BaseException:
            self.close()
            raise

    def _list(self) -> None:
        try:
            self._zip = zipfile.ZipFile(self._file)
        except _DAMAGE:
            raise fault("is not a zip or tar file, or is damaged or cut short") from None
        for info in self._zip.infolist():
            spelt = _name(info).partition("\0")[0].replace("\\", "/")
            is_marked = stat.S_ISDIR(info.external_attr >> 16) or info.external_attr & _DOS_FOLDER
            if not (spelt.endswith("/") or (is_marked and not info.file_size)):
                name = plain_name(spelt)
                self._entries[name] = info
                self._add(name, info.file_size, _refusal(info))
        self._settle(os.fstat(self._file.fileno()).st_size)

    def _content(self, name: str, count: int) -> Chunks:
        info, size = self._entries[name], 0
        try:
            with closing(
                self._deflate64(info) if info.compress_type == _DEFLATE64 else self._usual(info, count)
            ) as got:
                for chunk in got:
                    size += len(chunk)
                    if size > info.file_size:
                        break
                    yield chunk
        except _DAMAGE:
            size = -1
        if size != info.file_size:
            raise fault("is damaged in the archive")

    def _usual(self, info: zipfile.ZipInfo, count: int) -> Chunks:
        with self._zip.open(info) as member:
            while chunk := member.read(min(CHUNK, count or 1)):
                yield chunk

    def _deflate64(self, info: zipfile.ZipInfo) -> Chunks:
        # Told that the member is stored and has no CRC, zipfile checks its header and gives the packed bytes.
        stored, crc = copy.copy(info), 0
        stored.compress_type, stored.file_size = zipfile.ZIP_STORED, info.compress_size
        del stored.CRC
        with closing(self._usual(stored, 1 << 16)) as packed:
            for chunk in inflated(packed):
                crc = zlib.crc32(chunk, crc)
                yield chunk
        if crc != info.CRC:
            raise zipfile.BadZipFile

    def close(self) -> None:
        self._file.close()


def _name(info: zipfile.ZipInfo) -> str:
    """As unzip reads it: macOS and Info-ZIP write UTF-8 without saying so, and others add it in an extra field."""
    if info.flag_bits & _UTF8:
        return info.orig_filename
    raw, extra = info.orig_filename.encode("cp437"), info.extra
    while len(extra) >= 4:
        kind, length = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + length], extra[4 + length :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BL", 1, zlib.crc32(raw)):
            raw = field[5:] or raw
            break
    with suppress(UnicodeDecodeError):
        return raw.decode()
    return info.orig_filename


def _refusal(info: zipfile.ZipInfo) -> Unavailable | None:
    if info.compress_type == _AES:
        return fault("is encrypted with AES")
    if info.flag_bits & _ENCRYPTED:
        return fault("is encrypted")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64):
        method = _OTHER_METHODS.get(info.compress_type, f"method {info.compress_type}")
        return fault(f"is compressed with {method}, but only Deflate and Deflate64 are read")
    if stat.S_ISLNK(info.external_attr >> 16):
        return not_a_file("a symbolic link")
    return explosive(info.file_size, info.compress_size)
