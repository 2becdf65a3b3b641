"""Holds the wording, and the ways to group and count findings, that the report formats share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from trc_hooks.engine.report import Report, SequenceReport
from trc_hooks.rules import RULE_IDS
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import describe_path, name_path, parent, relative
from trc_hooks.support.shell import quote_path
from trc_hooks.support.text import format_count, format_list, join_with_and

DISCLAIMER = "This predicts FDA's gateway. It is not FDA's verdict."
VERDICT_WORDS = {"pass": "PASS", "reject": "REJECT", "unchecked": "NO VERDICT"}
HOW_TO_CONFIRM = "You can settle this in .trc.yaml."

Problem = list[RuleFinding]  # findings of one kind that share a remedy


class Tally(NamedTuple):
    """The counts for one rule across a report. A check is one study, or one sequence for a rule about sequences."""

    rule: str
    applied: int  # checks that reached a result
    failed: int  # checks
    errors: int  # findings
    warnings: int  # findings
    unchecked: int  # checks that reached no result


def group_into_problems(findings: Iterable[RuleFinding]) -> list[Problem]:
    """Groups the findings that differ only in their file, line and message, keeping their order."""
    problems: dict[tuple[object, ...], Problem] = {}
    for finding in findings:
        where = finding.sequence, finding.section, finding.study
        what = finding.rule, finding.reason, finding.fda_code, finding.severity
        remedy = finding.fix, finding.waiver, finding.waived_as
        problems.setdefault(where + what + remedy, []).append(finding)
    return list(problems.values())


def group_by_sequence(report: Report) -> dict[str | None, list[RuleFinding]]:
    """Returns the findings by the path of their sequence. Those that belong to no sequence are under None."""
    findings_by_sequence: dict[str | None, list[RuleFinding]] = {}
    for finding in report.findings:
        findings_by_sequence.setdefault(finding.sequence, []).append(finding)
    return findings_by_sequence


def findings_outside_sequences(report: Report) -> list[RuleFinding]:
    """Returns the findings that belong to none of the judged sequences and study folders."""
    judged_paths = {sequence.path for sequence in report.sequences}
    return [finding for finding in report.findings if finding.sequence not in judged_paths]


def pick_examples(problem: Problem, most: int) -> tuple[Problem, str]:
    """Returns the first `most` findings of a problem, and a sentence that counts the rest.

    If no more than one would be left over, it returns all the findings and an empty sentence.
    """
    if len(problem) <= most + 1:
        return problem, ""
    return problem[:most], f"... and {len(problem) - most:,} more like this. To see them all, check with --verbose."


def tally_rules(report: Report) -> list[Tally]:
    """Returns the counts of checks and findings for each rule that the report has results for, in the rules' order."""
    statuses: Counter[tuple[str, str]] = Counter()
    for sequence in report.sequences:
        outcomes = [outcome for study in sequence.studies for outcome in study.outcomes]
        study_rules = {outcome.rule for outcome in outcomes}
        # A rule that is counted for each study counts for the whole sequence too only if it did not pass there.
        outcomes += (
            outcome for outcome in sequence.outcomes if outcome.rule not in study_rules or outcome.status != "passed"
        )
        statuses.update((outcome.rule, outcome.status) for outcome in outcomes)
    for finding in findings_outside_sequences(report):
        if finding.severity == "error":
            statuses[finding.rule, "failed"] += 1
    severities = Counter((finding.rule, finding.severity) for finding in report.findings)
    rules = {rule for rule, _ in statuses} | {rule for rule, severity in severities if severity != "unchecked"}
    return [
        Tally(
            rule=rule,
            applied=sum(statuses[rule, status] for status in ("passed", "failed", "warning", "waived")),
            failed=statuses[rule, "failed"],
            errors=severities[rule, "error"],
            warnings=severities[rule, "warning"],
            unchecked=statuses[rule, "unchecked"],
        )
        for rule in RULE_IDS
        if rule in rules
    ]


def rule_label(finding: RuleFinding) -> str:
    """Returns the id of a finding's rule, followed by FDA's code in brackets if that is different."""
    return finding.rule if finding.fda_code in (None, finding.rule) else f"{finding.rule} ({finding.fda_code})"


