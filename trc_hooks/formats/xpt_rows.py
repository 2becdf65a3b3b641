"""Reads the rows of a SAS XPORT dataset with the `xport` package, and corrects what that package misreads."""

import io
import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import xport

from trc_hooks.formats.xpt import Column, decode_ibm_float, decode_text

_BATCH_BYTES = 1 << 16  # so that a large file is never copied whole


class _RowReader(xport.Reader):  # type: ignore[misc]
    """An xport reader that starts at the rows, with the variables from `read_header`.

    xport's own start refuses real headers for their version, dates, padding or names, and trusts their offsets.
    """

    def __init__(self, rows: bytes, variables: Sequence[object]) -> None:
        self._fp = io.BytesIO(rows)
        self._variables = variables


def read_rows(rows: Iterable[bytes], width: int, columns: Sequence[Column | None]) -> Iterator[list[str]]:
    """Yields the values of these columns, as text, for each raw row from `Dataset.rows`. A None column is blank."""
    # Numbers are passed over here, since `decode_ibm_float` has to correct each before xport reads it.
    spans = [
        (column.start, column.end - column.start) if column and not column.numeric else (0, 0) for column in columns
    ]
    # xport adds up the sizes to get a row's width. The rest is put past the row's end, where it costs no decoding.
    spans.append((width, width - sum(size for _, size in spans)))
    variables = [xport.Variable("", False, *span) for span in spans]
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_BYTES // width + 1)):
        # The batch ends the zip, before xport can look for the padding that it insists on.
        for row, values in zip(batch, _RowReader(b"".join(batch), variables), strict=False):
            yield [_correct_cell(value, row, column) for value, column in zip(values, columns, strict=False)]


def _correct_cell(value: str, row: bytes, column: Column | None) -> str:
    """Returns a cell's text: the value that xport read, or the cell decoded anew where xport would get it wrong."""
    if column and column.numeric:
        return decode_ibm_float(row[column.start : column.end])
    if column and not (value.isascii() and value.isprintable()):
        # xport takes all text for Latin-1, and NUL padding for text.
        return decode_text(row[column.start : column.end])
    return value.strip()


def reads_back(data: bytes, names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Returns whether plain xport, without our corrections, finds exactly these variables and rows in a file."""
    try:
        reader = xport.Reader(io.BytesIO(data))
        return list(reader.fields) == list(names) and list(reader) == list(map(tuple, rows))
    except (ValueError, TypeError, AssertionError, AttributeError, NotImplementedError, struct.error):
        return False
