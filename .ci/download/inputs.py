"""Files from outside, each taken only if it has its pinned hash."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
PROJECT = HERE.parents[1]
CACHE = PROJECT / ".venv-download/inputs"
PYTHON = (3, 11)  # the wheels and the bytecode are for this one


class Package(NamedTuple):
    name: str
    version: str
    path: Path


def cached() -> dict[str, Path]:
    """By SHA-256, so that a damaged or swapped file is never used."""
    CACHE.mkdir(parents=True, exist_ok=True)
    return {hashlib.sha256(path.read_bytes()).hexdigest(): path for path in CACHE.iterdir()}


def packages(list_name: str) -> dict[str, Package]:
    """Those of one of the lists in this folder."""
    pins = []
    for line in (HERE / list_name).read_text("utf-8").splitlines():
        if pin := re.fullmatch(r"([a-z0-9-]+)==(\S+) --hash=sha256:([0-9a-f]{64})", line):
            pins.append(pin.groups())
        elif line and not line.startswith("#"):
            sys.exit(f'{list_name} has the line "{line}". Write it as name==version --hash=sha256:digest.')
    if not {digest for *_, digest in pins} <= cached().keys():
        _download(HERE / list_name)
    files = cached()
    return {name: Package(name, version, files[digest]) for name, version, digest in pins}


def _download(pins: Path) -> None:
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
    target = ["--platform=win_amd64", f"--python-version={PYTHON[0]}.{PYTHON[1]}", f"--dest={CACHE}"]
    if subprocess.run([*pip, *target, "--require-hashes", "-r", pins], stdout=sys.stderr, check=False).returncode:
        sys.exit(f"The packages in {pins.name} could not be downloaded with their pinned hashes.")
