"""What one of FDA's criteria declares, and what its checks give."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.shared.rule import MAY_REJECT
from trc_hooks.support.paths import Place


class Fault(NamedTuple):
    reason: str
    place: Place
    seen: str  # the sentences that follow the requirement
    value: str = ""  # tells like faults apart
    advice: str = ""
    warns: bool = False
    blocks: frozenset[str] = frozenset()

    def believed(self, why: str) -> "Fault":
        """As a warning, since FDA's text does not bear it out."""
        return self._replace(seen=f"{self.seen} {why} {MAY_REJECT}", warns=True)


Faults = Iterator[Fault]
Check = Callable[[Unit], Faults]


class Criterion(NamedTuple):
    number: str  # FDA's three digits
    requirement: str  # in our own words
    checks: tuple[Check, ...]
    treatment: str
    unchecked: str  # the part of FDA's criterion that the checks leave out

    def faults(self, unit: Unit) -> Faults:
        return (fault for check in self.checks for fault in check(unit))


def row(number: str, requirement: str, *checks: Check, treatment: str = "error", unchecked: str = "") -> Criterion:
    return Criterion(number, requirement, checks, treatment, unchecked)


def criterion(
    number: str, requirement: str, *checks: Check, treatment: str = "error", unchecked: str = ""
) -> Callable[[Check], Criterion]:
    """For one that needs a function of its own."""
    return lambda check: Criterion(number, requirement, (*checks, check), treatment, unchecked)
