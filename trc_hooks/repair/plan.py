"""Works out all repairs without touching the disk: check, mend in memory, and check again until nothing more helps."""

import os
from typing import NamedTuple

from trc_hooks.engine.pipeline import outcomes, settled
from trc_hooks.engine.reading import Judged
from trc_hooks.engine.report import verdict_of
from trc_hooks.repair.mender import Declined, Mender, Options
from trc_hooks.repair.overlay import Overlay
from trc_hooks.repair.remedies import REMEDIES
from trc_hooks.repair.remedies.on_request import correct_study_ids, restate_checksums
from trc_hooks.repair.transaction import FileChange
from trc_hooks.rules import checksum
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.unavailable import unfinished
from trc_hooks.selection.entries import NotJudged
from trc_hooks.selection.scope import open_scope
from trc_hooks.selection.trees import CheckedTree, is_archive, open_trees
from trc_hooks.settings.request import Request
from trc_hooks.sources.disk import file_chunks
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, native, parent, relative
from trc_hooks.support.text import nearest, quoted


class Repairs(NamedTuple):
    changes: dict[str, FileChange]  # by path
    done: list[str]


class Plan(NamedTuple):
    sequences: dict[str, Repairs]
    left: list[RuleFinding]  # what would still keep a sequence from passing, with why it was left
    notes: list[str]

    @property
    def exit_code(self) -> int:
        return {"reject": 1, "unchecked": 2, "pass": 0}[verdict_of(self.left)]


def plan_repairs(request: Request, options: Options) -> Plan:
    if any(is_archive(absolute(path)) for path in request.paths):
        raise UsageError("fix does not edit an archive. Mend the sequence's folder, and make the archive again.")
    plan = Plan({}, [], [])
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


class _Planner:
    def __init__(self, checked: CheckedTree, request: Request, options: Options, plan: Plan) -> None:
        self._checked = checked
        self._request = request
        self._options = options
        self._plan = plan
        self._tried: set[tuple[object, ...]] = set()
        self._declined: dict[RuleFinding, str] = {}
        self._check(every_checksum=options.update_checksums)

    def _check(self, *, every_checksum: bool = False) -> None:
        planned = {path: c.new for repairs in self._plan.sequences.values() for path, c in repairs.changes.items()}
        request = self._request._replace(checksums=every_checksum)
        scope = open_scope(self._checked._replace(source=Overlay(self._checked.source.root, planned)), request)
        self._source = scope.tree.source
        found = list(outcomes(scope))
        judged = [each for each in found if isinstance(each, Judged)]
        left = [each for each in found if isinstance(each, NotJudged)]
        self._not_judged, self._notes = settled(scope, [each.chosen for each in judged], left)
        self._notes += (note for each in judged for note in each.notes)
        # A check of one sequence also judges the later ones, but only what was named may be changed.
        self._judged = [each for each in judged if scope.names(each.report.path) or scope.contains(each.report.path)]

    def study_ids(self) -> set[str]:
        return {study.id for judged in self._judged for study in judged.report.studies}

    def _mender(self, judged: Judged) -> Mender:
        return Mender(self._source, judged.submission, self._options)

    def _repairable(self) -> list[Judged]:
        return [judged for judged in self._judged if judged.submission.version.repairable]

    def do_as_asked(self) -> None:
        if not (self._options.update_checksums or self._options.study_ids):
            return
        for judged in self._repairable():
            mender = self._mender(judged)
            if mender.obstacle:
                asked = self._options.update_checksums or self._options.study_ids.keys() & {
                    s.id for s in judged.report.studies
                }
                if asked:
                    message = f"{basename(judged.report.path)} was not edited as asked."
                    self._plan.left.append(unfinished(judged.report.path, "usage", message, mender.obstacle))
                continue
            restated = list(restate_checksums(mender)) if self._options.update_checksums else []
            self._record(mender, [*restated, *correct_study_ids(mender)])
            # Later checks hash only what they read, so what this one could not restate is kept now.
            self._plan.left.extend(f for f in judged.findings if _stays(f, mender))
        self._check()

    def mend_more(self) -> bool:
        self._declined = {}
        for kind in REMEDIES:
            served: set[tuple[object, ...]] = set()
            if [judged for judged in self._repairable() if self._mend(judged, kind, served)]:
                self._check()
                return True
        return False

    def _mend(self, judged: Judged, kind: tuple[str, str], served: set[tuple[object, ...]]) -> bool:
        findings = [f for f in judged.findings if (f.rule, f.reason) == kind and f.severity != "waived"]
        if not findings:
            return False
        sequence, mender, done = judged.report.path, self._mender(judged), []
        for finding in findings:
            identity = (*kind, finding.section, finding.study, finding.subject)
            # A repair to a study as a whole serves its later sequences too, so those wait for the next check.
            if (sequence, *identity) in self._tried or (parent(sequence), *identity) in served:
                continue
            try:
                if mender.obstacle:
                    raise Declined(mender.obstacle)
                done.append(REMEDIES[kind](mender, finding))
            except Declined as why:
                self._declined[finding] = str(why)
                continue
            self._tried.add((sequence, *identity))
            if not finding.subject:
                served.add((parent(sequence), *identity))
        self._record(mender, done)
        return bool(done)

    def _record(self, mender: Mender, done: list[str]) -> None:
        if not done:
            return
        repairs = self._plan.sequences.setdefault(mender.sequence.folder, Repairs({}, []))
        for path, data in mender.draft.result().items():
            old = repairs.changes[path].old if path in repairs.changes else _on_disk(path)
            if data != old or path in repairs.changes:
                repairs.changes[path] = FileChange(old, data)
        repairs.done.extend(done)
        self._plan.left.extend(mender.warnings)

    def finish(self) -> None:
        """Records what is left."""
        self._plan.notes.extend(dict.fromkeys(self._notes))
        self._plan.left.extend(dict.fromkeys(f for entry in self._not_judged for f in entry.findings))
        for _, submission, report, findings, _ in self._judged:
            otherwise = "That has no one right repair."
            if not submission.version.repairable:
                kind = "a study folder" if report.is_study_folder else f"eCTD v{report.ectd_version}"
                otherwise, name = f"It is {kind}.", relative(report.path, absolute("."))
                self._plan.notes.append(f"{name} is {kind}; fix mends only v3.2.2 sequences.")
            for finding in findings:
                if finding.severity in ("error", "unchecked") or finding in self._declined:
                    self._plan.left.append(
                        finding._replace(fix=self._declined.get(finding, f"{otherwise} {finding.fix}"))
                    )


def _stays(finding: RuleFinding, mender: Mender) -> bool:
    leaf = mender.leaves.get((finding.place, finding.subject))
    is_foreign = finding.rule == checksum.RULE.id and leaf is not None and leaf.home != mender.sequence.folder
    return is_foreign or finding.blocks == {checksum.RULE.id}


def _on_disk(path: str) -> bytes | None:
    return b"".join(file_chunks(path)) if os.path.lexists(native(path)) else None
