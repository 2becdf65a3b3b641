"""Reads the headers of SAS XPORT version 5, and names what is not that. `xpt_rows` reads the rows.

Versions and dates are skipped: writers put anything there.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import decode_narrow, wide_encoding

RECORD = 80
_LIBRARY = b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!"
_MEMBER = b"HEADER RECORD*******MEMBER  HEADER RECORD!!!!!!!"
_VARIABLES = b"HEADER RECORD*******NAMESTR HEADER RECORD!!!!!!!"
_ROWS = b"HEADER RECORD*******OBS     HEADER RECORD!!!!!!!"
_FIRST_VARIABLE = 8 * RECORD
_DESCRIPTOR = struct.Struct(">h2xh2x8s40s")  # type, length, name and label
_NUMERIC, _TEXT = 1, 2
_PADDING = b" \0"
_CUT = "is truncated, or was altered as if it were text"
_DAMAGED = "is truncated or has a damaged header"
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
    name: str
    label: str
    start: int
    end: int
    numeric: bool


class Header(NamedTuple):
    """Of a file's first dataset."""

    name: str
    label: str
    columns: dict[str, Column]  # by name in upper case
    width: int  # of a row
    length: int  # where the rows begin
    repeated: tuple[str, ...]  # names that a second variable has too


class Dataset(NamedTuple):
    columns: dict[str, Column]
    body: memoryview
    width: int

    def rows(self) -> Iterator[bytes]:
        """Rows of nothing but padding are left out: xport would take one for the end of the file."""
        for (row,) in struct.iter_unpack(f"{self.width}s", self.body):
            if row.strip(_PADDING):
                yield row


def cell_text(raw: bytes) -> str:
    return decode_narrow(raw.strip(_PADDING)).strip()


def _name(raw: bytes) -> str:
    """Writers in C leave whatever was in memory after the NUL that ends a name or label."""
    return cell_text(raw.partition(b"\0")[0])


def not_xport(what: str) -> Malformed:
    return Malformed(
        "not-xport",
        f"{what}; SAS XPORT version 5 is due",
        "Export it again: in SAS with the XPORT libname engine, in R with haven::write_xpt(version = 5).",
    )


def head_needed(start: bytes) -> int:
    """Enough bytes for the header and a first row, by the number of variables, each at most 200 long."""
    count = start[614:618]
    return _FIRST_VARIABLE + 2 * RECORD + (int(count) if count.isdigit() else 0) * (140 + 200)


def read_header(head: bytes, size: int) -> Header:
    """`head` is the start of a file of `size` bytes. Raises Malformed."""
    if not head.startswith(_LIBRARY):
        raise not_xport(_what_else(head))
    if size % RECORD or size <= _FIRST_VARIABLE:
        raise not_xport(_CUT)
    step, count = head[314:318], head[614:618]
    marked = head.startswith(_MEMBER, 3 * RECORD) and head.startswith(_VARIABLES, 7 * RECORD)
    if not (marked and step in (b"0140", b"0136") and count.isdigit()):
        raise not_xport(_DAMAGED)
    end = _FIRST_VARIABLE + int(count) * int(step)
    length = end + -end % RECORD + RECORD
    if len(head) < length or not head.startswith(_ROWS, length - RECORD):
        raise not_xport(_DAMAGED)
    columns: dict[str, Column] = {}
    repeated, width = [], 0
    for offset in range(_FIRST_VARIABLE, end, int(step)):
        kind, own_width, name, label = _DESCRIPTOR.unpack_from(head, offset)
        if own_width == 0:
            cause = f"gives the variable {_name(name)} the length 0, which XPORT version 5 does not allow"
            fix = "Give each variable a length of at least 1, also one that is always blank, and export it again."
            raise Malformed("not-xport", cause, fix)
        if own_width < 0 or kind not in (_NUMERIC, _TEXT):
            raise not_xport("has a damaged header")
        column = Column(_name(name), _name(label), width, width + own_width, kind == _NUMERIC)
        if columns.setdefault(column.name.upper(), column) is not column:
            repeated.append(column.name)
        width += own_width
    if not width:
        raise not_xport("is empty: it has no variables")
    return Header(_name(head[408:416]), _name(head[512:552]), columns, width, length, tuple(repeated))


def ends_within_a_row(head: bytes, header: Header, size: int) -> bool:
    """As far as the size tells: the last row is followed by less than one record of padding."""
    rest = (size - header.length) % header.width
    return bool(head[size - rest :].strip(_PADDING)) if len(head) == size else rest >= RECORD


def first_value(head: bytes, header: Header, name: str) -> str:
    """Blank where there is no such variable, or no row."""
    row = head[header.length : header.length + header.width]
    column = header.columns.get(name)
    if not (column and len(row) >= column.end and row.strip(_PADDING)):
        return ""
    if not column.numeric:
        return cell_text(row[column.start : column.end])
    from trc_hooks.formats.xpt_rows import number

    return number(row[column.start : column.end])


def read_dataset(data: bytes) -> Dataset:
    """The file's first member. Raises Malformed."""
    _, _, columns, width, start, _ = read_header(data, len(data))
    end = _end_of_member(data, start)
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