def problem_heading(finding: RuleFinding) -> str:
    """Returns the line above a problem: its severity with the rule and reason to look up, or a sentence."""
    if finding.severity == "unchecked":
        return "Something could not be checked."
    return f"{finding.severity} {rule_label(finding)} {finding.reason}"


def study_label(study: str | None, section: str | None) -> str:
    """Returns a label such as "Study ABC-1, section 4.2.3.1" from the parts that are known, or "" if neither is."""
    if study is None:
        return f"Section {section}" if section else ""
    return f"Study {study}, section {section}" if section else f"Study {study}"


def format_location(finding: RuleFinding, base: str) -> str:
    """Returns a finding's path relative to the folder `base`, followed by ":LINE" if it has a line number."""
    path, line = finding.place
    return name_path(path, base) + (f":{line}" if line else "")


def describe_remedy(finding: RuleFinding) -> str:
    """Returns "Fix:" and the finding's advice, or "Waived:" and the reason if the finding is waived."""
    return f"Waived: {finding.waiver}" if finding.waiver else f"Fix: {finding.fix}"


def describe_finding(finding: RuleFinding) -> str:
    """Returns a finding's study, message and remedy as one text, for formats that show nothing around it."""
    label = study_label(finding.study, finding.section)
    return f"{label + ': ' if label else ''}{finding.message} {describe_remedy(finding)}"


def describe_sequence_type(sequence: SequenceReport) -> str:
    """Returns what a sequence or study folder was judged as, such as "NDA, CDER, eCTD v3.2.2"."""
    kind = "study folder" if sequence.is_study_folder else f"eCTD v{sequence.ectd_version}"
    return f"{sequence.application_type.upper()}, {sequence.center.upper()}, {kind}"


def describe_assumptions(report: Report, base: str) -> list[str]:
    """Returns one sentence with what was assumed for all, and one for each group that has assumptions of its own."""
    # The dicts of names serve as sets that keep their order.
    all_names: dict[str, None] = {}
    names_by_assumption: dict[str, dict[str, None]] = {}
    for sequence in report.sequences:
        name = name_path(sequence.path if sequence.is_study_folder else parent(sequence.path), base)
        all_names[name] = None
        for assumption in sequence.assumptions:
            names_by_assumption.setdefault(assumption, {})[name] = None
    by_names: dict[tuple[str, ...], list[str]] = {}
    for assumption, names in names_by_assumption.items():
        by_names.setdefault(() if names == all_names else tuple(names), []).append(assumption)
    return [
        f"Assumed{' for ' if names else ''}{', '.join(names)}: {join_with_and(assumptions)}."
        for names, assumptions in sorted(by_names.items(), key=lambda item: bool(item[0]))
    ]


def describe_history(sequence: SequenceReport) -> str:
    """Returns a clause that says how many earlier sequences were read, and names those that were not."""
    count, not_read = sequence.earlier_read_count, sequence.earlier_not_read
    clause = f"{format_count(count, 'earlier sequence')} {'was' if count == 1 else 'were'} read"
    if not_read:
        clause += f", and {format_list(not_read, 20)} {'was' if len(not_read) == 1 else 'were'} not"
    return clause


def describe_histories(report: Report, base: str) -> list[str]:
    """Returns a sentence on the earlier sequences of each application's last judged sequence, if it has any."""
    last = {parent(sequence.path): sequence for sequence in report.sequences if not sequence.is_study_folder}
    return [
        f"For {name_path(sequence.path, base)}, {describe_history(sequence)}."
        for sequence in last.values()
        if sequence.earlier_read_count or sequence.earlier_not_read
    ]


def describe_rules_left_out(report: Report) -> list[str]:
    """Returns a list of one sentence that says which rules were checked or left out, or [] if none was left out."""
    checked = [rule for rule in RULE_IDS if rule in report.rules]
    left_out = [rule for rule in RULE_IDS if rule not in report.rules]
    if len(checked) < len(left_out):
        return [f"Only these rules were checked: {', '.join(checked)}."]
    return [f"These rules were not checked: {', '.join(left_out)}."] if left_out else []


