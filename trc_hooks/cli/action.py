"""The GitHub Action: inputs from the environment in, annotations, a summary and outputs out."""

import os
import sys
import tempfile
from collections.abc import Mapping
from uuid import uuid4

from trc_hooks.cli import check
from trc_hooks.cli.main import parser
from trc_hooks.cli.reporting import deliver, render, report_of
from trc_hooks.engine.report import Report
from trc_hooks.settings.request import choice
from trc_hooks.sources.base_commit import require_pull_request
from trc_hooks.sources.folder import repository_of
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute

REPORTS = ("junit", "json", "sarif", "html")
_PASSED_ON = ("config", "center", "application-type")


def _input(name: str) -> str:
    return os.environ.get(f"INPUT_{name.upper().replace('-', '_')}", "").strip()


def _command_line() -> list[str]:
    paths = [line.strip() for line in _input("path").splitlines() if line.strip()] or ["."]
    flags = [f"--{name}={_input(name)}" for name in _PASSED_ON if _input(name)]
    everything = choice("a scope", _input("scope") or "changed", ("changed", "all")) == "all"
    # Without git on the runner, actions/checkout leaves only the files: then all of them are checked.
    if repository_of(absolute(paths[0])) is not None:
        flags += ["--ci", *["--all"] * everything, *[f"--since={_input('base')}"] * bool(_input("base"))]
    else:
        require_pull_request(None, "", os.environ)
    for name in ("strict", "final"):
        if choice("true or false", _input(name) or "false", ("true", "false")) == "true":
            flags.append(f"--{name}")
    if _input("html"):
        flags.append(f"--html={_input('html')}")
    return ["check", *flags, "--", *paths]


def _append(variable: str, text: str) -> None:
    if path := os.environ.get(variable):
        with open(path, "ab") as file:
            file.write(text.encode("utf-8", "backslashreplace"))


def _outputs(report: Report, code: int, files: Mapping[str, str]) -> str:
    values = {
        "verdict": "unchecked" if code == 2 else report.verdict,
        "sequences": sum(not each.is_study_folder for each in report.sequences),
        "errors": report.total("error"),
        "warnings": report.total("warning"),
        "unchecked": report.total("unchecked"),
        **{name: path for name, path in files.items() if os.path.isfile(path)},
    }
    end = uuid4().hex  # a value with a line break cannot then set another output
    return "".join(
        f"{name}<<{end}\n{value}\n{end}\n" if "\n" in str(value) else f"{name}={value}\n"
        for name, value in values.items()
    )


def main() -> int:
    files = {name: _input(name) for name in REPORTS if _input(name)}
    if "junit" not in files:
        files["junit"] = os.path.join(tempfile.mkdtemp(dir=os.environ.get("RUNNER_TEMP") or None), "trc-junit.xml")
    try:
        report = report_of(check.open_request(parser().parse_args(_command_line())))
    except UsageError as error:
        report = report_of(error)
    code = deliver(report, "github", files)
    _append("GITHUB_OUTPUT", _outputs(report, code, files))
    _append("GITHUB_STEP_SUMMARY", render("markdown", report))
    return code


if __name__ == "__main__":
    sys.exit(main())
