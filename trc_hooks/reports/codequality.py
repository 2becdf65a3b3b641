"""GitLab's Code Quality report."""

from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases
from trc_hooks.reports.machine import dumps, fingerprinted
from trc_hooks.support.paths import relative
from trc_hooks.support.text import printable

_SEVERITIES = {"error": "blocker", "unchecked": "critical", "warning": "minor", "waived": "info"}


def render(report: Report) -> str:
    # The format has no place for the run as a whole, so each entry carries what was assumed for its sequence.
    assumed = {s.path: f" Assumed: {'; '.join(s.assumptions)}." for s in report.sequences if s.assumptions}
    return dumps(
        [
            {
                "description": printable(
                    f"{phrases.code(f)}: {phrases.sentence(f)}{assumed.get(f.sequence or '', '')}"
                ),
                "check_name": f.rule,
                "fingerprint": fingerprint,
                "severity": _SEVERITIES[f.severity],
                "location": {"path": relative(f.place.path, report.root), "lines": {"begin": f.place.line or 1}},
            }
            for f, fingerprint in fingerprinted(report)
        ]
    )
