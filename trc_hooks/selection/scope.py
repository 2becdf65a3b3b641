"""The paths that a run was asked about, and the sequences that they stand for."""

from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.study_folders.discovery import StudyFinder
from trc_hooks.rules import EVERY_RULE, rules_and_reasons, rules_that
from trc_hooks.selection.mounts import mount_archived_history
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.config import RuleNames
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import Request
from trc_hooks.sources.archive_names import READABLE
from trc_hooks.support.paths import absolute, in_words, parent, within

RULE_NAMES = RuleNames(rules_that(lambda rule: rule.waivable), rules_and_reasons())


class Scope(NamedTuple):
    request: Request
    tree: CheckedTree
    paths: tuple[str, ...]
    finder: Finder
    studies: StudyFinder
    configs: Configs
    here: str  # the folder that the user's commands run in

    @property
    def rules(self) -> frozenset[str]:
        return EVERY_RULE - self.request.skipped_rules

    def silenced(self, path: str) -> frozenset[str]:
        """The rules and reasons whose warnings are not shown there."""
        return self.request.ignored_reasons | self.configs.governing(path).ignore_warnings

    def shown(self, path: str) -> str:
        return in_words(self.tree.given(path), self.here)

    def holds_a_sequence(self) -> bool:
        return any(self.finder.sequence_containing(path) or any(self.finder.below(path)) for path in self.paths)

    def names(self, folder: str) -> bool:
        """Whether a path is the folder, or lies in it."""
        return any(within(path, folder) for path in self.paths)

    def contains(self, folder: str) -> bool:
        return any(within(folder, path) for path in self.paths)

    def covers(self, sequence: str) -> bool:
        """Whether it lies below a path, or is selected by a path in a sequence."""
        holders = filter(None, map(self.finder.sequence_containing, self.paths))
        return self.contains(sequence) or any(sequence in self.with_later(holder) for holder in holders)

    def with_later(self, sequence: str) -> list[str]:
        """A sequence and those that depend on it. The final check leaves those out, since they may be drafts."""
        finder = self.finder
        if self.request.final or self.tree.stands_alone or finder.is_copy(sequence):
            return [sequence] if finder.version(sequence) else []
        return [each for each in finder.sequences(parent(sequence)) if finder.order(each) >= finder.order(sequence)]

    def around(self, path: str) -> list[str]:
        """The sequences below the path, or those of the application in whose sequence it lies."""
        holder = self.finder.sequence_containing(path)
        return [*self.finder.sequences(parent(holder)), holder] if holder else list(self.finder.below(path))


def open_scope(tree: CheckedTree, request: Request) -> Scope:
    """Its tree's source may be another than the one given, and is to be closed too."""
    scope = _scope(tree, request)
    if request.uses_git:
        return scope
    sequences = [sequence for path in scope.paths for sequence in scope.around(path)]
    beside = (name for application in set(map(parent, sequences)) for name in scope.finder.children(application))
    if not any(name.lower().endswith(READABLE) for name in beside):
        return scope
    return _scope(mount_archived_history(tree, scope.finder, sequences), request)


def _scope(tree: CheckedTree, request: Request) -> Scope:
    finder, here = Finder(tree.source), absolute(".")
    in_change = request.config is not None and tree.changes.get(absolute(request.config), "D") != "D"
    configs = Configs(tree.source, request.config, RULE_NAMES, tracked=in_change)
    scope = Scope(request, tree, tree.paths, finder, StudyFinder(finder, configs), configs, here)
    if request.uses_git and not request.paths and not scope.holds_a_sequence():
        return scope._replace(paths=(tree.source.root or here,))  # run from a folder beside the submissions
    return scope
