"""Findings for a file that a reader needed and could not read."""

from __future__ import annotations

from collections.abc import Iterable

from trc_hooks.ectd.dialects import Dialect
from trc_hooks.ectd.model import Sequence
from trc_hooks.errors import Unavailable, Unreadable
from trc_hooks.findings import EVERY_RULE, Finding, Place, unavailable
from trc_hooks.paths import basename


def unread(rule: str, path: str, problem: Unreadable, blocks: Iterable[str]) -> Finding:
    """An error of `rule` if the file is at fault; else no verdict."""
    place, name = Place(path, problem.line), basename(path)
    if isinstance(problem, Unavailable):
        return unavailable(place, name, problem, {rule, *blocks})
    message = f"{name} {problem.cause}."
    return Finding(rule, problem.reason, "error", place, message, problem.fix, subject=name, blocks=frozenset(blocks))


def unreadable_sequence(folder: str, dialect: Dialect, problem: Unreadable) -> Sequence:
    blocked = EVERY_RULE - dialect.lacks - {"history", "config", "unavailable"}
    return Sequence(
        folder, dialect, problem, defects=(unread("backbone", f"{folder}/{dialect.backbone}", problem, blocked),)
    )
