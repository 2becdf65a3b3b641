"""Whether a PDF has lost or gained bytes, by the offsets that it states of itself."""

import re

_TABLE = re.compile(rb"\s*(xref|\d+\s+\d+\s+obj)")


def is_damaged_pdf(data: bytes) -> bool:
    start = data.find(b"%PDF", 0, 1024)
    if start < 0 or (b"endobj" in data and b"%%EOF" not in data[-2048:]):
        return True
    length = re.search(rb"/Linearized\s[^>]*?/L\s+(\d{1,12})", data[:1024])
    if length and int(length[1]) > len(data):
        return True
    # Only the last one: an earlier one may be that of an attached PDF.
    offsets = re.findall(rb"startxref\s+(\d{1,12})", data[-2048:])[-1:]
    if length:  # then that one is at the start, and its trailer leads to the main table at the end
        offsets += re.findall(rb"/Prev\s+(\d{1,12})", data[: data.find(b"%%EOF")])[:1]
    return any(_TABLE.match(data, start + int(offset)) is None for offset in offsets)
