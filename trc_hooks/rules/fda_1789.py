"""1789: a file in a study section that no STF references."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.errors import Unavailable
from trc_hooks.findings import Finding
from trc_hooks.paths import basename
from trc_hooks.rules.case import Case, on_leaf


def check(case: Case) -> Iterator[Finding]:
    sequence = case.sequence
    # An STF that is not at hand may reference every leaf of its own section.
    open_sections = {leaf.section for leaf, problem in sequence.unread if isinstance(problem, Unavailable)}
    unmarked = {leaf.section: leaf for leaf in case.submission.unmarked_stfs}
    broken = {leaf.section: leaf for leaf, _ in sequence.unread}
    stfs = {(study.section, study.id): study.place.path for study in case.submission.studies}
    sections = {section for section, _ in stfs}
    for leaf, owner in case.submission.unclaimed:
        if leaf.section in open_sections:
            continue
        if leaf.section in unmarked:
            reason, name = "stf-unmarked", unmarked[leaf.section].href
            fix = (
                f"{name} is an STF, but nothing marks it as one. Begin its file name with stf-, "
                'and give its leaf version="STF version 2.2".'
            )
        elif leaf.section in broken:
            reason = "stf-unreadable"
            fix = f"Mend or restore {broken[leaf.section].name} first: it could not be read, so it references nothing."
        elif owner is not None and (leaf.section, owner) in stfs:
            reason = "not-in-stf"
            stf = basename(stfs[leaf.section, owner])
            fix = f"Add a doc-content for the leaf to {stf}, or run `{case.fix_command}`."
        elif owner is None and leaf.section in sections:
            reason, fix = "not-in-stf", "Add a doc-content for the leaf to the STF of the study that it belongs to."
        else:
            reason = "no-stf"
            fix = f"Add an STF for the study to section {leaf.section}, with a doc-content for each of its leaves."
        message = f"{leaf.href or 'A file'} (leaf {leaf.id}) is in a study section, but no STF references it."
        yield on_leaf(leaf, "1789", reason, "error", message, fix)._replace(study=owner)
