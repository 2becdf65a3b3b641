"""Which study folders a run judges. Working data beside sequences is only named, so that it fails no hook."""

from collections.abc import Iterator

from trc_hooks.ectd.model import TS
from trc_hooks.ectd.study_folders.discovery import FoundStudy, StudyFinder
from trc_hooks.engine.asked import Asked
from trc_hooks.engine.change import Change
from trc_hooks.engine.checked_tree import bears_on_a_study
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.paths import basename, in_words, parent
from trc_hooks.support.text import counted, listed


class StudyFolderSelection:
    def __init__(self, asked: Asked, configs: Configs, change: Change | None) -> None:
        """Without a change, all that were asked about are selected."""
        self.finder = StudyFinder(asked.finder)
        self._configs = configs
        self.found_at: set[str] = set()  # the paths that have one
        self.chosen: dict[str, FoundStudy] = {}
        self.only_named: dict[str, FoundStudy] = {}
        self.excluded: set[str] = set()
        for path in asked.paths:
            found = [] if asked.finder.holder(path) else self._at(path)
            if found:
                self.found_at.add(path)
            touched = found if change is None else self._touched(found, change)
            beside_sequences = bool(touched) and any(asked.finder.below(path))
            for study in touched:
                self._sort(study, beside_sequences)

    def _at(self, path: str) -> list[FoundStudy]:
        if basename(path).lower() == TS and basename(path) in self.finder.files(parent(path)):
            return [FoundStudy(parent(path), (parent(path),), only=basename(path))]
        return self.finder.below(path)

    def _touched(self, found: list[FoundStudy], change: Change) -> list[FoundStudy]:
        if not found:
            return []
        folders = {parent(path) for path in change.paths if bears_on_a_study(basename(path).lower())}
        touched = {
            study.path for folder in folders for study in self.finder.around(folder) if self._holds(study, folder)
        }
        touched.update(study.path for study in change.reconfigured(found, _bearing))
        return [study for study in found if study.path in (folders if study.only else touched)]

    def _holds(self, study: FoundStudy, folder: str) -> bool:
        """A folder that is no package any more may have been one of the study's."""
        return folder in study.packages or not self.finder.is_package(folder)

    def _sort(self, study: FoundStudy, beside_sequences: bool) -> None:
        config = self._configs.governing(study.packages[0])
        if all(map(self._configs.excludes, study.packages)):
            self.excluded.add(study.path)
        elif beside_sequences and not any(map(config.lists_study, study.packages)):
            self.only_named[study.path] = study
        elif study.only is None or study.path not in self.chosen:
            self.chosen[study.path] = study

    def notes(self, here: str) -> Iterator[str]:
        if named := [in_words(path, here) for path in sorted(self.only_named.keys() - self.chosen.keys())]:
            yield (
                f"Not checked: the study data in {listed(named, 20)}, which is in no sequence. To check it, name it as "
                f"a PATH, or list it under `studies` in {CONFIG_NAME}."
            )
        if self.excluded:
            yield f"Not judged: {counted(len(self.excluded), 'study folder')} that {CONFIG_NAME} excludes."
        if any(study.only for study in self.chosen.values()):
            yield f"A {TS} by itself is judged by 1734 alone. Name its folder to check the other datasets."
        if any(not study.only for study in self.chosen.values()):
            yield (
                "A study folder is judged as if it were sent whole, in a section that FDA's criteria cover. It has no "
                "STF yet, so its file-tags (1735 and 1789) can be judged only once it is published."
            )


def _bearing(configs: Configs, study: FoundStudy) -> object:
    package = study.packages[0]
    return configs.governing(package).bearing_on_study(study.path, package), configs.excludes(package)
