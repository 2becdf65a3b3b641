"""The GitHub Action. It reads its inputs from the environment, and writes annotations, a summary and outputs."""

import os
import sys
import tempfile
from collections.abc import Mapping
from uuid import uuid4

from trc_hooks.cli import check
from trc_hooks.cli.parser import build_parser
from trc_hooks.cli.reporting import build_report, deliver_reports, render_format
from trc_hooks.engine.report import Report
from trc_hooks.settings.request import validate_choice
from trc_hooks.sources.base_commit import require_pull_request_checkout
from trc_hooks.sources.folder import find_repository_root
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute

_REPORT_INPUTS = ("junit", "json", "sarif", "html")
_INPUTS_PASSED_AS_FLAGS = ("config", "center", "application-type")


def main() -> int:
    """Runs the check that the action's inputs ask for, writes the reports and outputs, and returns the exit code."""
    report_files = {name: _get_input(name) for name in _REPORT_INPUTS if _get_input(name)}
    if "junit" not in report_files:
        folder = tempfile.mkdtemp(dir=os.environ.get("RUNNER_TEMP") or None)
        report_files["junit"] = os.path.join(folder, "trc-junit.xml")
    try:
        report = build_report(check.open_request(build_parser().parse_args(_build_command_line())))
    except UsageError as error:
        report = build_report(error)
    exit_code = deliver_reports(report, "github", report_files)
    _append_to_runner_file("GITHUB_OUTPUT", _format_outputs(report, exit_code, report_files))
    _append_to_runner_file("GITHUB_STEP_SUMMARY", render_format("markdown", report))
    return exit_code


def _get_input(name: str) -> str:
    """Returns one of the action's inputs from its INPUT_ environment variable, or "" if it is not set."""
    return os.environ.get(f"INPUT_{name.upper().replace('-', '_')}", "").strip()


def _build_command_line() -> list[str]:
    """Translates the action's inputs into the arguments of `trc-hooks check`. Raises UsageError for a bad input."""
    paths = [line.strip() for line in _get_input("path").splitlines() if line.strip()] or ["."]
    flags = [f"--{name}={_get_input(name)}" for name in _INPUTS_PASSED_AS_FLAGS if _get_input(name)]
    scope = validate_choice("a scope", _get_input("scope") or "changed", ("changed", "all"))
    # Without git on the runner, actions/checkout leaves only the files: then all of them are checked.
    if find_repository_root(absolute(paths[0])) is not None:
        flags.append("--ci")
        if scope == "all":
            flags.append("--all")
        if base := _get_input("base"):
            flags.append(f"--since={base}")
    else:
        require_pull_request_checkout(None, "", os.environ)
    for name in ("strict", "final"):
        if validate_choice("true or false", _get_input(name) or "false", ("true", "false")) == "true":
            flags.append(f"--{name}")
    if html_path := _get_input("html"):  # `main` writes the file, but the run must keep the worksheet's evidence
        flags.append(f"--html={html_path}")
    return ["check", *flags, "--", *paths]


def _append_to_runner_file(variable: str, text: str) -> None:
    """Appends text to the file whose path is in an environment variable, or does nothing if that is not set."""
    if path := os.environ.get(variable):
        with open(path, "ab") as file:
            file.write(text.encode("utf-8", "backslashreplace"))


def _format_outputs(report: Report, exit_code: int, report_files: Mapping[str, str]) -> str:
    """Returns the text for GITHUB_OUTPUT: the verdict, the counts, and the paths of the report files that exist."""
    outputs = {
        "verdict": "unchecked" if exit_code == 2 else report.verdict,
        "sequences": sum(not sequence.is_study_folder for sequence in report.sequences),
        "errors": report.count_findings("error"),
        "warnings": report.count_findings("warning"),
        "unchecked": report.count_findings("unchecked"),
        **{name: path for name, path in report_files.items() if os.path.isfile(path)},
    }
    delimiter = uuid4().hex  # random, so that a value with a line break cannot set another output
    return "".join(
        f"{name}<<{delimiter}\n{value}\n{delimiter}\n" if "\n" in str(value) else f"{name}={value}\n"
        for name, value in outputs.items()
    )


if __name__ == "__main__":
    sys.exit(main())
