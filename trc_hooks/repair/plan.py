"""Works out all repairs without writing to disk: it checks, edits in memory, and repeats until nothing more helps."""

import os
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from trc_hooks.engine.advice import advise_marking_as_sent
from trc_hooks.engine.judge import TargetResult
from trc_hooks.engine.pipeline import finalize_skipped, select_and_judge
from trc_hooks.engine.report import decide_verdict
from trc_hooks.repair.context import Declined, RepairContext, RepairOptions
from trc_hooks.repair.edits import REMEDY_EDIT_FINDERS, Edit, EditFinder, find_checksum_edits, find_study_id_edits
from trc_hooks.repair.guard import Objection, Snapshot, find_objections
from trc_hooks.repair.transaction import FileChange
from trc_hooks.rules import checksum
from trc_hooks.rules.shared.interrupted_repair import explain_interrupted_repair
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import Skipped
from trc_hooks.selection.scope import Scope, open_scope
from trc_hooks.selection.trees import CheckedTree, open_trees
from trc_hooks.settings.request import Request
from trc_hooks.sources.base import Chunks, EntryKind
from trc_hooks.sources.disk import is_archive, read_file
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, parent, path_and_parents, relative, to_os_path
from trc_hooks.support.text import closest_match, normalize_id, quoted

# Each try is a whole check. After so many refusals, edits that the guard objects to together are all dropped.
_MAX_REFUSALS = 200
_Groups = set[tuple[object, ...]]  # values of Edit.group


class _StudyIdentity(NamedTuple):
    """What tells apart two studies that have one id."""

    application: str
    module: str
    title: str
    section: str

    def differs_from(self, other: "_StudyIdentity") -> bool:
        """Returns whether the two are different studies. One study may be filed in two sections, or get a new title."""
        is_filed_elsewhere = (self.application, self.module) != (other.application, other.module)
        return is_filed_elsewhere or (self.section != other.section and self.title != other.title)


class SequenceRepairs(NamedTuple):
    """The planned changes to one sequence."""

    changes: dict[str, FileChange]  # by path
    descriptions: list[str]  # a sentence for each edit


class RepairPlan(NamedTuple):
    """Everything that `fix` would change, what it leaves, and what it has to tell the user."""

    sequences: dict[str, SequenceRepairs]  # by the sequence's folder
    remaining_findings: list[RuleFinding]  # what would still keep a sequence from passing, with why it was left
    notes: list[str]
    cautions: list[str]  # to be said before anything is written
    possibly_sent: list[str]  # the sequences that would be changed although FDA may already have them

    @property
    def exit_code(self) -> int:
        """Returns the exit code that the findings which are left call for."""
        return {"reject": 1, "unchecked": 2, "pass": 0}[decide_verdict(self.remaining_findings)]


def plan_repairs(request: Request, options: RepairOptions) -> RepairPlan:
    """Returns the repairs for the requested sequences, without writing anything.

    Raises UsageError if a path is an archive, or if an option names a study that is not there.
    """
    if any(is_archive(absolute(path)) for path in request.paths):
        raise UsageError("fix does not edit an archive. Mend the sequence's folder, and make the archive again.")
    plan = RepairPlan(sequences={}, remaining_findings=[], notes=[], cautions=[], possibly_sent=[])
    studies: set[str] = set()
    dated_studies: dict[str, _StudyIdentity] = {}
    for checked in open_trees(request):
        planner = _Planner(checked, request, options, plan)
        studies |= planner.study_ids()
        planner.make_requested_edits()
        _require_one_study_for_each_date(planner.requested_results(), options, dated_studies)
        while planner.try_remedies():
            pass
        planner.record_what_is_left()
    for flag, by_study in (("--study-id", options.study_ids), ("--start-date", options.start_dates)):
        for study in sorted(by_study.keys() - studies):
            guess = closest_match(study, sorted(studies))
            hint = f"Did you mean {quoted(guess)}?" if guess else "Give the id as the STF has it."
            raise UsageError(f"{flag} names the study {quoted(study)}, which no sequence to be mended has. {hint}")
        studies.update(options.study_ids.values())
    return plan._replace(sequences=dict(sorted(plan.sequences.items())))


