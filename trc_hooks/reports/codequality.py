"""Renders a report in GitLab's Code Quality format."""

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.reports.json_shared import dump_json, fingerprint_findings
from trc_hooks.support.paths import relative
from trc_hooks.support.text import printable

_SEVERITIES = {"error": "blocker", "unchecked": "critical", "warning": "minor", "waived": "info"}


def render(report: Report) -> str:
    """Returns GitLab's Code Quality report, which is a JSON list with one entry for each finding."""
    # The format has no place for the run as a whole, so each entry carries what was assumed for its sequence.
    assumptions_by_sequence = {
        sequence.path: f" Assumed: {'; '.join(sequence.assumptions)}."
        for sequence in report.sequences
        if sequence.assumptions
    }
    entries = []
    for finding, fingerprint in fingerprint_findings(report):
        assumptions = assumptions_by_sequence.get(finding.sequence or "", "")
        description = f"{phrases.rule_label(finding)}: {phrases.describe_finding(finding)}{assumptions}"
        path = relative(finding.place.path, report.root)
        entries.append(
            {
                "description": printable(description),
                "check_name": finding.rule,
                "fingerprint": fingerprint,
                "severity": _SEVERITIES[finding.severity],
                "location": {"path": path, "lines": {"begin": finding.place.line or 1}},
            }
        )
    return dump_json(entries)
