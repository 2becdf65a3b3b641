"""GitHub annotations, after the readable report."""

from collections.abc import Callable

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, text
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.support.paths import relative
from trc_hooks.support.text import log_line

_MOST_ANNOTATIONS = 10  # of one level, in one step
_LONGEST_MESSAGE = 4000
_LEVELS: dict[str, tuple[Severity, ...]] = {
    "error": ("error", "unchecked"),
    "warning": ("warning",),
    "notice": ("waived",),
}
# From fine to coarse. The finest that fits GitHub's cap is used.
_GROUPINGS: tuple[Callable[[RuleFinding], object], ...] = (
    lambda f: f,
    lambda f: (f.rule, f.reason, f.sequence, f.section, f.study),
    lambda f: (f.rule, f.reason, f.sequence),
    lambda f: (f.rule, f.reason),
    lambda f: f.rule,
)


def render(report: Report) -> str:
    commands: list[str] = []
    for level, severities in _LEVELS.items():
        findings = [finding for severity in severities for finding in report.findings if finding.severity == severity]
        commands += (_annotation(level, group, report.root) for group in _within_cap(findings))
    return text.render(report, base=report.root) + "".join(commands)


def _within_cap(findings: list[RuleFinding]) -> list[list[RuleFinding]]:
    for key in _GROUPINGS:
        groups: dict[object, list[RuleFinding]] = {}
        for finding in findings:
            groups.setdefault(key(finding), []).append(finding)
        if len(groups) <= _MOST_ANNOTATIONS:
            break
    found = list(groups.values())
    last = [finding for group in found[_MOST_ANNOTATIONS - 1 :] for finding in group]
    return [group for group in (*found[: _MOST_ANNOTATIONS - 1], last) if group]


def _annotation(level: str, group: list[RuleFinding], root: str) -> str:
    first = group[0]
    lines = [phrases.sentence(first)[: _LONGEST_MESSAGE // 2]]
    if len(group) > 1:
        kinds = ", ".join(dict.fromkeys(f"{finding.rule} {finding.reason}" for finding in group))
        lines.append(f"And {len(group) - 1:,} more ({kinds}), all in the log:")
        lines += (phrases.location(finding, root) for finding in group[1:6])
    path = relative(first.place.path, root)
    properties = {
        "file": None if path == "." else path,
        "line": first.place.line,
        "title": f"trc-hooks {phrases.code(first)} {first.reason}",
    }
    pairs = ",".join(f"{name}={_property(str(value))}" for name, value in properties.items() if value)
    message = "\n".join(map(log_line, lines))[:_LONGEST_MESSAGE]
    return f"::{level} {pairs}::{_data(message)}\n"


def _data(value: str) -> str:
    return value.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")


def _property(value: str) -> str:
    return log_line(_data(value).replace(":", "%3A").replace(",", "%2C"))
