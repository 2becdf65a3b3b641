"""Which sequences a run judges."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing

from trc_hooks.config import Configs
from trc_hooks.ectd.dialects import V3
from trc_hooks.ectd.discovery import Finder, order
from trc_hooks.errors import Unavailable
from trc_hooks.findings import EVERY_RULE, Finding, Place, unavailable, unfinished
from trc_hooks.passed_over import Survey
from trc_hooks.paths import absolute, basename, in_words, native, number, parent, upward, within
from trc_hooks.request import CONFIG_NAME, Request
from trc_hooks.rules.history import submitted_sequence_changed
from trc_hooks.sources.scope import BACKBONES, Scope
from trc_hooks.text import counted


class Selection:
    """`applications` holds, for each application, its sequences to judge, oldest first."""

    def __init__(self, scope: Scope, request: Request) -> None:
        self.finder = Finder(scope.source)
        self._explicit_config = None if request.config is None else absolute(request.config)
        in_change = scope.changes.get(self._explicit_config or "", "D") != "D"
        self.configs = Configs(scope.source, request.config, tracked=in_change)
        self.findings: list[Finding] = []
        self.notes = list(scope.notes)
        self._scope = scope
        self.here = absolute(".")
        self._paths = scope.paths
        if request.uses_git and not request.paths and not any(self._under_paths()):
            self._paths = (scope.source.root or self.here,)  # run from a folder beside the submissions
        self._survey = Survey(self.finder, self._paths)
        self._named: set[str] = set()
        touched = self._touched()
        chosen = self._everything() if scope.everything else self._changed(touched)
        if request.ci and not (scope.everything or any(map(self._is_asked_for, touched)) or any(self._under_paths())):
            self._none_at(self._paths[0])
        self.findings += self._rewritten_history(touched)
        self.findings += (
            config.fault for path in self._paths for config in self.configs.above(path)[:1] if config.fault
        )
        self.applications = self._to_judge(chosen)
        if request.uses_git:
            self._note_what_git_lacks(request)

    def _shown(self, path: str) -> str:
        return in_words(path, self.here)

    def _from(self, sequence: str) -> list[str]:
        """A sequence and those that depend on it."""
        if self.finder.is_copy(sequence):
            return [sequence]
        return [folder for folder in self.finder.sequences(parent(sequence)) if order(folder) >= order(sequence)]

    def _under_paths(self) -> Iterator[bool]:
        for path in self._paths:
            yield self.finder.holder(path) is not None or any(self.finder.below(path))

    def _name_if_passed_over(self, paths: Iterable[str]) -> None:
        for path in sorted(set(paths) - self._named):
            self._named.add(path)
            if (cause := self._survey.cause(path)) is None or self.configs.excludes(path):
                continue
            if isinstance(cause, Unavailable):
                self.findings.append(unavailable(Place(path), basename(path), cause, EVERY_RULE))
            elif not (self.finder.is_copy(path) and self._is_named(path)):
                self.notes.append(f"{self._shown(path)} {cause}")

    def _is_named(self, sequence: str) -> bool:
        return any(within(path, sequence) for path in self._paths)

    def _everything(self) -> set[str]:
        chosen: set[str] = set()
        for path in self._paths:
            holder, known = self.finder.holder(path), len(self.findings)
            found = [*self.finder.below(path), *(self._from(holder) if holder else ())]
            chosen.update(found)
            self._name_if_passed_over([*self._survey.entries(path), *([parent(holder)] if holder else ())])
            if not found and len(self.findings) == known:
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
            if status == "D"
            and basename(path).lower() in (*BACKBONES, V3.checksum_file)
            and number(parent(path)) is not None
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
        changes, root = self._scope.changes, self._scope.source.root
        starts = {*touched, *filter(None, map(self.finder.holder, self._scope.named))}
        in_sequences = {path for paths in touched.values() for path in paths}
        outside = {folder for path in changes.keys() - in_sequences for folder in upward(path, root)}
        starts.update(path for path in outside if number(path) is not None)  # a link or submodule in a sequence's place
        starts.update(self._referrers({folder for folder in starts if not self.finder.is_copy(folder)}))
        chosen = {folder for start in starts for folder in self._from(start)}
        for path in changes:
            if path == self._explicit_config:
                chosen.update(folder for asked in self._paths for folder in self._reconfigured(asked))
            elif basename(path) == CONFIG_NAME:
                chosen.update(self._reconfigured(parent(path)))
                self.findings += filter(None, [self.configs.governing(parent(path)).fault])
        inside = set(filter(self._is_asked_for, chosen))
        self._name_if_passed_over([*filter(self._is_asked_for, outside), *inside, *map(parent, inside)])
        if elsewhere := len(chosen - inside):
            self.notes.append(f"The change also touches {counted(elsewhere, 'sequence')} outside the checked path.")
        return inside

    def _referrers(self, changed: set[str]) -> set[str]:
        candidates = (
            [f for path in self._paths for f in self._at(path) if not self.finder.is_copy(f)] if changed else []
        )
        if len({parent(folder) for folder in (*candidates, *changed)}) < 2:
            return set()
        from trc_hooks.ectd.referrers import referrers

        return referrers(self.finder, changed, candidates)

    def _at(self, path: str) -> list[str]:
        """The sequences that the path holds, or that bear on the one that holds it."""
        holder = self.finder.holder(path)
        return [*self.finder.sequences(parent(holder)), holder] if holder else list(self.finder.below(path))

    def _reconfigured(self, top: str) -> Iterator[str]:
        """The sequences whose verdict a change of settings may turn."""
        if self._scope.before is None:
            yield from self._at(top)
            return
        with closing(self._scope.before):
            both = (
                Configs(
                    self._scope.before, self._explicit_config, tracked=self._explicit_config in self._scope.changes
                ),
                self.configs,
            )
            for folder in self._at(top):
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
            if self.finder.is_copy(sequence) and not self._is_named(sequence):
                continue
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

    def unselected(self, top: str) -> Iterator[str]:
        for folder in self.finder.below(top):
            judged_elsewhere = folder not in self.applications.get(parent(folder), ()) and not self.finder.is_copy(
                folder
            )
            if judged_elsewhere and not (
                self.configs.excludes(folder) or self.configs.governing(folder).is_submitted(folder)
            ):
                yield folder

    def note_other_region(self, sequence: str, region: str) -> None:
        self.notes.append(f"Skipped {self._shown(sequence)}: it is for another region ({region}), not for FDA.")

    def _note_what_git_lacks(self, request: Request) -> None:
        source = self._scope.source
        folders = {folder for first, *_ in self.applications.values() for folder in upward(first, source.root)}
        for folder in sorted(folders) if request.config is None else ():
            path = f"{folder}/{CONFIG_NAME}"
            if os.path.isfile(native(path)) and CONFIG_NAME not in source.children(folder):
                self.notes.append(f"{self._shown(path)} was not used, because it is not in git. `git add` it.")
        for path in self._paths:
            if (
                path != source.root
                and os.path.lexists(native(path))
                and basename(path) not in self.finder.children(parent(path))
            ):
                self.notes.append(f"{self._shown(path)} was not judged, because it is not in git. `git add` it.")
        if intended := self._scope.intended:
            what = f"{counted(len(intended), 'file')} marked with `git add -N`, such as {self._shown(intended[0])}"
            self.notes.append(f"Not judged: {what}. No commit holds such a file until you `git add` it.")
