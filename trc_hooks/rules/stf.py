"""stf: study tagging files that could not be read."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.defects import unread
from trc_hooks.ectd.model import Leaf, StudyFile
from trc_hooks.errors import Unavailable
from trc_hooks.findings import Finding
from trc_hooks.paths import basename, parent
from trc_hooks.rules import scope
from trc_hooks.rules.case import Case


def check(case: Case) -> Iterator[Finding]:
    for leaf, problem in case.sequence.unread:
        if leaf.present:
            blocks = hidden_by(leaf, case) | ({"1789"} if isinstance(problem, Unavailable) else set())
            yield unread("stf", leaf.path, problem, blocks)._replace(section=leaf.section, subject=leaf.href)


def hidden_by(leaf: Leaf, case: Case) -> frozenset[str]:
    """The rules that cannot be checked without this leaf's file: some, if it is an STF that may hide a study."""
    if not leaf.is_tagger or scope.cut_off(case, leaf.section) is None:
        return frozenset()
    datasets = (left.leaf for left in case.submission.unclaimed if left.leaf.name.endswith(".xpt"))
    may_trigger = leaf.section.startswith("4") or any(dataset.section == leaf.section for dataset in datasets)
    return frozenset(scope.STUDY_DATA_RULES if may_trigger else ())


def lapsed(files: list[StudyFile]) -> tuple[str, str] | None:
    """The cause and the fix, where a file left the study only because its STF was replaced or deleted."""
    if not files:
        return None
    sent, tagged = (basename(parent(key[0])) for key in (files[-1].leaf.key, files[-1].tagging.key))
    return (
        f"Sequence {sent} sent one, but the STF of sequence {tagged} that referenced it was replaced or deleted.",
        f'Give the new STF\'s leaf operation="append", not "replace". Or reference each file of sequence {sent} again.',
    )
