"""Renders a report as a job summary in Markdown."""

import re
from collections.abc import Iterator

from trc_hooks.engine.report import Outcome, Report
from trc_hooks.reports import phrases
from trc_hooks.support.paths import name_path
from trc_hooks.support.text import printable

_MAX_BYTES = 1_000_000  # GitHub drops a summary of more than 1 MiB whole
_CUT_NOTICE = "\n\n**The summary is cut here to fit GitHub's limit. The log has the rest.**\n"
_HTML_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "|": "&#124;"}
_VERDICT_BY_STATUS = {"failed": "**reject**", "unchecked": "**unchecked**"}


def render(report: Report) -> str:
    """Returns the summary in Markdown, cut short with a notice if it would exceed GitHub's size limit."""
    lines: list[str] = []
    size = len(_CUT_NOTICE)
    for line in _summary_lines(report):
        size += len(line.encode()) + 1
        if size > _MAX_BYTES:
            return "\n".join(lines) + _CUT_NOTICE
        lines.append(line)
    return "\n".join(lines) + "\n"


def _escape(text: str) -> str:
    """Escapes text so that Markdown finds no emphasis, link, HTML, emoji, formula or table cell in it."""
    escaped = re.sub(r"[\\`*_\[\]#~$@!]|:(?!\d*(\s|$))|(?<=www)\.", r"\\\g<0>", printable(text), flags=re.IGNORECASE)
    return re.sub("[<>&|]", lambda match: _HTML_ENTITIES[match[0]], escaped)


def _table_row(*cells: object) -> str:
    """Returns one row of a Markdown table."""
    return f"| {' | '.join(map(str, cells))} |"


def _table_heading(title: str, *headings: str) -> tuple[str, ...]:
    """Returns the lines that begin a Markdown table: its title, its column headings and the line below them."""
    return "", f"### {title}", "", _table_row(*headings), _table_row(*["---"] * len(headings))


def _summary_lines(report: Report) -> Iterator[str]:
    """Yields the lines of the whole summary: the verdict, a list of remarks, and the tables."""
    yield f"## trc-hooks: {_escape(phrases.format_headline(report))}"
    yield ""
    for remark in (
        *phrases.describe_histories(report, report.root),
        *report.notes,
        *phrases.describe_rules_left_out(report),
        *phrases.advise_final_check(report, report.root),
        *phrases.describe_assumptions(report, report.root),
        phrases.DISCLAIMER,
    ):
        yield f"- {_escape(remark)}"
    yield from _rules_table(report)
    yield from _sequences_table(report)
    yield from _studies_table(report)
    yield from _findings_table(report)


def _rules_table(report: Report) -> Iterator[str]:
    """Yields the lines of a table of counts for each rule that has findings, or nothing if no rule has any."""
    tallies = [tally for tally in phrases.tally_rules(report) if tally.errors or tally.warnings or tally.unchecked]
    if tallies:
        yield from _table_heading("By rule", "Rule", "Checks failed", "Errors", "Warnings", "Unchecked")
    for tally in tallies:
        failed = f"{tally.failed:,} of {tally.applied:,}"
        yield _table_row(tally.rule, failed, tally.errors, tally.warnings, tally.unchecked)


def _sequences_table(report: Report) -> Iterator[str]:
    """Yields the lines of a table of the sequences and their verdicts, with those that pass last."""
    if report.sequences:
        yield from _table_heading("Sequences", "Sequence", "Verdict", "Judged as", "Studies")
    for sequence in sorted(report.sequences, key=lambda sequence: sequence.verdict == "pass"):
        name = _escape(name_path(sequence.path, report.root))
        verdict = "pass" if sequence.verdict == "pass" else f"**{sequence.verdict}**"
        yield _table_row(name, verdict, phrases.describe_sequence_type(sequence), len(sequence.studies))


def _studies_table(report: Report) -> Iterator[str]:
    """Yields the lines of a table of the studies and their verdicts, with those that pass last."""
    studies = [(sequence, study) for sequence in report.sequences for study in sequence.studies]
    if studies:
        yield from _table_heading("Studies", "Sequence", "Study", "Section", "Verdict", "Rules with findings")
    for sequence, study in sorted(studies, key=lambda pair: _study_verdict(pair[1].outcomes) == "pass"):
        rules = ", ".join(f"{outcome.rule} {outcome.status}" for outcome in study.outcomes if outcome.findings)
        name = _escape(name_path(sequence.path, report.root))
        yield _table_row(name, _escape(study.id), _escape(study.section), _study_verdict(study.outcomes), rules)


def _findings_table(report: Report) -> Iterator[str]:
    """Yields the lines of a table with one row for each group of findings that share a remedy, errors first."""
    if report.findings:
        yield from _table_heading("Findings", "Severity", "Rule", "Where", "What, and how to mend it")
    problems = phrases.group_into_problems(report.findings)
    for problem in sorted(problems, key=lambda problem: problem[0].severity != "error"):
        first = problem[0]
        location = _escape(phrases.format_location(first, report.root))
        if len(problem) > 1:
            location += f" and {len(problem) - 1:,} more"
        rule = f"{phrases.rule_label(first)} {first.reason}"
        yield _table_row(first.severity, rule, location, _escape(phrases.describe_finding(first)))


def _study_verdict(outcomes: tuple[Outcome, ...]) -> str:
    """Returns a study's verdict in Markdown: "reject" if a rule failed, else "unchecked" if one was, else "pass"."""
    statuses = {outcome.status for outcome in outcomes}
    return next((verdict for status, verdict in _VERDICT_BY_STATUS.items() if status in statuses), "pass")
