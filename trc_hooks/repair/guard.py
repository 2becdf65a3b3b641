"""Refuses harmful edits by comparing each sequence before and after. It serves every remedy and knows none of them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from trc_hooks.ectd.lifecycle.owners import are_similar_ids
from trc_hooks.ectd.model import CurrentStudy, LeafKey, StudyFile, StudyKey
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.engine.judge import TargetResult
from trc_hooks.repair.context import RepairContext, RepairOptions
from trc_hooks.repair.date_conflicts import find_date_conflict
from trc_hooks.rules import fda_1306
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES
from trc_hooks.rules.shared.file_tags import data_kind_from_path, find_correct_tags, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding, SectionAndStudy
from trc_hooks.sources.base import Source
from trc_hooks.support.file_names import TS, is_adam_name, is_dataset, is_domain_name
from trc_hooks.support.paths import basename
from trc_hooks.support.text import quoted


class Objection(NamedTuple):
    """A reason why an edit must not be made."""

    study: str | None  # by its id before the edit
    why: str  # completes "The edit was not made, because it would"


class Snapshot(NamedTuple):
    """The files as they would be with the edits planned so far, and the result of checking each sequence in them."""

    source: Source
    results: list[TargetResult]


class _Membership(NamedTuple):
    """A submitted file and the studies that reference it."""

    file: StudyFile
    studies: list[CurrentStudy]


def find_objections(
    before: Snapshot, after: Snapshot, options: RepairOptions, renamed: Mapping[str, str]
) -> list[Objection]:
    """Returns every reason to refuse the edit that turns `before` into `after`.

    `renamed` maps each study id that the edit corrects at the user's request to the new id.
    """
    results_after = {result.report.path: result for result in after.results}
    objections: list[Objection] = []
    for old in before.results:
        if old.report.is_study_folder:
            continue
        if (new := results_after.get(old.report.path)) is None:
            objections.append(Objection(None, f"keep sequence {basename(old.report.path)} from being checked"))
        else:
            context = RepairContext(after.source, new.submission, options)
            objections += _SequenceComparison(old, new, context, renamed).find_objections()
    return objections


class _SequenceComparison:
    """Compares one sequence before and after an edit. A study's successor is the same study after the edit."""

    def __init__(
        self, old: TargetResult, new: TargetResult, context: RepairContext, renamed: Mapping[str, str]
    ) -> None:
        self._old = old
        self._new = new
        self._context = context  # of the sequence after the edit
        self._renamed = renamed
        self._studies_before = old.submission.studies
        self._studies_after = context.studies
        # An STF that could not be read hid its study, which is not a new one when it comes to light.
        self._sections_with_unread_stf = {leaf.section for leaf, _ in old.submission.sequence.unreadable_stfs}

    def find_objections(self) -> Iterator[Objection]:
        """Yields an objection wherever the edit changes the studies, their meaning or their files, or adds an error."""
        yield from self._find_changed_studies()
        for study in self._studies_before:
            if successor := self._studies_after.get(self._key_after_edit(study)):
                yield from (Objection(study.id, why) for why in self._find_changes_of_meaning(study, successor))
        yield from self._find_moved_files()
        yield from self._find_added_errors()

    def _key_after_edit(self, study: CurrentStudy) -> StudyKey:
        """Returns the study's section and id as they will be after the edit."""
        key = study.section, self._renamed.get(study.id, study.id)
        # An STF outside the edited sequences keeps its id.
        return key if key in self._studies_after else study.key

    def _find_changed_studies(self) -> Iterator[Objection]:
        """Yields an objection for each study that the edit creates, removes, cuts off from its history or merges."""
        predecessors: dict[StudyKey, list[CurrentStudy]] = {}
        for study in self._studies_before:
            predecessors.setdefault(self._key_after_edit(study), []).append(study)
        for section, new_id in sorted(self._studies_after.keys() - predecessors.keys()):
            if section not in self._sections_with_unread_stf:
                yield Objection(None, f"make a new study, {quoted(new_id)}")
        for (section, new_id), studies in predecessors.items():
            successor = self._studies_after.get((section, new_id))
            for study in studies:
                if successor is None:
                    yield Objection(study.id, f"take away the study {quoted(study.id)}")
                elif successor.is_first_submission and not study.is_first_submission:
                    yield Objection(study.id, f"part study {quoted(study.id)} from its earlier sequences")
                elif (
                    study.id != new_id
                    and _merges_with_another_study(study, studies, successor)
                    and not self._is_same_study_misnamed(study, successor)
                ):
                    why = f"join the studies {quoted(study.id)} and {quoted(new_id)}, which nothing shows to be one"
                    yield Objection(study.id, why)

    def _is_same_study_misnamed(self, study: CurrentStudy, successor: CurrentStudy) -> bool:
        """Returns whether `study` is evidently `successor` under a mistyped id.

        The STUDYID in its datasets decides. If they have none, the two ids must be alike.
        """
        datasets = [file for file in study.submitted if is_dataset(file.leaf.file_name) and file.leaf.has_file]
        dataset_ids = {self._context.read_study_id(file.leaf.path) for file in datasets} - {""}
        own_keys = {file.leaf.key for file in study.key_files}
        successor_ids = {successor.id}
        for ts in Assessment(successor, self._new.submission).summaries:
            if ts.file.leaf.key not in own_keys:
                successor_ids.update(ts.summary.study_ids)
        return dataset_ids <= successor_ids if dataset_ids else are_similar_ids(study.id, successor.id)

    def _find_changes_of_meaning(self, study: CurrentStudy, successor: CurrentStudy) -> Iterator[str]:
        """Yields the words of an objection for each change to what a study's datasets are, or to its TS or date."""
        files_after = {file.leaf.key: file for file in (*successor.key_files, *successor.submitted)}
        for file in (*study.key_files, *study.submitted):
            if (file_after := files_after.get(file.leaf.key)) and _is_another_dataset(file, file_after):
                yield f"change what {basename(file.leaf.relative_path)} is to FDA"
        old, new = Assessment(study, self._old.submission), Assessment(successor, self._new.submission)
        ts_ids = {study_id for ts in new.summaries for study_id in ts.summary.study_ids}
        if successor.id != study.id and ts_ids and study.id in self._context.known_study_ids(successor) - ts_ids:
            yield f"file the datasets of study {quoted(study.id)} under the id of a {TS} that is not theirs"
        if old.start_date and new.start_date != old.start_date:
            yield (
                f"change the start date of study {quoted(study.id)} from {old.start_date} to {new.start_date or 'none'}"
            )
        elif _trial_summary_leaves(study) != _trial_summary_leaves(successor):
            if study.key_files_named(TS) and not successor.key_files_named(TS):
                yield f"take the {TS} away from study {quoted(study.id)}"
            elif why := find_date_conflict(
                self._context, new, withdrawn=() if study.key_files_named(TS) else study.withdrawn
            ):
                yield why

    def _find_moved_files(self) -> Iterator[Objection]:
        """Yields an objection for each submitted file that belongs to other studies after the edit than before."""
        before = _memberships_by_leaf(self._studies_before)
        after = _memberships_by_leaf(self._studies_after.values())
        for key, (file, studies) in before.items():
            expected = set(map(self._key_after_edit, studies))
            actual = {study.key for study in after[key].studies} if key in after else set()
            if actual != expected and file.leaf.section not in self._sections_with_unread_stf:
                yield Objection(studies[0].id, f"move {basename(file.leaf.relative_path)} to another study")

    def _find_added_errors(self) -> Iterator[Objection]:
        """Yields an objection for each error that the sequence has after the edit and did not have before."""
        new_ids: dict[SectionAndStudy, str] = {}
        for study in self._studies_before:
            _, new_ids[study.key] = self._key_after_edit(study)
        old_ids: dict[SectionAndStudy, str | None] = {(section, new): old for (section, old), new in new_ids.items()}
        old_errors: Counter[tuple[object, ...]] = Counter()
        for finding in filter(_counts_as_error, self._old.findings):
            new_id = new_ids.get((finding.section, finding.study), finding.study)
            old_errors[_comparison_key(finding._replace(study=new_id))] += 1
        sequence = basename(self._new.report.path)
        for finding in filter(_counts_as_error, self._new.findings):
            key = _comparison_key(finding)
            old_errors[key] -= 1
            old_id = old_ids.get((finding.section, finding.study))
            if old_errors[key] < 0 and not self._was_error_hidden(finding, old_id):
                why = f"add an error of rule {finding.rule} to sequence {sequence}: {finding.message[:-1]}"
                yield Objection(old_id, why)

    def _was_error_hidden(self, finding: RuleFinding, old_study_id: str | None) -> bool:
        """Returns whether an error that appears after the edit was already there, but could not be reported.

        An unreadable STF hides its study, and FDA does not take a study through a rule while it fails an earlier one.
        """
        if finding.section in self._sections_with_unread_stf:
            return True
        statuses = {
            outcome.rule: outcome.status
            for study in self._old.report.studies
            if (study.section, study.id) == (finding.section, old_study_id)
            for outcome in study.outcomes
        }
        will_be_repaired = finding.reason == "ts-missing" and finding.study in self._context.options.start_dates
        failed_earlier_rule = not {statuses.get("1789"), statuses.get("1734")}.isdisjoint(("failed", "waived"))
        return statuses.get(finding.rule) == "skipped" and (failed_earlier_rule or will_be_repaired)


