"""What a change in git means for the sequences: which it touches, and whose verdicts it can turn."""

from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from trc_hooks.ectd.discovery.referrers import referrers
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.selection.scope import RULE_NAMES, Scope
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.file_names import BACKBONES
from trc_hooks.support.paths import basename, number, parent, upward

Touched = dict[str, dict[str, str]]  # git's status letter by path, for each sequence
_Judged = TypeVar("_Judged")


def touched_sequences(scope: Scope) -> Touched:
    """Those that are now gone too."""
    changes, marks = scope.tree.changes, (*BACKBONES, V3.checksum_file)
    deleted = (path for path, status in changes.items() if status == "D" and basename(path).lower() in marks)
    gone = {parent(path) for path in deleted if number(parent(path)) is not None}
    holders = {
        folder: scope.finder.sequence_containing(folder)
        or next((above for above in upward(folder) if above in gone), None)
        for folder in set(map(parent, changes))
    }
    touched: Touched = {}
    for path, status in changes.items():
        if holder := holders[parent(path)]:
            touched.setdefault(holder, {})[path] = status
    return touched


def changed_outside(scope: Scope, touched: Touched) -> set[str]:
    """The changed paths that lie in no sequence, and the folders above them."""
    loose = scope.tree.changes.keys() - {path for paths in touched.values() for path in paths}
    return {folder for path in loose for folder in upward(path, scope.tree.source.root)}


def affected_sequences(scope: Scope, touched: Touched, outside: set[str]) -> set[str]:
    finder = scope.finder
    starts = {*touched, *filter(None, map(finder.sequence_containing, scope.tree.named))}
    starts.update(path for path in outside if number(path) is not None)  # a link or submodule, perhaps
    if not scope.request.final:
        starts.update(_referrers(scope, {folder for folder in starts if not finder.is_copy(folder)}))
    tops = scope.paths if _explicit_changed(scope) else settings_folders(scope)
    turned = reconfigured(scope, [folder for top in tops for folder in scope.around(top)], Configs.bearing_on)
    return {*(folder for start in starts for folder in scope.with_later(start)), *turned}


def _referrers(scope: Scope, changed: set[str]) -> set[str]:
    around = (folder for path in scope.paths for folder in scope.around(path)) if changed else ()
    candidates = [folder for folder in around if not scope.finder.is_copy(folder)]
    if len({parent(folder) for folder in (*candidates, *changed)}) < 2:
        return set()
    return referrers(scope.finder, changed, candidates)


def _explicit_changed(scope: Scope) -> bool:
    return scope.configs.explicit_path in scope.tree.changes


def settings_changed(scope: Scope) -> bool:
    return _explicit_changed(scope) or bool(settings_folders(scope))


def settings_folders(scope: Scope) -> list[str]:
    """Those whose settings file has changed."""
    return [parent(path) for path in scope.tree.changes if basename(path) == CONFIG_NAME]


def reconfigured(
    scope: Scope, candidates: list[_Judged], bearing: Callable[[Configs, _Judged], object]
) -> list[_Judged]:
    """Those whose verdict a change of settings may turn."""
    if not settings_changed(scope):
        return []
    if scope.tree.before is None:
        return candidates
    with closing(scope.tree.before) as source:
        old = Configs(source, scope.configs.explicit_path, RULE_NAMES, tracked=_explicit_changed(scope))
        return [each for each in candidates if bearing(old, each) != bearing(scope.configs, each)]
