"""Checks what is dropped on the launcher of the Windows download, for one who has no terminal."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from trc_hooks.cli import check
from trc_hooks.cli.console import complain, say, tell
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, parent, relative, upward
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
    # Imported here, so that a failure to load stays on the screen too.
    from trc_hooks.cli.drop_choice import jobs_for
    from trc_hooks.cli.drop_worksheet import places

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
    sent = [entry.path for entry in report.not_judged if entry.reason == "submitted" and entry.path in paths]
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
    from trc_hooks.cli.drop_worksheet import keep, show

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
