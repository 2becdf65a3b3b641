"""Where the two programs of the Windows download begin."""

import os
import sys

from trc_hooks.cli import drop
from trc_hooks.cli.main import program
from trc_hooks.support.paths import absolute

_MORE_DATA = 234
_realpath = os.path.realpath


def _realpath_of_any_length(path: str, **options: bool) -> str:
    """Wine cannot resolve a path of over 260 characters. The part of it that is short enough is resolved instead."""
    try:
        return _realpath(path, **options)
    except OSError as error:
        folder, name = os.path.split(os.path.abspath(path))
        if getattr(error, "winerror", None) != _MORE_DATA or not name:
            raise
        return os.path.join(_realpath_of_any_length(folder, **options), name)


def _settle() -> str:
    """Gives the download's folder."""
    folder = os.path.dirname(sys.prefix)
    # Even with -I, Python takes this from PYTHONEXECUTABLE, and the form reader would start another Python.
    sys.executable = os.path.join(sys.prefix, "python.exe")
    # Or Windows would take a git.exe among the files that are checked for git.
    os.environ["NODEFAULTCURRENTDIRECTORYINEXEPATH"] = "1"
    os.path.realpath = _realpath_of_any_length  # type: ignore[assignment]
    return folder


def command() -> int:
    _settle()
    return program()


def dropped() -> int:
    return drop.main(sys.argv[1:], absolute(_settle()))
