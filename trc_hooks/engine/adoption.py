"""Advises on failing sequences that FDA may already have, although the settings do not say so."""

from collections import Counter
from collections.abc import Iterable, Iterator

from trc_hooks.selection.scope import Scope
from trc_hooks.support.paths import basename, parent, relative
from trc_hooks.support.shell import format_option, quote_path
from trc_hooks.support.text import format_count


def may_have_been_submitted(scope: Scope, sequence: str) -> bool:
    """Returns whether FDA may already have the sequence: a later one exists, and submitted-through is not set."""
    sequences = scope.finder.list_for(sequence)
    is_about_to_be_sent = scope.request.final and scope.has_path_inside(sequence)
    if sequences.is_working_copy(sequence) or sequence in scope.tree.mounted_sequences or is_about_to_be_sent:
        return False
    is_set = scope.configs.config_for(sequence).submitted_through(sequence) is not None
    return not is_set and sequence in sequences.folders[:-1] and not sequences.original_of(sequence)


def advise_marking_as_sent(scope: Scope, sequences: Iterable[str]) -> Iterator[str]:
    """Yields one note for each application, which advises `trc-hooks sent` for its `sequences`.

    `sequences` are those that did not pass and that FDA may already have.
    """
    for application, count in Counter(map(parent, sequences)).items():
        *_, last_but_one, newest = scope.finder.list_of(application).folders
        last_sent = relative(scope.tree.original_path(last_but_one), scope.current_folder)
        command = f"trc-hooks sent {quote_path(last_sent, 'SEQUENCE')}"
        if scope.request.config is not None:
            command += f" {format_option('--config', scope.request.config, 'FILE')}"
        yield (
            f"FDA may already have {format_count(count, 'earlier sequence')} of {scope.display_path(application)} that "
            f"did not pass. A sequence that was sent must not be mended, and need not be judged. If FDA has every "
            f"sequence before {basename(newest)}, record that with `{command}`. Otherwise name the last one it has."
        )
