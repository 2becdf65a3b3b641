"""Comparing files with the checksums that a sequence states for them."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator

from trc_hooks.ectd.dialects import Dialect
from trc_hooks.ectd.locate import Locator
from trc_hooks.ectd.model import Leaf, Mismatch
from trc_hooks.errors import Unreadable
from trc_hooks.findings import Place
from trc_hooks.text import decode

CHECKSUM_FILE_LIMIT = 1 << 20
HEX_DIGEST = re.compile("[0-9A-Fa-f]{32,}")


def digest(data: bytes, dialect: Dialect) -> str:
    return hashlib.new(dialect.algorithm, data, usedforsecurity=False).hexdigest()


def compare(data: bytes, stated: str, dialect: Dialect, place: Place, name: str) -> Iterator[Mismatch]:
    actual, stated = digest(data, dialect), stated.strip().lower()
    if actual != stated:
        unix = data.replace(b"\r\n", b"\n")
        converted = stated in (digest(unix, dialect), digest(unix.replace(b"\n", b"\r\n"), dialect))
        yield Mismatch(place, name, stated, actual, converted)


def compare_leaf(leaf: Leaf, data: bytes, dialect: Dialect) -> Iterator[Mismatch]:
    if leaf.checksum is not None:
        yield from compare(data, leaf.checksum, dialect, leaf.place, leaf.href)


def compare_backbone(locator: Locator, data: bytes, dialect: Dialect) -> Iterator[Mismatch]:
    place = Place(f"{locator.folder}/{dialect.checksum_file}", 1)
    try:
        stated = HEX_DIGEST.search(decode(locator.read(dialect.checksum_file, CHECKSUM_FILE_LIMIT)))
    except Unreadable:
        stated = None
    yield from compare(data, stated[0] if stated else "", dialect, place, dialect.backbone)
