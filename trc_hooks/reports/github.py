"""Renders a report for GitHub's log: the text report, followed by annotations."""

from collections.abc import Callable

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, text
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.support.paths import relative
from trc_hooks.support.text import log_line

_MAX_ANNOTATIONS = 10  # of one level, in one step
_LONGEST_MESSAGE = 4000
_SEVERITIES_BY_LEVEL: dict[str, tuple[Severity, ...]] = {
    "error": ("error", "unchecked"),
    "warning": ("warning",),
    "notice": ("waived",),
}
# These are ways to group findings, from fine to coarse. The finest that fits GitHub's limit is used.
_GROUPINGS: tuple[Callable[[RuleFinding], object], ...] = (
    lambda finding: finding,
    lambda finding: (finding.rule, finding.reason, finding.sequence, finding.section, finding.study),
    lambda finding: (finding.rule, finding.reason, finding.sequence),
    lambda finding: (finding.rule, finding.reason),
    lambda finding: finding.rule,
)


def render(report: Report) -> str:
    """Returns the text report, followed by the workflow commands that make GitHub annotate the findings."""
    annotations: list[str] = []
    for level, severities in _SEVERITIES_BY_LEVEL.items():
        findings = [finding for severity in severities for finding in report.findings if finding.severity == severity]
        annotations += (_format_annotation(level, group, report.root) for group in _group_to_fit_limit(findings))
    return text.render(report, base=report.root) + "".join(annotations)


def _group_to_fit_limit(findings: list[RuleFinding]) -> list[list[RuleFinding]]:
    """Groups findings as finely as possible into at most ten groups, since GitHub shows no more annotations.

    If even one group for each rule makes too many, the last group takes all that remain.
    """
    for key in _GROUPINGS:
        groups: dict[object, list[RuleFinding]] = {}
        for finding in findings:
            groups.setdefault(key(finding), []).append(finding)
        if len(groups) <= _MAX_ANNOTATIONS:
            break
    all_groups = list(groups.values())
    kept_groups = all_groups[: _MAX_ANNOTATIONS - 1]
    remainder = [finding for group in all_groups[_MAX_ANNOTATIONS - 1 :] for finding in group]
    return [*kept_groups, remainder] if remainder else kept_groups


def _format_annotation(level: str, group: list[RuleFinding], root: str) -> str:
    """Returns the workflow command for one annotation, which describes a group's first finding and counts the rest."""
    first = group[0]
    lines = [phrases.describe_finding(first)[: _LONGEST_MESSAGE // 2]]
    if len(group) > 1:
        kinds = ", ".join(dict.fromkeys(f"{finding.rule} {finding.reason}" for finding in group))
        lines.append(f"And {len(group) - 1:,} more ({kinds}), all in the log:")
        lines += (phrases.format_location(finding, root) for finding in group[1:6])
    path = relative(first.place.path, root)
    properties = {
        "file": None if path == "." else path,
        "line": first.place.line,
        "title": f"trc-hooks {phrases.rule_label(first)} {first.reason}",
    }
    pairs = ",".join(f"{name}={_escape_property(str(value))}" for name, value in properties.items() if value)
    message = "\n".join(map(log_line, lines))[:_LONGEST_MESSAGE]
    return f"::{level} {pairs}::{_escape_message(message)}\n"


def _escape_message(value: str) -> str:
    """Escapes percent signs and line breaks for the message of a GitHub workflow command."""
    return value.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")


def _escape_property(value: str) -> str:
    """Escapes the value of a property, such as `file` or `title`, of a GitHub workflow command."""
    return log_line(_escape_message(value).replace(":", "%3A").replace(",", "%2C"))
