"""The `message` rule checks FDA's criteria for submissionunit.xml. Each is defined in the module for its subject."""

from trc_hooks.ectd.facts import UnitMessage
from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_VERSION
from trc_hooks.rules.message import (
    contexts,
    definitions,
    documents,
    headings,
    keyword_types,
    keywords,
    references,
    submissions,
)
from trc_hooks.rules.message.criterion import Criterion, Unit, Violation
from trc_hooks.rules.shared.rule import Findings, RejectionGround, Rule, RuleFinding, RunsOn, Shown
from trc_hooks.rules.shared.submission import Submission

_SUBJECTS = (submissions, contexts, headings, references, keywords, keyword_types, documents, definitions)
CRITERIA = tuple(criterion for subject in _SUBJECTS for criterion in subject.CRITERIA)
_FIX = "Correct it in your publishing tool, and publish the unit again so that sha256.txt follows."


def check(submission: Submission) -> Findings:
    """Yields a finding for each violation of a criterion in the submission's v4.0 message."""
    for read_unit in submission.facts(UnitMessage):
        unit = Unit(read_unit, submission)
        for criterion in CRITERIA:
            for violation in criterion.find_violations(unit):
                yield _build_finding(criterion, violation)


def _build_finding(criterion: Criterion, violation: Violation) -> RuleFinding:
    """Returns the finding for a violation, which states the criterion's requirement and then what is wrong here."""
    report = RULE.warning if violation.is_warning else RULE.error
    message = f"{criterion.requirement}. {violation.detail}"
    fix = f"{violation.advice} {_FIX}".strip()
    finding = report(violation.reason, violation.place, message, fix, f"{criterion.number} {violation.subject}")
    return finding._replace(blocks=violation.blocks).with_fda_codes(criterion.number)


RULE = Rule(
    id="message",
    title="The v4.0 message meets FDA's criteria",
    what="`submissionunit.xml` has each element that FDA requires, once and in the right form. Its codes are in ICH's "
    "and FDA's lists, and its ids, keywords and references to v3.2.2 leaves name things that exist. Each finding gives "
    "the code of FDA's criterion.",
    applies_to="It applies to every eCTD v4.0 unit.",
    why="FDA rejects a unit that breaks one of its High validation criteria.",
    reasons={
        "missing": "a required element, attribute or keyword is absent or blank",
        "repeated": "something that must be single or unique is not",
        "wrong-form": "an id, code, code system, number or leaf reference is not of the required form",
        "unknown-code": "(warning) a code or code system is well-formed, but not in its list as we have it",
        "not-allowed": "(warning) the heading does not allow a keyword of that type",
        "bad-reference": "an id or keyword refers to nothing current, or nothing refers to a new document",
        "inconsistent": "a replacement, suspension or definition does not agree with what was sent before",
    },
    fix=_FIX,
    open_points=(
        f"We have {ICH_VERSION} and {FDA_VERSION} at second hand, and such lists grow. So a well-formed code that they "
        "lack only warns. So does a keyword that is missing or out of place, unless the study keyword or the document "
        "type is missing.",
        "A misspelt heading such as `ich_5_3_1_1` is read as the section that it spells. Where a heading that we do "
        "not know keeps the study rules from a study's file, the finding says so.",
        "FDA's criterion asks for an OID as every keyword's code system, but ICH's guide allows text for a sender's "
        "own keyword. Such text only warns.",
        "Where an earlier sequence is absent, an id, keyword or leaf that may be defined there is taken on trust. "
        "A reference to a leaf whose sequence is here but unreadable has no verdict.",
        "A document that is found nowhere may be another application's, and so has no verdict. It is an error if the "
        "unit also has a file that nothing refers to.",
    ),
    grounds=tuple(
        RejectionGround(criterion.requirement, v4_criteria=criterion.number, v4_treatment=criterion.treatment)
        for criterion in CRITERIA
    ),
    check=check,
    runs_on=RunsOn.SEQUENCE_WITH_MESSAGE,
    shown=Shown.FOR_SEQUENCE,
)
