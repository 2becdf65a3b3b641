"""The two programs of the Windows download: trc-hooks.exe, and the one that checks what is dropped on its icon."""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from trc_hooks.cli import check
from trc_hooks.cli.console import IN_DOWNLOAD, ask, can_ask, print_error, print_lines, print_paragraphs
from trc_hooks.cli.main import EXIT_INTERRUPTED, run_as_program
from trc_hooks.selection.entries import SkipReason
from trc_hooks.selection.trees import OpenedRequest
from trc_hooks.sources.disk import is_archive
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, parent, path_and_parents, relative, to_os_path, within
from trc_hooks.support.shell import quote_path
from trc_hooks.support.text import format_list

if TYPE_CHECKING:
    from trc_hooks.engine.report import Report

_WHAT_TO_DROP = (
    "Nothing was dropped, so nothing was checked.",
    "In File Explorer, drag a sequence's folder (such as 0001), its archive or a study folder onto this program's "
    "icon, not into this window. The worksheet then opens in your browser.",
)
_NOT_FINAL = "This was not the final check. For that, drop the one sequence that you are about to send."
_LONGEST_CURRENT_FOLDER = 240
_WORKSHEET_FOLDER_NAME = "trc-hooks worksheets"


class Job(NamedTuple):
    """One run of the check on some of the dropped paths, with or without --final."""

    paths: tuple[str, ...]
    final: bool
    options: tuple[str, ...] = ()  # those that the user's answers to our questions stand for


def run_command_program() -> int:
    """Runs the download's trc-hooks.exe, which is the ordinary command line, and returns its exit code."""
    _prepare_embedded_python()
    return run_as_program()


def run_drop_program() -> int:
    """Runs "Drop here to check.exe" on the paths that were dropped on its icon, and returns its exit code."""
    _prepare_embedded_python()
    return main(sys.argv[1:], install_folder=absolute(os.path.dirname(sys.prefix)))


def _prepare_embedded_python() -> None:
    """Makes sure that child processes use the download's own Python, and no program from the current folder."""
    # Even with -I, Python takes this from PYTHONEXECUTABLE, and the form reader would start another Python.
    sys.executable = os.path.join(sys.prefix, "python.exe")
    # Without this, Windows would run a git.exe that lies among the checked files instead of the real git.
    os.environ["NODEFAULTCURRENTDIRECTORYINEXEPATH"] = "1"
    os.environ[IN_DOWNLOAD] = "1"


def main(dropped_paths: Sequence[str], install_folder: str) -> int:
    """Checks the dropped paths, waits for Enter and returns the exit code.

    It waits after an error too, because the window closes with the program.
    """
    try:
        exit_code = _check_dropped_paths(dropped_paths, install_folder)
    except UsageError as error:
        print_error(str(error))
        exit_code = 2
    except KeyboardInterrupt:
        print_error("The check was interrupted, so there is no verdict.")
        exit_code = EXIT_INTERRUPTED
    except Exception as error:
        print_error(f"The check stopped on an unexpected {type(error).__name__}: {error}. There is no verdict.")
        exit_code = 2
    print_lines("", "Press Enter to close this window.")
    with suppress(OSError, ValueError, KeyboardInterrupt):
        sys.stdin.readline()
    return exit_code


def _check_dropped_paths(dropped_paths: Sequence[str], install_folder: str) -> int:
    """Runs the checks for the dropped paths. Returns 1 if any of them rejects, and otherwise the highest exit code."""
    if not dropped_paths:
        print_paragraphs(*_WHAT_TO_DROP)
        return 2
    worksheet_folders = _list_worksheet_folders(install_folder)
    exit_codes = [_run_job(job, worksheet_folders) for job in plan_jobs(dropped_paths)]
    return 1 if 1 in exit_codes else max(exit_codes)


def plan_jobs(dropped_paths: Iterable[str]) -> list[Job]:
    """Groups the dropped paths into a final check of the sequences and archives, and an ordinary check of the rest.

    There is at most one job of each kind, so that a handful of datasets does not open a handful of worksheets.
    """
    is_final: dict[str, bool] = {}
    for path in map(absolute, dropped_paths):
        if not os.path.lexists(to_os_path(path)):
            raise UsageError(f"{os.path.normpath(path)} cannot be found. If it is on a network drive, connect that.")
        sequence = _find_enclosing_sequence(path)
        is_final[sequence or path] = sequence is not None or is_archive(path)
    jobs = [
        Job(tuple(path for path in is_final if is_final[path]), final=True),
        Job(tuple(path for path in is_final if not is_final[path]), final=False),
    ]
    return [job for job in jobs if job.paths]


