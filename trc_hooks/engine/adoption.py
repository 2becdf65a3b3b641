"""Sequences that FDA may already have, although the settings do not say so."""

from collections.abc import Iterable, Iterator

from trc_hooks.selection.scope import Scope
from trc_hooks.support.paths import basename, number, parent, relative
from trc_hooks.support.shell import option, path_argument
from trc_hooks.support.text import counted


def may_be_sent(scope: Scope, sequence: str) -> bool:
    """It has a later one, and its application has no submitted-through."""
    application = parent(sequence)
    is_about_to_be_sent = scope.request.final and scope.names(sequence)
    if number(sequence) is None or sequence in scope.tree.mounted or is_about_to_be_sent:
        return False
    through = scope.configs.governing(sequence).application(application).submitted_through
    return through is None and sequence in scope.finder.sequences(application)[:-1]


def adoption_advice(scope: Scope, sequences: Iterable[str]) -> Iterator[str]:
    """For those that do not pass."""
    by_application: dict[str, list[str]] = {}
    for sequence in sequences:
        by_application.setdefault(parent(sequence), []).append(sequence)
    for application, own in by_application.items():
        *_, last_but_one, newest = scope.finder.sequences(application)
        command = f"trc-hooks sent {path_argument(relative(scope.tree.given(last_but_one), scope.here), 'SEQUENCE')}"
        if scope.request.config is not None:
            command += f" {option('--config', scope.request.config, 'FILE')}"
        yield (
            f"FDA may already have {counted(len(own), 'earlier sequence')} of {scope.shown(application)} that "
            f"did not pass. A sequence that was sent must not be mended, and need not be judged. If FDA has every "
            f"sequence before {basename(newest)}, record that with `{command}`. Otherwise name the last one it has."
        )
