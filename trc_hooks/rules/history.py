"""history: submitted sequences stay as they are, and absent ones leave questions open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from trc_hooks.ectd.model import Gap, Leaf
from trc_hooks.errors import Unavailable
from trc_hooks.findings import Finding, Place, unavailable
from trc_hooks.paths import basename, relative
from trc_hooks.rules.case import Case
from trc_hooks.rules.scope import STUDY_DATA_RULES, cut_off

_VERBS = {"A": "added to", "D": "deleted from"}


def submitted_sequence_changed(sequence: str, changes: Mapping[str, str]) -> Iterator[Finding]:
    fix = "Undo the change and send it in a new sequence. If this one has not gone to FDA, lower submitted-through."
    for path, status in changes.items():
        name = relative(path, sequence)
        message = f"{name} was {_VERBS.get(status, 'changed in')} sequence {basename(sequence)}, which FDA already has."
        yield Finding(
            "history", "submitted-changed", "error", Place(path), message, fix, subject=name, sequence=sequence
        )


def absent(case: Case, gap: Gap, place: Place, question: str, blocks: Iterable[str]) -> Finding:
    """`question` is the start of a sentence that ends in the gap's name."""
    if isinstance(gap.problem, Unavailable):
        return unavailable(place, f"{question} {gap.name}, which", gap.problem, blocks)
    state = gap.problem.cause if gap.problem else "is not in the checked tree"
    message = f"{question} {gap.name}, which {state}."
    remedy = f"Mend {gap.name}" if gap.problem else "Add it to the repository"
    if case.partial_history:
        fix = f"{remedy} to have this checked. partial-history is set, so it is taken on trust."
        return Finding("history", "absent-history", "warning", place, message, fix, subject=question)
    fix = f"{remedy}. If the repository begins mid-application, set partial-history: true for it in .trc.yaml."
    return Finding(
        "history", "absent-history", "unchecked", place, message, fix, subject=question, blocks=frozenset(blocks)
    )


def check(case: Case) -> Iterator[Finding]:
    for place, gap in case.submission.gaps:
        yield absent(case, gap, place, f"{basename(place.path)} refers to", ("stf", *STUDY_DATA_RULES))
    for leaf in case.sequence.leaves:
        if leaf.location.gap:
            yield _file_elsewhere(leaf, leaf.location.gap, case)._replace(section=leaf.section or None)


def _file_elsewhere(leaf: Leaf, gap: Gap, case: Case) -> Finding:
    blocks = {"1323", "1789", "stf"} if leaf.is_tagger else {"1323"}
    # Without an STF's content or a file's name, there is no telling whether a study has to be judged.
    if (leaf.is_tagger or not leaf.name) and cut_off(case, leaf.section):
        blocks.update(STUDY_DATA_RULES)
    return absent(
        case, gap, leaf.place, f"The {case.dialect.leaf}'s {'file ' if leaf.name else ''}{leaf.href} lies in", blocks
    )