def _find_enclosing_sequence(path: str) -> str | None:
    """Returns the folder of the sequence, sound or broken, that is or contains the path, or None if there is none."""
    # Imported here, so that trc-hooks.exe starts quickly, and a failure to load lxml stays on the screen.
    from trc_hooks.ectd.discovery.finder import SequenceFinder

    return SequenceFinder.on_disk(path).sound_or_broken_sequence_containing(path)


def _run_job(job: Job, worksheet_folders: list[str]) -> int:
    """Runs a check, prints its report, saves and opens its worksheet, and returns the exit code.

    It changes the current folder, and checks again if the user answers a question on the history or the center. The
    exit code is not 0 if nothing was judged, or if the worksheet could not be saved.
    """
    # Imported here, so that trc-hooks.exe does not load the engine for a commit that touches no sequence.
    from trc_hooks.cli.reporting import build_report, deliver_reports, render_format

    current_folder = _change_folder_near(job.paths[0])
    names = format_list([basename(path) or path for path in job.paths], 3)
    kind = "final" if job.final else "ordinary"
    print_paragraphs(f"Running the {kind} check on {names}. A large one can take some minutes.")
    report = build_report(_open_job(job))
    for question in (_ask_for_history, _ask_for_center) if can_ask() else ():
        if option := question(report):
            answered = job._replace(options=(*job.options, option))
            retry = build_report(_open_job(answered))
            if retry.sequences or any(entry.reason is SkipReason.SUBMITTED for entry in retry.not_judged):
                job, report = answered, retry
            else:
                print_paragraphs(*(f"That answer was not used: {finding.message}" for finding in retry.findings))
    exit_code = deliver_reports(report, "text", {})
    print_lines("")
    submitted_paths = [
        entry.path for entry in report.not_judged if entry.reason is SkipReason.SUBMITTED and entry.path in job.paths
    ]
    for path in submitted_paths:
        sequence = quote_path(relative(path, current_folder), "SEQUENCE")
        print_paragraphs(
            f"To judge it although FDA has it, run `trc-hooks check --final --include-submitted {sequence}`."
        )
    if not job.final and not all(judged.is_study_folder for judged in report.sequences):
        print_paragraphs(_NOT_FINAL)
    if submitted_paths or any("`trc-hooks " in finding.fix for finding in report.findings):
        print_paragraphs('"Start here.txt" says how to run a command. Those above are to be run in this folder:')
        print_lines(f"  {os.path.normpath(current_folder + '/')}")
    if not report.sequences and report.verdict != "reject":
        print_paragraphs(
            "Nothing was judged, so there is no worksheet. Drop a sequence, its archive or a study folder."
        )
        return exit_code or 2
    was_saved = _save_and_open_worksheet(render_format("html", report), job.paths[0], worksheet_folders)
    return exit_code or (0 if was_saved else 2)


def _ask_for_history(report: "Report") -> str | None:
    """Asks for the application's folder if an earlier sequence is needed and none was seen, and returns the option."""
    is_needed = any(
        (finding.reason, finding.severity) == ("absent-history", "unchecked") for finding in report.findings
    )
    if not is_needed or not all(sequence.is_judged_alone for sequence in report.sequences):
        return None
    folder = ask(
        "This sequence relies on earlier ones, and none lies beside it. Drag the application's folder, which holds "
        "them, into this window and press Enter. To go on without it, only press Enter:"
    ).strip("\"' ")
    return f"--history={folder}" if folder else None


def _ask_for_center(report: "Report") -> str | None:
    """Asks for the center if it was assumed and changes a verdict. Returns the option, or None without an answer."""
    if not any(sequence.depends_on_center for sequence in report.sequences):
        return None
    while answer := ask("The verdict depends on the center. Type CDER or CBER, or only press Enter to assume CDER:"):
        if answer.lower() in ("cder", "cber"):
            return f"--center={answer.lower()}"
    return None


def _change_folder_near(path: str) -> str:
    """Changes to the nearest folder above the path that Windows accepts, and returns the new current folder.

    Findings give their paths from the current folder, and Windows refuses a current folder whose path is too long.
    """
    for folder in path_and_parents(parent(path)):
        if len(folder) <= _LONGEST_CURRENT_FOLDER:
            with suppress(OSError):
                os.chdir(folder + "/")
                break
    return absolute(".")