def _merges_with_another_study(study: CurrentStudy, predecessors: list[CurrentStudy], successor: CurrentStudy) -> bool:
    """Returns whether the study's new id joins it to another study, of this sequence or of an earlier one.

    `predecessors` are all the studies of this sequence that become `successor`.
    """
    own_keys = {file.leaf.key for file in (*study.key_files, *study.submitted)}
    gains_files = any(file.leaf.key not in own_keys for file in successor.key_files)
    return len(predecessors) > 1 or gains_files or (study.is_first_submission and not successor.is_first_submission)


def _counts_as_error(finding: RuleFinding) -> bool:
    """Returns whether the finding is of a kind that an edit must not add: an error, or something left unchecked."""
    # No edit makes a file without a leaf, but giving one a leaf can turn one finding on a folder into several.
    return finding.severity in ("error", "unchecked") and finding.rule != fda_1306.RULE.id


def _comparison_key(finding: RuleFinding) -> tuple[object, ...]:
    """Returns what identifies a finding across an edit, leaving out lines and paths, which an edit moves."""
    if finding.rule not in STUDY_DATA_RULES:
        return (finding.rule,)
    subject = finding.subject if finding.rule == "1736" else ""
    return finding.rule, finding.reason, finding.section, finding.study, subject


def _trial_summary_leaves(study: CurrentStudy) -> set[tuple[LeafKey, bool]]:
    """Returns the key of each of the study's trial summary leaves, paired with whether its file exists."""
    return {(file.leaf.key, file.leaf.has_file) for file in study.trial_summaries}


