"""SARIF 2.1.0."""

from itertools import islice
from urllib.parse import quote

from trc_hooks import __version__
from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, rule_help
from trc_hooks.reports.machine import dumps, fingerprinted
from trc_hooks.rules import RULE_IDS, all_rules
from trc_hooks.rules.shared.rule import Rule, RuleFinding
from trc_hooks.support.paths import relative
from trc_hooks.support.text import printable

_MOST_RESULTS = 25_000  # GitHub refuses a run with more
_LEVELS = {"error": "error", "unchecked": "error", "warning": "warning", "waived": "note"}
_HELP_WIDTH = 100


def render(report: Report) -> str:
    notes = [*report.notes, *phrases.assumptions(report, report.root)]
    if len(report.findings) > _MOST_RESULTS:
        notes.append(f"Only the first {_MOST_RESULTS:,} of {len(report.findings):,} findings are listed, errors first.")
    invocation = {
        "executionSuccessful": True,  # GitHub refuses the file otherwise; what was not checked is an error result
        "exitCode": report.exit_code,
        "toolExecutionNotifications": [{"level": "note", "message": _message(note)} for note in notes],
    }
    run = {
        "tool": {
            "driver": {"name": "trc-hooks", "version": __version__, "rules": list(map(_rule, all_rules().values()))}
        },
        "invocations": [invocation],
        "results": [_result(*pair, report.root) for pair in islice(fingerprinted(report), _MOST_RESULTS)],
    }
    return dumps({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})


def _message(text: str) -> dict[str, str]:
    """SARIF reads [text](target) as a link, even in plain text."""
    return {"text": printable(text).replace("[", "\\[").replace("]", "\\]")}


def _rule(rule: Rule) -> dict[str, object]:
    return {
        "id": rule.id,
        "shortDescription": {"text": rule.title},
        "fullDescription": {"text": rule.what},
        "help": {"text": "\n".join(rule_help.plain(rule, _HELP_WIDTH)), "markdown": rule_help.markdown(rule)},
        "defaultConfiguration": {"level": "warning" if rule.severity == "warning" else "error"},
    }


def _result(finding: RuleFinding, fingerprint: str, root: str) -> dict[str, object]:
    place = {
        "artifactLocation": {"uri": quote(relative(finding.place.path, root), errors="surrogateescape")},
        "region": {"startLine": finding.place.line or 1},
    }
    facts = {
        "reason": finding.reason,
        "study": finding.study,
        "section": finding.section,
        "v4_code": finding.v4_code,
        "fda_code": finding.fda_code,
    }
    result: dict[str, object] = {
        "ruleId": finding.rule,
        "ruleIndex": RULE_IDS.index(finding.rule),
        "level": _LEVELS[finding.severity],
        "message": _message(phrases.sentence(finding)),
        "locations": [{"physicalLocation": place}],
        "partialFingerprints": {"trcHooks/v1": fingerprint, "primaryLocationLineHash": fingerprint},  # GitHub's
        "properties": {name: value for name, value in facts.items() if value},
    }
    if finding.waiver:
        result["suppressions"] = [{"kind": "external", "justification": finding.waiver}]
    return result
