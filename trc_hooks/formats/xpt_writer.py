"""Writes SAS XPORT version 5 text variables."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from trc_hooks.formats.xpt import RECORD

# A fixed time, so that the same input gives the same checksum.
_STAMP = "01JAN70:00:00:00"
_TEXT = 2
_DESCRIPTOR = struct.Struct(">hhhh8s40s8shhh2x8shhl52x")


class Variable(NamedTuple):
    name: str
    label: str
    width: int


def _header(kind: str, numbers: str = "") -> bytes:
    return f"HEADER RECORD*******{kind:<8}HEADER RECORD!!!!!!!{numbers:0<30}  ".encode()


def _padded(data: bytes) -> bytes:
    return data + b" " * (-len(data) % RECORD)


def write_xpt(name: str, label: str, variables: Sequence[Variable], rows: Sequence[Sequence[str]]) -> bytes:
    """Values must be ASCII and fit their widths."""
    origin = f"{'9.4':<8}{'trchooks':<8}{'':24}{_STAMP}"
    descriptors, offset, blank = b"", 0, b" " * 8
    for position, variable in enumerate(variables, start=1):
        names = f"{variable.name:<8}".encode(), f"{variable.label:<40}".encode()
        descriptors += _DESCRIPTOR.pack(_TEXT, 0, variable.width, position, *names, blank, 0, 0, 0, blank, 0, 0, offset)
        offset += variable.width
    values = "".join(
        value.ljust(variable.width) for row in rows for value, variable in zip(row, variables, strict=True)
    )
    records = (
        _header("LIBRARY"),
        f"{'SAS':<8}{'SAS':<8}{'SASLIB':<8}{origin}".encode(),
        _STAMP.encode(),
        _header("MEMBER", f"{160:020}{_DESCRIPTOR.size:010}"),
        _header("DSCRPTR"),
        f"{'SAS':<8}{name:<8}{'SASDATA':<8}{origin}".encode(),
        f"{_STAMP}{'':16}{label:<40}".encode(),
        _header("NAMESTR", f"{len(variables):010}"),
        descriptors,
        _header("OBS"),
        values.encode("ascii"),
    )
    return b"".join(map(_padded, records))
