"""The report for a person at a terminal."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import absolute, relative
from trc_hooks.support.prose import advice, terminal_width, wrapped
from trc_hooks.support.text import log_line

_MOST_PASSES_LISTED = 10
_EXAMPLES = 3
_STYLES = {
    "error": "31",
    "reject": "31",
    "warning": "33",
    "unchecked": "35",
    "waived": "36",
    "pass": "32",
    "bold": "1",
    "idle": "1",
}

Line = tuple[str, str]  # text, and the name of its style


def render(report: Report, *, colour: bool = False, base: str | None = None) -> str:
    return _text(_lines(report, absolute(".") if base is None else base, terminal_width()), colour)


def closing(report: Report, *, colour: bool = False) -> str:
    return _text(_closing(report, absolute("."), terminal_width()), colour)


def _text(lines: Iterable[Line], colour: bool) -> str:
    def shown(text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{log_line(text)}\x1b[0m" if colour and style else log_line(text)

    return "".join(f"{shown(*line)}\n" for line in lines)


def details(problem: phrases.Problem, base: str, width: int, indent: str, most: int = _EXAMPLES) -> Iterator[str]:
    """Lines for the first findings of a problem, the count of the rest, and the remedy."""
    shown, rest = phrases.examples(problem, most)
    for finding in shown:
        yield indent + phrases.location(finding, base)
        yield from wrapped(finding.message, width, indent + "  ")
    if rest:
        yield indent + rest
    lay_out = wrapped if problem[0].waiver else advice  # a waiver's reason is the user's text
    yield from lay_out(phrases.remedy(problem[0]), width, indent, "  ")


def _styled(lines: Iterable[str], style: str = "") -> Iterator[Line]:
    return ((line, style) for line in lines)


def _lines(report: Report, base: str, width: int) -> Iterator[Line]:
    grouped = phrases.by_sequence(report)
    clean = [sequence for sequence in report.sequences if sequence.path not in grouped]
    if len(clean) > _MOST_PASSES_LISTED:
        yield f"{phrases.how_many(clean)}  PASS", "pass"
    else:
        yield from ((f"{relative(s.path, base)}  PASS  ({phrases.particulars(s)})", "pass") for s in clean)
    if clean and grouped:
        yield "", ""
    for sequence in report.sequences:
        if sequence.path in grouped:
            heading = f"{relative(sequence.path, base)}  {sequence.verdict.upper()}  ({phrases.particulars(sequence)})"
            yield heading, sequence.verdict
            yield from _findings(grouped.pop(sequence.path), base, width)
    for folder, findings in grouped.items():
        yield "Outside the sequences" if folder is None else relative(folder, base), "bold"
        yield from _findings(findings, base, width)
    for note in (*report.notes, *phrases.left_out(report)):
        yield from _styled(advice(note, width, hanging="  "))
    assumptions = phrases.assumptions(report, base)
    for assumption in (*assumptions[:-1], *(f"{last} {phrases.HOW_TO_CONFIRM}" for last in assumptions[-1:])):
        yield from _styled(wrapped(assumption, width, hanging="  "))
    yield from _closing(report, base, width)


def _closing(report: Report, base: str, width: int) -> Iterator[Line]:
    yield from _styled(wrapped(phrases.headline(report, base), width, hanging="  "), phrases.mood(report))
    for remark in phrases.short_of_final(report, base):
        yield from _styled(advice(remark, width))


def _findings(findings: list[RuleFinding], base: str, width: int) -> Iterator[Line]:
    for (study, section), group in groupby(findings, lambda finding: (finding.study, finding.section)):
        label = phrases.study_label(study, section)
        indent = "    " if label else "  "
        if label:
            yield f"  {label}", "bold"
        for problem in phrases.fold(group):
            first, times = problem[0], f" ({len(problem):,} times)" if len(problem) > 1 else ""
            yield f"{indent}{first.severity} {phrases.code(first)} {first.reason}{times}", first.severity
            yield from _styled(details(problem, base, width, indent + "  "))
    yield "", ""
