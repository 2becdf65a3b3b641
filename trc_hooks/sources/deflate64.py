"""Deflate64, which Windows Explorer writes into large zip files, in bounded memory."""

from collections.abc import Iterable

from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.support.errors import Unavailable

# inflate64 takes no limit on its output, and a byte can grow 29,000 times. So it is fed in small steps.
_STEP = 512


def inflated(packed: Iterable[bytes]) -> Chunks:
    """Raises ValueError where the data is damaged."""
    try:
        from inflate64 import Inflater
    except ImportError:
        cause = "is compressed with Deflate64, and the library that reads that method is not available for this Python"
        fix = "Pack the sequence as a .tar.gz file instead, or unpack the zip file and check the folder."
        raise Unavailable("archive", cause, fix) from None

    # inflate64 1.0 never lets go of its input, which would keep the whole member in memory. So one buffer is reused.
    inflater, step, ready = Inflater(), bytearray(_STEP), bytearray()
    for block in packed:
        for start in range(0, len(block), _STEP):
            piece = block[start : start + _STEP]
            if len(piece) == _STEP:
                step[:] = piece
            ready += inflater.inflate(step if len(piece) == _STEP else piece)
            while len(ready) >= CHUNK:
                yield bytes(ready[:CHUNK])
                del ready[:CHUNK]
    if ready:
        yield bytes(ready)
