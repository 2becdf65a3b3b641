"""Lists the edits to try on a sequence: one for each finding that has a remedy, and those that options ask for."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from trc_hooks.engine.judge import TargetResult
from trc_hooks.repair.context import RepairContext, RepairOptions
from trc_hooks.repair.remedies import REMEDIES, Remedy
from trc_hooks.repair.remedies.on_request import correct_study_id, restate_checksum
from trc_hooks.rules import checksum
from trc_hooks.rules.shared.findings import unfinished_run_finding
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import quoted


class Edit(NamedTuple):
    """One change that may be tried on one sequence."""

    sequence: str
    identity: tuple[object, ...]  # stays the same after other edits have moved its line
    finding: RuleFinding  # what is left if the edit is not made
    make: Callable[[RepairContext], str]  # returns a sentence on what it did, or raises Declined
    serves_later_sequences: bool = False  # it repairs a study as a whole, so later sequences wait for the next check
    old_study_id: str | None = None  # set if the edit corrects this id

    @property
    def key(self) -> tuple[object, ...]:
        """Returns what tells this edit from every other edit in any sequence."""
        return self.sequence, *self.identity

    @property
    def group(self) -> tuple[object, ...]:
        """Returns a key shared by edits that stand or fall together, since a study has one id in all its sequences."""
        return self.key if self.old_study_id is None else (parent(self.sequence), self.old_study_id)


EditFinder = Callable[[TargetResult], Iterator[Edit]]


def find_checksum_edits(result: TargetResult) -> Iterator[Edit]:
    """Yields an edit for each wrong checksum in the sequence, as --update-checksums asks."""
    submission, sequence = result.submission, result.report.path
    findings = {
        (finding.place, finding.subject): finding
        for finding in checksum.check(submission)
        if finding.rule == checksum.RULE.id
    }
    mismatches = {(mismatch.place, mismatch.name): mismatch for mismatch in submission.inspection.checksums.mismatches}
    for key, mismatch in mismatches.items():
        if finding := findings.get(key):
            yield Edit(
                sequence,
                identity=("checksum", *key),
                finding=finding._replace(sequence=sequence),
                make=partial(restate_checksum, mismatch),
            )


def find_study_id_edits(options: RepairOptions, result: TargetResult) -> Iterator[Edit]:
    """Yields an edit for each study id in the sequence's own STFs that --study-id changes."""
    sequence = result.submission.sequence
    study_ids = {stf.study_id for stf in sequence.stfs if within(stf.file, sequence.folder)}
    for old_id in sorted(study_ids):
        if options.study_ids.get(old_id, old_id) == old_id:
            continue
        message = f"The id of study {quoted(old_id)} in {basename(sequence.folder)} was not changed as asked."
        yield Edit(
            sequence.folder,
            identity=("study-id", old_id),
            finding=unfinished_run_finding(sequence.folder, "usage", message, "")._replace(study=old_id),
            make=partial(correct_study_id, old_id),
            old_study_id=old_id,
        )


def _apply_remedy(remedy: Remedy, finding: RuleFinding, context: RepairContext) -> str:
    """Calls the remedy. The context comes last here, so that `partial` can bind the other arguments."""
    return remedy(context, finding)


def _find_remedy_edits(rule: str, reason: str, remedy: Remedy, result: TargetResult) -> Iterator[Edit]:
    """Yields an edit that applies the remedy to each finding of this rule and reason that is not waived."""
    for finding in result.findings:
        if (finding.rule, finding.reason) == (rule, reason) and finding.severity != "waived":
            yield Edit(
                result.report.path,
                identity=(rule, reason, finding.section, finding.study, finding.subject),
                finding=finding,
                make=partial(_apply_remedy, remedy, finding),
                serves_later_sequences=not finding.subject,
            )


REMEDY_EDIT_FINDERS: list[EditFinder] = [
    partial(_find_remedy_edits, rule, reason, remedy) for (rule, reason), remedy in REMEDIES.items()
]
