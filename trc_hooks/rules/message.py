"""message: FDA's criteria for the content of submissionunit.xml."""

from trc_hooks.ectd.facts import Breach
from trc_hooks.rules.shared.rule import Findings, Ground, Rule
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted

# By the three digits of FDA's criterion, in our own words.
_REQUIREMENTS = {
    "558": "The message header must name the US implementation guide by its OID",
    "003": "The submission unit must have an id",
    "004": "The submission unit's id must be a UUID",
    "005": "A message must hold only one submission unit",
    "006": "The submission unit must have a code",
    "007": "The submission unit's code must be one of FDA's, such as us_submission_unit_type_3",
    "008": "The submission unit's code must have a code system",
    "009": "The code system of the submission unit's code must be the OID of FDA's list",
    "010": "The submission unit's status must be active",
    "011": "The submission unit must have a context of use",
    "012": "The submission must have a sequence number",
    "013": "The sequence number must be a whole number from 1 to 999999, without leading zeros",
    "016": "A submission must have only one sequence number",
    "017": "A context of use must have a priority number",
    "018": "A priority number must be a whole number from 1 to 999999",
    "019": "A context of use must have only one priority number",
    "020": "A context of use must have an id",
    "021": "A context of use must have an id of its own: a UUID, or an OID with an extension",
    "075": "A context of use must have a heading code of its code system, such as ich_5.3.5.1 or us_1.2",
    "081": "The code system of a context of use must be the OID of ICH's or FDA's list of headings",
    "022": "A context of use must have a status",
    "023": "The status of a context of use must be active or suspended",
    "080": "A suspended context of use must have been sent in an earlier sequence",
    "024": "A replacement must give the id of the context of use that it replaces",
    "025": "A replacement must have the heading and the keywords of the context of use that it replaces",
    "026": "A replacement must name a context of use that was sent earlier and is still active",
    "027": "A new context of use must refer to a document",
    "028": "A suspended context of use must not refer to a document",
    "076": "The document that a context of use refers to must exist",
    "029": "A keyword must have a code",
    "030": "A keyword must have a code system",
    "031": "A keyword's code system must be an OID",
    "032": "A keyword must be in ICH's or FDA's vocabulary, or be defined by the application",
    "070": "A context of use in section 4.2 or 5.3.1 to 5.3.5 must have a study keyword and a document type",
    "072": "A context of use must have only one keyword of each type",
    "033": "The submission must have an id",
    "077": "The submission's id must be a UUID",
    "034": "The submission must have a code",
    "035": "The submission's code must be one of FDA's, such as us_submission_type_1",
    "036": "The submission's code must have a code system",
    "037": "The code system of the submission's code must be the OID of FDA's list",
    "038": "The application must have an id",
    "039": "The application must have a code",
    "040": "The application's code must be one of FDA's, such as us_application_type_1",
    "041": "The application's code must have a code system",
    "042": "The code system of the application's code must be the OID of FDA's list",
    "556": "A grouped submission must have a document, which marks its primary application",
    "043": "A document must have an id",
    "044": "A document's id must be a valid identifier",
    "045": "A document's id must be a UUID",
    "046": "A document must have an id that no other document has",
    "047": "A document must have a title",
    "048": "A new document must have a checksum",
    "049": "A document's checksum must be a SHA-256 of 64 hexadecimal digits",
    "050": "A new document must have a path",
    "082": "A new document must be used by a context of use of the same unit",
    "052": "A keyword definition must have a code for its type",
    "053": "The type of a keyword definition must be one of ICH's or FDA's, such as ich_keyword_type_8",
    "083": "The code system of a keyword definition must be the OID of ICH's or FDA's list of types",
    "054": "A keyword definition must give the keyword a code",
    "055": "The code of a defined keyword must have no blanks",
    "056": "A keyword definition must have a value",
    "057": "The value of a keyword definition must have exactly one item",
    "058": "A defined keyword must have a display name",
    "068": "A keyword must keep its display name, unless the new one has updateMode R",
}
_SEEN = {
    "missing": "Here it is missing.",
    "repeated": "Here there is more than one.",
    "wrong-form": "Here it is {}.",
    "unknown-code": "Here it is {}, which we do not know. FDA may reject this, unless its lists have grown.",
    "bad-reference": "That is not so for {}.",
    "inconsistent": "That is not so for {}.",
}
_FIX = "Correct it in your publishing tool, and publish the unit again so that sha256.txt follows."


def check(submission: Submission) -> Findings:
    for criterion, place, how, value in submission.facts(Breach):
        seen = _SEEN["inconsistent" if how == "repeated" and value else how].format(quoted(value))
        report = RULE.warning if how == "unknown-code" else RULE.error
        yield report(how, place, f"{_REQUIREMENTS[criterion]}. {seen}", _FIX, f"{criterion} {value}").coded(criterion)


RULE = Rule(
    id="message",
    title="The v4.0 message meets FDA's criteria",
    what="`submissionunit.xml` has each element that FDA requires, once and in the right form, and its ids and "
    "keywords refer to things that exist. Each finding gives the code of FDA's criterion.",
    applies_to="It applies to every eCTD v4.0 unit.",
    why="FDA rejects a unit that breaks one of its High validation criteria.",
    causes={
        "missing": "a required element or attribute is absent or blank",
        "repeated": "something that must be single or unique is not",
        "wrong-form": "an id, code, code system or number is not of the required form",
        "unknown-code": "(warning) a code or code system is well-formed, but not one that we know",
        "bad-reference": "an id or keyword refers to nothing, or nothing refers to a new document",
        "inconsistent": "a replacement, suspension or definition does not agree with what was sent before",
    },
    fix=_FIX,
    open_points=(
        "We lack FDA's vocabularies, so a well-formed code that FDA does not list is at most a warning.",
        "Where an earlier sequence is absent, an id or keyword that may be defined there is taken on trust.",
        "A document that is found nowhere may be another application's, and so has no verdict. It is an error if the "
        "unit also has a file that nothing refers to.",
    ),
    grounds=tuple(Ground(requirement, v4=criterion) for criterion, requirement in _REQUIREMENTS.items()),
    check=check,
    shown_for=("sequence",),
    needs_message=True,
)
