"""One request to check, however it was made."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from trc_hooks.errors import UsageError
from trc_hooks.text import quoted, suggestion

CONFIG_NAME = ".trc.yaml"
APPLICATION_TYPES = ("nda", "anda", "bla", "ind", "dmf", "eua")
CENTERS = ("cder", "cber")
RULE_IDS = (
    *("1789", "1734", "1735", "1736", "1737", "1738", "1306", "1323"),
    *("backbone", "stf", "ts-content", "file-name", "checksum", "history", "config", "unavailable"),
)


class Request(NamedTuple):
    paths: tuple[str, ...] = ()
    staged: bool = False
    since: str | None = None
    rev: str | None = None
    ci: bool = False
    everything: bool = False
    hook_files: tuple[str, ...] | None = None  # what pre-commit passed; None outside its hooks
    config: str | None = None
    application_type: str | None = None
    center: str | None = None
    rules: frozenset[str] = frozenset(RULE_IDS)
    strict: bool = False
    checksums: bool = False
    progress: bool = False
    worksheet: bool = False

    @property
    def uses_git(self) -> bool:
        return self.staged or self.ci or self.since is not None or self.rev is not None


def choice(what: str, value: str, choices: tuple[str, ...]) -> str:
    if value.strip().lower() not in choices:
        raise UsageError(f"{quoted(value)} is not {what}. {suggestion(value, choices)}")
    return value.strip().lower()


def chosen_type(value: str | None) -> str | None:
    return None if value is None else choice("an application type", value, APPLICATION_TYPES)


def chosen_center(value: str | None) -> str | None:
    return None if value is None else choice("a center", value, CENTERS)


def chosen_rules(select: Iterable[str] | None, ignore: Iterable[str] | None) -> frozenset[str]:
    rules = frozenset(RULE_IDS) if select is None else _rule_ids(select)
    rules -= _rule_ids(ignore or ())
    if not rules:
        raise UsageError("no rule is left to check. Select at least one rule that is not ignored.")
    return rules


def _rule_ids(lists: Iterable[str]) -> frozenset[str]:
    texts = [lists] if isinstance(lists, str) else map(str, lists)
    return frozenset(choice("a rule", rule, RULE_IDS) for text in texts for rule in text.split(",") if rule.strip())
