"""Checks the submission id, by which FDA knows the regulatory activity of a sequence."""

import re

from trc_hooks.ectd.model import EnvelopeApplication, EnvelopeValue
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.ectd.vocabulary.codes import parse_sequence_number
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.envelope.types import parse_type_numbers
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted

_MAY_REJECT_LATER = "FDA may reject this, once it sets a date for the criterion."
_FIX = "Use the id of the activity that this unit continues, or a new id for a new one."


def check_submission_id(primary: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields findings where the submission id does not fit the regulatory activities of the earlier sequences."""
    earlier = [member for _, envelope in submission.earlier.envelopes for member in envelope.applications]
    if not submission.version.has_message:
        for member in submission.sequence.envelope.applications:
            yield from _check_v3_submission_id(member, earlier)
    elif primary.submission_id and primary.submission_id.text:
        yield from _check_v4_submission_id(primary, primary.submission_id, earlier, submission)


def _check_v3_submission_id(member: EnvelopeApplication, earlier: list[EnvelopeApplication]) -> Findings:
    """Yields a warning if a v3.2.2 submission-id is malformed, too high, or names a sequence of another type.

    In v3.2.2, the id is the number of the activity's first sequence.
    """
    if member.first_sequence is None:
        return
    text, place = member.first_sequence
    sequence_number = parse_sequence_number(member.sequence_number.text)
    # The first sequence of a group has its own number in each application.
    matches = (
        other for other in earlier if other.number.text == member.number.text and other.sequence_number.text == text
    )
    first = None if text == member.sequence_number.text else next(matches, None)
    # DTD 2.01 has no submission id, and its words for the types are not those of 3.3.
    first_type = first.submission_type.text if first and first.first_sequence else None
    if not re.fullmatch("[0-9]{4}", text):
        problem = "is not four digits"
    elif sequence_number is not None and int(text) > sequence_number:
        problem = f"is later than the sequence's own number, {member.sequence_number.text}"
    elif first_type and first_type != member.submission_type.text:
        theirs, ours = map(codes.describe_submission_type, (first_type, member.submission_type.text))
        problem = f"names a sequence of the type {theirs}, but this one's type is {ours}"
    else:
        return
    message = f"The submission-id {quoted(text)} {problem}. {MAY_REJECT}"
    fix = (
        "Give the number of the sequence that began this regulatory activity, or this sequence's own if it begins one."
    )
    yield RULE.warning("submission-id", place, message, fix, member.number.text)


def _check_v4_submission_id(
    primary: EnvelopeApplication,
    submission_id: EnvelopeValue,
    earlier: list[EnvelopeApplication],
    submission: Submission,
) -> Findings:
    """Yields findings where a v4.0 unit's type or sub-type does not fit the earlier units with its submission id."""
    text, place = submission_id
    same_activity = [
        other for other in earlier if other.submission_id and other.submission_id.text.lower() == text.lower()
    ]
    continues = parse_type_numbers(primary).subtype in codes.CONTINUING_SUBTYPES
    if same_activity and same_activity[0].submission_type.text != primary.submission_type.text:
        message = f"The submission type differs from that of the earlier units with the id {text}. {_MAY_REJECT_LATER}"
        yield RULE.warning("activity", place, message, _FIX, "type").with_fda_codes("561")
    if not continues and any(other.subtype.text == primary.subtype.text for other in same_activity):
        message = f"This unit begins a regulatory activity, but an earlier one has its id {text}. {_MAY_REJECT_LATER}"
        yield RULE.warning("activity", place, message, _FIX, "begins").with_fda_codes("562")
    if primary.first_sequence:
        yield from _check_id_extension(primary, primary.first_sequence, earlier)
        yield from _check_carried_over_once(primary, primary.first_sequence, earlier)
    elif continues and not same_activity:
        yield from _report_unknown_activity(primary, submission_id, earlier, submission)


def _is_same_number(first: EnvelopeValue, second: EnvelopeValue) -> bool:
    """Returns whether two sequence numbers are equal apart from leading zeros."""
    return first.text.lstrip("0") == second.text.lstrip("0")


def _check_id_extension(
    primary: EnvelopeApplication, extension: EnvelopeValue, earlier: list[EnvelopeApplication]
) -> Findings:
    """Yields warnings unless a v4.0 submission id's extension names the v3.2.2 sequence that began the activity.

    That sequence must also have the unit's submission type.
    """
    text, place = extension
    sequence_number = parse_sequence_number(primary.sequence_number.text)
    same_application = (other for other in earlier if other.number.text == primary.number.text)
    first = next((other for other in same_application if _is_same_number(other.sequence_number, extension)), None)
    # DTD 2.01 has no submission id, and its words for the types are not those of 3.3.
    activity_start = first.first_sequence if first and not first.submission_id else None
    if (
        first
        and activity_start
        and parse_type_numbers(first).submission_type != parse_type_numbers(primary).submission_type
    ):
        first_type = codes.describe_submission_type(first.submission_type.text)
        message = (
            f"The submission type differs from that of sequence {text}, {first_type}, which it continues. "
            f"{_MAY_REJECT_LATER}"
        )
        fix = "Keep the type of the activity, or give the number of the one that this unit continues."
        yield RULE.warning("activity", place, message, fix, "carried type").with_fda_codes("561")
    if not re.fullmatch("[0-9]{4}", text):
        problem = "is not four digits, as the number of a v3.2.2 sequence is"
    elif sequence_number is not None and int(text) >= sequence_number:
        problem = f"is not earlier than the unit's own number, {primary.sequence_number.text}"
    elif first and first.submission_id:
        problem = "is the number of a v4.0 unit, not of a v3.2.2 sequence"
    elif activity_start and activity_start.text and not _is_same_number(activity_start, extension):
        problem = f"names a sequence that only continues the activity of sequence {activity_start.text}"
    else:
        return
    message = f"The extension {quoted(text)} of the submission's id {problem}. {_MAY_REJECT_LATER}"
    fix = "Give the number of the v3.2.2 sequence that began this regulatory activity, or none for a new activity."
    yield RULE.warning("activity", place, message, fix, "extension").with_fda_codes("563")


def _check_carried_over_once(
    primary: EnvelopeApplication, first_sequence: EnvelopeValue, earlier: list[EnvelopeApplication]
) -> Findings:
    """Yields a warning if an earlier unit already named this v3.2.2 sequence, as only an activity's first unit may."""
    for other in earlier:
        names_same_sequence = other.first_sequence is not None and _is_same_number(other.first_sequence, first_sequence)
        if names_same_sequence and other.submission_id and other.number.text == primary.number.text:
            message = (
                f"Unit {other.sequence_number.text} has already carried the activity of sequence {first_sequence.text} "
                f"over to v4.0, and only the first unit should give that number. {_MAY_REJECT_LATER}"
            )
            fix = f"Give the submission the id {other.submission_id.text}, without an extension."
            yield RULE.warning("activity", first_sequence.place, message, fix, "carried over").with_fda_codes("563")
            return


def _report_unknown_activity(
    primary: EnvelopeApplication,
    submission_id: EnvelopeValue,
    earlier: list[EnvelopeApplication],
    submission: Submission,
) -> Findings:
    """Yields the finding for a unit that continues an activity whose id no earlier unit has.

    It is an error only if the activity cannot have begun elsewhere.
    """
    text, place = submission_id
    if len(submission.earlier.envelopes) + 1 < (parse_sequence_number(primary.sequence_number.text) or 1):
        return  # it may have begun in a unit that is not here
    message = f"This unit continues a regulatory activity, but no earlier unit has its id {text}."
    # The activity may have begun in v3.2.2, or in a unit that another application of the group holds.
    is_ungrouped = len(submission.sequence.envelope.applications) == 1
    all_in_v4 = all(other.submission_id and not other.first_sequence for other in earlier)
    if is_ungrouped and all_in_v4 and not (submission.earlier.unreadable or submission.partial_history):
        yield RULE.error("activity", place, message, _FIX, "continues").with_fda_codes("506")
    else:
        yield RULE.warning("activity", place, f"{message} {MAY_REJECT}", _FIX, "continues").with_fda_codes("563")
