"""Where the two programs of the Windows download begin."""

import os
import sys

from trc_hooks.cli import drop
from trc_hooks.cli.main import program
from trc_hooks.support.paths import absolute


def _settle() -> str:
    """Gives the download's folder."""
    folder = os.path.dirname(sys.prefix)
    # Even with -I, Python takes this from PYTHONEXECUTABLE, and the form reader would start another Python.
    sys.executable = os.path.join(sys.prefix, "python.exe")
    # Or Windows would take a git.exe among the files that are checked for git.
    os.environ["NODEFAULTCURRENTDIRECTORYINEXEPATH"] = "1"
    return folder


def command() -> int:
    _settle()
    return program()


def dropped() -> int:
    return drop.main(sys.argv[1:], absolute(_settle()))