def _open_job(job: Job) -> OpenedRequest | Exception:
    """Returns the opened request for a job, or the exception that prevented it.

    The job goes through the options of `trc-hooks check`, so that both programs give the same verdict.
    """
    parser = argparse.ArgumentParser()
    check.add_arguments(parser)
    paths = [path if "/" in path else f"{path}/" for path in job.paths]  # a bare "D:" is not the drive's top
    flags = ["--final"] if job.final else []
    # --html only makes the run keep the worksheet's evidence. The file gets its name when it is saved.
    opened = check.open_request(parser.parse_args([*flags, *job.options, "--html=-", "--", *paths]))
    if isinstance(opened, Exception):
        return opened
    return opened._replace(request=opened.request._replace(progress=True))


def _list_worksheet_folders(install_folder: str) -> list[str]:
    """Returns the folders in which a worksheet may be saved, best first, leaving out any in a sequence or the download.

    The data's own folder is not used, because it may be read-only, shared or about to be sent.
    """
    # Not Documents, which is often copied to a cloud, or closed to programs that Windows does not know.
    usual_parents = (os.path.expanduser("~"), os.environ.get("TEMP"))
    candidates = [os.environ.get("TRC_HOOKS_WORKSHEETS")]
    candidates += (os.path.join(folder, _WORKSHEET_FOLDER_NAME) for folder in usual_parents if folder)
    folders = [absolute(folder) for folder in candidates if folder]
    return [
        folder
        for folder in folders
        if not within(folder.lower(), install_folder.lower()) and _find_enclosing_sequence(folder) is None
    ]


def _save_and_open_worksheet(page: str, checked_path: str, folders: list[str]) -> bool:
    """Saves the worksheet, prints where, and opens it in the browser. Returns whether it could be saved."""
    try:
        path = save_worksheet(page.encode("utf-8", "backslashreplace"), checked_path, folders)
    except UsageError as error:
        print_error(str(error))
        return False
    print_lines("The worksheet is saved as:", f"  {os.path.normpath(path)}")
    try:
        open_in_browser(path)
    except OSError:
        print_error("The browser did not start. Open that file yourself.")
    return True


def save_worksheet(page: bytes, checked_path: str, folders: list[str]) -> str:
    """Saves the page as a new file in the first folder that can be written to, and returns the file's path.

    The file is named after the checked path and the time. Raises UsageError if no folder can be written to.
    """
    subject = f"{basename(parent(checked_path))[:40]} {basename(checked_path)[:40]}"
    name = " ".join(("worksheet", *re.sub(r"[^\w-]+", " ", subject).split(), f"{datetime.now():%Y-%m-%d %H%M}"))
    for folder in folders:
        with suppress(OSError):
            os.makedirs(to_os_path(folder), exist_ok=True)
            return _write_new_html_file(page, f"{folder}/{name}")
    raise UsageError(
        "The worksheet could not be saved. Set the environment variable TRC_HOOKS_WORKSHEETS to a folder that you "
        "may write to, outside your sequences and outside the folder of trc-hooks."
    )


def _write_new_html_file(page: bytes, stem: str) -> str:
    """Writes the page to a new file whose path begins with `stem`, and returns the path. A failure leaves no file."""
    path = _create_unique_html_file(stem)
    try:
        with open(to_os_path(path), "wb") as file:
            file.write(page)
    except BaseException:
        os.remove(to_os_path(path))  # half a worksheet could pass for a record
        raise
    return path


def _create_unique_html_file(stem: str) -> str:
    """Creates the empty file "STEM.html", or "STEM (2).html" and so on if that exists, and returns its path."""
    path = f"{stem}.html"
    numbers = count(2)
    while True:
        # Creating the file is the only test for a free name that two windows cannot both pass.
        with suppress(FileExistsError), open(to_os_path(path), "xb"):
            return path
        path = f"{stem} ({next(numbers)}).html"


def open_in_browser(path: str) -> None:
    """Opens a file in TRC_HOOKS_BROWSER or Windows' default browser, without a shell. Raises OSError if it cannot."""
    if browser := os.environ.get("TRC_HOOKS_BROWSER"):
        subprocess.Popen([browser, os.path.normpath(path)], stdin=subprocess.DEVNULL)
    elif sys.platform == "win32":
        os.startfile(os.path.normpath(path))
    else:
        raise OSError("no browser is set")
