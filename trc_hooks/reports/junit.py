"""JUnit XML: a suite for each sequence, and a case for each study and rule."""

import os
import sys
from collections import Counter
from collections.abc import Iterable
from xml.etree import ElementTree

from junit_xml import TestCase, TestSuite

from trc_hooks.engine.report import Outcome, Report, SequenceReport
from trc_hooks.reports import phrases
from trc_hooks.reports.text import details
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import relative
from trc_hooks.support.text import log_line, printable

# Keeps the file under GitLab's 30 MB however many findings there are.
_EXAMPLES, _MOST_PROBLEMS = 20, 50
_RUN = "trc-hooks"


def render(report: Report) -> str:
    suites = [_suite(sequence, report) for sequence in report.sequences]
    if not suites or report.notes or phrases.loose(report):
        suites.append(_run_suite(report))
    root = ElementTree.Element("testsuites", name=_RUN)
    for suite in suites:
        root.append(element := suite.build_xml_doc())
        del element.attrib["disabled"]  # Jenkins' schema has no such attribute
    for count in ("tests", "failures", "errors"):
        root.set(count, str(sum(int(element.attrib[count]) for element in root)))
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode").replace("##[", "##&#91;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _suite(sequence: SequenceReport, report: Report) -> TestSuite:
    name = printable(relative(sequence.path, report.root))
    named = [(f"{outcome.rule}: whole sequence", outcome) for outcome in sequence.outcomes]
    for study in sequence.studies:
        where = f" in {study.section}" if study.section else ""
        named += ((f"{outcome.rule}: study {study.id}{where}", outcome) for outcome in study.outcomes)
    properties = {
        "ectd_version": sequence.ectd_version or "none: a study folder",
        "application_type": sequence.application_type,
        "center": sequence.center,
        "assumed": "; ".join(sequence.assumptions) or "nothing",
        "checksums": phrases.hashed([sequence], report.checksums),
    }
    return TestSuite(name, _cases(name, named, report), properties=properties)


def _run_suite(report: Report) -> TestSuite:
    grouped: dict[str, list[RuleFinding]] = {}
    for finding in phrases.loose(report):
        where = relative(finding.sequence or finding.place.path, report.root)
        grouped.setdefault(f"{finding.rule}: {where}", []).append(finding)
    named = [
        (name, Outcome(findings[0].rule, "warning", findings=tuple(findings))) for name, findings in grouped.items()
    ]
    notes = " ".join(report.notes)
    if notes or not named:
        named.append(("selection", Outcome("", "skipped", notes or "The change touches no sequence.")))
    return TestSuite(_RUN, _cases(_RUN, named, report))


def _cases(suite: str, named: Iterable[tuple[str, Outcome]], report: Report) -> list[TestCase]:
    cases = []
    seen: Counter[str] = Counter()
    for raw_name, outcome in named:
        name = printable(raw_name)
        seen[name] += 1  # GitLab drops a case whose name it has seen
        cases.append(_case(TestCase(name if seen[name] == 1 else f"{name} ({seen[name]})", suite), outcome, report))
    return cases


def _case(case: TestCase, outcome: Outcome, report: Report) -> TestCase:
    if not outcome.findings:
        if outcome.status == "skipped":
            case.add_skipped_info(printable(outcome.note), log_line(outcome.note))
        return case
    by_severity = {finding.severity: finding for finding in reversed(outcome.findings)}
    blocker = outcome.findings[0] if outcome.status == "unchecked" else by_severity.get("unchecked")
    failure = by_severity.get("error") if outcome.status != "unchecked" else None
    failure = failure or (by_severity.get("warning") if report.strict and not blocker else None)
    first, text = failure or blocker or outcome.findings[0], _text(outcome.findings, report)
    if failure:
        case.add_failure_info(printable(failure.message), text, failure.reason)
    elif blocker:
        case.add_error_info(printable(f"Could not be checked: {blocker.message}"), text, blocker.reason)
    elif outcome.status == "waived" or by_severity.keys() == {"waived"}:
        case.add_skipped_info(printable(f"waived: {first.waiver}"), text)
    else:
        case.stdout = text
    # GitLab links the case to this file, but Jenkins' schema refuses the attribute.
    if os.environ.get("GITLAB_CI"):
        case.file = printable(relative(first.place.path, report.root))
    return case


def _text(findings: Iterable[RuleFinding], report: Report) -> str:
    """In the element's text, since GitLab does not show a failure's `message`."""
    problems, lines = phrases.fold(findings), []
    for problem in problems[:_MOST_PROBLEMS]:
        lines.append(f"{problem[0].severity} {phrases.code(problem[0])} {problem[0].reason}")
        lines += details(
            problem, report.root, sys.maxsize, "", len(problem) if report.verbose else _EXAMPLES
        )  # its reader wraps the lines
    if len(problems) > _MOST_PROBLEMS:
        lines.append(f"... and {len(problems) - _MOST_PROBLEMS:,} more problems.")
    return "\n".join(map(log_line, lines))
