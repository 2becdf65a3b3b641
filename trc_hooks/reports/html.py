"""Renders a report as the self-check worksheet, which is one HTML page that needs no network and no script."""

import os
from collections.abc import Iterable
from datetime import datetime, timezone
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from trc_hooks import __version__
from trc_hooks.engine.report import Outcome, Report
from trc_hooks.reports import phrases, record, worksheet
from trc_hooks.rules import all_rules
from trc_hooks.support.build import source_digest
from trc_hooks.support.paths import absolute, name_path
from trc_hooks.support.prose import split_advice
from trc_hooks.support.text import printable

# Each status has a sign and a word, so that nothing rests on colour.
_STATUS_MARKS = {
    "failed": "\u2717 fail",
    "unchecked": "? unchecked",
    "warning": "! warning",
    "waived": "\u25cb waived",
    "skipped": "\u2013 n/a",
    "passed": "\u2713 pass",
}


def render(report: Report) -> str:
    """Returns the worksheet's HTML, by filling in the template page.html."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_make_printable
    )
    package = files(__package__)
    studies = [study for sequence in report.sequences for study in sequence.studies]
    study_rules = {outcome.rule for study in studies for outcome in study.outcomes}
    severities = ("error", "unchecked", "warning") if report.strict else ("error", "unchecked")
    blocking = (finding for severity in severities for finding in report.findings if finding.severity == severity)
    return environment.from_string(package.joinpath("page.html").read_text("utf-8")).render(
        report=report,
        style=Markup(package.joinpath("page.css").read_text("utf-8")),
        version=f"{__version__} (source {source_digest()})",
        written_at=datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M UTC"),
        rule_columns=[rule for rule in all_rules() if rule in study_rules],
        rules_left_out=[rule for rule in all_rules() if rule not in report.rules],
        waived_problems=phrases.group_into_problems(finding for finding in report.findings if finding.waiver),
        rules_by_id=all_rules(),
        status_marks=_STATUS_MARKS,
        path_from_root=lambda path: name_path(path, report.root),
        working_folder=os.path.normpath(absolute(".") + "/"),
        native_path=os.path.normpath,
        steps=phrases.group_into_problems(blocking),
        collect_problems=_collect_problems,
        has_findings=_has_findings,
        split_advice=split_advice,
        worksheet=worksheet,
        record=record,
        phrases=phrases,
    )


def _make_printable(value: object) -> object:
    """Escapes the unprintable characters of a plain string. Anything else, such as Markup, is returned unchanged."""
    return printable(value) if type(value) is str else value


def _collect_problems(outcomes: Iterable[Outcome]) -> list[phrases.Problem]:
    """Returns the findings of some outcomes, without duplicates, grouped into problems that each have one remedy."""
    return phrases.group_into_problems(dict.fromkeys(finding for outcome in outcomes for finding in outcome.findings))


def _has_findings(outcomes: Iterable[Outcome]) -> bool:
    return any(outcome.findings for outcome in outcomes)
