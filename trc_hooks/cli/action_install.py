"""Run by action.yml with the runner's own Python: installs this checkout in a private environment, then runs it.

It can import only the standard library, and keeps to the syntax of Python 3.6 in order to say that it is too old.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_CHECKOUT = Path(__file__).resolve().parents[2]
_OLDEST = (3, 10)


def _give_up(why: str) -> int:
    print(f"::error title=trc-hooks::{why}")
    outputs = os.environ.get("GITHUB_OUTPUT")
    if outputs:
        with open(outputs, "a", encoding="utf-8") as file:
            file.write("verdict=unchecked\nsequences=0\nerrors=0\nwarnings=0\nunchecked=1\n")
    return 2


def main() -> int:
    if sys.version_info < _OLDEST:
        return _give_up("trc-hooks needs Python 3.10 or later. Add actions/setup-python before this step.")
    folder = tempfile.mkdtemp(prefix="trc-hooks-", dir=os.environ.get("RUNNER_TEMP") or None)
    # -I keeps the job's PYTHONPATH, and the repository under check, out of the imports.
    python = [os.path.join(folder, "Scripts" if os.name == "nt" else "bin", "python"), "-I"]
    install = [*python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    steps = (
        [sys.executable, "-I", "-m", "venv", folder],
        [*install, "--only-binary=:all:", "--requirement", str(_CHECKOUT / ".ci" / "requirements.txt")],
        [*install, "--no-build-isolation", str(_CHECKOUT)],
    )
    try:
        if any(subprocess.run(step, check=False).returncode for step in steps):
            return _give_up("trc-hooks could not be installed, so nothing was checked. The log above says why.")
        return subprocess.run([*python, "-m", "trc_hooks.cli.action"], check=False).returncode
    finally:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    sys.exit(main())