def advise_final_check(report: Report, base: str) -> list[str]:
    """Returns a list of one remark on what only --final checks, with the command to run from the folder `base`.

    The list is empty unless sequences passed a run without --final.
    """
    sequences = [sequence for sequence in report.sequences if not sequence.is_study_folder]
    if report.final or report.exit_code or not sequences:
        return []
    # The command lists the sequences that the user named, and the last one of every other application.
    to_check = [sequence for sequence in sequences if sequence.is_named_by_a_path]
    named_applications = {parent(sequence.path) for sequence in to_check}
    last_by_application = {parent(sequence.path): sequence for sequence in sequences}
    to_check += (last for application, last in last_by_application.items() if application not in named_applications)
    paths = [quote_path(relative(sequence.archive or sequence.path, base), "SEQUENCE") for sequence in to_check]
    arguments = " ".join((*report.final_check_options, *(paths if len(paths) < 4 else ["SEQUENCE"])))
    omitted = "Forms" if report.checksums else "Forms and most checksums"
    return [f"{omitted} were not checked. Before you send a sequence, run `trc-hooks check --final {arguments}`."]


def describe_checksums(sequences: Sequence[SequenceReport], all_were_asked_for: bool) -> str:
    """Returns a sentence that says how many files had their checksums compared, and how to compare the rest."""
    compared = sum(sequence.hashed_file_count for sequence in sequences)
    total = sum(sequence.files_with_checksum_count for sequence in sequences)
    hint = " --checksums compares the rest." if compared < total and not all_were_asked_for else ""
    return f"The checksums of {compared:,} of {format_count(total, 'file')} were compared.{hint}"


def verdict_style(report: Report) -> str:
    """Returns the name of the headline's style: "pass", "reject", "unchecked", or "idle" if nothing was judged."""
    if report.exit_code == 0 and not report.sequences:
        return "idle"
    return "reject" if report.exit_code == 1 else report.verdict


def format_headline(report: Report, base: str | None = None) -> str:
    """Returns the line that gives the verdict, the counts of findings, and any named paths that were not judged."""
    counts = [
        format_count(report.count_findings("error"), "error"),
        format_count(report.count_findings("warning"), "warning"),
    ]
    if total := report.count_findings("unchecked"):
        counts.append(f"{total:,} not checked")
    if total := report.count_findings("waived"):
        counts.append(f"{total:,} waived")
    if report.ignored_warning_count:
        counts.append(f"{format_count(report.ignored_warning_count, 'warning')} ignored")
    headline = f"{_describe_verdict(report)} ({', '.join(counts)})."
    not_judged = [
        describe_path(entry.path, base or report.root) for entry in report.not_judged if entry.explains_a_path
    ]
    if not_judged:
        headline += f" Not judged: {format_list(not_judged, 5)}."
    return headline


def _describe_verdict(report: Report) -> str:
    """Returns the first part of the headline, such as "REJECT: 1 of 3 sequences would be rejected"."""
    verdicts = {sequence.verdict for sequence in report.sequences}
    if report.verdict == "reject":
        if "reject" in verdicts:
            return f"REJECT: {_describe_share(report, 'reject')} would be rejected"
        return "FAIL: see the errors"
    judged = " and ".join(format_count(count, kind) for kind, count in _count_by_kind(report.sequences).items())
    if report.exit_code == 1:
        return f"FAIL: {judged or '0 sequences'} checked, and --strict counts warnings"
    if report.verdict == "unchecked":
        if "unchecked" in verdicts:
            return f"NO VERDICT: {_describe_share(report, 'unchecked')} could not be checked"
        return "NO VERDICT: the check is incomplete"
    if report.sequences:
        return f"PASS: {judged} checked"
    return "NOTHING JUDGED: no sequence or study folder was selected"


def _describe_share(report: Report, verdict: str) -> str:
    """Returns how many of those judged have a verdict, such as "1 of 3 sequences and 0 of 2 study folders"."""
    with_verdict = _count_by_kind(sequence for sequence in report.sequences if sequence.verdict == verdict)
    totals = _count_by_kind(report.sequences)
    return " and ".join(f"{with_verdict[kind]:,} of {format_count(total, kind)}" for kind, total in totals.items())


def _count_by_kind(sequences: Iterable[SequenceReport]) -> Counter[str]:
    """Counts the sequences and the study folders, under the keys "sequence" and "study folder"."""
    return Counter("study folder" if sequence.is_study_folder else "sequence" for sequence in sequences)
