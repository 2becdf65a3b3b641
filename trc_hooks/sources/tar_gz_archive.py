"""A tar file in a gzip stream, which has no index.

One pass lists it, checks its CRC, hashes it if asked, and keeps in memory what a check is likely to read. Anything
else is unpacked again from the nearest checkpoint.
"""

import hashlib
import zlib
from concurrent.futures import Future, ThreadPoolExecutor

from trc_hooks.sources.archive_base import explosive
from trc_hooks.sources.base import CHUNK, USUAL_HEAD, Chunks
from trc_hooks.sources.lfs import POINTER_LIMIT, parse_pointer
from trc_hooks.sources.streams import Checkpoints, GzipCursor
from trc_hooks.sources.tar_archive import TarArchive
from trc_hooks.sources.tar_headers import FILES, entries
from trc_hooks.support.file_names import CHECKSUM_FILES, DATASET_SUFFIXES, JSON_SUFFIXES, dataset_file_names

_ALGORITHMS = ("md5", "sha256")  # both, since the backbone that tells which may come last
_MOST_KEPT, _LARGEST_KEPT = 32 << 20, 4 << 20
_READ_WHOLE = (".xml", ".dtd", *(f"/{name}" for name in (*dataset_file_names("ts"), *CHECKSUM_FILES)))
_READ_IN_PART = (*DATASET_SUFFIXES, *JSON_SUFFIXES)
_WORTH_A_THREAD = 1 << 17


class TarGzArchive(TarArchive):
    def __init__(self, path: str, *, thorough: bool) -> None:
        self._thorough = thorough
        # Each by the start of a member's data.
        self._kept: dict[int, tuple[int, bytes]] = {}  # so many of its first bytes, compressed
        self._digests: dict[int, tuple[bytes, ...]] = {}
        self._pointers: set[int] = set()
        self._room = _MOST_KEPT
        super().__init__(path)

    def _list(self) -> None:
        cursor, self._checkpoints = GzipCursor(self._file), Checkpoints(self._file)
        with ThreadPoolExecutor(len(_ALGORITHMS)) as pool:
            for entry in entries(cursor):
                name, packed_start = self._enter(entry, cursor), cursor.packed_position
                if entry.kind in FILES:
                    self._pass_over(cursor, entry.size, self._wanted(name, entry.size), pool)
                    if problem := explosive(entry.size, cursor.packed_position - packed_start):
                        self.refused.setdefault(name, problem)

    def _wanted(self, name: str, size: int) -> int:
        """How many of its first bytes to keep."""
        name = f"/{name.lower()}"
        may_be_a_form = self._thorough and "/m1/" in name and name.endswith(".pdf") and size <= self._room // 16
        if size <= _LARGEST_KEPT and (may_be_a_form or name.endswith(_READ_WHOLE)):
            return size
        return USUAL_HEAD if self._thorough and name.endswith(_READ_IN_PART) else 0

    def _pass_over(self, cursor: GzipCursor, size: int, wanted: int, pool: ThreadPoolExecutor) -> None:
        start, head = cursor.position, b""
        hashes = [hashlib.new(each, usedforsecurity=False) for each in _ALGORITHMS if self._thorough]
        running: list[Future[None]] = []
        for chunk in cursor.chunks(size):
            head += chunk[: max(wanted, POINTER_LIMIT) - len(head)]
            self._checkpoints.offer(cursor)
            # One chunk is hashed while the next is unpacked.
            while running:
                running.pop().result()
            for each in hashes:
                if len(chunk) < _WORTH_A_THREAD:
                    each.update(chunk)
                else:
                    running.append(pool.submit(each.update, chunk))
        while running:
            running.pop().result()
        if hashes:
            self._digests[start] = tuple(each.digest() for each in hashes)
        if parse_pointer(head):
            self._pointers.add(start)
        if wanted and self._room > 0:
            self._kept[start] = len(head), zlib.compress(head, 1)
            self._room -= len(self._kept[start][1])

    def _content(self, name: str, count: int) -> Chunks:
        start, count = self._starts[name], min(count, self.members[name])
        length, packed = self._kept.get(start, (0, b""))
        if count > length:
            yield from self._checkpoints.chunks(start, count)
        elif count:
            data = zlib.decompress(packed)
            yield from (data[offset : offset + CHUNK] for offset in range(0, count, CHUNK))

    def is_pointer(self, name: str) -> bool:
        return name not in self.refused and self._starts[name] in self._pointers

    def digest(self, name: str, algorithm: str) -> str | None:
        self._admit(name)
        digests = self._digests.get(self._starts[name])
        return digests[_ALGORITHMS.index(algorithm)].hex() if digests and algorithm in _ALGORITHMS else None

    def position(self, name: str) -> int:
        return self._starts[name]
