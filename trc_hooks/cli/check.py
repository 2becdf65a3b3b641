"""`trc-hooks check`."""

import argparse
import sys

from trc_hooks.cli.console import say
from trc_hooks.selection.trees import CheckedTree, open_trees
from trc_hooks.settings.request import Request, chosen_center, chosen_type

NAME = "check"
HELP = "Judge eCTD sequences and study folders."
FORMATS = ("text", "json", "github", "junit", "sarif", "codequality", "markdown")
FILE_FORMATS = ("junit", "json", "sarif", "codequality", "markdown", "html", "csv")


def add_settings(parser: argparse.ArgumentParser) -> None:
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
    add_settings(parser)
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


def settings_of(arguments: argparse.Namespace) -> Request:
    return Request(
        paths=tuple(arguments.paths),
        config=arguments.config,
        application_type=chosen_type(arguments.application_type),
        center=chosen_center(arguments.center),
    )


def request_of(arguments: argparse.Namespace) -> Request:
    skipped = reasons = frozenset[str]()
    if arguments.select or arguments.ignore:
        from trc_hooks.rules import parse_rule_selection

        skipped, reasons = parse_rule_selection(arguments.select, arguments.ignore)
    return settings_of(arguments)._replace(
        staged=arguments.staged,
        since=arguments.since,
        rev=arguments.rev,
        ci=arguments.ci,
        everything=arguments.all,
        hook_files=getattr(arguments, "hook_files", None),
        skipped_rules=skipped,
        ignored_reasons=reasons,
        verbose=arguments.verbose,
        strict=arguments.strict,
        checksums=arguments.checksums or arguments.final,
        final=arguments.final,
        include_submitted=arguments.include_submitted,
        history=arguments.history,
        progress=sys.stderr.isatty(),
        worksheet=arguments.html is not None,
    )


def files_of(arguments: argparse.Namespace) -> dict[str, str]:
    return {name: path for name in FILE_FORMATS if (path := getattr(arguments, name)) is not None}


def open_request(arguments: argparse.Namespace) -> tuple[Request, list[CheckedTree]] | Exception:
    """A failure is returned, not raised: the requested reports are written all the same."""
    try:
        request = request_of(arguments)
        return request, open_trees(request)
    except Exception as error:
        return error


def run(arguments: argparse.Namespace) -> int:
    opened, files = open_request(arguments), files_of(arguments)
    if (
        not isinstance(opened, Exception)
        and all(checked.idle for checked in opened[1])
        and arguments.format == "text"
        and not files
    ):
        if opened[0].hook_files is None:
            say("NOTHING JUDGED: the change touches no sequence or study folder.")
        return 0
    from trc_hooks.cli.reporting import deliver, report_of

    return deliver(report_of(opened), arguments.format, files)
