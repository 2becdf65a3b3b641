"""The command `trc-hooks make-ts`, which writes FDA's simplified ts.xpt."""

import argparse
import os

from trc_hooks.cli.console import print_error, print_lines
from trc_hooks.repair.simplified_ts import SimplifiedTs, build_simplified_ts
from trc_hooks.repair.study_input import parse_start_date, read_study_table
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.atomic import write_atomically
from trc_hooks.support.errors import UsageError
from trc_hooks.support.file_names import TS

NAME = "make-ts"
HELP = "Write a simplified trial summary (ts.xpt), which gives a study's id and start date."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--study-id", metavar="ID", help="the study's id, exactly as its STF or study keyword gives it")
    source.add_argument(
        "--from", dest="table", metavar="CSV", help="write a ts.xpt for each study that this CSV file lists"
    )
    study_kind = parser.add_mutually_exclusive_group()
    study_kind.add_argument(
        "--clinical", dest="module", action="store_const", const="5", help="the study is clinical (module 5)"
    )
    study_kind.add_argument(
        "--nonclinical", dest="module", action="store_const", const="4", help="the study is nonclinical (module 4)"
    )
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--start-date", metavar="DATE", help="the day the study started, such as 2014-10-26 or 26OCT2014"
    )
    start.add_argument("--no-start-date", action="store_true", help=f"write NA for the date. {NA_ALLOWED}")
    parser.add_argument("--sprefid", metavar="ID", help="add a SPREFID row with the sponsor's reference id")
    parser.add_argument(
        "--output",
        metavar="PATH",
        help="the file to write (default: ts.xpt); with --from, the folder to write in (default: the current folder)",
    )
    parser.add_argument("--force", action="store_true", help="overwrite a file that already exists")


def run(arguments: argparse.Namespace) -> int:
    """Writes a simplified ts.xpt for each study and returns 0. Raises UsageError if it cannot or may not write."""
    summaries = _summaries_from_table(arguments) if arguments.table is not None else _summary_from_flags(arguments)
    existing = [path for path in summaries if os.path.lexists(path)]
    if existing and not arguments.force:
        raise UsageError(f"{existing[0]} already exists, so nothing was written. Use --force to overwrite it.")
    # to_xpt reads its result back as a check, so all of them are made before any is saved.
    contents = {path: summary.to_xpt() for path, summary in summaries.items()}
    for path, summary in summaries.items():
        try:
            write_atomically(path, contents[path])
        except OSError as error:
            raise UsageError(f"{path} could not be written ({error.strerror}). Choose another --output.") from None
        print_lines(f"Wrote {path} for study {summary.study_id}, with the start date {summary.start_date or 'NA'}.")
        if caution := summary.full_ts_warning():
            print_error(f"warning: {caution}")
        if os.path.basename(path) != TS:
            print_error("warning: FDA takes this file only under the name ts.xpt.")
    return 0


def _summary_from_flags(arguments: argparse.Namespace) -> dict[str, SimplifiedTs]:
    """Returns the one trial summary that --study-id and the other flags describe, by the path to write it to."""
    if arguments.module is None:
        raise UsageError("say whether the study is --clinical or --nonclinical.")
    if arguments.start_date is None and not arguments.no_start_date:
        raise UsageError(f"give --start-date YYYY-MM-DD, or --no-start-date for NA. {NA_ALLOWED}")
    path = arguments.output or TS
    if os.path.isdir(path) or path.endswith(("/", os.sep)):
        path = os.path.join(path, TS)
    day = None if arguments.no_start_date else parse_start_date(arguments.start_date)
    return {path: build_simplified_ts(arguments.study_id, arguments.module, day, arguments.sprefid)}


def _summaries_from_table(arguments: argparse.Namespace) -> dict[str, SimplifiedTs]:
    """Returns a trial summary for each row of the CSV file that --from names, by the path to write it to."""
    if arguments.start_date is not None or arguments.no_start_date or arguments.sprefid is not None:
        raise UsageError("with --from, the start date and SPREFID come from the file's columns.")
    studies = read_study_table(arguments.table, arguments.module)
    return {os.path.join(arguments.output or "", folder, TS): summary for folder, summary in studies.items()}
