"""Defines a criterion, the unit that its checks are given, and the violations that they yield."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from trc_hooks.ectd.facts import UnitMessage
from trc_hooks.ectd.v4.code_lists import SENDER_DEFINED_TYPES
from trc_hooks.ectd.v4.leaf_reference import ResolvedLeafReference
from trc_hooks.ectd.v4.message import Code, ContextOfUse, KeywordDefinition, MessageXml
from trc_hooks.ectd.v4.vocabulary import find_keyword_list, is_official_system
from trc_hooks.rules.shared.rule import MAY_REJECT
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place


class KeywordMeaning(NamedTuple):
    """What a keyword on a context of use stands for."""

    type: str | None  # such as "study", or the definition's code for a type that we do not know; None if nothing says
    definition: KeywordDefinition | None
    is_official: bool  # it is meant as a code of ICH's or FDA's, rightly or not


class Unit:
    """The submission unit that is being checked, with its facts arranged for the criteria."""

    def __init__(self, read_unit: UnitMessage, submission: Submission) -> None:
        self.submission = submission
        self.message = read_unit.message
        self.earlier = read_unit.earlier_definitions
        self.xml = MessageXml(read_unit.data, submission.sequence.backbone)
        self.v3_leaves = {resolved.identifier: resolved for resolved in submission.facts(ResolvedLeafReference)}
        self.active_contexts = [context for context in self.message.contexts if not context.suspended]
        definitions = {
            **self.earlier.keywords,
            **{keyword.code: keyword for keyword in self.message.keyword_definitions},
        }
        used_codes = {code for context in self.message.contexts for code, _ in context.keywords}
        self.meanings = {code: _interpret_keyword(code, definitions.get(code)) for code in used_codes}

    def place_at(self, line: int) -> Place:
        """Returns the place of a line in this unit's submissionunit.xml."""
        return Place(self.submission.sequence.backbone, line)

    def may_have_been_sent(self, context_id: str) -> bool:
        """Returns whether an earlier unit has this context of use, or a missing sequence could have it."""
        return context_id in self.earlier.contexts or self.earlier.is_incomplete

    def get_keyword_types(self, context: ContextOfUse) -> list[str | None]:
        """Returns the type of each keyword on a context of use, with None where the type is not known."""
        return [self.meanings[code].type for code, _ in context.keywords]

    def get_study_ids(self, context: ContextOfUse) -> set[str]:
        """Returns the study ids in the study keywords on a context of use."""
        study_ids = set()
        for code, _ in context.keywords:
            meaning = self.meanings[code]
            if meaning.definition and meaning.type == "study":
                study_id, _title = meaning.definition.study_id_and_title
                study_ids.add(study_id)
        return study_ids


def _interpret_keyword(code: Code, definition: KeywordDefinition | None) -> KeywordMeaning:
    """Returns a keyword's meaning, from the sender's definition if there is one, and otherwise from the code lists."""
    if definition:
        type_name = SENDER_DEFINED_TYPES.get(definition.type, definition.type)
        return KeywordMeaning(type=type_name or None, definition=definition, is_official=False)
    if code_list := find_keyword_list(code.code):
        return KeywordMeaning(type=code_list.name, definition=None, is_official=True)
    return KeywordMeaning(type=None, definition=None, is_official=is_official_system(code.system))


class Violation(NamedTuple):
    """One place where a unit breaks a criterion. The rule turns it into a finding."""

    reason: str
    place: Place
    detail: str  # the sentences that follow the criterion's requirement in the finding
    subject: str = ""  # tells similar violations apart
    advice: str = ""
    is_warning: bool = False
    blocks: frozenset[str] = frozenset()  # the rules that could not be checked because of this

    def as_warning(self, doubt: str) -> "Violation":
        """Returns this violation as a warning, adding `doubt`, which says why we cannot be sure that FDA rejects it."""
        return self._replace(detail=f"{self.detail} {doubt} {MAY_REJECT}", is_warning=True)


Violations = Iterator[Violation]
Check = Callable[[Unit], Violations]


class Criterion:
    """One of FDA's validation criteria for v4.0, with the checks that find its violations."""

    def __init__(
        self, number: str, requirement: str, *checks: Check, treatment: str = "error", unchecked: str = ""
    ) -> None:
        self.number = number  # FDA's three digits
        self.requirement = requirement  # in our own words
        self.checks = checks
        self.treatment = treatment  # when it is an error and when a warning, for the coverage page
        self.unchecked = unchecked  # the part of FDA's criterion that the checks leave out

    def find_violations(self, unit: Unit) -> Violations:
        """Runs each of the criterion's checks on the unit, and yields what they find."""
        for check in self.checks:
            yield from check(unit)


def criterion(
    number: str, requirement: str, *checks: Check, treatment: str = "error", unchecked: str = ""
) -> Callable[[Check], Criterion]:
    """Returns a decorator that turns a function into a Criterion, which runs the function after the given checks.

    `treatment` and `unchecked` are for the coverage page: how a breach is reported, and what part is not checked.
    """
    return lambda check: Criterion(number, requirement, *checks, check, treatment=treatment, unchecked=unchecked)
