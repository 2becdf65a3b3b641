"""Reads a tar file in a gzip stream, which has no index.

One pass lists it, checks its CRC, hashes its files if asked, and caches in memory what a check is likely to read.
Anything else is unpacked again from the nearest checkpoint.
"""

import hashlib
import zlib
from concurrent.futures import Future, ThreadPoolExecutor

from trc_hooks.sources.archive_base import find_compression_bomb
from trc_hooks.sources.base import CHUNK_SIZE, POINTER_SIZE_LIMIT, USUAL_HEAD_SIZE, Chunks
from trc_hooks.sources.lfs import parse_pointer
from trc_hooks.sources.streams import Checkpoints, GzipCursor
from trc_hooks.sources.tar_archive import TarArchive
from trc_hooks.sources.tar_headers import REGULAR_FILE_TYPES, read_entries
from trc_hooks.support.file_names import CHECKSUM_FILES, DATASET_SUFFIXES, JSON_SUFFIXES, dataset_file_names

_ALGORITHMS = ("md5", "sha256")  # both, since the backbone, which says which one is needed, may come last
_CACHE_SIZE = 32 << 20  # compressed
_MAX_CACHED_FILE_SIZE = 4 << 20
_SUFFIXES_READ_WHOLE = (".xml", ".dtd", *(f"/{name}" for name in (*dataset_file_names("ts"), *CHECKSUM_FILES)))
_SUFFIXES_READ_IN_PART = (*DATASET_SUFFIXES, *JSON_SUFFIXES)
_MIN_CHUNK_FOR_A_THREAD = 1 << 17


class TarGzArchive(TarArchive):
    """Reads a tar file in a gzip stream."""

    suffixes = (".tar.gz", ".tgz")

    def __init__(self, path: str, *, will_hash_files: bool) -> None:
        self._will_hash_files = will_hash_files
        # These three are keyed by the offset of a member's data, which hard links share.
        self._cache: dict[int, tuple[int, bytes]] = {}  # how many bytes are cached, and those bytes compressed
        self._digests: dict[int, tuple[bytes, ...]] = {}
        self._pointers: set[int] = set()
        self._cache_room = _CACHE_SIZE
        super().__init__(path)

    def _list_members(self) -> None:
        """Unpacks the whole stream once, recording and scanning each member."""
        cursor = GzipCursor(self._file)
        self._checkpoints = Checkpoints(self._file)
        with ThreadPoolExecutor(len(_ALGORITHMS)) as pool:
            for entry in read_entries(cursor):
                name = self._add_entry(entry, cursor)
                packed_start = cursor.packed_position
                if entry.kind in REGULAR_FILE_TYPES:
                    self._scan_member(cursor, entry.size, self._count_bytes_to_cache(name, entry.size), pool)
                    if problem := find_compression_bomb(entry.size, cursor.packed_position - packed_start):
                        self.refused.setdefault(name, problem)

    def _count_bytes_to_cache(self, name: str, size: int) -> int:
        """Returns how many of a member's first bytes a check is likely to read: all, a dataset's header, or none."""
        name = f"/{name.lower()}"
        may_be_a_form = (
            self._will_hash_files and "/m1/" in name and name.endswith(".pdf") and size <= self._cache_room // 16
        )
        if size <= _MAX_CACHED_FILE_SIZE and (may_be_a_form or name.endswith(_SUFFIXES_READ_WHOLE)):
            return size
        return USUAL_HEAD_SIZE if self._will_hash_files and name.endswith(_SUFFIXES_READ_IN_PART) else 0

    def _scan_member(self, cursor: GzipCursor, size: int, bytes_to_cache: int, pool: ThreadPoolExecutor) -> None:
        """Reads the `size` bytes of the member at the cursor, and keeps what later reads will need.

        That is its first `bytes_to_cache` bytes, its digests if files are hashed, whether it is a Git LFS pointer,
        and any checkpoints that fall within it.
        """
        start = cursor.position
        head = b""
        hashes = [hashlib.new(name, usedforsecurity=False) for name in _ALGORITHMS] if self._will_hash_files else []
        running: list[Future[None]] = []
        for chunk in cursor.chunks(size):
            head += chunk[: max(bytes_to_cache, POINTER_SIZE_LIMIT) - len(head)]
            self._checkpoints.save_if_due(cursor)
            # One chunk is hashed while the next is unpacked.
            while running:
                running.pop().result()
            for hasher in hashes:
                if len(chunk) < _MIN_CHUNK_FOR_A_THREAD:
                    hasher.update(chunk)
                else:
                    running.append(pool.submit(hasher.update, chunk))
        while running:
            running.pop().result()
        if hashes:
            self._digests[start] = tuple(hasher.digest() for hasher in hashes)
        if parse_pointer(head):
            self._pointers.add(start)
        if bytes_to_cache and self._cache_room > 0:
            compressed = zlib.compress(head, 1)
            self._cache[start] = len(head), compressed
            self._cache_room -= len(compressed)

    def _read_member(self, name: str, count: int) -> Chunks:
        start = self._data_offsets[name]
        count = min(count, self.members[name])
        cached_length, compressed = self._cache.get(start, (0, b""))
        if count > cached_length:
            yield from self._checkpoints.chunks(start, count)
        elif count:
            data = zlib.decompress(compressed)
            yield from (data[offset : offset + CHUNK_SIZE] for offset in range(0, count, CHUNK_SIZE))

    def is_lfs_pointer(self, name: str) -> bool:
        return name not in self.refused and self._data_offsets[name] in self._pointers

    def known_digest(self, name: str, algorithm: str) -> str | None:
        self._require_readable(name)
        digests = self._digests.get(self._data_offsets[name])
        return digests[_ALGORITHMS.index(algorithm)].hex() if digests and algorithm in _ALGORITHMS else None

    def stream_offset(self, name: str) -> int:
        return self._data_offsets[name]
