"""Which sequences a run judges."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing

from trc_hooks.config import Configs
from trc_hooks.ectd.dialects import V3
from trc_hooks.ectd.discovery import Finder, order
from trc_hooks.findings import EVERY_RULE, Finding, Place, unavailable, unfinished
from trc_hooks.paths import absolute, basename, native, number, parent, relative, upward, within
from trc_hooks.request import CONFIG_NAME, Request
from trc_hooks.rules.history import submitted_sequence_changed
from trc_hooks.sources.scope import BACKBONES, Scope
from trc_hooks.text import counted


class Selection:
    """`applications` holds, for each application, its sequences to judge, oldest first."""

    def __init__(self, scope: Scope, request: Request) -> None:
        self.finder = Finder(scope.source)
        self.configs = Configs(scope.source, request.config)
        self.findings: list[Finding] = []
        self.notes = list(scope.notes)
        self._scope = scope
        self._explicit_config = request.config
        self.here = absolute(".")
        self._paths = scope.paths
        if request.uses_git and not request.paths and not any(self._under_paths()):
            self._paths = (scope.source.root or self.here,)  # run from a folder beside the submissions
        touched = self._touched()
        chosen = self._everything() if scope.everything else self._changed(touched)
        if request.ci and not (scope.everything or any(map(self._is_asked_for, touched)) or any(self._under_paths())):
            self._none_at(self._paths[0])
        self.findings += self._rewritten_history(touched)
        self.findings += (
            config.fault for path in self._paths for config in self.configs.above(path)[:1] if config.fault
        )
        self.applications = self._to_judge(chosen)
        if request.uses_git and not request.config:
            self._note_uncommitted_config()

    def _shown(self, path: str) -> str:
        return relative(path, self.here)

    def _from(self, sequence: str) -> list[str]:
        """A sequence and those that depend on it."""
        return [folder for folder in self.finder.sequences(parent(sequence)) if order(folder) >= order(sequence)]

    def _under_paths(self) -> Iterator[bool]:
        for path in self._paths:
            yield self.finder.holder(path) is not None or any(True for _ in self.finder.below(path))

    def _below(self, top: str) -> Iterator[str]:
        for folder, problem in self.finder.below(top):
            if problem is None:
                yield folder
            elif problem.reason == "submodule" and not self.finder.sequences(parent(folder)):
                self.notes.append(f"{self._shown(folder)} is a git submodule and was not looked into.")
            elif not self.configs.excludes(folder):
                self.findings.append(unavailable(Place(folder), basename(folder), problem, EVERY_RULE))

    def _everything(self) -> set[str]:
        chosen: set[str] = set()
        for path in self._paths:
            holder = self.finder.holder(path)
            found = [*self._below(path), *(self._from(holder) if holder else ())]
            chosen.update(found)
            if not found:
                self._none_at(path)
        return chosen

    def _none_at(self, path: str) -> None:
        message = f"No eCTD sequence was found in {self._shown(path)}."
        fix = "Name a folder that holds sequences, such as nda123456/0001 with its index.xml or submissionunit.xml."
        self.findings.append(unfinished(path, "no-sequence", message, fix))

    def _touched(self) -> dict[str, dict[str, str]]:
        """The changes in each sequence, also in one that is now gone."""
        changes = self._scope.changes
        gone = {
            parent(path)
            for path, status in changes.items()
            if status == "D" and basename(path) in (*BACKBONES, V3.checksum_file) and number(parent(path)) is not None
        }
        holders: dict[str, str | None] = {}
        touched: dict[str, dict[str, str]] = {}
        for path, status in changes.items():
            folder = parent(path)
            if folder not in holders:
                holders[folder] = self.finder.holder(folder) or next((f for f in upward(folder) if f in gone), None)
            if holder := holders[folder]:
                touched.setdefault(holder, {})[path] = status
        return touched

    def _changed(self, touched: dict[str, dict[str, str]]) -> set[str]:
        starts = {*touched, *filter(None, map(self.finder.holder, self._scope.named))}
        oldest = {parent(folder): folder for folder in sorted(starts, key=order, reverse=True)}
        chosen = {folder for start in oldest.values() for folder in self._from(start)}
        for path in self._scope.changes:
            if basename(path) == CONFIG_NAME:
                chosen.update(self._reconfigured(parent(path)))
                self.findings += filter(None, [self.configs.governing(parent(path)).fault])
            elif number(path) is not None and self.finder.sequences(parent(path)):  # a link or submodule
                chosen.update(folder for folder in self._below(parent(path)) if order(folder) >= order(path))
        inside = set(filter(self._is_asked_for, chosen))
        if outside := len(chosen - inside):
            self.notes.append(f"The change also touches {counted(outside, 'sequence')} outside the checked path.")
        return inside

    def _reconfigured(self, top: str) -> Iterator[str]:
        """The sequences whose verdict a change of settings may turn."""
        if self._scope.before is None:
            yield from self._below(top)
            return
        with closing(self._scope.before):
            both = (Configs(self._scope.before, self._explicit_config), self.configs)
            for folder in self._below(top):
                old, new = (
                    (configs.governing(folder).bearing_on(folder), configs.excludes(folder)) for configs in both
                )
                if old != new:
                    yield folder

    def _is_asked_for(self, sequence: str) -> bool:
        for path in self._paths:
            holder = self.finder.holder(path)
            later = holder is not None and parent(holder) == parent(sequence) and order(holder) <= order(sequence)
            if later or within(sequence, path):
                return True
        return False

    def _rewritten_history(self, touched: dict[str, dict[str, str]]) -> Iterator[Finding]:
        for sequence, changes in touched.items():
            guarded = self.configs.governing(sequence).is_submitted(sequence) and not self.configs.excludes(sequence)
            if guarded and self._is_asked_for(sequence):
                listing = self._scope.source.listing(sequence)
                added_whole = set(changes.values()) == {"A"} and len(changes) >= sum(map(len, listing))
                if not added_whole:
                    yield from submitted_sequence_changed(sequence, changes)

    def _to_judge(self, chosen: set[str]) -> dict[str, list[str]]:
        applications: dict[str, list[str]] = {}
        submitted: dict[str, int] = {}
        excluded = 0
        for sequence in sorted(chosen, key=lambda folder: (parent(folder), order(folder))):
            config = self.configs.governing(sequence)
            if self.configs.excludes(sequence):
                excluded += 1
            elif config.fault:
                self.findings.append(config.fault)
            elif config.is_submitted(sequence):
                submitted[parent(sequence)] = submitted.get(parent(sequence), 0) + 1
            elif self.finder.dialect(sequence) is V3 and (region := self.finder.region(sequence)):
                self.note_other_region(sequence, region)
            else:
                applications.setdefault(parent(sequence), []).append(sequence)
        for application, count in submitted.items():
            what = f"{counted(count, 'sequence')} of {self._shown(application)}"
            self.notes.append(f"Not judged: {what}, already submitted according to {CONFIG_NAME}.")
        if excluded:
            self.notes.append(f"Not judged: {counted(excluded, 'sequence')} that {CONFIG_NAME} excludes.")
        return applications

    def note_other_region(self, sequence: str, region: str) -> None:
        self.notes.append(f"Skipped {self._shown(sequence)}: it is for another region ({region}), not for FDA.")

    def _note_uncommitted_config(self) -> None:
        source = self._scope.source
        folders = {folder for first, *_ in self.applications.values() for folder in upward(first, source.root)}
        for folder in sorted(folders):
            path = f"{folder}/{CONFIG_NAME}"
            if os.path.isfile(native(path)) and CONFIG_NAME not in source.children(folder):
                self.notes.append(f"{self._shown(path)} was not used, because it is not in git. `git add` it.")
