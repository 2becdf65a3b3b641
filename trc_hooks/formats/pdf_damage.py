"""Tells whether a PDF has lost or gained bytes, by the offsets that it states of itself."""

import re

_CROSS_REFERENCE_TABLE = re.compile(rb"\s*(xref|\d+\s+\d+\s+obj)")


def is_damaged_pdf(data: bytes) -> bool:
    """Returns whether the data is no PDF, is cut short, or has no cross-reference table where it says that it has."""
    start = data.find(b"%PDF", 0, 1024)
    if start < 0 or (b"endobj" in data and b"%%EOF" not in data[-2048:]):
        return True
    linearized_length = re.search(rb"/Linearized\s[^>]*?/L\s+(\d{1,12})", data[:1024])
    if linearized_length and int(linearized_length[1]) > len(data):
        return True
    # Only the last startxref counts: an earlier one may belong to an attached PDF.
    offsets = re.findall(rb"startxref\s+(\d{1,12})", data[-2048:])[-1:]
    if linearized_length:
        # In a linearized PDF that table is at the start, and its trailer leads to the main table at the end.
        offsets += re.findall(rb"/Prev\s+(\d{1,12})", data[: data.find(b"%%EOF")])[:1]
    return any(_CROSS_REFERENCE_TABLE.match(data, start + int(offset)) is None for offset in offsets)
