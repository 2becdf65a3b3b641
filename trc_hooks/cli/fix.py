"""The command `trc-hooks fix`, which shows or makes repairs."""

import argparse
import sys

from trc_hooks.cli import check
from trc_hooks.cli.console import ask, can_ask, print_lines, print_paragraphs
from trc_hooks.repair.context import RepairOptions
from trc_hooks.repair.diff import format_diff
from trc_hooks.repair.plan import RepairPlan, plan_repairs
from trc_hooks.repair.study_input import parse_start_date
from trc_hooks.repair.transaction import apply_all_or_none
from trc_hooks.reports import phrases
from trc_hooks.reports.text import problem_lines
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.sources.folder import find_repository_root
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, relative
from trc_hooks.support.prose import terminal_width, wrap_text
from trc_hooks.support.shell import quote_path
from trc_hooks.support.text import format_count, format_list, quoted

NAME = "fix"
HELP = "Show the repairs that trc-hooks can make. Nothing is changed unless you add --write."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="what to repair: a repository, application or sequence (default: the current folder)",
    )
    parser.add_argument(
        "--start-date",
        action="append",
        default=[],
        metavar="STUDY=DATE",
        help="add a simplified ts.xpt for this study; repeat the option for each study. "
        f"DATE is a date such as 2014-10-26, or NA. {NA_ALLOWED}",
    )
    parser.add_argument(
        "--study-id",
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="change a study's id from OLD to NEW in the STFs; repeat the option for each study",
    )
    parser.add_argument(
        "--update-checksums", action="store_true", help="write new checksums for files that you edited by hand"
    )
    parser.add_argument("--write", action="store_true", help="make the repairs instead of only showing them")
    check.add_settings_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Shows the repairs as a diff, or makes them with --write. Returns the exit code for the findings that are left."""
    current_folder = absolute(".")
    study_ids = _parse_study_ids(arguments.study_id)
    start_dates = {
        study_ids.get(study, study): date for study, date in _parse_start_dates(arguments.start_date).items()
    }
    request = check.request_from_settings(arguments)._replace(progress=sys.stderr.isatty())
    plan = plan_repairs(request, RepairOptions(start_dates, study_ids, arguments.update_checksums))
    if plan.cautions:
        print_paragraphs(*plan.cautions, "")
    if arguments.write and plan.possibly_sent and can_ask() and not _confirm_changing_old_sequences(plan):
        print_paragraphs("Nothing was changed.")
        return 2
    for sequence, repairs in plan.sequences.items():
        if arguments.write:
            apply_all_or_none(sequence, repairs.changes)
        else:
            print_lines(*format_diff(repairs.changes, current_folder), "")
        print_lines(f"{'Mended' if arguments.write else 'To mend'} in {relative(sequence, current_folder)}:")
        for description in repairs.descriptions:
            print_lines(*wrap_text(description, terminal_width(), "  ", "  "))
        print_lines("")
    _print_remaining_findings(plan, current_folder)
    _print_summary(plan, was_written=arguments.write)
    if arguments.write:
        _print_git_add_command(plan, current_folder)
    return plan.exit_code


def _confirm_changing_old_sequences(plan: RepairPlan) -> bool:
    """Asks whether to change the sequences that FDA may already have, and returns whether the user said yes."""
    names = format_list(relative(sequence, absolute(".")) for sequence in plan.possibly_sent)
    return ask(f"FDA may already have {names}. Change the files all the same? Type yes or no:").lower() in ("y", "yes")


def _print_remaining_findings(plan: RepairPlan, current_folder: str) -> None:
    """Prints the findings that the plan does not repair, if there are any."""
    if not plan.remaining_findings:
        return
    print_lines("Left as it is:")
    for problem in phrases.group_into_problems(plan.remaining_findings):
        heading = f"  {phrases.problem_heading(problem[0])}"
        print_lines(heading, *problem_lines(problem, current_folder, width=terminal_width(), indent="    "))
    print_lines("")


def _print_summary(plan: RepairPlan, *, was_written: bool) -> None:
    """Prints the plan's notes, how many files were or would be changed, and how many findings are left."""
    files = format_count(sum(len(repairs.changes) for repairs in plan.sequences.values()), "file")
    if not plan.sequences:
        changes = "Nothing to change."
    elif was_written:
        changes = f"Changed {files}."
    else:
        changes = f"Nothing was changed: --write would change {files}."
    cautions = [] if was_written else plan.cautions
    print_paragraphs(*plan.notes, *cautions, f"{changes} {format_count(len(plan.remaining_findings), 'finding')} left.")


def _print_git_add_command(plan: RepairPlan, current_folder: str) -> None:
    """Prints the command that stages the repaired sequences, if any of them is in a git repository."""
    paths = [
        quote_path(relative(sequence, current_folder), "SEQUENCE")
        for sequence in plan.sequences
        if find_repository_root(sequence) is not None
    ]
    if paths:
        print_lines("Before you commit, stage the repairs:", f"  git add {' '.join(paths)}")


def _parse_start_dates(option_values: list[str]) -> dict[str, str | None]:
    """Parses the STUDY=DATE values of --start-date into a date by study id, with None for NA. Raises UsageError."""
    dates: dict[str, str | None] = {}
    for option_value in option_values:
        study, _, value = (part.strip() for part in option_value.rpartition("="))
        if not study:
            raise UsageError(f"--start-date {quoted(option_value)} names no study. Write STUDY=YYYY-MM-DD.")
        date = parse_start_date(value)
        if dates.setdefault(study, date) != date:
            raise UsageError(f"--start-date gives study {quoted(study)} two dates. Keep the right one.")
    return dates


def _parse_study_ids(option_values: list[str]) -> dict[str, str]:
    """Parses the OLD=NEW values of --study-id into the new id by the old one. Raises UsageError for a bad value."""
    ids: dict[str, str] = {}
    for option_value in option_values:
        old, _, new = (part.strip() for part in option_value.partition("="))
        if not (old and new and new.isprintable()):
            raise UsageError(f"--study-id {quoted(option_value)} is not of the form OLD=NEW, such as tox1=TOX-1.")
        if ids.setdefault(old, new) != new:
            raise UsageError(f"--study-id gives study {quoted(old)} two ids. Keep the right one.")
    return ids
