"""The command `trc-hooks check`, which judges sequences and study folders."""

import argparse
import sys

from trc_hooks.cli.console import print_lines
from trc_hooks.selection.trees import OpenedRequest, open_trees
from trc_hooks.settings.request import Request, validate_application_type, validate_center

NAME = "check"
HELP = "Judge eCTD sequences and study folders."
FORMATS = ("text", "json", "github", "junit", "sarif", "codequality", "markdown")
FILE_FORMATS = ("junit", "json", "sarif", "codequality", "markdown", "html", "csv")


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds --config, --application-type and --center, which `check` and `fix` share."""
    group = parser.add_argument_group("settings")
    group.add_argument("--config", metavar="FILE", help="use this file instead of .trc.yaml")
    group.add_argument("--application-type", metavar="TYPE", help="nda, anda, bla, ind, dmf or eua")
    group.add_argument("--center", metavar="CENTER", help="cder or cber")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="a repository, application, sequence, archive, study folder or file (default: .)",
    )
    parser.add_argument("--include-submitted", action="store_true", help="judge what you name although FDA has it")
    parser.add_argument("--history", metavar="FOLDER", help="the application of a sequence that lies elsewhere")
    git = parser.add_argument_group("git")
    git.add_argument("--staged", action="store_true", help="judge what is staged in git for the next commit")
    git.add_argument(
        "--since", metavar="REF", help="judge what the commits have changed since the branch or commit REF"
    )
    git.add_argument("--ci", action="store_true", help="like --since, with the base from GitHub or GitLab")
    git.add_argument("--rev", metavar="REF", help="judge this commit; all of it, unless --since or --ci is given")
    git.add_argument("--all", action="store_true", help="with a git option: every sequence, changed or not")
    add_settings_arguments(parser)
    rules = parser.add_argument_group("rules")
    rules.add_argument("--select", action="append", metavar="RULES", help="only these rules, separated by commas")
    rules.add_argument(
        "--ignore", action="append", metavar="RULES", help="not these rules, nor warnings with these reasons"
    )
    rules.add_argument("--strict", action="store_true", help="warnings fail too")
    rules.add_argument("--checksums", action="store_true", help="verify the checksum of every file")
    rules.add_argument(
        "--final", action="store_true", help="before sending: also forms, DTDs, dataset headers and every checksum"
    )
    reports = parser.add_argument_group("reports")
    reports.add_argument(
        "--format", choices=FORMATS, default="text", metavar="FORMAT", help=f"for standard output: {', '.join(FORMATS)}"
    )
    reports.add_argument("--verbose", action="store_true", help="show every finding in full")
    for name in FILE_FORMATS:
        reports.add_argument(f"--{name}", metavar="FILE", help=f"also write the {name} report")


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
