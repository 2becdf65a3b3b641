"""Identifies the code that is running, since many commits share one version number."""

import hashlib
from pathlib import Path

_SOURCE_SUFFIXES = (".py", ".html", ".css")
_DIGEST_LENGTH = 16


def source_digest(package: Path = Path(__file__).parents[1]) -> str:
    """Returns a short hash of the package's source files, which is the same whatever their line endings."""
    digest = hashlib.sha256()
    files = {
        path.relative_to(package).as_posix(): path for path in package.rglob("*") if path.suffix in _SOURCE_SUFFIXES
    }
    for name in sorted(files):
        data = files[name].read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0{len(data)}\0".encode() + data)
    return digest.hexdigest()[:_DIGEST_LENGTH]
