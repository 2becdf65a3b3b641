"""Narrowing findings to the selected rules, and setting waived ones aside, without ever hiding a gap in the check."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from trc_hooks.config import Configs, Waiver
from trc_hooks.findings import Finding, Place
from trc_hooks.paths import parent


def applied(findings: Iterable[Finding], rules: frozenset[str], waivers: list[Waiver]) -> Iterator[Finding]:
    for finding in findings:
        selected, blocked = finding.rule in rules, finding.blocks & rules
        if finding.severity == "unchecked":
            if selected or blocked:
                yield finding
            continue
        waiver = next((waiver for waiver in waivers if waiver.covers(finding)), None) if selected else None
        if selected:
            yield finding._replace(severity="waived", waiver=waiver.reason, blocks=frozenset()) if waiver else finding
        if blocked - {finding.rule} and (waiver or not selected):
            yield finding._replace(rule="unavailable", severity="unchecked", v4_code=None)


def unused_waivers(
    configs: Configs,
    judged: list[str],
    findings: list[Finding],
    rules: frozenset[str],
    others: Callable[[str], Iterable[str]],
) -> Iterator[Finding]:
    """`others` gives the sequences below a folder that only a full check would judge. A waiver may be for them."""
    by_sequence: dict[str | None, list[Finding]] = {}
    for finding in findings:
        by_sequence.setdefault(finding.sequence, []).append(finding)
    used: dict[tuple[str, Waiver], bool] = {}
    for sequence in judged:
        config, own = configs.governing(sequence), by_sequence.get(sequence, [])
        for waiver in config.waivers_for(sequence):
            undecided = waiver.rule not in rules or any(waiver.rule in finding.blocks for finding in own)
            key = (config.path or "", waiver)
            used[key] = used.get(key) or undecided or any(waiver.covers(finding) for finding in own)
    for (path, waiver), in_use in used.items():
        if not (in_use or any(waiver in configs.governing(other).waivers_for(other) for other in others(parent(path)))):
            what = " ".join(
                filter(
                    None,
                    (
                        waiver.rule,
                        waiver.sequence and f"in {waiver.sequence}",
                        waiver.study and f"for study {waiver.study}",
                    ),
                )
            )
            message, fix = (
                f"The waiver of {what} matches no finding.",
                "Remove it, or correct its rule, sequence or study.",
            )
            yield Finding("config", "unused-waiver", "warning", Place(path, waiver.line), message, fix, subject=what)
