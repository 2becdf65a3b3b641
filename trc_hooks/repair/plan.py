"""Works out all repairs without touching the disk: check, mend in memory, and check again until nothing more helps."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.engine.checked_tree import CheckedTree, open_trees
from trc_hooks.engine.pipeline import Judged, judge_selection
from trc_hooks.engine.selection import Selection
from trc_hooks.repair.overlay import Overlay
from trc_hooks.repair.remedies import REMEDIES, Declined, Mender
from trc_hooks.repair.transaction import FileChange
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.request import Request
from trc_hooks.sources.disk import file_chunks
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, native, parent, relative, within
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
        return 1 if any(finding.severity == "error" for finding in self.left) else 2 if self.left else 0


def plan_repairs(request: Request, start_dates: Mapping[str, str | None]) -> Plan:
    plan = Plan({}, [], [])
    studies: set[str] = set()
    for checked in open_trees(request):
        planner = _Planner(checked, request, start_dates, plan)
        while planner.mend_more():
            pass
        studies |= planner.finish()
    for study in sorted(start_dates.keys() - studies):
        guess = nearest(study, sorted(studies))
        hint = f"Did you mean {quoted(guess)}?" if guess else "Give the id as the STF has it."
        raise UsageError(f"--start-date names the study {quoted(study)}, which no sequence to be mended has. {hint}")
    return plan._replace(sequences=dict(sorted(plan.sequences.items())))


class _Planner:
    def __init__(
        self, checked: CheckedTree, request: Request, start_dates: Mapping[str, str | None], plan: Plan
    ) -> None:
        self._checked = checked
        self._request = request
        self._start_dates = start_dates
        self._plan = plan
        self._tried: set[tuple[object, ...]] = set()
        self._declined: dict[RuleFinding, str] = {}
        self._check()

    def _check(self) -> None:
        planned = {path: c.new for repairs in self._plan.sequences.values() for path, c in repairs.changes.items()}
        self._source = Overlay(self._checked.source.root, planned)
        self._selection = Selection(self._checked._replace(source=self._source), self._request)
        # A check of one sequence also judges the later ones, but only what was named may be changed.
        self._judged = [
            judged
            for judged in judge_selection(self._selection, self._request)
            if any(within(path, judged.report.path) or within(judged.report.path, path) for path in self._checked.paths)
        ]

    def mend_more(self) -> bool:
        self._declined = {}
        for kind in REMEDIES:
            given_ts: set[tuple[object, ...]] = set()
            mended = [
                self._mend(judged, kind, given_ts) for judged in self._judged if judged.submission.version.repairable
            ]
            if any(mended):
                self._check()
                return True
        return False

    def _mend(self, judged: Judged, kind: tuple[str, str], mended_earlier: set[tuple[object, ...]]) -> bool:
        findings = [f for f in judged.findings if (f.rule, f.reason) == kind and f.severity != "waived"]
        if not findings:
            return False
        sequence, mender, done = judged.report.path, Mender(self._source, judged.submission, self._start_dates), []
        for finding in findings:
            identity = (*kind, finding.section, finding.study, finding.subject)
            # One study's ts.xpt serves its later sequences too, so those wait for the next check.
            if (sequence, *identity) in self._tried or (parent(sequence), *identity) in mended_earlier:
                continue
            try:
                done.append(REMEDIES[kind](mender, finding))
            except Declined as why:
                self._declined[finding] = str(why)
                continue
            self._tried.add((sequence, *identity))
            mended_earlier.add((parent(sequence), *identity))
        for path, data in mender.draft.result().items():
            repairs = self._plan.sequences.setdefault(sequence, Repairs({}, []))
            repairs.changes[path] = FileChange(
                repairs.changes[path].old if path in repairs.changes else _on_disk(path), data
            )
        if done:
            self._plan.sequences[sequence].done.extend(done)
        return bool(done)

    def finish(self) -> set[str]:
        """Records what is left. Gives the ids of the studies seen."""
        self._plan.notes.extend(self._selection.notes)
        self._plan.left.extend(self._selection.findings)
        for submission, report, findings in self._judged:
            otherwise = "That has no one right repair."
            if not submission.version.repairable:
                otherwise = f"It is eCTD v{report.ectd_version}."
                name = relative(report.path, absolute("."))
                self._plan.notes.append(f"{name} is eCTD v{report.ectd_version}; fix mends only v3.2.2 sequences.")
            for finding in findings:
                if finding.severity in ("error", "unchecked") or finding in self._declined:
                    why = self._declined.get(finding)
                    self._plan.left.append(
                        finding._replace(fix=f"{why or otherwise} {'' if why else finding.fix}".strip())
                    )
        return {study.id for judged in self._judged for study in judged.report.studies}


def _on_disk(path: str) -> bytes | None:
    return b"".join(file_chunks(path)) if os.path.lexists(native(path)) else None