def _require_one_study_for_each_date(
    results: list[TargetResult], options: RepairOptions, seen: dict[str, _StudyIdentity]
) -> None:
    """Raises UsageError if two different studies that lack a ts.xpt share an id which --start-date names.

    `seen` holds the study that each such id has stood for so far, and is added to.
    """
    for result in results:
        for study in result.submission.studies:
            if study.id in options.start_dates and not study.trial_summaries and result.submission.is_repairable:
                identity = _StudyIdentity(
                    parent(result.report.path), study.module, normalize_id(study.title), study.section
                )
                first = seen.setdefault(study.id, identity)
                if first.differs_from(identity):
                    places = (f"section {each.section} of {basename(each.application)}" for each in (first, identity))
                    raise UsageError(
                        f"--start-date names {quoted(study.id)}, but two different studies have that id, in "
                        f"{' and '.join(places)}. Name a sequence that holds only one of them, "
                        "or use `trc-hooks make-ts`."
                    )


class _OverlaySource(FolderSource):
    """Reads the files on disk as they would be after the planned repairs."""

    def __init__(self, root: str | None, planned: Mapping[str, bytes]) -> None:
        super().__init__(root)
        self._planned = dict(planned)
        self._planned_children: dict[str, dict[str, EntryKind]] = {}
        for file in planned:
            for path in list(path_and_parents(file))[:-1]:
                children = self._planned_children.setdefault(parent(path), {})
                children[basename(path)] = "file" if path == file else "folder"

    def _list_children(self, folder: str) -> Mapping[str, EntryKind]:
        """Returns what the folder holds on disk, together with the planned files and folders."""
        return {**self._planned_children.get(folder, {}), **super()._list_children(folder)}

    def read_chunks(self, path: str, limit: int | None = None) -> Chunks:
        """Yields the file's planned content if it has any, and otherwise its content on disk."""
        if path in self._planned:
            yield self._planned[path]
        else:
            yield from super().read_chunks(path, limit)


class _CheckRun(NamedTuple):
    """The outcome of one check of the files as they are planned."""

    scope: Scope
    snapshot: Snapshot
    skipped: list[Skipped]


class _Attempt(NamedTuple):
    """Edits that were made in memory, and that the guard has not yet accepted."""

    contexts: dict[str, RepairContext]  # by the sequence's folder
    edits: list[Edit]
    descriptions: list[str]  # one for each edit


