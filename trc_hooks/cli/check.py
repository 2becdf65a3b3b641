"""The command `trc-hooks check`, which judges sequences and study folders."""

import argparse
import sys

from trc_hooks.cli.console import print_lines
from trc_hooks.selection.trees import OpenedRequest, open_trees
from trc_hooks.settings.request import Request, validate_application_type, validate_center

NAME = "check"
HELP = "Check eCTD sequences and study folders, and predict whether FDA would reject them."
FORMATS = ("text", "json", "github", "junit", "sarif", "codequality", "markdown")
FILE_FORMATS = ("junit", "json", "sarif", "codequality", "markdown", "html", "csv")


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds --config, --application-type and --center, which `check` and `fix` share."""
    group = parser.add_argument_group("settings")
    group.add_argument("--config", metavar="FILE", help="read the settings from this file instead of .trc.yaml")
    group.add_argument(
        "--application-type", metavar="TYPE", help="judge the application as this type: nda, anda, bla, ind, dmf or eua"
    )
    group.add_argument("--center", metavar="CENTER", help="the FDA center that receives it: cder or cber")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="what to check: a repository, application, sequence, archive, study folder or file (default: the "
        "current folder)",
    )
    parser.add_argument(
        "--include-submitted",
        action="store_true",
        help="check the sequences that you name even if they are marked as sent",
    )
    parser.add_argument(
        "--history",
        metavar="FOLDER",
        help="the folder that holds the earlier sequences, if the sequence is kept somewhere else",
    )
    git = parser.add_argument_group("git")
    git.add_argument("--staged", action="store_true", help="check what is staged in git for the next commit")
    git.add_argument(
        "--since", metavar="REF", help="check what was changed by the commits since the branch or commit REF"
    )
    git.add_argument("--ci", action="store_true", help="like --since, but take REF from the GitHub or GitLab job")
    git.add_argument(
        "--rev",
        metavar="REF",
        help="check the files as they are in this commit; with --since or --ci, check only what has changed",
    )
    git.add_argument(
        "--all", action="store_true", help="with a git option, also check the sequences that have not changed"
    )
    add_settings_arguments(parser)
    rules = parser.add_argument_group("rules")
    rules.add_argument("--select", action="append", metavar="RULES", help="run only these rules, such as 1734,1735")
    rules.add_argument(
        "--ignore",
        action="append",
        metavar="RULES",
        help="skip these rules, or hide the warnings that have these reasons; separate them with commas",
    )
    rules.add_argument("--strict", action="store_true", help="fail on warnings as well as on errors")
    rules.add_argument("--checksums", action="store_true", help="verify the checksum of every file")
    rules.add_argument(
        "--final",
        action="store_true",
        help="run the final check before sending, which adds forms, DTDs, datasets, define.xml and every checksum",
    )
    reports = parser.add_argument_group("reports")
    reports.add_argument(
        "--format",
        choices=FORMATS,
        default="text",
        metavar="FORMAT",
        help=f"print the report in one of these formats: {', '.join(FORMATS)}",
    )
    reports.add_argument("--verbose", action="store_true", help="show every finding in full")
    for name in FILE_FORMATS:
        report = "the worksheet, a page to open in a browser," if name == "html" else f"the {name} report"
        reports.add_argument(f"--{name}", metavar="FILE", help=f"also write {report} to FILE")


def request_from_settings(arguments: argparse.Namespace) -> Request:
    """Returns a request that holds only the paths and the options --config, --application-type and --center."""
    return Request(
        paths=tuple(arguments.paths),
        config=arguments.config,
        application_type=validate_application_type(arguments.application_type),
        center=validate_center(arguments.center),
    )


def _request_from_arguments(arguments: argparse.Namespace) -> Request:
    """Returns the request for all the options of `check`. Raises UsageError if a value is not valid."""
    skipped_rules = ignored_reasons = frozenset[str]()
    if arguments.select or arguments.ignore:
        # Imported here, so that a commit that touches no sequence does not load the rules.
        from trc_hooks.rules import parse_rule_selection

        skipped_rules, ignored_reasons = parse_rule_selection(arguments.select, arguments.ignore)
    return request_from_settings(arguments)._replace(
        staged=arguments.staged,
        since=arguments.since,
        rev=arguments.rev,
        ci=arguments.ci,
        everything=arguments.all,
        hook_files=getattr(arguments, "hook_files", None),
        skipped_rules=skipped_rules,
        ignored_reasons=ignored_reasons,
        verbose=arguments.verbose,
        strict=arguments.strict,
        checksums=arguments.checksums or arguments.final,
        final=arguments.final,
        include_submitted=arguments.include_submitted,
        history=arguments.history,
        progress=sys.stderr.isatty(),
        worksheet=arguments.html is not None,
    )


def _report_files(arguments: argparse.Namespace) -> dict[str, str]:
    """Returns the path of each report file that the command line asks for, by the name of its format."""
    return {name: path for name in FILE_FORMATS if (path := getattr(arguments, name)) is not None}


def open_request(arguments: argparse.Namespace) -> OpenedRequest | Exception:
    """Builds the request from the command line, and opens the file trees that it asks to check.

    An exception is returned instead of raised, because the requested reports must be written even after a failure.
    """
    try:
        request = _request_from_arguments(arguments)
        return OpenedRequest(request, open_trees(request))
    except Exception as error:
        return error


def run(arguments: argparse.Namespace) -> int:
    """Runs the check, prints and writes its reports, and returns the exit code."""
    opened = open_request(arguments)
    report_files = _report_files(arguments)
    wants_only_text = arguments.format == "text" and not report_files
    if (
        wants_only_text
        and isinstance(opened, OpenedRequest)
        and all(tree.has_nothing_to_check for tree in opened.trees)
    ):
        if opened.request.hook_files is None:
            print_lines("NOTHING JUDGED: the change touches no sequence or study folder.")
        return 0
    # Imported here, so that a commit that touches no sequence does not load the engine and the reports.
    from trc_hooks.cli.reporting import build_report, deliver_reports

    return deliver_reports(build_report(opened), arguments.format, report_files)
