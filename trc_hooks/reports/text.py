"""Renders a report as text for a person at a terminal."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import absolute, name_path, relative
from trc_hooks.support.prose import terminal_width, wrap_advice, wrap_text
from trc_hooks.support.text import log_line, printable

_MIN_SEQUENCES_FOR_TABLE = 5
_MAX_EXAMPLES = 3
_ANSI_CODES = {
    "error": "31",
    "reject": "31",
    "warning": "33",
    "unchecked": "35",
    "waived": "36",
    "pass": "32",
    "bold": "1",
    "idle": "1",
}


class _Line(NamedTuple):
    """A line of the report, with the name of its style: a key of _ANSI_CODES, or "" for plain text."""

    text: str
    style: str = ""


def render(report: Report, *, colour: bool = False, base: str | None = None) -> str:
    """Returns the whole text report, with paths relative to `base`, which is the current folder by default."""
    return _join_lines(_report_lines(report, absolute(".") if base is None else base, terminal_width()), colour)


def render_verdict(report: Report, *, colour: bool = False) -> str:
    """Returns only the end of the text report: the verdict, and any advice to run the final check."""
    return _join_lines(_verdict_lines(report, absolute("."), terminal_width()), colour)


def problem_lines(
    problem: phrases.Problem, base: str, *, width: int, indent: str, most_examples: int = _MAX_EXAMPLES
) -> Iterator[str]:
    """Yields the lines that show the first findings of a problem, the count of the rest, and their shared remedy."""
    examples, note_on_rest = phrases.pick_examples(problem, most_examples)
    for finding in examples:
        yield indent + phrases.format_location(finding, base)
        yield from wrap_text(finding.message, width, indent + "  ")
    if note_on_rest:
        yield from wrap_text(note_on_rest, width, indent, "  ")
    # A waiver's reason is the user's text, so nothing in it is set apart as a command.
    lay_out = wrap_text if problem[0].waiver else wrap_advice
    yield from lay_out(phrases.describe_remedy(problem[0]), width, indent, "  ")


def _join_lines(lines: Iterable[_Line], colour: bool) -> str:
    """Joins lines into text that is safe to print, with the escape codes for their styles if `colour` is true."""
    return "".join(
        f"\x1b[{_ANSI_CODES[style]}m{log_line(text)}\x1b[0m\n" if colour and style else f"{log_line(text)}\n"
        for text, style in lines
    )


def _with_style(texts: Iterable[str], style: str = "") -> Iterator[_Line]:
    """Yields each text as a line in the given style, which is plain by default."""
    return (_Line(text, style) for text in texts)


def _report_lines(report: Report, base: str, width: int) -> Iterator[_Line]:
    """Yields the whole report: the sequences, the notes, a table if there are many sequences, and the verdict."""
    has_table = len(report.sequences) >= _MIN_SEQUENCES_FOR_TABLE
    for remark in report.mark_as_sent_notes:
        yield from _with_style([*wrap_advice(remark, width), ""])
    yield from _sequence_lines(report, base, width, list_clean=not has_table)
    notes = [note for note in report.notes if note not in report.mark_as_sent_notes]
    for note in phrases.describe_histories(report, base) + notes + phrases.describe_rules_left_out(report):
        yield from _with_style(wrap_advice(note, width, hanging="  "))
    assumptions = phrases.describe_assumptions(report, base)
    if assumptions:
        assumptions[-1] += f" {phrases.HOW_TO_CONFIRM}"
    for assumption in assumptions:
        yield from _with_style(wrap_text(assumption, width, hanging="  "))
    if has_table:
        yield from _table_lines(report, base)
    yield from _verdict_lines(report, base, width)
    for remark in report.mark_as_sent_notes:
        yield from _with_style(wrap_advice(remark, width))


def _sequence_lines(report: Report, base: str, width: int, *, list_clean: bool) -> Iterator[_Line]:
    """Yields each sequence that has findings, with its verdict and those findings, and then all other findings.

    With `list_clean`, a line for each sequence that has no findings comes first.
    """
    findings_by_sequence = phrases.group_by_sequence(report)
    if list_clean:
        clean = [sequence for sequence in report.sequences if sequence.path not in findings_by_sequence]
        for sequence in clean:
            yield _Line(f"{name_path(sequence.path, base)}  PASS  ({phrases.describe_sequence_type(sequence)})", "pass")
        if clean and findings_by_sequence:
            yield _Line("")
    for sequence in report.sequences:
        if sequence.path not in findings_by_sequence:
            continue
        sequence_type = phrases.describe_sequence_type(sequence)
        yield _Line(
            f"{name_path(sequence.path, base)}  {phrases.VERDICT_WORDS[sequence.verdict]}  ({sequence_type})",
            sequence.verdict,
        )
        if sequence.may_already_be_submitted and sequence.verdict != "pass":
            yield from _with_style(wrap_text("If FDA already has this sequence, do not mend it.", width, "  "))
        yield from _finding_lines(findings_by_sequence.pop(sequence.path), base, width, report.verbose)
    for folder, findings in findings_by_sequence.items():
        yield _Line("Outside the sequences" if folder is None else relative(folder, base), "bold")
        yield from _finding_lines(findings, base, width, report.verbose)


def _finding_lines(findings: list[RuleFinding], base: str, width: int, verbose: bool) -> Iterator[_Line]:
    """Yields the lines for one sequence's findings, under a heading for each study, and then an empty line."""
    for (study, section), study_findings in groupby(findings, lambda finding: (finding.study, finding.section)):
        label = phrases.study_label(study, section)
        indent = "    " if label else "  "
        if label:
            yield _Line(f"  {label}", "bold")
        for problem in phrases.group_into_problems(study_findings):
            first = problem[0]
            heading = indent + phrases.problem_heading(first)
            if len(problem) > 1:
                heading += f" ({len(problem):,} times)"
            if first.waived_as == "warning" and not verbose:
                yield _Line(f"{heading}: {first.waiver}", first.severity)
            else:
                yield _Line(heading, first.severity)
                most = len(problem) if verbose else _MAX_EXAMPLES
                yield from _with_style(
                    problem_lines(problem, base, width=width, indent=indent + "  ", most_examples=most)
                )
    yield _Line("")


