"""What makes the worksheet a record: the criteria that were applied, and what was and was not checked."""

from collections.abc import Iterator

from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.engine.report import Report
from trc_hooks.reports.phrases import tallies
from trc_hooks.rules import EVERY_RULE, all_rules
from trc_hooks.rules.shared.coverage import V3_NOT_CHECKED, V4_NOT_CHECKED
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, V4_CRITERIA, On, Rule, Shown, When, v4_code
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import listed

_MOST_NAMED = 3
_STUDY_DATA = (
    "FDA's Technical Rejection Criteria for Study Data, version 1.3 (August 2021). "
    "The cut-off for nonclinical studies at CBER is from FDA's webinar of May 2021."
)
_V3 = (
    f"For eCTD v3.2.2, 1306 and 1323 follow {FEDERAL_REGISTER}. FDA's current list of validation criteria for "
    "v3.2.2 was not applied, because trc-hooks does not hold it."
)
_GUIDE = "The rules dataset and define follow quotations of FDA's Study Data Technical Conformance Guide, version 6.3."


def title(report: Report) -> str:
    """What was judged, and whether it was the final check."""
    by_application: dict[str, list[str]] = {}
    for each in (each for each in report.sequences if not each.is_study_folder):
        number = each.application_number
        name = f"{each.application_type.upper()} {number}" if number else basename(parent(each.path))
        by_application.setdefault(name, []).append(basename(each.path))
    subjects = [
        f"{name}, sequence{'s' * (len(own) > 1)} {listed(own, _MOST_NAMED)}" for name, own in by_application.items()
    ]
    subjects += (f"study {each.studies[0].id}" for each in report.sequences if each.is_study_folder)
    kind = "Final check" if report.final else "Preliminary check (not final)"
    if report.rules != EVERY_RULE:
        kind += ", with some rules left out,"
    return f"{kind} of {listed(subjects, _MOST_NAMED, '; ')}" if subjects else f"{kind} of nothing"


def archives(report: Report) -> Iterator[tuple[str, str]]:
    """The name and the SHA-256 of each."""
    return (
        (basename(path), digest) for each in report.sequences for path, digest in each.digests if path == each.archive
    )


def _versions(report: Report) -> set[str]:
    return {sequence.ectd_version for sequence in report.sequences}


def criteria(report: Report) -> Iterator[str]:
    yield _STUDY_DATA
    if V3.number in _versions(report):
        yield _V3
    if V4.number in _versions(report):
        yield f"For eCTD v4.0, the criteria of High severity in {V4_CRITERIA} (October 2025)."
    if any(not sequence.rules.isdisjoint(("dataset", "define")) for sequence in report.sequences):
        yield _GUIDE


def not_checked(report: Report) -> Iterator[tuple[str, str]]:
    """What this run did not check, and why."""
    stopped = {tally.rule for tally in tallies(report) if tally.unchecked}
    for rule in all_rules().values():
        if why := _why_not(rule, report, stopped):
            yield f"Rule {rule.id}: {rule.title}", why
    if any(sequence.hashed < sequence.files for sequence in report.sequences):
        yield "The checksums of some files", "--checksums or --final compares those of all readable files."
    if V3.number in _versions(report):
        if not report.final:
            yield "Validity against the DTDs", "A sequence is checked for this only with --final."
        yield from V3_NOT_CHECKED.items()
    if V4.number in _versions(report):
        yield from ((f"{v4_code(criterion)}: {what}", why) for criterion, (what, why) in V4_NOT_CHECKED.items())
    yield "The values in datasets other than ts.xpt, and the text of documents", "This is no check of their content."


def _why_not(rule: Rule, report: Report, stopped: set[str]) -> str:
    if rule.id not in report.rules:
        return "It was left out with --select or --ignore."
    if rule.id in stopped:
        return "It could not be checked everywhere. The findings say where, and why."
    sequences = [each for each in report.sequences if not each.is_study_folder]
    if rule.runs_when is When.ONLY_IF_FINAL and sequences and not report.final:
        return "A sequence is checked for this only with --final."
    lacking = [each for each in report.sequences if each.is_study_folder and rule.id not in each.rules]
    if lacking and On.STUDY_FOLDER in rule.runs_on:
        return "Only a ts.xpt was named, and not its folder."
    if lacking and Shown.IN_FLOW_CHART in rule.shown:
        return "It was not applied to a study folder, which has no STF yet."
    return ""
