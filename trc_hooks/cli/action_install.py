"""Installs this checkout in a private environment, then runs the GitHub Action in it.

action.yml starts this script with the runner's own Python. So it can import only the standard library, and it keeps to
the syntax of Python 3.6 in order to tell the user when their Python is too old.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_CHECKOUT = Path(__file__).resolve().parents[2]
_OLDEST_PYTHON = (3, 10)


def _report_setup_failure(message: str) -> int:
    """Prints an error annotation, sets the outputs to say that nothing was checked, and returns the exit code 2."""
    print(f"::error title=trc-hooks::{message}")
    outputs_path = os.environ.get("GITHUB_OUTPUT")
    if outputs_path:
        with open(outputs_path, "a", encoding="utf-8") as file:
            file.write("verdict=unchecked\nsequences=0\nerrors=0\nwarnings=0\nunchecked=1\n")
    return 2


def main() -> int:
    """Installs trc-hooks in a temporary virtual environment, runs the action there, and returns its exit code."""
    if sys.version_info < _OLDEST_PYTHON:
        return _report_setup_failure("trc-hooks needs Python 3.10 or later. Add actions/setup-python before this step.")
    venv_folder = tempfile.mkdtemp(prefix="trc-hooks-", dir=os.environ.get("RUNNER_TEMP") or None)
    # -I keeps the job's PYTHONPATH, and the repository under check, out of the imports.
    python = [os.path.join(venv_folder, "Scripts" if os.name == "nt" else "bin", "python"), "-I"]
    pip_install = [*python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    steps = (
        [sys.executable, "-I", "-m", "venv", venv_folder],
        [*pip_install, "--only-binary=:all:", "--requirement", str(_CHECKOUT / ".ci" / "requirements.txt")],
        [*pip_install, "--no-build-isolation", str(_CHECKOUT)],
    )
    try:
        if any(subprocess.run(step, check=False).returncode for step in steps):
            return _report_setup_failure(
                "trc-hooks could not be installed, so nothing was checked. The log above says why."
            )
        return subprocess.run([*python, "-m", "trc_hooks.cli.action"], check=False).returncode
    finally:
        shutil.rmtree(venv_folder, ignore_errors=True)


if __name__ == "__main__":
    sys.exit(main())
