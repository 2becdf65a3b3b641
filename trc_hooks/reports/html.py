"""The self-check worksheet: one page that needs no network and no script."""

from datetime import datetime, timezone
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from trc_hooks import __version__
from trc_hooks.engine.report import Outcome, Report
from trc_hooks.reports import phrases, record, worksheet
from trc_hooks.rules import all_rules
from trc_hooks.support.build import source_digest
from trc_hooks.support.paths import relative
from trc_hooks.support.prose import pieces
from trc_hooks.support.text import printable

# A sign and a word for each, so that nothing rests on colour.
_MARKS = {
    "failed": "\u2717 fail",
    "unchecked": "? unchecked",
    "warning": "! warning",
    "waived": "\u25cb waived",
    "skipped": "\u2013 n/a",
    "passed": "\u2713 pass",
}


def render(report: Report) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_printable
    )
    package = files(__package__)
    of_studies = {o.rule for sequence in report.sequences for study in sequence.studies for o in study.outcomes}
    return environment.from_string(package.joinpath("page.html").read_text("utf-8")).render(
        report=report,
        style=Markup(package.joinpath("page.css").read_text("utf-8")),
        version=f"{__version__} (source {source_digest()})",
        written=datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M UTC"),
        columns=[rule for rule in all_rules() if rule in of_studies],
        left_out=[rule for rule in all_rules() if rule not in report.rules],
        waived=phrases.fold(finding for finding in report.findings if finding.waiver),
        shown=lambda path: relative(path, report.root),
        findings_of=lambda outcomes: phrases.fold(dict.fromkeys(f for o in outcomes for f in o.findings)),
        needs_attention=_needs_attention,
        catalog=all_rules(),
        marks=_MARKS,
        worksheet=worksheet,
        record=record,
        pieces=pieces,
        phrases=phrases,
    )


def _printable(value: object) -> object:
    return printable(value) if type(value) is str else value


def _needs_attention(outcomes: tuple[Outcome, ...]) -> bool:
    return any(outcome.findings for outcome in outcomes)
