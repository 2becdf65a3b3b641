"""Our wheel and the libraries' wheels, unpacked and compiled."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from download.archives import Files, unpacked
from download.inputs import PROJECT, Package

_OWN_TESTS = "Crypto/SelfTest/"


def own_wheel(flit_core: Package, folder: Path) -> Package:
    _write(unpacked(flit_core.path.read_bytes()), folder)
    code = (
        "import sys; sys.path.insert(0, sys.argv[1]); from flit_core import buildapi as b; b.build_wheel(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-I", "-B", "-c", code, folder], cwd=PROJECT, stdout=sys.stderr, check=True)
    (wheel,) = folder.glob("*.whl")
    return Package("trc-hooks", wheel.name.split("-")[1], wheel)


def installed(wheels: Iterable[Package]) -> Files:
    """With bytecode, since Python may not write its own, and would compile every module on every run."""
    files = {name: data for wheel in wheels for name, data in unpacked(wheel.path.read_bytes()).items()}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        _write({name: data for name, data in files.items() if not name.startswith(_OWN_TESTS)}, folder)
        # A checked hash holds no time, and keeps the source that `--version` digests the source that runs.
        options = ["-q", "--invalidation-mode=checked-hash", "-s", temporary, temporary]
        command = [sys.executable, "-S", "-B", "-m", "compileall", *options]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        environment["PYTHONHASHSEED"] = "0"
        subprocess.run(command, env=environment, stdout=sys.stderr, check=True)
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def _write(files: Files, folder: Path) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