class _Planner:
    """Works out the repairs for one tree, and adds them to the plan that it is given."""

    def __init__(self, checked: CheckedTree, request: Request, options: RepairOptions, plan: RepairPlan) -> None:
        self._checked = checked
        self._request = request
        self._options = options
        self._plan = plan
        self._repaired: dict[tuple[object, ...], RuleFinding] = {}  # by the edit's key
        self._declined: dict[RuleFinding, str] = {}  # with the reason
        self._refusals = 0
        self._current = self._run_check({}, every_checksum=options.update_checksums)

    def _run_check(self, trial_files: dict[str, bytes], *, every_checksum: bool = False) -> _CheckRun:
        """Checks the tree as it would be with the changes planned so far and with `trial_files`."""
        planned = {
            path: change.new for repairs in self._plan.sequences.values() for path, change in repairs.changes.items()
        }
        source = _OverlaySource(self._checked.source.root, planned | trial_files)
        scope = open_scope(self._checked._replace(source=source), self._request._replace(checksums=every_checksum))
        all_outcomes = list(select_and_judge(scope))
        results = [outcome for outcome in all_outcomes if isinstance(outcome, TargetResult)]
        skipped = [outcome for outcome in all_outcomes if isinstance(outcome, Skipped)]
        return _CheckRun(scope, Snapshot(scope.tree.source, results), skipped)

    def requested_results(self) -> list[TargetResult]:
        """Returns the current results for the sequences and study folders that the user's paths cover.

        A check of one sequence also judges the later ones, but only what was named may be changed.
        """
        scope, results = self._current.scope, self._current.snapshot.results
        return [
            result
            for result in results
            if scope.has_path_inside(result.report.path) or scope.is_under_a_path(result.report.path)
        ]

    def study_ids(self) -> set[str]:
        """Returns the ids of the studies that the user's paths cover, as they are with the edits so far."""
        return {study.id for result in self.requested_results() for study in result.report.studies}

    def make_requested_edits(self) -> None:
        """Plans the edits that --update-checksums and --study-id ask for, and records those that are declined."""
        if self._options.update_checksums:
            # Later checks hash only what they read, so what could not be hashed is kept now.
            findings = (finding for result in self.requested_results() for finding in result.findings)
            self._plan.remaining_findings.extend(
                finding for finding in findings if finding.blocks == {checksum.RULE.id}
            )
            self._try_edits(find_checksum_edits)
        self._try_edits(partial(find_study_id_edits, self._options))
        self._plan.remaining_findings.extend(finding._replace(fix=why) for finding, why in self._declined.items())

    def try_remedies(self) -> bool:
        """Tries the remedies in order until one of them adds edits to the plan, and returns whether one did."""
        # What the guard refused is tried again, since another edit may have removed the reason.
        self._declined = {}
        return any(map(self._try_edits, REMEDY_EDIT_FINDERS))

    def _try_edits(self, find_edits: EditFinder) -> bool:
        """Plans all the edits of one kind that the guard accepts, and returns whether there were any.

        They are tried all at once. If the guard objects, the edits at fault are found by halving.
        """
        pending: list[_Groups | None] = [None]
        count_before = len(self._repaired)
        while pending:
            attempt = self._make_in_memory(find_edits, groups=pending.pop())
            if not attempt.edits:
                continue
            files = {sequence: context.editor.changed_files() for sequence, context in attempt.contexts.items()}
            trial = self._run_check({path: data for changed in files.values() for path, data in changed.items()})
            old_ids = (edit.old_study_id for edit in attempt.edits if edit.old_study_id)
            renamed = {old_id: self._options.study_ids[old_id] for old_id in old_ids}
            if objections := find_objections(self._current.snapshot, trial.snapshot, self._options, renamed):
                pending += self._split_or_decline(attempt.edits, objections)
                trial.snapshot.source.close()
            else:
                self._add_to_plan(attempt, files)
                self._current.snapshot.source.close()
                self._current = trial
        return len(self._repaired) > count_before

    def _make_in_memory(self, find_edits: EditFinder, groups: _Groups | None) -> _Attempt:
        """Makes the edits of these groups (None means all) in new editors, and records those that remedies decline."""
        attempt = _Attempt(contexts={}, edits=[], descriptions=[])
        made = set(self._repaired)
        made_for_application = set()
        for result in self.requested_results():
            if not result.submission.version.is_repairable:
                continue
            context = None
            for edit in find_edits(result):
                key_in_application = (parent(edit.sequence), *edit.identity)
                is_selected = groups is None or edit.group in groups
                if edit.key in made or key_in_application in made_for_application or not is_selected:
                    continue
                context = context or RepairContext(self._current.snapshot.source, result.submission, self._options)
                try:
                    if context.reason_not_to_edit:
                        raise Declined(context.reason_not_to_edit)
                    description = edit.make(context)
                except Declined as why:
                    self._declined[edit.finding] = str(why)
                    continue
                attempt.contexts[edit.sequence] = context
                attempt.edits.append(edit)
                attempt.descriptions.append(description)
                made.add(edit.key)
                if edit.serves_later_sequences:
                    made_for_application.add(key_in_application)
        return attempt

    def _split_or_decline(self, edits: list[Edit], objections: list[Objection]) -> list[_Groups]:
        """Splits edits that the guard refused into two sets of groups to try separately, the last one first.

        If they cannot be split any further, it declines them all and returns an empty list.
        """
        self._refusals += 1
        reasons = {objection.study: objection.why for objection in reversed(objections)}  # the first for each study
        suspects = [
            edit for edit in edits if None in reasons or edit.finding.study is None or edit.finding.study in reasons
        ]
        suspect_groups = list(dict.fromkeys(edit.group for edit in suspects or edits))
        if other_groups := {edit.group for edit in edits}.difference(suspect_groups):
            return [set(suspect_groups), other_groups]
        if len(suspect_groups) > 1 and self._refusals < _MAX_REFUSALS:
            middle = len(suspect_groups) // 2
            return [set(suspect_groups[middle:]), set(suspect_groups[:middle])]
        for edit in edits:
            why = reasons.get(edit.finding.study, objections[0].why)
            self._declined[edit.finding] = f"The edit was not made, because it would {why}."
        return []

    def _add_to_plan(self, attempt: _Attempt, files: dict[str, dict[str, bytes]]) -> None:
        """Adds an attempt that the guard accepted to the plan. `files` holds each sequence's new content by path."""
        for sequence, context in attempt.contexts.items():
            changes = self._plan.sequences.setdefault(sequence, SequenceRepairs({}, [])).changes
            for path, data in files[sequence].items():
                old = changes[path].old if path in changes else _read_if_exists(path)
                if data != old or path in changes:
                    changes[path] = FileChange(old, data)
            self._plan.notes.extend(context.notes)
        for edit, description in zip(attempt.edits, attempt.descriptions, strict=True):
            self._plan.sequences[edit.sequence].descriptions.append(description)
            self._repaired[edit.key] = edit.finding

    def record_what_is_left(self) -> None:
        """Adds the findings that were not repaired, the notes and the cautions to the plan, and closes the source."""
        scope, snapshot, skipped = self._current
        skipped, notes = finalize_skipped(scope, [result.target for result in snapshot.results], skipped)
        result_notes = (note for result in snapshot.results for note in result.notes)
        self._plan.notes.extend(dict.fromkeys((*notes, *result_notes)))
        self._plan.remaining_findings.extend(dict.fromkeys(finding for entry in skipped for finding in entry.findings))
        for result in self.requested_results():
            self._record_unrepaired_findings(result)
        results = self.requested_results()
        possibly_sent = [result.report.path for result in results if result.report.may_already_be_submitted]
        self._plan.possibly_sent.extend(path for path in possibly_sent if path in self._plan.sequences)
        affected = {*self._plan.sequences, *(finding.sequence for finding in self._plan.remaining_findings)}
        self._plan.cautions.extend(advise_marking_as_sent(scope, (path for path in possibly_sent if path in affected)))
        tried = (*self._repaired.values(), *self._declined)
        without_ts = {finding.study for finding in tried if finding.reason == "ts-missing"}
        for study in sorted(self.study_ids().intersection(self._options.start_dates) - without_ts):
            self._plan.notes.append(f"The start date of study {quoted(study)} was not used: no ts.xpt is missing.")
        snapshot.source.close()

    def _record_unrepaired_findings(self, result: TargetResult) -> None:
        """Adds one result's errors, unchecked findings and declined repairs to the plan, each with why it was left."""
        report = result.report
        why_left = "" if explain_interrupted_repair(result.submission) else "That has no one right repair."
        if not result.submission.version.is_repairable:
            kind = "a study folder" if report.is_study_folder else f"eCTD v{report.ectd_version}"
            why_left = f"It is {kind}."
            name = relative(report.path, absolute("."))
            self._plan.notes.append(f"{name} is {kind}; fix mends only v3.2.2 sequences.")
        for finding in result.findings:
            if finding.severity in ("error", "unchecked") or finding in self._declined:
                fix = self._declined.get(finding, f"{why_left} {finding.fix}".lstrip())
                self._plan.remaining_findings.append(finding._replace(fix=fix))


def _read_if_exists(path: str) -> bytes | None:
    """Returns the content of a file on disk, or None if there is no such file."""
    return read_file(path) if os.path.lexists(to_os_path(path)) else None
