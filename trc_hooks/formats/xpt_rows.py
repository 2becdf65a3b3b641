"""The adapter to the `xport` package, which reads rows and numbers. Import it on use: it loads that package."""

import io
import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import xport

from trc_hooks.formats.xpt import Column, cell_text

_BATCH_BYTES = 1 << 16  # so that a large file is never copied whole
_FRACTION_BITS = 56
_BIAS = 64


class _Reader(xport.Reader):  # type: ignore[misc]
    """Starts at the rows, with the variables from `read_header`.

    xport's own start refuses real headers for their version, dates, padding or names, and trusts their offsets.
    """

    def __init__(self, rows: bytes, variables: Sequence[object]) -> None:
        self._fp, self._variables = io.BytesIO(rows), variables


def read_rows(rows: Iterable[bytes], width: int, columns: Sequence[Column | None]) -> Iterator[list[str]]:
    """These columns of each of `Dataset.rows`, as text. A column that is None is blank."""
    # Numbers are passed over here, since `number` has to mend each before xport reads it.
    spans = [(c.start, c.end - c.start) if c and not c.numeric else (0, 0) for c in columns]
    # xport adds up the sizes to get a row's width. The rest is put past the row's end, where it costs no decoding.
    spans.append((width, width - sum(size for _, size in spans)))
    variables = [xport.Variable("", False, *span) for span in spans]
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_BYTES // width + 1)):
        # The batch ends the zip, before xport can look for the padding that it insists on.
        for row, values in zip(batch, _Reader(b"".join(batch), variables), strict=False):
            yield [_mended(value, row, column) for value, column in zip(values, columns, strict=False)]


def _mended(value: str, row: bytes, column: Column | None) -> str:
    if column and column.numeric:
        return number(row[column.start : column.end])
    if column and not (value.isascii() and value.isprintable()):
        # xport takes all text for Latin-1, and NUL padding for text.
        return cell_text(row[column.start : column.end])
    return value.strip()


def number(raw: bytes) -> str:
    """An IBM floating point number of any length. A missing value is blank."""
    # xport would cut off the bits that a float has no room for, so they are rounded first.
    fraction = int(float(int.from_bytes(raw[1:8].ljust(7, b"\0"), "big")))
    if not fraction:
        return "" if any(raw) else "0"  # xport raises on a mark that SAS does not use
    # It misreads a fraction whose first hexadecimal digit is 0. The shift can leave IBM's range of powers.
    shift = (_FRACTION_BITS - fraction.bit_length()) // 4
    normal = (fraction << 4 * (shift + 1)) >> 4
    value = xport.ibm_to_ieee(bytes([raw[0] & 0x80 | _BIAS]) + normal.to_bytes(7, "big"))
    return f"{value * 16.0 ** ((raw[0] & 0x7F) - _BIAS - shift):.15g}"


def reads_back(data: bytes, names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether xport, with nothing mended, finds just these variables and rows in a file."""
    try:
        reader = xport.Reader(io.BytesIO(data))
        return list(reader.fields) == list(names) and list(reader) == list(map(tuple, rows))
    except (ValueError, TypeError, AssertionError, AttributeError, NotImplementedError, struct.error):
        return False
