"""`trc-hooks fix`."""

import argparse
import sys

from trc_hooks.cli import check
from trc_hooks.cli.console import say, tell
from trc_hooks.repair.context import Options
from trc_hooks.repair.dates import start_date
from trc_hooks.repair.diff import diff_lines
from trc_hooks.repair.plan import plan_repairs
from trc_hooks.repair.transaction import apply_all_or_none
from trc_hooks.reports import phrases
from trc_hooks.reports.text import details
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.sources.folder import repository_of
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, relative
from trc_hooks.support.prose import terminal_width, wrapped
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import counted, quoted

NAME = "fix"
HELP = "Show, or make, the repairs for which the files, or your options, give evidence."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a repository, application or sequence (default: .)")
    parser.add_argument(
        "--start-date",
        action="append",
        default=[],
        metavar="STUDY=DATE",
        help=f"add a simplified ts.xpt with this date, such as 2014-10-26, or NA; may be repeated. {NA_ALLOWED}",
    )
    parser.add_argument(
        "--study-id", action="append", default=[], metavar="OLD=NEW", help="correct the id in the STFs; may be repeated"
    )
    parser.add_argument(
        "--update-checksums", action="store_true", help="restate the checksums of files that were edited by hand"
    )
    parser.add_argument("--write", action="store_true", help="apply the repairs instead of showing them")
    check.add_settings(parser)


def run(arguments: argparse.Namespace) -> int:
    here = absolute(".")
    study_ids = _study_ids(arguments.study_id)
    dates = {study_ids.get(study, study): date for study, date in _start_dates(arguments.start_date).items()}
    request = check.settings_of(arguments)._replace(progress=sys.stderr.isatty())
    plan = plan_repairs(request, Options(dates, study_ids, arguments.update_checksums))
    if plan.cautions:
        tell(*plan.cautions, "")
    for sequence, repairs in plan.sequences.items():
        if arguments.write:
            apply_all_or_none(sequence, repairs.changes)
        else:
            say(*diff_lines(repairs.changes, here), "")
        say(f"{'Mended' if arguments.write else 'To mend'} in {relative(sequence, here)}:")
        say(*(line for done in repairs.done for line in wrapped(done, terminal_width(), "  ", "  ")), "")
    if plan.left:
        say("Left as it is:")
        for problem in phrases.fold(plan.left):
            say(f"  {phrases.code(problem[0])} {problem[0].reason}", *details(problem, here, terminal_width(), "    "))
        say("")
    files = counted(sum(len(repairs.changes) for repairs in plan.sequences.values()), "file")
    state = f"Changed {files}." if arguments.write else f"Nothing was changed: --write would change {files}."
    tell(
        *plan.notes,
        *plan.cautions * (not arguments.write),
        f"{state if plan.sequences else 'Nothing to change.'} {counted(len(plan.left), 'finding')} left.",
    )
    if arguments.write and (in_git := [s for s in plan.sequences if repository_of(s) is not None]):
        say(
            "Before you commit, stage the repairs:",
            f"  git add {' '.join(path_argument(relative(s, here), 'SEQUENCE') for s in in_git)}",
        )
    return plan.exit_code


def _start_dates(given: list[str]) -> dict[str, str | None]:
    dates: dict[str, str | None] = {}
    for item in given:
        study, _, value = (part.strip() for part in item.rpartition("="))
        if not study:
            raise UsageError(f"--start-date {quoted(item)} names no study. Write STUDY=YYYY-MM-DD.")
        date = start_date(value)
        if dates.setdefault(study, date) != date:
            raise UsageError(f"--start-date gives study {quoted(study)} two dates. Keep the right one.")
    return dates


def _study_ids(given: list[str]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for item in given:
        old, _, new = (part.strip() for part in item.partition("="))
        if not (old and new and new.isprintable()):
            raise UsageError(f"--study-id {quoted(item)} is not of the form OLD=NEW, such as tox1=TOX-1.")
        if ids.setdefault(old, new) != new:
            raise UsageError(f"--study-id gives study {quoted(old)} two ids. Keep the right one.")
    return ids
