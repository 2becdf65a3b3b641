"""The edits that may be tried on a sequence: one for each finding that has a remedy, and those that options ask for."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from trc_hooks.engine.judge import TargetResult
from trc_hooks.repair.context import Options, RepairContext
from trc_hooks.repair.remedies import REMEDIES, Remedy
from trc_hooks.repair.remedies.on_request import correct_study_id, restate_checksum
from trc_hooks.rules import checksum
from trc_hooks.rules.shared.findings import unfinished
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import quoted


class Edit(NamedTuple):
    sequence: str
    what: tuple[object, ...]  # the same after other edits have moved its line
    finding: RuleFinding  # that is left if the edit is not made
    make: Callable[[RepairContext], str]  # says what it did, or raises Declined
    serves_later_ones: bool = False  # it mends a study as a whole, so later sequences wait for the next check
    corrects_id: str | None = None

    @property
    def key(self) -> tuple[object, ...]:
        return self.sequence, *self.what

    @property
    def unit(self) -> tuple[object, ...]:
        """Edits that stand or fall together: a study has one id in all of its sequences."""
        return self.key if self.corrects_id is None else (parent(self.sequence), self.corrects_id)


Edits = Callable[[TargetResult], Iterator[Edit]]


def of_checksums(judged: TargetResult) -> Iterator[Edit]:
    submission, sequence = judged.submission, judged.report.path
    findings = {(f.place, f.subject): f for f in checksum.check(submission) if f.rule == checksum.RULE.id}
    for mismatch in {(each.place, each.name): each for each in submission.inspection.hashed.mismatches}.values():
        if finding := findings.get((mismatch.place, mismatch.name)):
            yield Edit(
                sequence,
                ("checksum", *mismatch[:2]),
                finding._replace(sequence=sequence),
                partial(restate_checksum, mismatch),
            )


def of_study_ids(options: Options, judged: TargetResult) -> Iterator[Edit]:
    sequence = judged.submission.sequence
    own = {stf.study_id for stf in sequence.stfs if within(stf.file, sequence.folder)}
    for old in sorted(each for each in own if options.study_ids.get(each, each) != each):
        message = f"The id of study {quoted(old)} in {basename(sequence.folder)} was not changed as asked."
        finding = unfinished(sequence.folder, "usage", message, "")._replace(study=old)
        yield Edit(sequence.folder, ("study-id", old), finding, partial(correct_study_id, old), corrects_id=old)


def _remedied(remedy: Remedy, finding: RuleFinding, context: RepairContext) -> str:
    return remedy(context, finding)


def _of_findings(kind: tuple[str, str], remedy: Remedy, judged: TargetResult) -> Iterator[Edit]:
    for finding in (f for f in judged.findings if (f.rule, f.reason) == kind and f.severity != "waived"):
        what = (*kind, finding.section, finding.study, finding.subject)
        yield Edit(judged.report.path, what, finding, partial(_remedied, remedy, finding), not finding.subject)


OF_FINDINGS: list[Edits] = [partial(_of_findings, kind, remedy) for kind, remedy in REMEDIES.items()]
