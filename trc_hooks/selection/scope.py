"""Relates the PATHs of a run to the sequences that they select."""

from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.model import DuplicateNumber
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
    configs_before_change: ConfigLookup | None  # None unless a git option sees a change to a settings file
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
        sequences = finder.list_for(sequence)
        exists = finder.version_of(sequence) is not None
        is_copy = exists and not sequences.is_in_lifecycle(sequence)
        if self.request.final or self.tree.ignores_later_sequences or is_copy:
            return [sequence] if exists else []
        return [other for other in sequences.folders if not sequences.is_later(sequence, other)]

    def find_related_sequences(self, path: str) -> list[str]:
        """Returns the sequences below `path`, or, if it is in a sequence, that one and all those of its application."""
        if sequence := self.finder.sequence_containing(path):
            return [*self.finder.list_for(sequence).folders, sequence]
        return list(self.finder.sequences_below(path))

    def is_submitted(self, sequence: str, configs: ConfigLookup | None = None) -> bool:
        """Returns whether FDA has this very sequence, according to the run's settings or the given ones."""
        submitted_through = (configs or self.configs).config_for(sequence).submitted_through(sequence)
        if not self.finder.list_for(sequence).is_covered_by(submitted_through, sequence):
            return False
        return self._find_other_with_number(sequence) is None

    def find_duplicate_number(self, sequence: str) -> DuplicateNumber | None:
        """Returns the other sequence that has this one's number, or None if there is none."""
        sequences = self.finder.list_for(sequence)
        number = sequences.number_of(sequence)
        submitted_through = self.configs.config_for(sequence).submitted_through(sequence)
        is_number_sent = number is not None and submitted_through is not None and int(number) <= submitted_through
        other = self._find_other_with_number(sequence)
        if other is None:
            return DuplicateNumber(None) if is_number_sent and not self.is_submitted(sequence) else None
        if mounted := self.tree.mounted_sequences.get(sequence):
            return DuplicateNumber(other, may_be_a_copy=mounted.may_be_a_copy and not is_number_sent)
        is_named_after_it = sequences.is_working_copy(sequence) and sequences.is_named_by_own_number(sequence)
        return DuplicateNumber(other, may_be_a_copy=is_named_after_it and not self.request.final)

    def _find_other_with_number(self, sequence: str) -> str | None:
        """Returns the path of a different sequence that has this one's number. A packed copy is not different."""
        if mounted := self.tree.mounted_sequences.get(sequence):
            return mounted.duplicate_path
        original = self.finder.list_for(sequence).original_of(sequence)
        return original and self.tree.original_path(original)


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
    before = None
    if tree.source_before_change:
        was_tracked = configs.explicit_path in tree.changes
        before = ConfigLookup(tree.source_before_change, configs.explicit_path, RULE_NAMES, tracked=was_tracked)
    scope = Scope(
        request=request,
        tree=tree,
        paths=tree.paths,
        finder=finder,
        study_finder=StudyFinder(finder, configs, tree.paths),
        configs=configs,
        configs_before_change=before,
        current_folder=current_folder,
    )
    if request.uses_git and not request.paths and not scope.has_any_sequence():
        # The command was run from a folder beside the submissions.
        return scope._replace(paths=(tree.source.root or current_folder,))
    return scope
