"""Faults that show only when a sequence is laid on its history."""

from __future__ import annotations

from trc_hooks.ectd.dialects import Dialect
from trc_hooks.ectd.model import Entry, Key, Leaf, Tagging
from trc_hooks.ectd.references import shown
from trc_hooks.findings import Finding, Place, Severity
from trc_hooks.paths import basename
from trc_hooks.text import quoted


def _on_leaf(leaf: Leaf, reason: str, message: str, fix: str) -> Finding:
    return Finding(
        "backbone", reason, "warning", leaf.place, message, fix, None, leaf.section or None, leaf.href or leaf.id
    )


def modifies_nothing(leaf: Leaf) -> Finding:
    message = f"The leaf {quoted(leaf.id)} has the operation {quoted(leaf.operation)} but no modified-file."
    fix = 'Name the earlier leaf in modified-file, as "../0001/index.xml#ID", or use operation="new".'
    return _on_leaf(leaf, "modifies-no-leaf", message, fix)


def modifies_no_leaf(leaf: Leaf, key: Key, dialect: Dialect) -> Finding:
    message = f"This {dialect.leaf} is to {leaf.operation} {quoted(key[1])}, which no earlier sequence has."
    return _on_leaf(leaf, "modifies-no-leaf", message, f"Name a {dialect.leaf} that an earlier sequence submitted.")


def modifies_own_sequence(leaf: Leaf, dialect: Dialect) -> Finding:
    message = (
        f"This {dialect.leaf} is to {leaf.operation} {quoted(leaf.modifies[0][1])} of its own sequence, "
        "which could make a cycle; that was not followed."
    )
    return _on_leaf(leaf, "modifies-no-leaf", message, f"Name a {dialect.leaf} that an earlier sequence submitted.")


def _on_stf(
    stf: Tagging, reason: str, severity: Severity, place: Place, message: str, fix: str, subject: str
) -> Finding:
    return Finding("stf", reason, severity, place, message, fix, stf.study_id, stf.section, subject)


def dangling(stf: Tagging, entry: Entry) -> Finding:
    message = f"{basename(stf.file)} references the leaf {quoted(entry.leaf_id)}, which {shown(entry.backbone)} lacks."
    fix = 'End the href in "index.xml#" and the ID of a leaf of this or an earlier sequence, or remove the entry.'
    return _on_stf(stf, "no-such-leaf", "error", Place(stf.file, entry.line), message, fix, entry.leaf_id)


def other_section(stf: Tagging, entry: Entry, leaf: Leaf) -> Finding:
    message = f"{basename(stf.file)} is in section {stf.section} but references {leaf.href} in section {leaf.section}."
    fix = "Put an STF's leaf under the same heading as the leaves it references, with one STF for each heading."
    return _on_stf(stf, "other-section", "warning", Place(stf.file, entry.line), message, fix, leaf.section)


def ids_alike(stf: Tagging, other_id: str, other_sequence: str) -> Finding:
    message = (
        f"The study id {quoted(stf.study_id)} differs from {quoted(other_id)} in sequence {basename(other_sequence)} "
        "only in case or punctuation, so they count as two studies."
    )
    return _on_stf(
        stf, "ids-alike", "warning", stf.place, message, f"If they are one, write {quoted(other_id)}.", other_id
    )
