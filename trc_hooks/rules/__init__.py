"""The rules, which turn the model into findings. Each rule is one module or package.

Rules do no I/O and know nothing of git. What differs between the eCTD versions reaches them as data.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from trc_hooks.settings.request import suggest_warning_name, validate_choice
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
    """Returns every rule by its id, in the order of RULE_IDS."""
    # The modules are imported only now, so that a commit which touches no sequence does not pay for them.
    modules = (f"fda_{name}" if name.isdigit() else name.replace("-", "_") for name in RULE_IDS)
    return {rule.id: rule for rule in (import_module(f"{__name__}.{module}").RULE for module in modules)}


def rule_ids_where(condition: Callable[[Rule], object]) -> tuple[str, ...]:
    """Returns the ids of the rules for which the condition is true."""
    return tuple(rule.id for rule in all_rules().values() if condition(rule))


def all_rule_ids_and_reasons() -> tuple[str, ...]:
    """Returns every name that `--ignore` accepts: the rule ids, and then the reasons of their findings."""
    return tuple(dict.fromkeys((*RULE_IDS, *(reason for rule in all_rules().values() for reason in rule.reasons))))


def parse_rule_selection(
    select: Iterable[str] | None, ignore: Iterable[str] | None
) -> tuple[frozenset[str], frozenset[str]]:
    """Turns `--select` and `--ignore` into the ids of the rules to skip and the reasons whose warnings to hide.

    Raises UsageError if a name is unknown, or if no rule is left to check.
    """
    ignored = frozenset(name.lower() for name in _split_on_commas(ignore or ()))
    reasons = ignored - EVERY_RULE
    if reasons and (unknown := reasons.difference(all_rule_ids_and_reasons())):
        advice = suggest_warning_name(min(unknown), all_rule_ids_and_reasons())
        raise UsageError(f"{quoted(min(unknown))} is not a rule or a reason. {advice}")
    selected = (
        EVERY_RULE
        if select is None
        else frozenset(validate_choice("a rule", name, RULE_IDS) for name in _split_on_commas(select))
    )
    if selected <= ignored:
        raise UsageError("no rule is left to check. Select at least one rule that is not ignored.")
    return EVERY_RULE - (selected - ignored), reasons


def _split_on_commas(values: Iterable[str]) -> list[str]:
    """Returns the names in one or more comma-separated strings, such as ["1734, 1735", "stf"]."""
    texts = [values] if isinstance(values, str) else map(str, values)
    return [name.strip() for text in texts for name in text.split(",") if name.strip()]
