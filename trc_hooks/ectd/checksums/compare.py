"""Compares files with the checksums that a sequence states for them."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from trc_hooks.ectd.model import ChecksumMismatch, Leaf
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place
from trc_hooks.support.text import decode

CHECKSUM_FILE_LIMIT = 1 << 20
HEX_DIGEST = re.compile("[0-9A-Fa-f]{32,}")


def compute_checksum(data: bytes, version: EctdVersion) -> str:
    """Returns the checksum of the data in hexadecimal, by the algorithm that this eCTD version uses."""
    return hashlib.new(version.algorithm, data, usedforsecurity=False).hexdigest()


def _compare(data: bytes, stated: str, version: EctdVersion, place: Place, name: str) -> Iterator[ChecksumMismatch]:
    """Yields one mismatch if the data does not have the `stated` checksum, and nothing if it does."""
    actual, stated = compute_checksum(data, version), stated.strip().lower()
    if actual != stated:
        yield ChecksumMismatch(
            place,
            name,
            stated,
            actual,
            is_due_to_line_endings=stated in checksums_with_other_line_endings([data], version),
        )


def checksums_with_other_line_endings(chunks: Iterable[bytes], version: EctdVersion) -> set[str]:
    """Returns the checksums that a file would have with Unix line endings and with Windows line endings."""
    unix, windows = (hashlib.new(version.algorithm, usedforsecurity=False) for _ in range(2))
    pending_cr = b""  # a CR whose LF may begin the next chunk
    for chunk in chain(filter(None, chunks), [b""]):
        data = pending_cr + chunk
        pending_cr = b"\r" if chunk.endswith(b"\r") else b""
        with_lf = data.removesuffix(pending_cr).replace(b"\r\n", b"\n")
        unix.update(with_lf)
        windows.update(with_lf.replace(b"\n", b"\r\n"))
    return {unix.hexdigest(), windows.hexdigest()}


def compare_leaf_checksum(leaf: Leaf, data: bytes, version: EctdVersion) -> Iterator[ChecksumMismatch]:
    """Yields one mismatch if the leaf states a checksum and `data`, its file's content, does not have it."""
    if leaf.checksum is not None:
        yield from _compare(data, leaf.checksum, version, leaf.place, leaf.href)


def compare_backbone_checksum(locator: Locator, data: bytes, version: EctdVersion) -> Iterator[ChecksumMismatch]:
    """Yields one mismatch if index-md5.txt or sha256.txt is unreadable, or does not match the backbone's `data`."""
    place = Place(f"{locator.folder}/{version.checksum_file}", 1)
    try:
        stated = HEX_DIGEST.search(decode(locator.read_fixed_file(version.checksum_file, CHECKSUM_FILE_LIMIT)))
    except Unreadable as problem:
        yield ChecksumMismatch(
            place,
            version.backbone_name,
            stated="",
            actual=compute_checksum(data, version),
            is_due_to_line_endings=False,
            checksum_file_failure=problem,
        )
        return
    yield from _compare(data, stated[0] if stated else "", version, place, version.backbone_name)
