"""Reads the headers and single values of SAS XPORT version 5, and says what a file is if it is not that.

`xpt_rows` reads the rows. A header's versions and dates are skipped, because writers put anything there.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import xport

from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import decode_utf8_or_cp1252, detect_wide_encoding

RECORD_SIZE = 80  # the file is a series of records of this many bytes
_LIBRARY_MARKER = b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!"
_MEMBER_MARKER = b"HEADER RECORD*******MEMBER  HEADER RECORD!!!!!!!"
_VARIABLES_MARKER = b"HEADER RECORD*******NAMESTR HEADER RECORD!!!!!!!"
_ROWS_MARKER = b"HEADER RECORD*******OBS     HEADER RECORD!!!!!!!"
_FIRST_VARIABLE = 8 * RECORD_SIZE
_DESCRIPTOR_SIZE_FIELD = slice(314, 318)
_NAME_FIELD = slice(408, 416)
_LABEL_FIELD = slice(512, 552)
_VARIABLE_COUNT_FIELD = slice(614, 618)
_DESCRIPTOR = struct.Struct(">h2xh2x8s40s")  # type, length, name and label
_NUMERIC, _TEXT = 1, 2
PADDING = b" \0"
_FRACTION_BITS = 56  # of an IBM floating point number
_EXPONENT_BIAS = 64
_TRUNCATED = "is truncated, or was altered as if it were text"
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
    """A variable of a dataset. `start` and `end` are the offsets of its bytes within a row."""

    name: str
    label: str
    start: int
    end: int
    numeric: bool


class Header(NamedTuple):
    """The header of a file's first dataset."""

    name: str
    label: str
    columns: dict[str, Column]  # by name in upper case
    width: int  # of a row
    length: int  # where the rows begin
    file_size: int
    duplicate_names: tuple[str, ...]  # names that a second variable has too

    @property
    def bytes_after_last_row(self) -> int:
        """Returns how many bytes of the file follow its last whole row."""
        return (self.file_size - self.length) % self.width


class Dataset(NamedTuple):
    """A dataset's variables, the undecoded bytes of its rows, and the width of one row."""

    columns: dict[str, Column]
    body: memoryview
    width: int

    def rows(self) -> Iterator[bytes]:
        """Yields the bytes of each row, except rows of only padding, which xport would take for the file's end."""
        for (row,) in struct.iter_unpack(f"{self.width}s", self.body):
            if row.strip(PADDING):
                yield row


def decode_text(raw: bytes) -> str:
    """Returns the text in a cell or header field, without its padding."""
    return decode_utf8_or_cp1252(raw.strip(PADDING)).strip()


def decode_ibm_float(raw: bytes) -> str:
    """Returns an IBM floating point number of any length as decimal text, or "" for a missing value."""
    # xport would cut off the bits that a float has no room for, so they are rounded first.
    fraction = int(float(int.from_bytes(raw[1:8].ljust(7, b"\0"), "big")))
    if not fraction:
        return "" if any(raw) else "0"  # xport raises on a mark that SAS does not use
    # It misreads a fraction whose first hexadecimal digit is 0. The shift can leave IBM's range of powers.
    shift = (_FRACTION_BITS - fraction.bit_length()) // 4
    normalized = (fraction << 4 * (shift + 1)) >> 4
    value = xport.ibm_to_ieee(bytes([raw[0] & 0x80 | _EXPONENT_BIAS]) + normalized.to_bytes(7, "big"))
    return f"{value * 16.0 ** ((raw[0] & 0x7F) - _EXPONENT_BIAS - shift):.15g}"


def _decode_name(raw: bytes) -> str:
    """Returns a name or label up to its first NUL, after which writers in C leave whatever was in memory."""
    return decode_text(raw.partition(b"\0")[0])


def not_xport_error(what: str) -> Malformed:
    """Returns the exception for a file that is not XPORT version 5. `what` says what it is, such as "is a PDF"."""
    return Malformed(
        "not-xport",
        f"{what}; SAS XPORT version 5 is due",
        "Export it again: in SAS with the XPORT libname engine, in R with haven::write_xpt(version = 5).",
    )


def size_through_first_row(start: bytes) -> int:
    """Returns how many bytes hold the header and first row of a file that begins with `start`.

    It allows 200 bytes for each variable's value.
    """
    count = start[_VARIABLE_COUNT_FIELD]
    return _FIRST_VARIABLE + 2 * RECORD_SIZE + (int(count) if count.isdigit() else 0) * (140 + 200)


