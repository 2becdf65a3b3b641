"""What a change in git means for the sequences: which it touches, and whose verdicts it can turn."""

from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from trc_hooks.ectd.versions import V3
from trc_hooks.engine.asked import Asked
from trc_hooks.engine.checked_tree import BACKBONES, CheckedTree
from trc_hooks.engine.waivers import WAIVABLE
from trc_hooks.rules.history import submitted_sequence_changed
from trc_hooks.rules.shared.rule import Findings
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.paths import basename, number, parent, upward

_Judged = TypeVar("_Judged")


class Change:
    def __init__(self, checked: CheckedTree, asked: Asked, configs: Configs) -> None:
        self._checked, self._asked, self._configs, self._finder = checked, asked, configs, asked.finder
        self._explicit_changed = configs.explicit_path in checked.changes
        self.paths = (*checked.changes, *checked.named)
        self.touched = self._by_sequence()
        loose = checked.changes.keys() - {path for paths in self.touched.values() for path in paths}
        self.outside = {folder for path in loose for folder in upward(path, checked.source.root)}

    def _by_sequence(self) -> dict[str, dict[str, str]]:
        """The changes in each sequence, also in one that is now gone."""
        changes, marks = self._checked.changes, (*BACKBONES, V3.checksum_file)
        deleted = (path for path, status in changes.items() if status == "D" and basename(path).lower() in marks)
        gone = {parent(path) for path in deleted if number(parent(path)) is not None}
        holders = {
            folder: self._finder.holder(folder) or next((above for above in upward(folder) if above in gone), None)
            for folder in set(map(parent, changes))
        }
        touched: dict[str, dict[str, str]] = {}
        for path, status in changes.items():
            if holder := holders[parent(path)]:
                touched.setdefault(holder, {})[path] = status
        return touched

    def selects(self) -> set[str]:
        starts = {*self.touched, *filter(None, map(self._finder.holder, self._checked.named))}
        starts.update(path for path in self.outside if number(path) is not None)  # a link or submodule, perhaps
        starts.update(self._referrers({folder for folder in starts if not self._finder.is_copy(folder)}))
        tops = self._asked.paths if self._explicit_changed else self.settings_folders()
        reconfigured = self.reconfigured(
            [folder for top in tops for folder in self._asked.around(top)], Configs.bearing_on
        )
        return {*(folder for start in starts for folder in self._asked.with_later(start)), *reconfigured}

    def _referrers(self, changed: set[str]) -> set[str]:
        around = (folder for path in self._asked.paths for folder in self._asked.around(path)) if changed else ()
        candidates = [folder for folder in around if not self._finder.is_copy(folder)]
        if len({parent(folder) for folder in (*candidates, *changed)}) < 2:
            return set()
        from trc_hooks.ectd.referrers import referrers

        return referrers(self._finder, changed, candidates)

    def settings_folders(self) -> list[str]:
        return [parent(path) for path in self._checked.changes if basename(path) == CONFIG_NAME]

    def reconfigured(self, candidates: list[_Judged], bearing: Callable[[Configs, _Judged], object]) -> list[_Judged]:
        """Those whose verdict a change of settings may turn."""
        if not (self._explicit_changed or self.settings_folders()):
            return []
        if self._checked.before is None:
            return candidates
        with closing(self._checked.before) as source:
            old = Configs(source, self._configs.explicit_path, WAIVABLE, tracked=self._explicit_changed)
            return [each for each in candidates if bearing(old, each) != bearing(self._configs, each)]

    def to_submitted_sequences(self) -> Findings:
        for sequence, changes in self.touched.items():
            guarded = self._configs.governing(sequence).is_submitted(sequence) and not self._configs.excludes(sequence)
            if guarded and self._asked.covers(sequence):
                files = sum(map(len, self._checked.source.listing(sequence)))
                if set(changes.values()) != {"A"} or len(changes) < files:  # adding it whole is no change
                    yield from submitted_sequence_changed(sequence, changes)
