"""The report for a person at a terminal."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import absolute, relative
from trc_hooks.support.prose import advice, terminal_width, wrapped
from trc_hooks.support.text import log_line, printable

_FEWEST_IN_A_TABLE = 5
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
        yield from wrapped(rest, width, indent, "  ")
    lay_out = wrapped if problem[0].waiver else advice  # a waiver's reason is the user's text
    yield from lay_out(phrases.remedy(problem[0]), width, indent, "  ")


def _styled(lines: Iterable[str], style: str = "") -> Iterator[Line]:
    return ((line, style) for line in lines)


def _lines(report: Report, base: str, width: int) -> Iterator[Line]:
    grouped, has_table = phrases.by_sequence(report), len(report.sequences) >= _FEWEST_IN_A_TABLE
    for remark in report.adoption:
        yield from _styled([*advice(remark, width), ""])
    clean = [] if has_table else [sequence for sequence in report.sequences if sequence.path not in grouped]
    yield from ((f"{relative(s.path, base)}  PASS  ({phrases.particulars(s)})", "pass") for s in clean)
    if clean and grouped:
        yield "", ""
    for sequence in (each for each in report.sequences if each.path in grouped):
        heading = f"{relative(sequence.path, base)}  {sequence.verdict.upper()}  ({phrases.particulars(sequence)})"
        yield heading, sequence.verdict
        if sequence.may_be_sent and sequence.verdict != "pass":
            yield from _styled(wrapped("If FDA already has this sequence, do not mend it.", width, "  "))
        yield from _findings(grouped.pop(sequence.path), base, width, report.verbose)
    for folder, findings in grouped.items():
        yield "Outside the sequences" if folder is None else relative(folder, base), "bold"
        yield from _findings(findings, base, width, report.verbose)
    for note in (*(note for note in report.notes if note not in report.adoption), *phrases.unreferenced(report)):
        yield from _styled(advice(note, width, hanging="  "))
    assumptions = phrases.assumptions(report, base)
    for assumption in (*assumptions[:-1], *(f"{last} {phrases.HOW_TO_CONFIRM}" for last in assumptions[-1:])):
        yield from _styled(wrapped(assumption, width, hanging="  "))
    yield from _table(report, base) if has_table else ()
    yield from _closing(report, base, width)
    for remark in report.adoption:
        yield from _styled(advice(remark, width))


def _table(report: Report, base: str) -> Iterator[Line]:
    grouped = phrases.by_sequence(report)
    names = [printable(relative(each.path, base)) for each in report.sequences]
    title = "Study folder" if all(each.is_study_folder for each in report.sequences) else "Sequence"
    room = max(map(len, (title, *names)))
    yield "", ""
    yield f"{title:<{room}}  Verdict    Errors  Warnings  Rules that fail", "bold"
    for name, sequence in zip(names, report.sequences, strict=True):
        own = grouped.get(sequence.path, [])
        errors, warnings = (sum(f.severity == severity for f in own) for severity in ("error", "warning"))
        rules = ", ".join(sorted({f.rule for f in own if f.severity == "error"}))
        yield (
            f"{name:<{room}}  {sequence.verdict.upper():<9}  {errors:>6,}  {warnings:>8,}  {rules}".rstrip(),
            sequence.verdict,
        )
    yield "", ""


def _closing(report: Report, base: str, width: int) -> Iterator[Line]:
    yield from _styled(wrapped(phrases.headline(report, base), width, hanging="  "), phrases.mood(report))
    for remark in phrases.short_of_final(report, base):
        yield from _styled(advice(remark, width))


def _findings(findings: list[RuleFinding], base: str, width: int, verbose: bool) -> Iterator[Line]:
    for (study, section), group in groupby(findings, lambda finding: (finding.study, finding.section)):
        label = phrases.study_label(study, section)
        indent = "    " if label else "  "
        if label:
            yield f"  {label}", "bold"
        for problem in phrases.fold(group):
            first, times = problem[0], f" ({len(problem):,} times)" if len(problem) > 1 else ""
            heading = f"{indent}{first.severity} {phrases.code(first)} {first.reason}{times}"
            if first.waived_as == "warning" and not verbose:
                yield f"{heading}: {first.waiver}", first.severity
            else:
                yield heading, first.severity
                yield from _styled(details(problem, base, width, indent + "  ", len(problem) if verbose else _EXAMPLES))
    yield "", ""
