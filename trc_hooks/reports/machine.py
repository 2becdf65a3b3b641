"""What the JSON formats share."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator

from trc_hooks.engine.report import SEVERITIES, Report
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import relative


def dumps(value: object) -> str:
    """ASCII, and safe to print in a GitHub log, where `##[` starts a command anywhere in a line."""
    return json.dumps(value, indent=2).replace("##[", "##\\u005b") + "\n"


def fingerprinted(report: Report) -> Iterator[tuple[RuleFinding, str]]:
    """Errors first, each with a unique id that survives edits which only move its line."""
    seen: Counter[str] = Counter()
    for f in sorted(report.findings, key=lambda finding: SEVERITIES.index(finding.severity)):
        places = [relative(path, report.root) for path in (f.sequence or report.root, f.place.path)]
        identity = json.dumps([f.rule, f.reason, f.section, f.study, f.subject, *places])
        seen[identity] += 1
        yield f, hashlib.sha256(f"{identity}{seen[identity]}".encode()).hexdigest()
