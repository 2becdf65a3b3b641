"""Model to findings, one module or package a rule. Rules do no I/O and know neither git nor the eCTD version."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from trc_hooks.settings.request import choice, how_to_silence
from trc_hooks.support.errors import UsageError
from trc_hooks.support.text import quoted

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


def rules_and_reasons() -> tuple[str, ...]:
    return tuple(dict.fromkeys((*RULE_IDS, *(reason for rule in all_rules().values() for reason in rule.reasons))))


def parse_rule_selection(
    select: Iterable[str] | None, ignore: Iterable[str] | None
) -> tuple[frozenset[str], frozenset[str]]:
    """The rules to skip, and the reasons whose warnings are not to be shown."""
    ignored = frozenset(word.lower() for word in _words(ignore or ()))
    reasons = ignored - EVERY_RULE
    for word in sorted(word for word in reasons if word not in rules_and_reasons()):
        raise UsageError(f"{quoted(word)} is not a rule or a reason. {how_to_silence(word, rules_and_reasons())}")
    selected = EVERY_RULE if select is None else frozenset(choice("a rule", word, RULE_IDS) for word in _words(select))
    if selected <= ignored:
        raise UsageError("no rule is left to check. Select at least one rule that is not ignored.")
    return EVERY_RULE - (selected - ignored), reasons


def _words(lists: Iterable[str]) -> list[str]:
    texts = [lists] if isinstance(lists, str) else map(str, lists)
    return [word.strip() for text in texts for word in text.split(",") if word.strip()]
