"""Works out all repairs without touching the disk: check, mend in memory, and check again until nothing more helps."""

import os
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from trc_hooks.engine.adoption import adoption_advice
from trc_hooks.engine.judge import TargetResult
from trc_hooks.engine.pipeline import outcomes, settled
from trc_hooks.engine.report import verdict_of
from trc_hooks.repair.context import Declined, Options, RepairContext
from trc_hooks.repair.edits import OF_FINDINGS, Edit, Edits, of_checksums, of_study_ids
from trc_hooks.repair.guard import Model, Objection, objections
from trc_hooks.repair.overlay import Overlay
from trc_hooks.repair.transaction import FileChange
from trc_hooks.rules import checksum
from trc_hooks.rules.shared.interrupted_repair import interrupted_repair
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import Skipped
from trc_hooks.selection.scope import Scope, open_scope
from trc_hooks.selection.trees import CheckedTree, open_trees
from trc_hooks.settings.request import Request
from trc_hooks.sources.disk import file_chunks, is_archive
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, native, parent, relative
from trc_hooks.support.text import nearest, quoted

# Each try is a whole check. After so many refusals, edits that the guard objects to together are all dropped.
_MOST_REFUSALS = 200
_Units = set[tuple[object, ...]]


class Repairs(NamedTuple):
    changes: dict[str, FileChange]  # by path
    done: list[str]


class Plan(NamedTuple):
    sequences: dict[str, Repairs]
    left: list[RuleFinding]  # what would still keep a sequence from passing, with why it was left
    notes: list[str]
    cautions: list[str]  # to be said before anything is written

    @property
    def exit_code(self) -> int:
        return {"reject": 1, "unchecked": 2, "pass": 0}[verdict_of(self.left)]


def plan_repairs(request: Request, options: Options) -> Plan:
    if any(is_archive(absolute(path)) for path in request.paths):
        raise UsageError("fix does not edit an archive. Mend the sequence's folder, and make the archive again.")
    plan = Plan({}, [], [], [])
    studies: set[str] = set()
    for checked in open_trees(request):
        planner = _Planner(checked, request, options, plan)
        studies |= planner.study_ids()
        planner.do_as_asked()
        while planner.mend_more():
            pass
        planner.finish()
    for flag, named in (("--study-id", options.study_ids), ("--start-date", options.start_dates)):
        for study in sorted(named.keys() - studies):
            guess = nearest(study, sorted(studies))
            hint = f"Did you mean {quoted(guess)}?" if guess else "Give the id as the STF has it."
            raise UsageError(f"{flag} names the study {quoted(study)}, which no sequence to be mended has. {hint}")
        studies.update(options.study_ids.values())
    return plan._replace(sequences=dict(sorted(plan.sequences.items())))


class _Check(NamedTuple):
    scope: Scope
    model: Model
    not_judged: list[Skipped]


