"""Puts the download together, and prints its path."""

import argparse
import hashlib
import sys
import tempfile
import textwrap
from pathlib import Path

from download import cpython
from download.archives import Files, packed, under
from download.inputs import HERE, PROJECT, PYTHON, Package, packages
from download.launchers import DROP, launchers
from download.libraries import installed, own_wheel
from download.licences import licences_of

_LARGEST = 30 << 20


def text_page(version: str, python: cpython.CPython, libraries: list[Package]) -> bytes:
    page = (HERE / "start-here.txt").read_text("ascii")
    listed = "\n".join(f"  {each.name} {each.version}" for each in libraries)
    filled = page.format(version=version, drop=DROP, python=textwrap.fill(python.origin, 78), libraries=listed)
    return filled.replace("\n", "\r\n").encode("ascii")


def contents(python: cpython.CPython) -> tuple[str, Files]:
    """With our version."""
    tools, libraries = packages("tools.txt"), list(packages("libraries.txt").values())
    with tempfile.TemporaryDirectory() as folder:
        own = own_wheel(tools["flit-core"], Path(folder))
        files = under("libraries", installed([own, *libraries]))
    files |= under("python", python.files) | launchers(tools["distlib"])
    files["licences/cpython/LICENSE.txt"] = python.files["LICENSE.txt"]
    for package in (*libraries, tools["distlib"]):
        files |= under("licences", licences_of(package))
    files["Start here.txt"] = text_page(own.version, python, libraries)
    return own.version, files


def main() -> None:
    parser = argparse.ArgumentParser(prog="bash .ci/windows-download", description="Builds the Windows download.")
    parser.add_argument("--release", action="store_true", help="take CPython from python.org")
    parser.add_argument("--into", type=Path, default=PROJECT / "dist", metavar="FOLDER", help="default: dist")
    arguments = parser.parse_args()
    if sys.version_info[:2] != PYTHON:
        sys.exit(
            f"The download holds bytecode for Python {PYTHON[0]}.{PYTHON[1]}, so python3 must be that version. "
            "Put it first on the PATH, delete .venv-download and try again."
        )
    version, files = contents(cpython.official() if arguments.release else cpython.stand_in())
    data = packed(under(f"trc-hooks-{version}", files))
    if len(data) >= _LARGEST:
        sys.exit(f"The download would have {len(data):,} bytes, and must stay under {_LARGEST >> 20} MiB.")
    path = arguments.into / f"trc-hooks-{version}-windows.zip"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    print(f"{len(data) / (1 << 20):.1f} MiB, SHA-256 {hashlib.sha256(data).hexdigest()}", file=sys.stderr)
    print(path)


main()
