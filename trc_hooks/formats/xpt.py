"""SAS XPORT version 5, through the `xport` package: mends what trips it, and names what is not XPORT."""

import io
import math
import struct
from collections.abc import Iterator
from typing import NamedTuple

import xport

from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import decode_narrow, wide_encoding

RECORD = 80
_LIBRARY = b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!"
_MEMBER = b"HEADER RECORD*******MEMBER  HEADER RECORD!!!!!!!"
_FIRST_VARIABLE = 8 * RECORD
_PADDING = b" \0"
_STAMP = b"01JAN00:00:00:00"
# Writers put all sorts of things in the version and date fields, which xport insists on parsing.
_HEADER_PATCHES = {48: b"0" * 30 + b"  ", 104: b"9.4     ", 144: _STAMP * 2, 424: b"9.4     ", 464: _STAMP * 2}
_SIGNATURES = (
    (b"HEADER RECORD*******LIBV8", "is SAS XPORT version 8"),
    (b"**COMPRESSED**", "is a SAS CPORT file"),
    (b"LIB CONTROL", "is a SAS CPORT file"),
    (bytes(12) + b"\xc2\xea\x81\x60", "is a sas7bdat file"),
    (b"PK\x03\x04", "is a zip file or an Excel workbook"),
    (b"\x1f\x8b", "is a gzip file"),
    (b"%PDF", "is a PDF"),
)


class Column(NamedTuple):
    start: int
    end: int
    numeric: bool


class Dataset(NamedTuple):
    columns: dict[str, Column]  # by name in upper case
    body: memoryview
    width: int

    def rows(self) -> Iterator[bytes]:
        """Rows of nothing but padding are left out."""
        for (row,) in struct.iter_unpack(f"{self.width}s", self.body):
            if row.strip(_PADDING):
                yield row


def cell(row: bytes, column: Column | None) -> str:
    if column is None:
        return ""
    raw = row[column.start : column.end]
    if not column.numeric:
        return decode_narrow(raw.strip(_PADDING)).strip()
    try:
        value: float = xport.ibm_to_ieee(raw)
    except ValueError:
        return ""
    return "" if math.isnan(value) else f"{value:.15g}"


def not_xport(what: str) -> Malformed:
    return Malformed(
        "not-xport",
        f"{what}; SAS XPORT version 5 is due",
        "Export it again: in SAS with the XPORT libname engine, in R with haven::write_xpt(version = 5).",
    )


def read_dataset(data: bytes) -> Dataset:
    """The file's first member. Raises Malformed."""
    if not data.startswith(_LIBRARY):
        raise not_xport(_what_else(data))
    if len(data) % RECORD or len(data) <= _FIRST_VARIABLE:
        raise not_xport("is truncated, or was altered as if it were text")
    header = bytearray(data[: 1 << 21])  # enough for XPORT's 9,999 variables
    header[:_FIRST_VARIABLE] = header[:_FIRST_VARIABLE].replace(b"\0", b" ")
    for offset, patch in _HEADER_PATCHES.items():
        header[offset : offset + len(patch)] = patch
    stream = io.BytesIO(header)
    try:
        variables = xport.Reader(stream)._variables
    except (ValueError, TypeError, AssertionError, NotImplementedError, struct.error):
        raise not_xport("is truncated or has a damaged header") from None
    columns: dict[str, Column] = {}
    width = 0
    for variable in variables:
        if variable.size == 0:
            cause = f"gives the variable {variable.name.strip()} the length 0, which XPORT version 5 does not allow"
            fix = "Give each variable a length of at least 1, also one that is always blank, and export it again."
            raise Malformed("not-xport", cause, fix)
        if variable.size < 0:
            raise not_xport("has a damaged header")
        columns.setdefault(variable.name.strip(" \0").upper(), Column(width, width + variable.size, variable.numeric))
        width += variable.size
    if not width:
        raise not_xport("is empty: it has no variables")
    start, end = stream.tell(), _end_of_member(data, stream.tell())
    whole = end - (end - start) % width
    if data[whole:end].strip(_PADDING) or end - whole >= RECORD:
        raise not_xport("is truncated in the middle of a row")
    return Dataset(columns, memoryview(data)[start:whole], width)


def _end_of_member(data: bytes, start: int) -> int:
    position = data.find(_MEMBER, start)
    while position >= 0 and position % RECORD:
        position = data.find(_MEMBER, position + 1)
    return len(data) if position < 0 else position


def _what_else(data: bytes) -> str:
    if not data:
        return "is empty"
    if _LIBRARY.startswith(data):
        return "is truncated"
    for signature, what in _SIGNATURES:
        if data.startswith(signature):
            return what
    head = data[:1024]
    if head.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{"):
        return "is JSON text"
    is_text = wide_encoding(head) or all(byte >= 32 or byte in b"\t\r\n" for byte in head)
    return "is CSV or other text" if is_text else "is in an unknown format"