def _is_another_dataset(old: StudyFile, new: StudyFile) -> bool:
    """Returns whether FDA would take the file for other study data after the edit, by its name, folder or tag."""
    if not (is_study_data(old.leaf) or is_study_data(new.leaf)):
        return False
    keeps_its_tag = set(find_correct_tags(old)) <= set(new.tags)
    if is_adam_name(old.leaf.file_name):  # where its name and its tag agree, it is the folder that is wrong
        keeps_its_tag &= tags.ADAM in new.tags or tags.ADAM not in old.tags
    elif is_domain_name(old.leaf.file_name) and not {tags.SDTM, tags.SEND}.isdisjoint(old.tags):
        keeps_its_tag &= tags.ADAM not in new.tags
    keeps_its_name = old.leaf.file_name == new.leaf.file_name
    keeps_its_kind = data_kind_from_path(old.leaf) == data_kind_from_path(new.leaf)
    return not (keeps_its_name and keeps_its_kind and keeps_its_tag)


def _memberships_by_leaf(studies: Iterable[CurrentStudy]) -> dict[LeafKey, _Membership]:
    """Maps the key of each submitted leaf to its file and the studies that reference it."""
    memberships: dict[LeafKey, _Membership] = {}
    for study in studies:
        for file in study.submitted:
            if file.leaf.key not in memberships:
                memberships[file.leaf.key] = _Membership(file, [])
            memberships[file.leaf.key].studies.append(study)
    return memberships
