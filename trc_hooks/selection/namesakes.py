"""Whether a sequence from outside the lifecycle, such as a draft or an archive, has a number that is taken."""

import re

from trc_hooks.ectd.model import Namesake
from trc_hooks.selection.scope import Scope
from trc_hooks.support.paths import basename, number, parent


def namesake_of(scope: Scope, sequence: str) -> Namesake | None:
    """Within the lifecycle, the history of a sequence shows this."""
    finder, config = scope.finder, scope.configs.governing(sequence)
    through = config.application(parent(sequence)).submitted_through
    placed = scope.tree.placed.get(sequence)
    if placed is None and number(sequence) is not None:
        return None
    own = finder.number(sequence)
    is_sent = own is not None and through is not None and own <= through
    if placed and placed.namesake:
        return placed.namesake._replace(may_be_its_source=placed.namesake.may_be_its_source and not is_sent)
    beside = [each for each in finder.sequences(parent(sequence)) if own is not None and number(each) == own]
    if placed is None and beside:
        is_called_a_copy = basename(beside[0]) in re.findall("[0-9]+", basename(sequence))
        return Namesake(beside[0], may_be_its_source=is_called_a_copy and not scope.request.final)
    return Namesake(None) if is_sent and number(sequence) is None else None
