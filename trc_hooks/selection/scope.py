"""Relates the PATHs of a run to the sequences that they select."""

from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.study_folders.discovery import StudyFinder
from trc_hooks.rules import EVERY_RULE, all_rule_ids_and_reasons, rule_ids_where
from trc_hooks.selection.mounts import mount_archived_history
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.config import RuleNames
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.request import Request
from trc_hooks.sources.disk import READABLE_ARCHIVE_SUFFIXES
from trc_hooks.support.paths import absolute, describe_path, parent, within

RULE_NAMES = RuleNames(rule_ids_where(lambda rule: rule.waivable), all_rule_ids_and_reasons())


class Scope(NamedTuple):
    """What a run was asked to check in one tree, with the means to find its sequences, studies and settings."""

    request: Request
    tree: CheckedTree
    paths: tuple[str, ...]  # the PATHs, or the folder that stands in for them if none was given
    finder: SequenceFinder
    study_finder: StudyFinder
    configs: ConfigLookup
    current_folder: str  # where the user's commands run

    @property
    def selected_rules(self) -> frozenset[str]:
        return EVERY_RULE - self.request.skipped_rules

    def ignored_warnings(self, path: str) -> frozenset[str]:
        """Returns the rule ids and reasons whose warnings the options or the settings hide at `path`."""
        return self.request.ignored_reasons | self.configs.config_for(path).ignore_warnings

    def display_path(self, path: str) -> str:
        """Returns a path as a message shows it: relative to the current folder, with a mount point's original path."""
        return describe_path(self.tree.original_path(path), self.current_folder)

    def has_any_sequence(self) -> bool:
        """Returns whether any PATH is a sequence, lies in one, or has one below it."""
        return any(
            self.finder.sequence_containing(path) or any(self.finder.sequences_below(path)) for path in self.paths
        )

    def has_path_inside(self, folder: str) -> bool:
        """Returns whether one of the PATHs is `folder` or lies inside it."""
        return any(within(path, folder) for path in self.paths)

    def is_under_a_path(self, folder: str) -> bool:
        """Returns whether `folder` is one of the PATHs or lies below one."""
        return any(within(folder, path) for path in self.paths)

    def selects_sequence(self, sequence: str) -> bool:
        """Returns whether the sequence is below a PATH, holds a PATH, or depends on a sequence that holds one."""
        if self.is_under_a_path(sequence):
            return True
        named_sequences = filter(None, map(self.finder.sequence_containing, self.paths))
        return any(sequence in self.sequence_and_dependents(named) for named in named_sequences)

    def sequence_and_dependents(self, sequence: str) -> list[str]:
        """Returns the sequence, if it exists, and the later ones of its application, which have it as their history.

        The final check leaves the later ones out, since they may be drafts. A copy has no dependents.
        """
        finder = self.finder
        if self.request.final or self.tree.ignores_later_sequences or finder.is_copy(sequence):
            return [sequence] if finder.version_of(sequence) else []
        return [
            other
            for other in finder.sequences_of(parent(sequence))
            if finder.sort_key(other) >= finder.sort_key(sequence)
        ]

    def find_related_sequences(self, path: str) -> list[str]:
        """Returns the sequences below `path`, or, if it is in a sequence, that one and all those of its application."""
        if sequence := self.finder.sequence_containing(path):
            return [*self.finder.sequences_of(parent(sequence)), sequence]
        return list(self.finder.sequences_below(path))


def open_scope(tree: CheckedTree, request: Request) -> Scope:
    """Returns the scope of a run on `tree`, with any earlier sequences that are kept as archives mounted as history.

    Mounting gives `scope.tree` a new source, so the caller must close that as well as `tree.source`.
    """
    scope = _build_scope(tree, request)
    if request.uses_git:
        return scope
    sequences = [sequence for path in scope.paths for sequence in scope.find_related_sequences(path)]
    names = (name for application in set(map(parent, sequences)) for name in scope.finder.children(application))
    if not any(name.lower().endswith(READABLE_ARCHIVE_SUFFIXES) for name in names):
        return scope
    return _build_scope(mount_archived_history(tree, scope.finder, sequences), request)


def _build_scope(tree: CheckedTree, request: Request) -> Scope:
    """Returns the scope of the tree as it is. A git run without PATHs that sees no sequence gets the repository."""
    finder = SequenceFinder(tree.source)
    current_folder = absolute(".")
    is_config_in_change = request.config is not None and tree.changes.get(absolute(request.config), "D") != "D"
    configs = ConfigLookup(tree.source, request.config, RULE_NAMES, tracked=is_config_in_change)
    scope = Scope(
        request=request,
        tree=tree,
        paths=tree.paths,
        finder=finder,
        study_finder=StudyFinder(finder, configs),
        configs=configs,
        current_folder=current_folder,
    )
    if request.uses_git and not request.paths and not scope.has_any_sequence():
        # The command was run from a folder beside the submissions.
        return scope._replace(paths=(tree.source.root or current_folder,))
    return scope
