"""The submission id, by which FDA knows the regulatory activity of a sequence."""

import re

from trc_hooks.ectd.model import EnvelopeApplication, EnvelopeValue
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.envelope.numbers import as_number
from trc_hooks.rules.envelope.types import numbers_of_types
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted

_SOON = "FDA may reject this, once it sets a date for the criterion."
_FIX = "Use the id of the activity that this unit continues, or a new id for a new one."


def check(own: EnvelopeApplication, submission: Submission) -> Findings:
    earlier = [member for _, envelope in submission.earlier.envelopes for member in envelope.members]
    if not submission.version.has_message:
        for member in submission.sequence.envelope.members:
            yield from _by_sequence_number(member, earlier)
    elif own.submission_id and own.submission_id.text:
        yield from _by_uuid(own, own.submission_id, earlier, submission)


def _by_sequence_number(member: EnvelopeApplication, earlier: list[EnvelopeApplication]) -> Findings:
    """In v3.2.2, the id is the number of the activity's first sequence."""
    if member.first_sequence is None:
        return
    (text, place), own_number = member.first_sequence, as_number(member.sequence_number.text)
    # The first sequence of a group has its own number in each application.
    named = (each for each in earlier if (each.number.text, each.sequence_number.text) == (member.number.text, text))
    first = None if text == member.sequence_number.text else next(named, None)
    # DTD 2.01 has no submission id, and its words for the types are not those of 3.3.
    other = first.submission_type.text if first and first.first_sequence else None
    if not re.fullmatch("[0-9]{4}", text):
        fault = "is not four digits"
    elif own_number is not None and int(text) > own_number:
        fault = f"is later than the sequence's own number, {member.sequence_number.text}"
    elif other and other != member.submission_type.text:
        theirs, ours = map(codes.submission_in_words, (other, member.submission_type.text))
        fault = f"names a sequence of the type {theirs}, but this one's type is {ours}"
    else:
        return
    message = f"The submission-id {quoted(text)} {fault}. {MAY_REJECT}"
    fix = (
        "Give the number of the sequence that began this regulatory activity, or this sequence's own if it begins one."
    )
    yield RULE.warning("submission-id", place, message, fix, member.number.text)


def _by_uuid(
    own: EnvelopeApplication, stated: EnvelopeValue, earlier: list[EnvelopeApplication], submission: Submission
) -> Findings:
    same = [each for each in earlier if each.submission_id and each.submission_id.text.lower() == stated.text.lower()]
    continues = numbers_of_types(own)[1] in codes.CONTINUING
    if same and same[0].submission_type.text != own.submission_type.text:
        message = f"The submission type differs from that of the earlier units with the id {stated.text}. {_SOON}"
        yield RULE.warning("activity", stated.place, message, _FIX, "type").coded("561")
    if not continues and any(each.subtype.text == own.subtype.text for each in same):
        message = f"This unit begins a regulatory activity, but an earlier one has its id {stated.text}. {_SOON}"
        yield RULE.warning("activity", stated.place, message, _FIX, "begins").coded("562")
    if own.first_sequence:
        yield from _against_its_beginning(own, own.first_sequence, earlier)
        yield from _carried_over(own, own.first_sequence, earlier)
    elif continues and not same:
        yield from _never_begun(own, stated, earlier, submission)


def _is_same_number(first: EnvelopeValue, second: EnvelopeValue) -> bool:
    return first.text.lstrip("0") == second.text.lstrip("0")


def _against_its_beginning(
    own: EnvelopeApplication, stated: EnvelopeValue, earlier: list[EnvelopeApplication]
) -> Findings:
    """The extension of a submission's id is the number of the v3.2.2 sequence that began the activity."""
    (text, place), own_number = stated, as_number(own.sequence_number.text)
    ours = (each for each in earlier if each.number.text == own.number.text)
    first = next((each for each in ours if _is_same_number(each.sequence_number, stated)), None)
    # DTD 2.01 has no submission id, and its words for the types are not those of 3.3.
    began = first.first_sequence if first and not first.submission_id else None
    if first and began and numbers_of_types(first)[0] != numbers_of_types(own)[0]:
        theirs = codes.submission_in_words(first.submission_type.text)
        message = f"The submission type differs from that of sequence {text}, {theirs}, which it continues. {_SOON}"
        fix = "Keep the type of the activity, or give the number of the one that this unit continues."
        yield RULE.warning("activity", place, message, fix, "carried type").coded("561")
    if not re.fullmatch("[0-9]{4}", text):
        fault = "is not four digits, as the number of a v3.2.2 sequence is"
    elif own_number is not None and int(text) >= own_number:
        fault = f"is not earlier than the unit's own number, {own.sequence_number.text}"
    elif first and first.submission_id:
        fault = "is the number of a v4.0 unit, not of a v3.2.2 sequence"
    elif began and began.text and not _is_same_number(began, stated):
        fault = f"names a sequence that only continues the activity of sequence {began.text}"
    else:
        return
    message = f"The extension {quoted(text)} of the submission's id {fault}. {_SOON}"
    fix = "Give the number of the v3.2.2 sequence that began this regulatory activity, or none for a new activity."
    yield RULE.warning("activity", place, message, fix, "extension").coded("563")


def _carried_over(
    own: EnvelopeApplication, first_sequence: EnvelopeValue, earlier: list[EnvelopeApplication]
) -> Findings:
    """Only the first v4.0 unit of an activity that began in v3.2.2 names its v3.2.2 sequence."""
    for each in earlier:
        names_it = each.first_sequence is not None and _is_same_number(each.first_sequence, first_sequence)
        if names_it and each.submission_id and each.number.text == own.number.text:
            message = (
                f"Unit {each.sequence_number.text} has already carried the activity of sequence {first_sequence.text} "
                f"over to v4.0, and only the first unit should give that number. {_SOON}"
            )
            fix = f"Give the submission the id {each.submission_id.text}, without an extension."
            yield RULE.warning("activity", first_sequence.place, message, fix, "carried over").coded("563")
            return


def _never_begun(
    own: EnvelopeApplication, stated: EnvelopeValue, earlier: list[EnvelopeApplication], submission: Submission
) -> Findings:
    with_history = submission.with_history
    if len(with_history.earlier.envelopes) + 1 < (as_number(own.sequence_number.text) or 1):
        return  # it may have begun in a unit that is not here
    message = f"This unit continues a regulatory activity, but no earlier unit has its id {stated.text}."
    # The activity may have begun in v3.2.2, or in a unit that another application of the group holds.
    is_alone = len(submission.sequence.envelope.members) == 1
    all_in_v4 = all(each.submission_id and not each.first_sequence for each in earlier)
    if is_alone and all_in_v4 and not (with_history.earlier.unread or submission.partial_history):
        yield RULE.error("activity", stated.place, message, _FIX, "continues").coded("506")
    else:
        yield RULE.warning("activity", stated.place, f"{message} {MAY_REJECT}", _FIX, "continues").coded("563")
