"""The `message` rule checks FDA's criteria for submissionunit.xml. Each is defined in the module for its subject."""

from trc_hooks.ectd.facts import UnitMessage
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
    what="`submissionunit.xml` must have each element that FDA requires, exactly once and in the right form. Its "
    "codes must be in ICH's or FDA's lists. Its ids, keywords and references to v3.2.2 leaves must name things that "
    "exist. Each finding gives the code of FDA's criterion.",
    applies_to="It applies to every eCTD v4.0 sequence.",
    why="FDA rejects a sequence that breaks one of its validation criteria of High severity.",
    reasons={
        "missing": "An element, attribute or keyword that FDA requires in `submissionunit.xml` is missing or blank.",
        "repeated": "An element, id or type of keyword that may occur only once in `submissionunit.xml` is repeated.",
        "wrong-form": "An id, code, code system, number or reference to a leaf in `submissionunit.xml` is not "
        "written in the form that FDA requires.",
        "unknown-code": "(warning) A code or code system in `submissionunit.xml` is well-formed, but is not in our "
        "copy of ICH's or FDA's list. It is a warning because our copy may be incomplete.",
        "not-allowed": "(warning) A context of use has a type of keyword that its heading does not allow. It is a "
        "warning because our copy of ICH's table of headings may be wrong.",
        "bad-reference": "An id or keyword in `submissionunit.xml` refers to something that does not exist or is "
        "not current, or a new document is not used by any context of use.",
        "inconsistent": "A replacement, suspension or keyword definition in `submissionunit.xml` does not agree "
        "with what an earlier sequence sent.",
    },
    fix=_FIX,
    open_points=(
        "A missing study keyword or document type is an error. Any other keyword that is missing or out of place is "
        "a warning, because our copy of ICH's table of headings may be wrong.",
        "A misspelt heading such as `ich_5_3_1_1` is read as the section that it spells. If an unknown heading "
        "keeps the rules on study data from seeing a study's file, the finding says so.",
        "FDA's criterion asks for an OID as the code system of every keyword, but ICH's guide allows text for a "
        "sender's own keyword. So such text is only a warning.",
        "If an earlier sequence is absent, we accept any id, keyword or leaf that it might define. If the sequence "
        "is present but cannot be read, a reference to one of its leaves gets no verdict.",
        "A document that cannot be found may belong to another application, so a reference to it gets no verdict. "
        "It is an error if the sequence also has a file that nothing refers to.",
    ),
    grounds=tuple(
        RejectionGround(criterion.requirement, v4_criteria=criterion.number, v4_treatment=criterion.treatment)
        for criterion in CRITERIA
    ),
    check=check,
    runs_on=RunsOn.SEQUENCE_WITH_MESSAGE,
    shown=Shown.FOR_SEQUENCE,
)
