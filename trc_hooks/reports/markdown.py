"""A job summary in Markdown."""

import re
from collections.abc import Iterator

from trc_hooks.engine.report import Outcome, Report
from trc_hooks.reports import phrases
from trc_hooks.support.paths import relative
from trc_hooks.support.text import printable

_LIMIT = 1_000_000  # GitHub drops a summary of more than 1 MiB whole
_CUT = "\n\n**The summary is cut here to fit GitHub's limit. The log has the rest.**\n"
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "|": "&#124;"}
_VERDICTS = {"failed": "**reject**", "unchecked": "**unchecked**"}


def render(report: Report) -> str:
    lines: list[str] = []
    size = len(_CUT)
    for line in _lines(report):
        size += len(line.encode()) + 1
        if size > _LIMIT:
            return "\n".join(lines) + _CUT
        lines.append(line)
    return "\n".join(lines) + "\n"


def _plain(text: str) -> str:
    """Text that stays text: no emphasis, link, HTML, emoji, formula or table cell."""
    escaped = re.sub(r"[\\`*_\[\]#~$@!]|:(?!\d*(\s|$))|(?<=www)\.", r"\\\g<0>", printable(text), flags=re.IGNORECASE)
    return re.sub("[<>&|]", lambda found: _ENTITIES[found[0]], escaped)


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _table(title: str, *headings: str) -> tuple[str, ...]:
    return "", f"### {title}", "", _row(*headings), _row(*["---"] * len(headings))


def _lines(report: Report) -> Iterator[str]:
    yield f"## trc-hooks: {_plain(phrases.headline(report))}"
    yield ""
    for remark in (
        *report.notes,
        *phrases.unreferenced(report),
        *phrases.short_of_final(report, report.root),
        *phrases.assumptions(report, report.root),
        phrases.DISCLAIMER,
    ):
        yield f"- {_plain(remark)}"
    if tallies := [t for t in phrases.tallies(report) if t.errors or t.warnings or t.unchecked]:
        yield from _table("By rule", "Rule", "Checks failed", "Errors", "Warnings", "Unchecked")
        yield from (_row(t.rule, f"{t.failed:,} of {t.applied:,}", t.errors, t.warnings, t.unchecked) for t in tallies)
    if report.sequences:
        yield from _table("Sequences", "Sequence", "Verdict", "Judged as", "Studies")
        for sequence in sorted(report.sequences, key=lambda sequence: sequence.verdict == "pass"):
            verdict = "pass" if sequence.verdict == "pass" else f"**{sequence.verdict}**"
            yield _row(
                _plain(relative(sequence.path, report.root)),
                verdict,
                phrases.particulars(sequence),
                len(sequence.studies),
            )
    studies = [(sequence, study) for sequence in report.sequences for study in sequence.studies]
    if studies:
        yield from _table("Studies", "Sequence", "Study", "Section", "Verdict", "Rules with findings")
        for sequence, study in sorted(studies, key=lambda pair: _verdict(pair[1].outcomes) == "pass"):
            rules = ", ".join(f"{outcome.rule} {outcome.status}" for outcome in study.outcomes if outcome.findings)
            name = _plain(relative(sequence.path, report.root))
            yield _row(name, _plain(study.id), _plain(study.section), _verdict(study.outcomes), rules)
    if report.findings:
        yield from _table("Findings", "Severity", "Rule", "Where", "What, and how to mend it")
        for problem in sorted(phrases.fold(report.findings), key=lambda problem: problem[0].severity != "error"):
            first, more = problem[0], f" and {len(problem) - 1:,} more" if len(problem) > 1 else ""
            where = _plain(phrases.location(first, report.root)) + more
            yield _row(first.severity, f"{phrases.code(first)} {first.reason}", where, _plain(phrases.sentence(first)))


def _verdict(outcomes: tuple[Outcome, ...]) -> str:
    statuses = {outcome.status for outcome in outcomes}
    return next((verdict for status, verdict in _VERDICTS.items() if status in statuses), "pass")
