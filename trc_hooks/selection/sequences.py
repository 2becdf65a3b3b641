"""Whether a selected sequence is judged or set aside."""

from collections.abc import Mapping

from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.rules.history import submitted_sequence_changed
from trc_hooks.selection.entries import Chosen, Entry, NotJudged, other_region, without_settings
from trc_hooks.selection.namesakes import namesake_of
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.paths import parent


def sequence_entry(scope: Scope, sequence: str, changes: Mapping[str, str]) -> Entry:
    """`changes` are git's. The sequence may be one that they have taken away."""
    finder, config, shown = scope.finder, scope.configs.governing(sequence), scope.shown(sequence)
    if scope.configs.excludes(sequence):
        return NotJudged(sequence, "excluded", f"{shown} is a sequence that {CONFIG_NAME} excludes.")
    if sequence in scope.tree.packed_history:
        return NotJudged(sequence, "archive", f"{shown} was read only as history. To check it, name it as a PATH.")
    if finder.is_copy(sequence) and not scope.names(sequence) and not _was_the_lifecycle(scope, sequence):
        why = "is outside the lifecycle, because its name is no sequence number. To check it, name it as a PATH."
        return NotJudged(sequence, "copy", f"{shown} {why}")
    if config.fault:
        return without_settings(sequence, config)
    if config.is_submitted(sequence) and not _takes_a_used_number(scope, sequence):
        edits = tuple(submitted_sequence_changed(sequence, {} if _is_added(scope, sequence, changes) else changes))
        is_asked_for = scope.request.include_submitted and (scope.names(sequence) or scope.contains(sequence))
        if is_asked_for and finder.version(sequence):
            return Chosen(sequence, findings=edits)
        return NotJudged(sequence, "submitted", f"{shown} was already submitted according to {CONFIG_NAME}.", edits)
    if finder.version(sequence) is V3 and (region := finder.region(sequence)):
        return other_region(sequence, shown, region)
    return Chosen(sequence)


def _was_the_lifecycle(scope: Scope, sequence: str) -> bool:
    """An archive must not turn the only folders of an application into copies."""
    packed = {*scope.tree.packed_history, *scope.tree.placed}
    return packed.issuperset(scope.finder.sequences(parent(sequence)))


def _takes_a_used_number(scope: Scope, sequence: str) -> bool:
    """Then it is not the sequence that FDA has, but another with its number."""
    namesake = namesake_of(scope, sequence)
    return namesake is not None and not namesake.may_be_its_source


def _is_added(scope: Scope, sequence: str, changes: Mapping[str, str]) -> bool:
    """Adding a sequence whole is no change to it."""
    return set(changes.values()) == {"A"} and len(changes) >= sum(map(len, scope.tree.source.listing(sequence)))
