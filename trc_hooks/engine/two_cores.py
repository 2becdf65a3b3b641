"""Shares a long list of sequences between two processes, since a sequence's findings do not depend on the list."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from trc_hooks.engine.reading import Judged, judge_chosen
from trc_hooks.engine.report import SequenceReport
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import Chosen, NotJudged
from trc_hooks.selection.scope import Scope
from trc_hooks.sources.folder import FolderSource

_FEWEST_TO_SHARE = 10
_FIRST_SHARE = 0.65  # the larger, since the second process must also outline what the first one judges


class Ruling(NamedTuple):
    """What is kept of `Judged`: not the model, which is large."""

    chosen: Chosen
    report: SequenceReport
    findings: tuple[RuleFinding, ...]
    notes: tuple[str, ...]


def rulings(scope: Scope, chosen: list[Chosen]) -> Iterator[Ruling | NotJudged]:
    """One for each entry, in the same order however many processes work."""
    sequences = [entry for entry in chosen if entry.study is None]
    if not _may_share(scope, sequences):
        yield from _rulings(scope, chosen)
        return
    from trc_hooks.support.forked import meanwhile

    cut = int(len(sequences) * _FIRST_SHARE)
    first, rest = sequences[:cut], sequences[cut:]
    with meanwhile(lambda: list(_rulings(scope, rest, {entry.path for entry in first}))) as later:
        yield from _rulings(scope, first)
        yield from later()
    yield from _rulings(scope, [entry for entry in chosen if entry.study])


def _may_share(scope: Scope, sequences: list[Chosen]) -> bool:
    request = scope.request
    if not request.own_process or len(sequences) < _FEWEST_TO_SHARE:
        return False
    # Git's pipes and an archive's file cannot be shared. Checksums use every core, and a worksheet needs the model.
    if type(scope.tree.source) is not FolderSource or request.checksums or request.worksheet:
        return False
    # An application's copies, and its sequences for which no rule is left, come after the others.
    if request.skipped_rules or any(scope.finder.is_copy(entry.path) for entry in sequences):
        return False
    from trc_hooks.support.forked import can_fork

    return can_fork()


def _rulings(scope: Scope, chosen: list[Chosen], judged_elsewhere: Container[str] = ()) -> Iterator[Ruling | NotJudged]:
    # One at a time, since each holds its application's whole model.
    for each in judge_chosen(scope, chosen, judged_elsewhere):
        yield Ruling(each.chosen, each.report, each.findings, each.notes) if isinstance(each, Judged) else each
