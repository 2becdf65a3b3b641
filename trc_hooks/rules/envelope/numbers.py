"""The numbers of the sequence and of its application."""

import re
from collections.abc import Iterator

from trc_hooks.ectd.model import DuplicateNumber, EnvelopeApplication, EnvelopeValue
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.envelope.types import numbers_of_types
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import basename, in_words, number, parent
from trc_hooks.support.text import quoted


def check(own: EnvelopeApplication, submission: Submission) -> Findings:
    for member in submission.sequence.envelope.members:
        yield from _forms_of_numbers(member, submission)
    yield from _sequence_number(own, submission)
    yield from _application(own, submission)


def _forms_of_numbers(member: EnvelopeApplication, submission: Submission) -> Findings:
    text, place = member.number
    if not re.fullmatch("[0-9]{6}", text):
        message = f"The application number {quoted(text)} is not six digits."
        fix = "Write only its digits, with leading zeros and no letters, such as 012345."
        yield RULE.error("application-number", place, message, fix, text).coded("510")
    (text, place), digits = member.sequence_number, submission.version.sequence_digits
    if digits and not re.fullmatch(f"[0-9]{{{digits}}}", text):
        message = f"The sequence number {quoted(text)} is not {digits} digits."
        yield RULE.error("sequence-number", place, message, "Write it with leading zeros, such as 0003.", text)


def as_number(text: str) -> int | None:
    return None if "/" in text else number(text)


def _must_bear_its_number(submission: Submission) -> bool:
    """A draft's folder may have any name until it is sent."""
    return number(submission.sequence.folder) is not None or (
        submission.is_final and submission.packaging.is_to_be_sent
    )


def _sequence_number(own: EnvelopeApplication, submission: Submission) -> Findings:
    (text, place), name, with_history = (
        own.sequence_number,
        basename(submission.sequence.folder),
        submission.with_history,
    )
    value = as_number(text)
    if value is None:
        return
    if text != name and _must_bear_its_number(submission):
        message = f"The sequence number is {text}, but the sequence's folder is {name}."
        fix = "Make the two the same, and use the application's next unused number."
        yield RULE.error("not-the-folders", place, message, fix).coded("503")
    yield from _number_used(own.sequence_number, submission)
    is_first = submission.version.has_message and not (with_history.earlier.envelopes or submission.partial_history)
    if is_first and _must_bear_its_number(submission) and value != 1 and numbers_of_types(own) in ((1, 2), (1, 3)):
        message = f"This looks like the application's first unit, whose number must be 1 and not {text}. {MAY_REJECT}"
        fix = "If FDA has earlier units, add them here or set partial-history in .trc.yaml. If not, number this one 1."
        yield RULE.warning("first-number", place, message, fix).coded("014")


def _number_used(stated: EnvelopeValue, submission: Submission) -> Findings:
    (text, place), with_history = stated, submission.with_history
    value = as_number(text)
    earlier = (
        DuplicateNumber(folder)
        for folder, envelope in reversed(with_history.earlier.envelopes)
        if text == (envelope.own and envelope.own.sequence_number.text) or value == number(folder)
    )
    other = submission.duplicate_number or next(earlier, None)
    if other is None:
        return
    name, fix = basename(other.path or ""), "Use the application's next unused number."
    if other.may_be_a_copy and not with_history.packaging.archive:
        message = f"This copy has the sequence number of {name}, so only one of the two can be sent."
        yield RULE.warning("copy", place, message, f"If FDA already has {name}, use the next unused number.")
        return
    if other.may_be_a_copy:
        message = f"{name}, which lies beside the archive, has its sequence number but another backbone."
        fix = f"If the archive is out of date, make it again. If FDA already has {name}, use the next unused number."
        yield RULE.warning("archive-differs", place, message, fix)
        return
    by = f"by the sequence in {name}" if other.path else "according to submitted-through in .trc.yaml"
    if with_history.packaging.archive and other.path:
        fix += f" If you meant to send {name}, make this copy of it again."
    yield RULE.error("number-used", place, f"The sequence number {text} was already used, {by}.", fix).coded("015")


def notes(submission: Submission) -> Iterator[str]:
    own, where = submission.sequence.envelope.own, in_words(submission.sequence.folder, submission.here)
    if own and not _must_bear_its_number(submission):
        yield f"The sequence in {where} must be sent in a folder named {quoted(own.sequence_number.text)}."


def _application(own: EnvelopeApplication, submission: Submission) -> Findings:
    (text, place), kind = own.number, (own.type or "").upper()
    earlier = [each for _, envelope in submission.earlier.envelopes if (each := envelope.own)]
    fix = "Correct the envelope, or move the sequence to the folder of its own application."
    in_name = re.findall("(?<![0-9])[0-9]{6}(?![0-9])", basename(parent(submission.sequence.folder)))
    differences = (
        ("number", text, [each.number.text for each in earlier], "the earlier sequences have"),
        ("number", text, in_name, "the application's folder has"),
        ("type", kind, [each.type.upper() for each in earlier if each.type], "the earlier sequences have"),
    )
    for what, value, others, whose in differences:
        if value and others and value not in others:
            message = f"The application's {what} is {quoted(value)}, but {whose} {quoted(others[-1])}. {MAY_REJECT}"
            yield RULE.warning("other-application", place, message, fix, f"{what} {whose}")
