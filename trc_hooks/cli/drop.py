"""The two programs of the Windows download: the command, and the one that checks what is dropped on it."""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from typing import NamedTuple

from trc_hooks.cli import check
from trc_hooks.cli.console import complain, say, tell
from trc_hooks.cli.main import program
from trc_hooks.selection.entries import SkipReason
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.sources.disk import is_archive
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, native, parent, relative, upward, within
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import listed

_WHAT_TO_DROP = (
    "Nothing was dropped, so nothing was checked.",
    "In File Explorer, drag a sequence's folder (such as 0001), its archive or a study folder onto this program's "
    "icon, not into this window. The worksheet then opens in your browser.",
)
_NOT_FINAL = "This was not the final check. For that, drop the one sequence that you are about to send."
_INTERRUPTED = 130
_LONGEST_CURRENT_FOLDER = 240


def main(dropped: Sequence[str], install: str) -> int:
    """The window closes with the program, so every ending waits to be read."""
    try:
        code = _check_all(dropped, install)
    except UsageError as error:
        complain(str(error))
        code = 2
    except KeyboardInterrupt:
        complain("The check was interrupted, so there is no verdict.")
        code = _INTERRUPTED
    except Exception as error:
        complain(f"The check stopped on an unexpected {type(error).__name__}: {error}. There is no verdict.")
        code = 2
    say("", "Press Enter to close this window.")
    with suppress(OSError, ValueError, KeyboardInterrupt):
        sys.stdin.readline()
    return code


def _check_all(dropped: Sequence[str], install: str) -> int:
    if not dropped:
        tell(*_WHAT_TO_DROP)
        return 2
    folders = places(install)
    codes = [_check(job.paths, job.final, folders) for job in jobs_for(dropped)]
    return 1 if 1 in codes else max(codes)


def _check(paths: tuple[str, ...], final: bool, folders: list[str]) -> int:
    from trc_hooks.cli.reporting import deliver, render, report_of

    here = _move_near(paths[0])
    names = listed([basename(path) or path for path in paths], 3)
    tell(f"Running the {'final' if final else 'ordinary'} check on {names}. A large one can take some minutes.")
    report = report_of(_opened(paths, final))
    code = deliver(report, "text", {})
    say("")
    sent = [entry.path for entry in report.not_judged if entry.reason is SkipReason.SUBMITTED and entry.path in paths]
    for path in sent:
        sequence = path_argument(relative(path, here), "SEQUENCE")
        tell(f"To judge it although FDA has it, run `trc-hooks check --final --include-submitted {sequence}`.")
    if not final and not all(each.is_study_folder for each in report.sequences):
        tell(_NOT_FINAL)
    if sent or any("`trc-hooks " in finding.fix for finding in report.findings):
        tell('"Start here.txt" says how to run a command. Those above are to be run in this folder:')
        say(f"  {os.path.normpath(here + '/')}")
    if not report.sequences and report.verdict != "reject":
        tell("Nothing was judged, so there is no worksheet. Drop a sequence, its archive or a study folder.")
        return code or 2
    is_kept = _hand_over(render("html", report), paths[0], folders)
    return code or (0 if is_kept else 2)


def _move_near(path: str) -> str:
    """Findings give paths from the current folder. Windows takes none that is too long."""
    for folder in (each for each in upward(parent(path)) if len(each) <= _LONGEST_CURRENT_FOLDER):
        with suppress(OSError):
            os.chdir(folder + "/")
            break
    return absolute(".")


def _opened(paths: tuple[str, ...], final: bool) -> tuple[Request, list[CheckedTree]] | Exception:
    """Through the command's own options, so that both give one verdict."""
    parser = argparse.ArgumentParser()
    check.add_arguments(parser)
    named = (path if "/" in path else f"{path}/" for path in paths)  # a bare "D:" is not the drive's top
    # --html only has the evidence kept. The worksheet gets its name when it is written.
    opened = check.open_request(parser.parse_args([*["--final"] * final, "--html=-", "--", *named]))
    return opened if isinstance(opened, Exception) else (opened[0]._replace(progress=True), opened[1])


def _hand_over(page: str, subject: str, folders: list[str]) -> bool:
    try:
        path = keep(page.encode("utf-8", "backslashreplace"), subject, folders)
    except UsageError as error:
        complain(str(error))
        return False
    say("The worksheet is saved as:", f"  {os.path.normpath(path)}")
    try:
        show(path)
    except OSError:
        complain("The browser did not start. Open that file yourself.")
    return True


class Job(NamedTuple):
    paths: tuple[str, ...]
    final: bool


def sequence_at(path: str) -> str | None:
    """The sequence, sound or broken, that is or holds the path."""
    # Imported on use, so that a failure to load lxml stays on the screen too.
    from trc_hooks.ectd.discovery.finder import Finder

    return Finder(FolderSource(repository_of(path))).enclosing(path)


def jobs_for(dropped: Iterable[str]) -> list[Job]:
    """At most one of each check, so that a handful of datasets does not open a handful of worksheets."""
    is_final: dict[str, bool] = {}
    for path in map(absolute, dropped):
        if not os.path.lexists(native(path)):
            raise UsageError(f"{os.path.normpath(path)} cannot be found. If it is on a network drive, connect that.")
        sequence = sequence_at(path)
        is_final[sequence or path] = sequence is not None or is_archive(path)
    jobs = (Job(tuple(path for path in is_final if is_final[path] == final), final) for final in (True, False))
    return [job for job in jobs if job.paths]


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
    return main(sys.argv[1:], absolute(_settle()))