def _table_lines(report: Report, base: str) -> Iterator[_Line]:
    """Yields a table with a row for each sequence: its verdict, its counts of findings, and the rules it fails."""
    findings_by_sequence = phrases.group_by_sequence(report)
    names = [printable(name_path(sequence.path, base)) for sequence in report.sequences]
    title = "Study folder" if all(sequence.is_study_folder for sequence in report.sequences) else "Sequence"
    name_width = max(map(len, (title, *names)))
    yield _Line("")
    yield _Line(f"{title:<{name_width}}  Verdict     Errors  Warnings  Rules that fail", "bold")
    for name, sequence in zip(names, report.sequences, strict=True):
        findings = findings_by_sequence.get(sequence.path, [])
        errors = [finding for finding in findings if finding.severity == "error"]
        warning_count = sum(finding.severity == "warning" for finding in findings)
        rules = ", ".join(sorted({error.rule for error in errors}))
        row = (
            f"{name:<{name_width}}  {phrases.VERDICT_WORDS[sequence.verdict]:<10}  {len(errors):>6,}  "
            f"{warning_count:>8,}  {rules}"
        )
        yield _Line(row.rstrip(), sequence.verdict)
    yield _Line("")


def _verdict_lines(report: Report, base: str, width: int) -> Iterator[_Line]:
    """Yields the headline with the verdict, and then any advice to run the final check."""
    headline = phrases.format_headline(report, base)
    yield from _with_style(wrap_text(headline, width, hanging="  "), phrases.verdict_style(report))
    for remark in phrases.advise_final_check(report, base):
        yield from _with_style(wrap_advice(remark, width))
