"""Which code is running. Many commits share one version number."""

import hashlib
from pathlib import Path

_SOURCE = (".py", ".html", ".css")
_DIGITS = 16


def source_digest(package: Path = Path(__file__).parents[1]) -> str:
    """The same wherever the same source is installed, also where git has converted its line endings."""
    digest = hashlib.sha256()
    files = {path.relative_to(package).as_posix(): path for path in package.rglob("*") if path.suffix in _SOURCE}
    for name in sorted(files):
        data = files[name].read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0{len(data)}\0".encode() + data)
    return digest.hexdigest()[:_DIGITS]
