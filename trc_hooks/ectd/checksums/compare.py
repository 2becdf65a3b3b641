"""Comparing files with the checksums that a sequence states for them."""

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


def digest(data: bytes, version: EctdVersion) -> str:
    return hashlib.new(version.algorithm, data, usedforsecurity=False).hexdigest()


def compare(data: bytes, stated: str, version: EctdVersion, place: Place, name: str) -> Iterator[ChecksumMismatch]:
    actual, stated = digest(data, version), stated.strip().lower()
    if actual != stated:
        yield ChecksumMismatch(place, name, stated, actual, stated in converted_digests([data], version))


def converted_digests(chunks: Iterable[bytes], version: EctdVersion) -> set[str]:
    """Those of the file with Unix's line endings, and with Windows'."""
    unix, windows = (hashlib.new(version.algorithm, usedforsecurity=False) for _ in range(2))
    held = b""  # a CR whose LF may begin the next chunk
    for chunk in chain(filter(None, chunks), [b""]):
        data = held + chunk
        held = b"\r" * chunk.endswith(b"\r")
        plain = data.removesuffix(held).replace(b"\r\n", b"\n")
        unix.update(plain)
        windows.update(plain.replace(b"\n", b"\r\n"))
    return {unix.hexdigest(), windows.hexdigest()}


def compare_leaf(leaf: Leaf, data: bytes, version: EctdVersion) -> Iterator[ChecksumMismatch]:
    if leaf.checksum is not None:
        yield from compare(data, leaf.checksum, version, leaf.place, leaf.href)


def compare_backbone(locator: Locator, data: bytes, version: EctdVersion) -> Iterator[ChecksumMismatch]:
    place = Place(f"{locator.folder}/{version.checksum_file}", 1)
    try:
        stated = HEX_DIGEST.search(decode(locator.read(version.checksum_file, CHECKSUM_FILE_LIMIT)))
    except Unreadable as problem:
        yield ChecksumMismatch(place, version.backbone, "", digest(data, version), False, problem)
        return
    yield from compare(data, stated[0] if stated else "", version, place, version.backbone)
