"""The codes for the type of the application and of the submission."""

from trc_hooks.ectd.model import EnvelopeApplication, EnvelopeValue
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted


def check(submission: Submission) -> Findings:
    envelope = submission.sequence.envelope
    for member in envelope.members:
        yield from _application_type(member.type_code) if member.type_code else ()
        yield from _types(member, submission)
    for stated in envelope.cross_reference_types:
        yield from () if stated.text in codes.CROSS_REFERENCE_TYPES else _application_type(stated)


def _application_type(stated: EnvelopeValue) -> Findings:
    code, place = stated
    if code in codes.V3_APPLICATION_TYPES:
        return
    if code in codes.CROSS_REFERENCE_TYPES:
        fault = f"is that of {codes.CROSS_REFERENCE_TYPES[code]}, which FDA allows only in a cross-reference"
    elif code in codes.FDAS_OWN_TYPES:
        fault = "is for FDA's own use"
    else:
        fault = f"is not in FDA's list (version {codes.APPLICATION_LIST_VERSION})"
    choices = ", ".join(f"{each} ({kind.upper()})" for each, kind in codes.V3_APPLICATION_TYPES.items())
    message = f"The application type {quoted(code)} {fault}. {MAY_REJECT}"
    yield RULE.warning("application-type", place, message, f"Set application-type to one of {choices}.", code)


def numbers_of_types(member: EnvelopeApplication) -> tuple[int | None, int | None]:
    return codes.code_number(member.submission_type.text, "submission"), codes.code_number(
        member.subtype.text, "subtype"
    )


def _types(member: EnvelopeApplication, submission: Submission) -> Findings:
    kind, subtype, numbers = member.submission_type, member.subtype, numbers_of_types(member)
    known, fix = codes.SUBMISSION_TYPES.get(numbers[0] or 0), "Look the codes up in FDA's current lists of types."
    if submission.version.has_message and None in numbers:
        return  # an error of `message`
    kind_said, subtype_said = codes.submission_in_words(kind.text), codes.subtype_in_words(subtype.text)
    if known is None:
        message = f"We do not know the submission type {quoted(kind.text)}. {MAY_REJECT}"
        yield RULE.warning("submission-type", kind.place, message, fix, kind.text).coded("035")
        return
    if member.type and member.type not in known[2]:
        message = f"As far as we know, the type {kind_said} is not for this {member.type.upper()}. {MAY_REJECT}"
        yield RULE.warning("submission-type", kind.place, message, fix, kind.text).coded("508")
    if numbers[1] not in known[1]:
        message = f"As far as we know, the sub-type {quoted(subtype_said)} does not go with {kind_said}. {MAY_REJECT}"
        yield RULE.warning("submission-type", subtype.place, message, fix, subtype.text).coded("502")