class _Planner:
    def __init__(self, checked: CheckedTree, request: Request, options: Options, plan: Plan) -> None:
        self._checked = checked
        self._request = request
        self._options = options
        self._plan = plan
        self._made: dict[tuple[object, ...], RuleFinding] = {}  # by the edit's key
        self._declined: dict[RuleFinding, str] = {}
        self._refusals = 0
        self._now = self._check({}, every_checksum=options.update_checksums)

    def _check(self, more: dict[str, bytes], *, every_checksum: bool = False) -> _Check:
        planned = {path: c.new for repairs in self._plan.sequences.values() for path, c in repairs.changes.items()}
        source = Overlay(self._checked.source.root, planned | more)
        scope = open_scope(self._checked._replace(source=source), self._request._replace(checksums=every_checksum))
        found = list(outcomes(scope))
        judged = [each for each in found if isinstance(each, TargetResult)]
        return _Check(scope, Model(scope.tree.source, judged), [each for each in found if isinstance(each, Skipped)])

    def _named(self) -> list[TargetResult]:
        """A check of one sequence also judges the later ones, but only what was named may be changed."""
        scope = self._now.scope
        return [
            each for each in self._now.model.judged if scope.names(each.report.path) or scope.contains(each.report.path)
        ]

    def study_ids(self) -> set[str]:
        return {study.id for judged in self._named() for study in judged.report.studies}

    def do_as_asked(self) -> None:
        if self._options.update_checksums:
            # Later checks hash only what they read, so what could not be hashed is kept now.
            findings = (finding for judged in self._named() for finding in judged.findings)
            self._plan.left.extend(finding for finding in findings if finding.blocks == {checksum.RULE.id})
            self._step(of_checksums)
        self._step(partial(of_study_ids, self._options))
        self._plan.left.extend(finding._replace(fix=why) for finding, why in self._declined.items())

    def mend_more(self) -> bool:
        """What the guard dropped is tried again, since another edit may have taken its ground away."""
        self._declined = {}
        return any(map(self._step, OF_FINDINGS))

    def _step(self, edits_of: Edits) -> bool:
        """Makes all edits of one kind at once. Where the guard objects, it finds the culprits by halving."""
        pending: list[_Units | None] = [None]
        count = len(self._made)
        while pending:
            units = pending.pop()
            contexts, done = self._drafted(edits_of, units)
            if not done:
                continue
            files = {path: context.draft.result() for path, context in contexts.items()}
            after = self._check({path: data for own in files.values() for path, data in own.items()})
            renamed = {e.corrects_id: self._options.study_ids[e.corrects_id] for e, _ in done if e.corrects_id}
            if found := objections(self._now.model, after.model, self._options, renamed):
                pending += self._narrowed([edit for edit, _ in done], found)
            else:
                self._keep(contexts, files, done)
                self._now, after = after, self._now
            after.model.source.close()
        return len(self._made) > count

    def _drafted(
        self, edits_of: Edits, units: _Units | None
    ) -> tuple[dict[str, RepairContext], list[tuple[Edit, str]]]:
        contexts: dict[str, RepairContext] = {}
        done: list[tuple[Edit, str]] = []
        served, seen = set(), set(self._made)
        for judged in (each for each in self._named() if each.submission.version.repairable):
            context = None
            for edit in edits_of(judged):
                whole = (parent(edit.sequence), *edit.what)
                if edit.key in seen or whole in served or (units is not None and edit.unit not in units):
                    continue
                context = context or RepairContext(self._now.model.source, judged.submission, self._options)
                try:
                    if context.obstacle:
                        raise Declined(context.obstacle)
                    done.append((edit, edit.make(context)))
                except Declined as why:
                    self._declined[edit.finding] = str(why)
                    continue
                contexts[edit.sequence] = context
                seen.add(edit.key)
                served.update([whole] * edit.serves_later_ones)
        return contexts, done

    def _narrowed(self, edits: list[Edit], found: list[Objection]) -> Iterable[_Units]:
        """The parts to try apart, the last first. What cannot be parted is declined."""
        self._refusals += 1
        reasons = {objection.study: objection.why for objection in reversed(found)}
        suspects = [e for e in edits if None in (*reasons, e.finding.study) or e.finding.study in reasons] or edits
        units, others = list(dict.fromkeys(edit.unit for edit in suspects)), {edit.unit for edit in edits}
        if others.difference(units):
            return set(units), others.difference(units)
        if len(units) > 1 and self._refusals < _MOST_REFUSALS:
            return set(units[len(units) // 2 :]), set(units[: len(units) // 2])
        for edit in edits:
            why = reasons.get(edit.finding.study, found[0].why)
            self._declined[edit.finding] = f"The edit was not made, because it would {why}."
        return ()

    def _keep(
        self, contexts: dict[str, RepairContext], files: dict[str, dict[str, bytes]], done: list[tuple[Edit, str]]
    ) -> None:
        for sequence, context in contexts.items():
            changes = self._plan.sequences.setdefault(sequence, Repairs({}, [])).changes
            for path, data in files[sequence].items():
                old = changes[path].old if path in changes else _on_disk(path)
                if data != old or path in changes:
                    changes[path] = FileChange(old, data)
            self._plan.left.extend(context.warnings)
        for edit, said in done:
            self._plan.sequences[edit.sequence].done.append(said)
            self._made[edit.key] = edit.finding

    def finish(self) -> None:
        """Records what is left."""
        scope, model, left = self._now
        not_judged, notes = settled(scope, [each.target for each in model.judged], left)
        self._plan.notes.extend(dict.fromkeys((*notes, *(note for each in model.judged for note in each.notes))))
        self._plan.left.extend(dict.fromkeys(f for entry in not_judged for f in entry.findings))
        for _, submission, report, findings, _ in self._named():
            otherwise = "" if interrupted_repair(submission) else "That has no one right repair."
            if not submission.version.repairable:
                kind = "a study folder" if report.is_study_folder else f"eCTD v{report.ectd_version}"
                otherwise, name = f"It is {kind}.", relative(report.path, absolute("."))
                self._plan.notes.append(f"{name} is {kind}; fix mends only v3.2.2 sequences.")
            for finding in findings:
                if finding.severity in ("error", "unchecked") or finding in self._declined:
                    self._plan.left.append(
                        finding._replace(fix=self._declined.get(finding, f"{otherwise} {finding.fix}".lstrip()))
                    )
        old = (each.report.path for each in self._named() if each.report.may_be_sent)
        in_question = {*self._plan.sequences, *(finding.sequence for finding in self._plan.left)}
        self._plan.cautions.extend(adoption_advice(scope, filter(in_question.__contains__, old)))
        used = {each.study for each in (*self._made.values(), *self._declined) if each.reason == "ts-missing"}
        for study in sorted(self.study_ids().intersection(self._options.start_dates) - used):
            self._plan.notes.append(f"The start date of study {quoted(study)} was not used: no ts.xpt is missing.")
        model.source.close()


def _on_disk(path: str) -> bytes | None:
    return b"".join(file_chunks(path)) if os.path.lexists(native(path)) else None
