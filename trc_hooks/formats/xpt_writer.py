"""Writes SAS XPORT version 5 datasets whose variables are all text."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from trc_hooks.formats.xpt import RECORD_SIZE

# A fixed time, so that the same input gives the same checksum.
_TIMESTAMP = "01JAN70:00:00:00"
_TEXT = 2
_DESCRIPTOR = struct.Struct(">hhhh8s40s8shhh2x8shhl52x")


class Variable(NamedTuple):
    """A text variable to write, with its width in bytes."""

    name: str
    label: str
    width: int


def _header_record(kind: str, numbers: str = "") -> bytes:
    """Returns the 80-byte record that opens a part of the file, such as "LIBRARY" or "OBS"."""
    return f"HEADER RECORD*******{kind:<8}HEADER RECORD!!!!!!!{numbers:0<30}  ".encode()


def _pad_to_record(data: bytes) -> bytes:
    """Returns the data padded with blanks to a whole number of 80-byte records."""
    return data + b" " * (-len(data) % RECORD_SIZE)


def write_xpt(name: str, label: str, variables: Sequence[Variable], rows: Sequence[Sequence[str]]) -> bytes:
    """Returns the bytes of an XPORT file with one dataset. The values must be ASCII and fit their variables' widths."""
    origin = f"{'9.4':<8}{'trchooks':<8}{'':24}{_TIMESTAMP}"
    blank = b" " * 8
    descriptors = b""
    offset = 0
    for position, variable in enumerate(variables, start=1):
        names = f"{variable.name:<8}".encode(), f"{variable.label:<40}".encode()
        descriptors += _DESCRIPTOR.pack(_TEXT, 0, variable.width, position, *names, blank, 0, 0, 0, blank, 0, 0, offset)
        offset += variable.width
    values = "".join(
        value.ljust(variable.width) for row in rows for value, variable in zip(row, variables, strict=True)
    )
    records = (
        _header_record("LIBRARY"),
        f"{'SAS':<8}{'SAS':<8}{'SASLIB':<8}{origin}".encode(),
        _TIMESTAMP.encode(),
        _header_record("MEMBER", f"{160:020}{_DESCRIPTOR.size:010}"),
        _header_record("DSCRPTR"),
        f"{'SAS':<8}{name:<8}{'SASDATA':<8}{origin}".encode(),
        f"{_TIMESTAMP}{'':16}{label:<40}".encode(),
        _header_record("NAMESTR", f"{len(variables):010}"),
        descriptors,
        _header_record("OBS"),
        values.encode("ascii"),
    )
    return b"".join(map(_pad_to_record, records))
