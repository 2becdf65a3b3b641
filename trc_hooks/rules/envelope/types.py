"""Checks the types of the application and the submission, and that the applications of a group agree."""

from typing import NamedTuple

from trc_hooks.ectd.model import EnvelopeApplication, EnvelopeValue
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, RuleFinding
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted

_TYPE_FIX = "Choose a submission type from FDA's current list that suits this application."
_GROUP_FIX = "Make them the same, or send them apart."


class TypeNumbers(NamedTuple):
    """The numbers in FDA's codes for a submission's type and sub-type, which both eCTD versions share."""

    submission_type: int | None
    subtype: int | None


def parse_type_numbers(member: EnvelopeApplication) -> TypeNumbers:
    """Returns the numbers in the codes of the submission type and sub-type, with None for a malformed code."""
    return TypeNumbers(
        submission_type=codes.code_number(member.submission_type.text, "submission"),
        subtype=codes.code_number(member.subtype.text, "subtype"),
    )


def check_types(submission: Submission) -> Findings:
    """Yields warnings about the type codes of each application in the envelope, and of its cross-references."""
    envelope = submission.sequence.envelope
    for member in envelope.applications:
        if member.type_code:
            yield from _check_application_type(member.type_code)
        yield from _check_submission_type(member, submission)
    for type_code in envelope.cross_reference_types:
        if type_code.text not in codes.CROSS_REFERENCE_TYPES:
            yield from _check_application_type(type_code)


def _check_application_type(type_code: EnvelopeValue) -> Findings:
    """Yields a warning unless a v3.2.2 application type is one under which a sponsor can submit."""
    code, place = type_code
    if code in codes.V3_APPLICATION_TYPES:
        return
    if code in codes.CROSS_REFERENCE_TYPES:
        problem = f"is that of {codes.CROSS_REFERENCE_TYPES[code]}, which FDA allows only in a cross-reference"
    elif code in codes.TYPES_FOR_FDA_USE:
        problem = "is for FDA's own use"
    else:
        problem = f"is not in FDA's list (version {codes.APPLICATION_LIST_VERSION})"
    choices = ", ".join(f"{choice} ({name.upper()})" for choice, name in codes.V3_APPLICATION_TYPES.items())
    message = f"The application type {quoted(code)} {problem}. {MAY_REJECT}"
    yield RULE.warning("application-type", place, message, f"Set application-type to one of {choices}.", code)


def _check_submission_type(member: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields warnings if the submission type is unknown, or does not go with the application's type or the sub-type."""

    def warn(code: EnvelopeValue, problem: str, fix: str = _TYPE_FIX) -> RuleFinding:
        return RULE.warning("submission-type", code.place, f"{problem} {MAY_REJECT}", fix, code.text)

    numbers = parse_type_numbers(member)
    if submission.version.has_message and None in numbers:
        return  # the `message` rule reports a malformed code
    type_code, subtype_code = member.submission_type, member.subtype
    known_type = codes.SUBMISSION_TYPES.get(numbers.submission_type or 0)
    if known_type is None:
        yield warn(type_code, f"We do not know the submission type {quoted(type_code.text)}.").with_fda_codes("035")
        return
    _, allowed_subtypes, allowed_application_types = known_type
    type_name = codes.describe_submission_type(type_code.text)
    if member.type and member.type not in allowed_application_types:
        problem = f"As far as we know, the type {type_name} is not for this {member.type.upper()}."
        yield warn(type_code, problem).with_fda_codes("508")
    if numbers.subtype not in allowed_subtypes:
        subtype_name = codes.describe_subtype(subtype_code.text)
        problem = f"As far as we know, the sub-type {quoted(subtype_name)} does not go with {type_name}."
        prefix = "us_submission_unit_type_" if submission.version.has_message else "fdasst"
        choices = ", ".join(codes.describe_subtype(f"{prefix}{number}") for number in allowed_subtypes)
        yield warn(subtype_code, problem, f"Use one of these sub-types: {choices}.").with_fda_codes("502")


def check_group(primary: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields findings where the applications of a grouped submission disagree, or not exactly one has the files."""
    members = submission.sequence.envelope.applications
    if submission.version.has_message:
        yield from _check_v4_group(primary, members[1:])
    else:
        yield from _check_v3_group(primary, members[1:])
        yield from _check_one_application_has_files(members)


def _check_v4_group(primary: EnvelopeApplication, others: tuple[EnvelopeApplication, ...]) -> Findings:
    """Yields errors where a member's types are not the primary's, or one application has two sequence numbers."""

    def report(member: EnvelopeApplication, field: str, value: EnvelopeValue) -> RuleFinding:
        message = f"A grouped submission must have one {field}, but that of {member.number.text} differs."
        return RULE.error("group", value.place, message, _GROUP_FIX, field)

    sequence_by_application = {primary.number.text: primary.sequence_number.text}
    for member in others:
        if member.submission_type.text != primary.submission_type.text:
            yield report(member, "submission type", member.submission_type).with_fda_codes("507")
        if member.type != primary.type:
            yield report(member, "application type", member.number).with_fda_codes("509")
        first_number = sequence_by_application.setdefault(member.number.text, member.sequence_number.text)
        if member.sequence_number.text != first_number:
            yield report(member, "sequence number for each application", member.sequence_number).with_fda_codes("504")


def _check_v3_group(primary: EnvelopeApplication, others: tuple[EnvelopeApplication, ...]) -> Findings:
    """Yields warnings where a member's application type or submission type is not the primary application's.

    FDA's text on this is for v4.0, so in v3.2.2 it only warns.
    """
    for member in others:
        for field, value, primary_value in (
            ("application type", member.type_code, primary.type_code),
            ("submission type", member.submission_type, primary.submission_type),
        ):
            if value and primary_value and value.text != primary_value.text:
                message = (
                    f"In this group, the {field} of {member.number.text} is {quoted(value.text)}, "
                    f"but that of {primary.number.text} is {quoted(primary_value.text)}. {MAY_REJECT}"
                )
                yield RULE.warning("group", value.place, message, _GROUP_FIX, f"{field} {member.number.text}")


def _check_one_application_has_files(members: tuple[EnvelopeApplication, ...]) -> Findings:
    """Yields a warning if application-containing-files is given, but is not "true" on exactly one application."""
    flags = [member.containing_files for member in members if member.containing_files]
    true_flags = [flag for flag in flags if flag.text.lower() == "true"]
    if flags and len(true_flags) != 1:
        how_many = f"{len(true_flags)} applications are" if true_flags else "No application is"
        message = f"{how_many} marked as containing the files, where there should be exactly one. {MAY_REJECT}"
        fix = 'Set application-containing-files to "true" on the application that holds them, and "false" on any other.'
        wrong_flag = true_flags[1] if true_flags else flags[0]
        yield RULE.warning("group", wrong_flag.place, message, fix, "files")