def read_header(head: bytes, size: int) -> Header:
    """Parses the header in `head`, the start of a file of `size` bytes. Raises Malformed if it is not XPORT 5."""
    if not head.startswith(_LIBRARY_MARKER):
        raise not_xport_error(_describe_other_format(head))
    if size % RECORD_SIZE or size <= _FIRST_VARIABLE:
        raise not_xport_error(_TRUNCATED)
    descriptor_size = head[_DESCRIPTOR_SIZE_FIELD]
    count = head[_VARIABLE_COUNT_FIELD]
    has_markers = head.startswith(_MEMBER_MARKER, 3 * RECORD_SIZE) and head.startswith(
        _VARIABLES_MARKER, 7 * RECORD_SIZE
    )
    if not (has_markers and descriptor_size in (b"0140", b"0136") and count.isdigit()):
        raise not_xport_error(_DAMAGED)
    end = _FIRST_VARIABLE + int(count) * int(descriptor_size)
    length = end + -end % RECORD_SIZE + RECORD_SIZE
    if len(head) < length or not head.startswith(_ROWS_MARKER, length - RECORD_SIZE):
        raise not_xport_error(_DAMAGED)
    columns: dict[str, Column] = {}
    repeated = []
    width = 0
    for offset in range(_FIRST_VARIABLE, end, int(descriptor_size)):
        kind, column_width, name, label = _DESCRIPTOR.unpack_from(head, offset)
        if column_width == 0:
            cause = f"gives the variable {_decode_name(name)} the length 0, which XPORT version 5 does not allow"
            fix = "Give each variable a length of at least 1, also one that is always blank, and export it again."
            raise Malformed("not-xport", cause, fix)
        if column_width < 0 or kind not in (_NUMERIC, _TEXT):
            raise not_xport_error("has a damaged header")
        column = Column(
            _decode_name(name), _decode_name(label), start=width, end=width + column_width, numeric=kind == _NUMERIC
        )
        if columns.setdefault(column.name.upper(), column) is not column:
            repeated.append(column.name)
        width += column_width
    if not width:
        raise not_xport_error("is empty: it has no variables")
    return Header(
        name=_decode_name(head[_NAME_FIELD]),
        label=_decode_name(head[_LABEL_FIELD]),
        columns=columns,
        width=width,
        length=length,
        file_size=size,
        duplicate_names=tuple(repeated),
    )


def ends_within_a_row(head: bytes, header: Header) -> bool:
    """Returns whether a file is cut off in the middle of a row, as far as its size and its start, `head`, tell.

    In a whole file, the last row is followed by less than one record of padding.
    """
    rest = header.bytes_after_last_row
    if len(head) == header.file_size:
        return bool(head[header.file_size - rest :].strip(PADDING))
    return rest >= RECORD_SIZE


def read_first_value(head: bytes, header: Header, name: str) -> str:
    """Returns a variable's value in the first row, or "" if there is no such variable or no row."""
    row = head[header.length : header.length + header.width]
    column = header.columns.get(name)
    if not (column and len(row) >= column.end and row.strip(PADDING)):
        return ""
    if not column.numeric:
        return decode_text(row[column.start : column.end])
    return decode_ibm_float(row[column.start : column.end])


def read_dataset(data: bytes) -> Dataset:
    """Returns the first dataset in a file. Raises Malformed if the file is not XPORT version 5, or is truncated."""
    header = read_header(data, len(data))
    end = _find_end_of_dataset(data, header.length)
    end_of_rows = end - (end - header.length) % header.width
    if data[end_of_rows:end].strip(PADDING) or end - end_of_rows >= RECORD_SIZE:
        raise not_xport_error("is truncated in the middle of a row")
    return Dataset(header.columns, memoryview(data)[header.length : end_of_rows], header.width)


def _find_end_of_dataset(data: bytes, start: int) -> int:
    """Returns the offset at which the next dataset after `start` begins, or the file's length if none does."""
    position = data.find(_MEMBER_MARKER, start)
    while position >= 0 and position % RECORD_SIZE:
        position = data.find(_MEMBER_MARKER, position + 1)
    return len(data) if position < 0 else position


def _describe_other_format(data: bytes) -> str:
    """Returns what a file that is not XPORT version 5 seems to be, in words such as "is a PDF"."""
    if not data:
        return "is empty"
    if _LIBRARY_MARKER.startswith(data):
        return "is truncated"
    for signature, description in _SIGNATURES:
        if data.startswith(signature):
            return description
    head = data[:1024]
    if head.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{"):
        return "is JSON text"
    is_text = detect_wide_encoding(head) or all(byte >= 32 or byte in b"\t\r\n" for byte in head)
    return "is CSV or other text" if is_text else "is in an unknown format"
