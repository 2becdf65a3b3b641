"""Which sequences a run judges."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.ectd.discovery import Finder, order
from trc_hooks.ectd.versions import V3
from trc_hooks.engine.asked import Asked
from trc_hooks.engine.change import Change
from trc_hooks.engine.checked_tree import CheckedTree
from trc_hooks.engine.passed_over import Survey
from trc_hooks.engine.study_folders import StudyFolderSelection
from trc_hooks.engine.waivers import WAIVABLE
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.config import unusable
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.unavailable import cannot_check, no_sequence
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME, Request
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, absolute, basename, in_words, native, parent, relative, upward
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import counted


class Selection:
    """`applications` holds, for each application, its sequences to judge, oldest first."""

    def __init__(self, checked: CheckedTree, request: Request) -> None:
        self.finder = Finder(checked.source)
        in_change = request.config is not None and checked.changes.get(absolute(request.config), "D") != "D"
        self.configs = Configs(checked.source, request.config, WAIVABLE, tracked=in_change)
        self.findings: list[RuleFinding] = []
        self.notes = list(checked.notes)
        self.here = absolute(".")
        self._checked = checked
        self._asked = asked = Asked(self.finder, checked.paths)
        if request.uses_git and not request.paths and not asked.holds_any():
            asked.paths = (checked.source.root or self.here,)  # run from a folder beside the submissions
        self._survey = Survey(self.finder, asked.paths)
        self._surveyed: set[str] = set()
        change = Change(checked, asked, self.configs)
        self.study_folders = studies = StudyFolderSelection(asked, self.configs, None if checked.everything else change)
        chosen = self._everything() if checked.everything else self._changed(change)
        holds_any = (
            checked.everything or studies.found_at or any(map(asked.covers, change.touched)) or asked.holds_any()
        )
        if request.ci and not holds_any:
            self.findings.append(no_sequence(asked.paths[0], self._shown(asked.paths[0])))
        self.findings += change.to_submitted_sequences()
        for folder in (*asked.paths, *(() if checked.everything else change.settings_folders())):
            self.findings += unusable(self.configs.governing(folder))
        self.applications = self._to_judge(chosen)
        self.notes += studies.notes(self.here)
        if request.uses_git:
            self._note_what_git_lacks(request)

    def _shown(self, path: str) -> str:
        return in_words(path, self.here)

    def _name_if_passed_over(self, paths: Iterable[str]) -> None:
        for path in sorted(set(paths) - self._surveyed):
            self._surveyed.add(path)
            if (cause := self._survey.cause(path)) is None or self.configs.excludes(path):
                continue
            if isinstance(cause, Unavailable):
                self.findings.append(cannot_check(Place(path), basename(path), cause, EVERY_RULE))
            elif not (self.finder.is_copy(path) and self._asked.names(path)):
                self.notes.append(f"{self._shown(path)} {cause}")

    def _everything(self) -> set[str]:
        chosen: set[str] = set()
        for path in self._asked.paths:
            holder, known = self.finder.holder(path), len(self.findings)
            found = [*self.finder.below(path), *(self._asked.with_later(holder) if holder else ())]
            chosen.update(found)
            self._name_if_passed_over([*self._survey.entries(path), *([parent(holder)] if holder else ())])
            if not (found or path in self.study_folders.found_at) and len(self.findings) == known:
                self.findings.append(no_sequence(path, self._shown(path)))
        return chosen

    def _changed(self, change: Change) -> set[str]:
        chosen = change.selects()
        inside = set(filter(self._asked.covers, chosen))
        self._name_if_passed_over([*filter(self._asked.covers, change.outside), *inside, *map(parent, inside)])
        if elsewhere := len(chosen - inside):
            self.notes.append(f"The change also touches {counted(elsewhere, 'sequence')} outside the checked path.")
        return inside

    def _to_judge(self, chosen: set[str]) -> dict[str, list[str]]:
        applications: dict[str, list[str]] = {}
        submitted: dict[str, int] = {}
        excluded = 0
        for sequence in sorted(chosen, key=lambda folder: (parent(folder), order(folder))):
            config = self.configs.governing(sequence)
            if self.finder.is_copy(sequence) and not self._asked.names(sequence):
                continue
            if self.configs.excludes(sequence):
                excluded += 1
            elif config.fault:
                self.findings += unusable(config)
            elif config.is_submitted(sequence):
                submitted[parent(sequence)] = submitted.get(parent(sequence), 0) + 1
            elif self.finder.version(sequence) is V3 and (region := self.finder.region(sequence)):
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
        """What a full check of the folder would judge besides."""
        for folder in self.finder.below(top):
            set_aside = self.configs.excludes(folder) or self.configs.governing(folder).is_submitted(folder)
            if not (set_aside or self.finder.is_copy(folder) or folder in self.applications.get(parent(folder), ())):
                yield folder
        studies = self.study_folders
        yield from (study.path for study in studies.finder.below(top) if study.path not in studies.chosen)

    def note_other_region(self, sequence: str, region: str) -> None:
        self.notes.append(f"Skipped {self._shown(sequence)}: it is for another region ({region}), not for FDA.")

    def _note_what_git_lacks(self, request: Request) -> None:
        source = self._checked.source
        judged = (*(first for first, *_ in self.applications.values()), *self.study_folders.chosen)
        folders = {folder for path in judged for folder in upward(path, source.root)}
        for folder in sorted(folders) if request.config is None else ():
            path = f"{folder}/{CONFIG_NAME}"
            if os.path.isfile(native(path)) and CONFIG_NAME not in source.children(folder):
                self.notes.append(self._not_in_git(path, "used"))
        for path in self._asked.paths:
            in_git = path == source.root or basename(path) in self.finder.children(parent(path))
            if os.path.lexists(native(path)) and not in_git:
                self.notes.append(self._not_in_git(path, "judged"))
        if intended := self._checked.intended:
            what = f"{counted(len(intended), 'file')} marked with git add -N, such as {self._shown(intended[0])}"
            self.notes.append(f"Not judged: {what}. No commit holds such a file until you add it with `git add`.")

    def _not_in_git(self, path: str, verb: str) -> str:
        command = f"git add {path_argument(relative(path, self.here), 'PATH')}"
        return f"{self._shown(path)} was not {verb}, because it is not in git. To add it, run `{command}`."
