"""`trc-hooks fix`."""

import argparse

from trc_hooks.cli import check
from trc_hooks.cli.console import say
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, relative
from trc_hooks.support.text import counted, quoted

NAME = "fix"
HELP = "Show, or make, the repairs that have one right answer."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a repository, application or sequence (default: .)")
    parser.add_argument(
        "--start-date",
        action="append",
        default=[],
        metavar="STUDY=DATE",
        help="add a simplified ts.xpt with this YYYY-MM-DD date, or NA; may be repeated",
    )
    parser.add_argument("--write", action="store_true", help="apply the repairs instead of showing them")
    check.add_settings(parser)


def run(arguments: argparse.Namespace) -> int:
    from trc_hooks.repair.diff import diff_lines
    from trc_hooks.repair.plan import plan_repairs
    from trc_hooks.repair.transaction import apply_all_or_none
    from trc_hooks.reports import phrases

    here = absolute(".")
    plan = plan_repairs(check.settings_of(arguments), _start_dates(arguments.start_date))
    for sequence, repairs in plan.sequences.items():
        if arguments.write:
            apply_all_or_none(sequence, repairs.changes)
        else:
            say(*diff_lines(repairs.changes, here), "")
        say(f"{'Mended' if arguments.write else 'To mend'} in {relative(sequence, here)}:")
        say(*(f"  {line}" for line in repairs.done), "")
    if plan.left:
        say("Left as it is:")
        for problem in phrases.fold(plan.left):
            say(
                f"  {phrases.code(problem[0])} {problem[0].reason}",
                *(f"    {line}" for line in phrases.details(problem, here, 3)),
            )
        say("")
    files = counted(sum(len(repairs.changes) for repairs in plan.sequences.values()), "file")
    state = f"Changed {files}." if arguments.write else f"Nothing was changed: --write would change {files}."
    say(*plan.notes, f"{state if plan.sequences else 'Nothing to change.'} {counted(len(plan.left), 'finding')} left.")
    return plan.exit_code


def _start_dates(given: list[str]) -> dict[str, str | None]:
    from trc_hooks.repair.simplified_ts import checked_date

    dates: dict[str, str | None] = {}
    for item in given:
        study, _, value = (part.strip() for part in item.rpartition("="))
        if not study:
            raise UsageError(f"--start-date {quoted(item)} names no study. Write STUDY=YYYY-MM-DD or STUDY=NA.")
        date = None if value.upper() == "NA" else checked_date(value)
        if dates.setdefault(study, date) != date:
            raise UsageError(f"--start-date gives study {quoted(study)} two dates. Keep the right one.")
    return dates
