"""Renders a report in SARIF 2.1.0, the format of GitHub's code scanning."""

from itertools import islice
from urllib.parse import quote

from trc_hooks import __version__
from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, rule_help
from trc_hooks.reports.json_shared import dump_json, fingerprint_findings
from trc_hooks.rules import RULE_IDS, all_rules
from trc_hooks.rules.shared.rule import Rule, RuleFinding
from trc_hooks.support.paths import relative
from trc_hooks.support.text import printable

_MAX_RESULTS = 25_000  # GitHub refuses a run with more
_LEVELS = {"error": "error", "unchecked": "error", "warning": "warning", "waived": "note"}
_HELP_WIDTH = 100


def render(report: Report) -> str:
    """Returns the SARIF document for a report, with every rule's help and at most 25,000 findings."""
    notes = [
        *phrases.describe_histories(report, report.root),
        *report.notes,
        *phrases.describe_assumptions(report, report.root),
    ]
    if len(report.findings) > _MAX_RESULTS:
        notes.append(f"Only the first {_MAX_RESULTS:,} of {len(report.findings):,} findings are listed, errors first.")
    invocation = {
        "executionSuccessful": True,  # GitHub refuses the file otherwise; what was not checked is an error result
        "exitCode": report.exit_code,
        "toolExecutionNotifications": [{"level": "note", "message": _build_message(note)} for note in notes],
    }
    rules = [_build_rule(rule) for rule in all_rules().values()]
    results = [
        _build_result(finding, fingerprint, report.root)
        for finding, fingerprint in islice(fingerprint_findings(report), _MAX_RESULTS)
    ]
    run = {
        "tool": {"driver": {"name": "trc-hooks", "version": __version__, "rules": rules}},
        "invocations": [invocation],
        "results": results,
    }
    return dump_json({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})


def _build_message(text: str) -> dict[str, str]:
    """Returns a SARIF message, with brackets escaped because SARIF reads [text](target) as a link in plain text."""
    return {"text": printable(text).replace("[", "\\[").replace("]", "\\]")}


def _build_rule(rule: Rule) -> dict[str, object]:
    """Returns SARIF's description of a rule, with its help as plain text and as Markdown."""
    return {
        "id": rule.id,
        "shortDescription": {"text": rule.title},
        "fullDescription": {"text": rule.what},
        "help": {
            "text": "\n".join(rule_help.plain_text_lines(rule, _HELP_WIDTH)),
            "markdown": rule_help.format_markdown(rule),
        },
        "defaultConfiguration": {"level": "warning" if rule.severity == "warning" else "error"},
    }


def _build_result(finding: RuleFinding, fingerprint: str, root: str) -> dict[str, object]:
    """Returns the SARIF result for a finding, with its path relative to `root`. A waived finding is suppressed."""
    location = {
        "artifactLocation": {"uri": quote(relative(finding.place.path, root), errors="surrogateescape")},
        "region": {"startLine": finding.place.line or 1},
    }
    properties = {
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
        "message": _build_message(phrases.describe_finding(finding)),
        "locations": [{"physicalLocation": location}],
        # GitHub reads only the second of these.
        "partialFingerprints": {"trcHooks/v1": fingerprint, "primaryLocationLineHash": fingerprint},
        "properties": {name: value for name, value in properties.items() if value},
    }
    if finding.waiver:
        result["suppressions"] = [{"kind": "external", "justification": finding.waiver}]
    return result
