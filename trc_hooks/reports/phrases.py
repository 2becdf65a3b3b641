"""Wording and folding that the formats share."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from trc_hooks.engine.report import Report, SequenceReport
from trc_hooks.rules import RULE_IDS
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import in_words, parent, relative
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import counted, listed

DISCLAIMER = "This predicts FDA's gateway. It is not FDA's verdict."
HOW_TO_CONFIRM = "You can settle this in .trc.yaml."

Problem = list[RuleFinding]  # findings that one remedy mends


def fold(findings: Iterable[RuleFinding]) -> list[Problem]:
    problems: dict[tuple[object, ...], Problem] = {}
    for f in findings:
        key = f.sequence, f.section, f.study, f.rule, f.reason, f.fda_code, f.severity, f.fix, f.waiver, f.waived_as
        problems.setdefault(key, []).append(f)
    return list(problems.values())


def code(finding: RuleFinding) -> str:
    return finding.rule if finding.fda_code in (None, finding.rule) else f"{finding.rule} ({finding.fda_code})"


def study_label(study: str | None, section: str | None) -> str:
    if study is None:
        return f"Section {section}" if section else ""
    return f"Study {study}, section {section}" if section else f"Study {study}"


def location(finding: RuleFinding, base: str) -> str:
    path, line = finding.place
    return relative(path, base) + (f":{line}" if line else "")


def remedy(finding: RuleFinding) -> str:
    return f"Waived: {finding.waiver}" if finding.waiver else f"Fix: {finding.fix}"


def sentence(finding: RuleFinding) -> str:
    """A finding in one piece, for formats that show nothing around it."""
    about = study_label(finding.study, finding.section)
    return f"{about + ': ' if about else ''}{finding.message} {remedy(finding)}"


def examples(problem: Problem, most: int) -> tuple[Problem, str]:
    """The findings to show, and a sentence on the rest, if there is one."""
    if len(problem) <= most + 1:
        return problem, ""
    return problem[:most], f"... and {len(problem) - most:,} more like this. To see them all, check with --verbose."


def particulars(sequence: SequenceReport) -> str:
    kind = "study folder" if sequence.is_study_folder else f"eCTD v{sequence.ectd_version}"
    return f"{sequence.application_type.upper()}, {sequence.center.upper()}, {kind}"


def _kinds(judged: Iterable[SequenceReport]) -> Counter[str]:
    return Counter("study folder" if each.is_study_folder else "sequence" for each in judged)


def how_many(judged: Iterable[SequenceReport]) -> str:
    return " and ".join(counted(count, kind) for kind, count in _kinds(judged).items()) or "0 sequences"


def _share(report: Report, verdict: str) -> str:
    some = _kinds(each for each in report.sequences if each.verdict == verdict)
    return " and ".join(f"{some[kind]:,} of {counted(count, kind)}" for kind, count in _kinds(report.sequences).items())


def assumptions(report: Report, base: str) -> list[str]:
    holders: dict[str, dict[str, None]] = {}
    for each in report.sequences:
        holder = in_words(each.path if each.is_study_folder else parent(each.path), base)
        for assumption in ("", *each.assumptions):
            holders.setdefault(assumption, {})[holder] = None
    everywhere = holders.pop("", {})
    return [
        f"Assumed{'' if names == everywhere else ' for ' + ', '.join(names)}: {what}."
        for what, names in holders.items()
    ]


def unreferenced(report: Report) -> list[str]:
    """A sentence, if some rules were not run."""
    ran, others = ([rule for rule in RULE_IDS if (rule in report.rules) == wanted] for wanted in (True, False))
    if len(ran) < len(others):
        return [f"Only these rules were checked: {', '.join(ran)}."]
    return [f"These rules were not checked: {', '.join(others)}."] if others else []


def short_of_final(report: Report, base: str) -> list[str]:
    """What a pass does not cover, and the command that covers it."""
    sequences = [each for each in report.sequences if not each.is_study_folder]
    if report.final or report.exit_code or not sequences:
        return []
    asked = [each for each in sequences if each.is_named]
    answered = {parent(each.path) for each in asked}
    asked += {parent(each.path): each for each in sequences if parent(each.path) not in answered}.values()
    words = [path_argument(relative(each.archive or each.path, base), "SEQUENCE") for each in asked]
    paths = " ".join((*report.final_options, *(words if len(words) < 4 else ["SEQUENCE"])))
    checksums = " and most checksums" * (not report.checksums)
    return [f"Forms{checksums} were not checked. Before you send a sequence, run `trc-hooks check --final {paths}`."]


def hashed(sequences: Iterable[SequenceReport], all_were_asked_for: bool) -> str:
    done, total = (sum(counts) for counts in zip((0, 0), *((s.hashed, s.files) for s in sequences), strict=True))
    rest = " --checksums compares the rest." if done < total and not all_were_asked_for else ""
    return f"The checksums of {done:,} of {counted(total, 'file')} were compared.{rest}"


def mood(report: Report) -> str:
    """The verdict as a style: a run that judged nothing is not shown as a pass."""
    if report.exit_code == 0 and not report.sequences:
        return "idle"
    return "reject" if report.exit_code == 1 else report.verdict


def headline(report: Report, base: str | None = None) -> str:
    verdicts = Counter(sequence.verdict for sequence in report.sequences)
    judged = how_many(report.sequences)
    if report.verdict == "reject":
        state = (
            f"REJECT: {_share(report, 'reject')} would be rejected" if verdicts["reject"] else "FAIL: see the errors"
        )
    elif report.exit_code == 1:
        state = f"FAIL: {judged} checked, and --strict counts warnings"
    elif report.verdict == "unchecked":
        state = (
            f"NO VERDICT: {_share(report, 'unchecked')} could not be checked"
            if verdicts["unchecked"]
            else "NO VERDICT: the check is incomplete"
        )
    else:
        state = (
            f"PASS: {judged} checked"
            if report.sequences
            else "NOTHING JUDGED: no sequence or study folder was selected"
        )
    counts = [counted(report.total("error"), "error"), counted(report.total("warning"), "warning")]
    counts += (f"{total:,} {severity}" for severity in ("unchecked", "waived") if (total := report.total(severity)))
    counts += [f"{counted(report.silenced, 'warning')} ignored"] * bool(report.silenced)
    named = [in_words(entry.path, base or report.root) for entry in report.not_judged if entry.is_named]
    return f"{state} ({', '.join(counts)})." + f" Not judged: {listed(named, 5)}." * bool(named)


class Tally(NamedTuple):
    """How one rule went across a report. A check is one study, or one sequence for a rule about sequences."""

    rule: str
    applied: int
    failed: int
    errors: int
    warnings: int
    unchecked: int


def tallies(report: Report) -> list[Tally]:
    statuses: Counter[tuple[str, str]] = Counter()
    for sequence in report.sequences:
        by_study = [outcome for study in sequence.studies for outcome in study.outcomes]
        study_rules = {outcome.rule for outcome in by_study}
        whole = (o for o in sequence.outcomes if o.rule not in study_rules or o.status != "passed")
        statuses.update((outcome.rule, outcome.status) for outcome in (*by_study, *whole))
    statuses.update((f.rule, "failed") for f in loose(report) if f.severity == "error")
    severities = Counter((finding.rule, finding.severity) for finding in report.findings)
    listed = {rule for rule, _ in statuses} | {rule for rule, severity in severities if severity != "unchecked"}
    return [
        Tally(
            rule,
            sum(statuses[rule, status] for status in ("passed", "failed", "warning", "waived")),
            statuses[rule, "failed"],
            severities[rule, "error"],
            severities[rule, "warning"],
            statuses[rule, "unchecked"],
        )
        for rule in RULE_IDS
        if rule in listed
    ]


def loose(report: Report) -> list[RuleFinding]:
    """Findings outside the judged sequences."""
    judged = {sequence.path for sequence in report.sequences}
    return [finding for finding in report.findings if finding.sequence not in judged]


def by_sequence(report: Report) -> dict[str | None, list[RuleFinding]]:
    grouped: dict[str | None, list[RuleFinding]] = {}
    for finding in report.findings:
        grouped.setdefault(finding.sequence, []).append(finding)
    return grouped
