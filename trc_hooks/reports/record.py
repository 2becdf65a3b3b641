"""Supplies what makes the worksheet a record: its title, the criteria that were applied, and what was not checked."""

from collections.abc import Iterator

from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.engine.report import Report
from trc_hooks.reports.phrases import tally_rules
from trc_hooks.rules import EVERY_RULE, all_rules
from trc_hooks.rules.shared.coverage import V3_NOT_CHECKED, V4_NOT_CHECKED
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, V4_CRITERIA, Rule, RunsOn, RunsWhen, Shown, format_v4_code
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import format_list

_MAX_NAMED = 3
_STUDY_DATA_CRITERIA = (
    "FDA's Technical Rejection Criteria for Study Data, version 1.3 (August 2021). "
    "The cut-off for nonclinical studies at CBER is from FDA's webinar of May 2021."
)
_V3_CRITERIA = (
    f"For eCTD v3.2.2, 1306 and 1323 follow {FEDERAL_REGISTER}. FDA's current list of validation criteria for "
    "v3.2.2 was not applied, because trc-hooks does not hold it."
)
_CONFORMANCE_GUIDE = (
    "The rules dataset and define follow quotations of FDA's Study Data Technical Conformance Guide, version 6.3."
)


def format_title(report: Report) -> str:
    """Returns the worksheet's title, which says what was judged and whether this was the final check."""
    names_by_application: dict[str, list[str]] = {}
    for sequence in report.sequences:
        if not sequence.is_study_folder:
            number = sequence.application_number
            application = f"{sequence.application_type.upper()} {number}" if number else basename(parent(sequence.path))
            names_by_application.setdefault(application, []).append(basename(sequence.path))
    subjects = [
        f"{application}, {'sequences' if len(names) > 1 else 'sequence'} {format_list(names, _MAX_NAMED)}"
        for application, names in names_by_application.items()
    ]
    subjects += (f"study {folder.studies[0].id}" for folder in report.sequences if folder.is_study_folder)
    kind = "Final check" if report.final else "Preliminary check (not final)"
    if report.rules != EVERY_RULE:
        kind += ", with some rules left out,"
    return f"{kind} of {format_list(subjects, _MAX_NAMED, '; ')}" if subjects else f"{kind} of nothing"


def list_checked_folders(report: Report) -> list[str]:
    """Returns the full path of each folder or archive that was judged or, if there are many, of those above them."""
    paths = [sequence.archive or sequence.path for sequence in report.sequences]
    return paths if len(paths) <= _MAX_NAMED else list(dict.fromkeys(map(parent, paths)))


def list_archives(report: Report) -> Iterator[tuple[str, str]]:
    """Yields the file name and the SHA-256 of the archive of each sequence that was read from one."""
    for sequence in report.sequences:
        for path, digest in sequence.digests:
            if path == sequence.archive:
                yield basename(path), digest


def _ectd_versions(report: Report) -> set[str]:
    """Returns the eCTD versions of the judged sequences, such as "3.2.2". A study folder adds ""."""
    return {sequence.ectd_version for sequence in report.sequences}


def list_criteria(report: Report) -> Iterator[str]:
    """Yields a statement of each FDA document whose criteria this run applied."""
    yield _STUDY_DATA_CRITERIA
    if V3.number in _ectd_versions(report):
        yield _V3_CRITERIA
    if V4.number in _ectd_versions(report):
        yield f"For eCTD v4.0, the criteria of High severity in {V4_CRITERIA} (October 2025)."
    if any(not sequence.rules.isdisjoint(("dataset", "define")) for sequence in report.sequences):
        yield _CONFORMANCE_GUIDE


def list_not_checked(report: Report) -> Iterator[tuple[str, str]]:
    """Yields each rule or ground for rejection that this run did not check, paired with the reason why not."""
    unchecked_rules = {tally.rule for tally in tally_rules(report) if tally.unchecked}
    for rule in all_rules().values():
        if why := _explain_why_not_checked(rule, report, unchecked_rules):
            yield f"Rule {rule.id}: {rule.title}", why
    if any(sequence.hashed_file_count < sequence.files_with_checksum_count for sequence in report.sequences):
        yield "The checksums of some files", "--checksums or --final compares those of all readable files."
    if V3.number in _ectd_versions(report):
        if not report.final:
            yield "Validity against the DTDs", "A sequence is checked for this only with --final."
        yield from V3_NOT_CHECKED.items()
    if V4.number in _ectd_versions(report):
        yield from ((f"{format_v4_code(criterion)}: {what}", why) for criterion, (what, why) in V4_NOT_CHECKED.items())
    yield "The values in datasets other than ts.xpt, and the text of documents", "This is no check of their content."


def _explain_why_not_checked(rule: Rule, report: Report, unchecked_rules: set[str]) -> str:
    """Returns a sentence that says why a rule was not checked everywhere in this run, or "" if it was."""
    if rule.id not in report.rules:
        return "It was left out with --select or --ignore."
    if rule.id in unchecked_rules:
        return "It could not be checked everywhere. The findings say where, and why."
    has_sequences = any(not sequence.is_study_folder for sequence in report.sequences)
    if rule.runs_when is RunsWhen.ONLY_IF_FINAL and has_sequences and not report.final:
        return "A sequence is checked for this only with --final."
    skipped_a_study_folder = any(folder.is_study_folder and rule.id not in folder.rules for folder in report.sequences)
    if skipped_a_study_folder and RunsOn.STUDY_FOLDER in rule.runs_on:
        return "Only a ts.xpt was named, and not its folder."
    if skipped_a_study_folder and Shown.IN_FLOW_CHART in rule.shown:
        return "It was not applied to a study folder, which has no STF yet."
    return ""
