"""Renders a report as JUnit XML, with a suite for each sequence and a test case for each study and rule."""

import os
import sys
from collections import Counter
from collections.abc import Iterable
from xml.etree import ElementTree

from junit_xml import TestCase, TestSuite

from trc_hooks.engine.report import Outcome, Report, SequenceReport
from trc_hooks.reports import phrases
from trc_hooks.reports.text import problem_lines
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import relative
from trc_hooks.support.text import log_line, printable

# These two limits keep the file under GitLab's 30 MB however many findings there are.
_MAX_EXAMPLES = 20
_MAX_PROBLEMS = 50
_TOOL_NAME = "trc-hooks"


def render(report: Report) -> str:
    """Returns the JUnit XML document for a report."""
    suites = [_build_sequence_suite(sequence, report) for sequence in report.sequences]
    if not suites or report.notes or phrases.findings_outside_sequences(report):
        suites.append(_build_run_suite(report))
    root = ElementTree.Element("testsuites", name=_TOOL_NAME)
    for suite in suites:
        element = suite.build_xml_doc()
        root.append(element)
        del element.attrib["disabled"]  # Jenkins' schema has no such attribute
    for attribute in ("tests", "failures", "errors"):
        root.set(attribute, str(sum(int(element.attrib[attribute]) for element in root)))
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode").replace("##[", "##&#91;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _build_sequence_suite(sequence: SequenceReport, report: Report) -> TestSuite:
    """Returns the test suite of one sequence or study folder, with a case for each outcome of a rule."""
    name = printable(relative(sequence.path, report.root))
    named_outcomes = [(f"{outcome.rule}: whole sequence", outcome) for outcome in sequence.outcomes]
    for study in sequence.studies:
        where = f" in {study.section}" if study.section else ""
        named_outcomes += ((f"{outcome.rule}: study {study.id}{where}", outcome) for outcome in study.outcomes)
    properties = {
        "ectd_version": sequence.ectd_version or "none: a study folder",
        "application_type": sequence.application_type,
        "center": sequence.center,
        "assumed": "; ".join(sequence.assumptions) or "nothing",
        "checksums": phrases.describe_checksums([sequence], report.checksums),
    }
    if not sequence.is_study_folder:
        properties["history"] = phrases.describe_history(sequence)
    return TestSuite(name, _build_cases(name, named_outcomes, report), properties=properties)


def _build_run_suite(report: Report) -> TestSuite:
    """Returns the test suite for the run as a whole: its notes, and the findings outside the judged sequences."""
    findings_by_case: dict[str, list[RuleFinding]] = {}
    for finding in phrases.findings_outside_sequences(report):
        where = relative(finding.sequence or finding.place.path, report.root)
        findings_by_case.setdefault(f"{finding.rule}: {where}", []).append(finding)
    named_outcomes = [
        (name, Outcome(findings[0].rule, "warning", findings=tuple(findings)))
        for name, findings in findings_by_case.items()
    ]
    notes = " ".join(report.notes)
    if notes or not named_outcomes:
        named_outcomes.append(("selection", Outcome("", "skipped", notes or "The change touches no sequence.")))
    return TestSuite(_TOOL_NAME, _build_cases(_TOOL_NAME, named_outcomes, report))


def _build_cases(suite_name: str, named_outcomes: Iterable[tuple[str, Outcome]], report: Report) -> list[TestCase]:
    """Returns a test case for each pair of a name and an outcome, adding a number to any name that is repeated."""
    cases = []
    occurrences: Counter[str] = Counter()
    for raw_name, outcome in named_outcomes:
        name = printable(raw_name)
        occurrences[name] += 1
        if occurrences[name] > 1:  # GitLab drops a case whose name it has seen
            name += f" ({occurrences[name]})"
        case = TestCase(name, classname=suite_name)
        _record_outcome(case, outcome, report)
        cases.append(case)
    return cases


def _record_outcome(case: TestCase, outcome: Outcome, report: Report) -> None:
    """Marks a test case as a failure, an error (could not be checked) or skipped, or leaves it as a pass.

    A warning fails the case only with --strict. Otherwise it goes into the case's standard output.
    """
    if not outcome.findings:
        if outcome.status == "skipped":
            case.add_skipped_info(printable(outcome.note), log_line(outcome.note))
        return
    first_by_severity = {finding.severity: finding for finding in reversed(outcome.findings)}
    unchecked = outcome.findings[0] if outcome.status == "unchecked" else first_by_severity.get("unchecked")
    failure = None if outcome.status == "unchecked" else first_by_severity.get("error")
    if report.strict and not (failure or unchecked):
        failure = first_by_severity.get("warning")
    main_finding = failure or unchecked or outcome.findings[0]
    text = _describe_findings(outcome.findings, report)
    if failure:
        case.add_failure_info(printable(failure.message), text, failure.reason)
    elif unchecked:
        case.add_error_info(printable(f"Could not be checked: {unchecked.message}"), text, unchecked.reason)
    elif outcome.status == "waived" or first_by_severity.keys() == {"waived"}:
        case.add_skipped_info(printable(f"waived: {main_finding.waiver}"), text)
    else:
        case.stdout = text
    # GitLab links the case to this file, but Jenkins' schema refuses the attribute.
    if os.environ.get("GITLAB_CI"):
        case.file = printable(relative(main_finding.place.path, report.root))


def _describe_findings(findings: Iterable[RuleFinding], report: Report) -> str:
    """Returns the text of a test case, which lists its findings since GitLab does not show a failure's `message`."""
    problems = phrases.group_into_problems(findings)
    lines = []
    for problem in problems[:_MAX_PROBLEMS]:
        lines.append(phrases.problem_heading(problem[0]))
        most_examples = len(problem) if report.verbose else _MAX_EXAMPLES
        # The program that shows the report wraps the lines itself.
        lines += problem_lines(problem, report.root, width=sys.maxsize, indent="", most_examples=most_examples)
    if len(problems) > _MAX_PROBLEMS:
        lines.append(f"... and {len(problems) - _MAX_PROBLEMS:,} more problems.")
    return "\n".join(map(log_line, lines))
