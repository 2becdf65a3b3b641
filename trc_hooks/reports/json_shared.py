"""Holds what the JSON, SARIF and Code Quality formats share."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator

from trc_hooks.engine.report import SEVERITIES, Report
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import relative


def dump_json(value: object) -> str:
    """Returns a value as indented ASCII JSON, with `##[` escaped because it starts a command in a GitHub log."""
    return json.dumps(value, indent=2).replace("##[", "##\\u005b") + "\n"


def fingerprint_findings(report: Report) -> Iterator[tuple[RuleFinding, str]]:
    """Yields each finding, errors first, with a unique id that stays the same when an edit only moves its line."""
    occurrences: Counter[str] = Counter()
    for finding in sorted(report.findings, key=lambda finding: SEVERITIES.index(finding.severity)):
        paths = [relative(path, report.root) for path in (finding.sequence or report.root, finding.place.path)]
        identity = json.dumps([finding.rule, finding.reason, finding.section, finding.study, finding.subject, *paths])
        occurrences[identity] += 1
        yield finding, hashlib.sha256(f"{identity}{occurrences[identity]}".encode()).hexdigest()
