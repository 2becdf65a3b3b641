"""Model to findings, one module or package a rule. Rules do no I/O and know neither git nor the eCTD version."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from trc_hooks.settings.request import choice
from trc_hooks.support.errors import UsageError

if TYPE_CHECKING:
    from trc_hooks.rules.shared.rule import Rule

# The one list of rules, in the order of the reports. Each is the RULE of the module named after it.
RULE_IDS = (
    *("1789", "1734", "1735", "1736", "1737", "1738", "1306", "1323"),
    *("backbone", "envelope", "message", "form", "stf", "ts-content", "dataset", "define"),
    *("file-name", "checksum", "history", "config", "unavailable"),
)
EVERY_RULE = frozenset(RULE_IDS)


@cache
def all_rules() -> dict[str, Rule]:
    """Imported on use, so that a commit which touches no sequence does not pay for them."""
    modules = (f"fda_{name}" if name.isdigit() else name.replace("-", "_") for name in RULE_IDS)
    return {rule.id: rule for rule in (import_module(f"{__name__}.{module}").RULE for module in modules)}


def rules_that(condition: Callable[[Rule], object]) -> tuple[str, ...]:
    return tuple(rule.id for rule in all_rules().values() if condition(rule))


def skipped_rules(select: Iterable[str] | None, ignore: Iterable[str] | None) -> frozenset[str]:
    skipped = (frozenset() if select is None else EVERY_RULE - _ids(select)) | _ids(ignore or ())
    if skipped == EVERY_RULE:
        raise UsageError("no rule is left to check. Select at least one rule that is not ignored.")
    return skipped


def _ids(lists: Iterable[str]) -> frozenset[str]:
    texts = [lists] if isinstance(lists, str) else map(str, lists)
    return frozenset(choice("a rule", rule, RULE_IDS) for text in texts for rule in text.split(",") if rule.strip())
