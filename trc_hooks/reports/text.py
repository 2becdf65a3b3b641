"""The report for a person at a terminal."""

from collections.abc import Iterator
from itertools import groupby

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import absolute, relative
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
    def shown(text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{log_line(text)}\x1b[0m" if colour and style else log_line(text)

    return "".join(f"{shown(*line)}\n" for line in _lines(report, absolute(".") if base is None else base))


def _lines(report: Report, base: str) -> Iterator[Line]:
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
            yield from _findings(grouped.pop(sequence.path), base)
    for folder, findings in grouped.items():
        yield "Outside the sequences" if folder is None else relative(folder, base), "bold"
        yield from _findings(findings, base)
    yield from ((note, "") for note in (*report.notes, *phrases.left_out(report)))
    yield from ((f"{assumption} Set it in .trc.yaml.", "") for assumption in phrases.assumptions(report, base))
    yield phrases.headline(report), phrases.mood(report)
    yield from ((remark, "") for remark in phrases.short_of_final(report, base))


def _findings(findings: list[RuleFinding], base: str) -> Iterator[Line]:
    for (study, section), group in groupby(findings, lambda finding: (finding.study, finding.section)):
        label = phrases.study_label(study, section)
        indent = "    " if label else "  "
        if label:
            yield f"  {label}", "bold"
        for problem in phrases.fold(group):
            first, times = problem[0], f" ({len(problem):,} times)" if len(problem) > 1 else ""
            yield f"{indent}{first.severity} {phrases.code(first)} {first.reason}{times}", first.severity
            yield from ((f"{indent}  {line}", "") for line in phrases.details(problem, base, _EXAMPLES))
    yield "", ""
