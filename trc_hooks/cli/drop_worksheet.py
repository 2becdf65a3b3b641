"""Keeping and opening the worksheet of a drop."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from datetime import datetime
from itertools import count

from trc_hooks.cli.drop_choice import sequence_at
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, native, parent, within

FOLDER = "trc-hooks worksheets"


def places(install: str) -> list[str]:
    """In order of choice. None is beside the data, which may be read-only, shared or about to be sent."""
    # Not Documents, which is often copied to a cloud, or closed to programs that Windows does not know.
    usual = (os.path.join(top, FOLDER) for top in (os.path.expanduser("~"), os.environ.get("TEMP")) if top)
    folders = map(absolute, filter(None, (os.environ.get("TRC_HOOKS_WORKSHEETS"), *usual)))
    return [each for each in folders if not within(each.lower(), install.lower()) and sequence_at(each) is None]


def keep(page: bytes, subject: str, folders: list[str]) -> str:
    """Writes a new file in the first folder that takes it, and gives its path."""
    words = re.sub(r"[^\w-]+", " ", f"{basename(parent(subject))[:40]} {basename(subject)[:40]}").split()
    name = " ".join(("worksheet", *words, f"{datetime.now():%Y-%m-%d %H%M}"))
    for folder in folders:
        with suppress(OSError):
            os.makedirs(native(folder), exist_ok=True)
            return _write_new(page, f"{folder}/{name}")
    raise UsageError(
        "The worksheet could not be saved. Set the environment variable TRC_HOOKS_WORKSHEETS to a folder that you "
        "may write to, outside your sequences and outside the folder of trc-hooks."
    )


def _write_new(page: bytes, stem: str) -> str:
    path = _claim(stem)
    try:
        with open(native(path), "wb") as file:
            file.write(page)
    except BaseException:
        os.remove(native(path))  # half a worksheet could pass for a record
        raise
    return path


def _claim(stem: str) -> str:
    """Creating the file is the only test for a free name that two windows cannot both pass."""
    path, numbers = f"{stem}.html", count(2)
    while True:
        with suppress(FileExistsError), open(native(path), "xb"):
            return path
        path = f"{stem} ({next(numbers)}).html"


def show(path: str) -> None:
    """Raises OSError. No shell sees the name."""
    if browser := os.environ.get("TRC_HOOKS_BROWSER"):
        subprocess.Popen([browser, os.path.normpath(path)], stdin=subprocess.DEVNULL)
    elif sys.platform == "win32":
        os.startfile(os.path.normpath(path))
    else:
        raise OSError("no browser is set")
