"""What the applications of a grouped submission must share."""

from trc_hooks.ectd.model import EnvelopeApplication
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import quoted

_FIX = "Make them the same, or send them apart."


def check(own: EnvelopeApplication, submission: Submission) -> Findings:
    members = submission.sequence.envelope.members
    if submission.version.has_message:
        yield from _in_a_message(own, members)
    else:
        yield from _by_analogy(own, members)
        yield from _holder_of_the_files(members)


def _in_a_message(own: EnvelopeApplication, members: tuple[EnvelopeApplication, ...]) -> Findings:
    numbers = {own.number.text: own.sequence_number.text}
    for member in members[1:]:
        sequence = member.sequence_number
        has_two_numbers = numbers.setdefault(member.number.text, sequence.text) != sequence.text
        faults = (
            ("507", member.submission_type.text != own.submission_type.text, "submission type", member.submission_type),
            ("509", member.type != own.type, "application type", member.number),
            ("504", has_two_numbers, "sequence number for each application", sequence),
        )
        for criterion, _, what, stated in (fault for fault in faults if fault[1]):
            message = f"A grouped submission must have one {what}, but that of {member.number.text} differs."
            yield RULE.error("group", stated.place, message, _FIX, what).coded(criterion)


def _by_analogy(own: EnvelopeApplication, members: tuple[EnvelopeApplication, ...]) -> Findings:
    """FDA's text on this is for v4.0, so in v3.2.2 it only warns."""
    for member in members[1:]:
        for what, theirs, ours in (
            ("application type", member.type_code, own.type_code),
            ("submission type", member.submission_type, own.submission_type),
        ):
            if theirs and ours and theirs.text != ours.text:
                message = (
                    f"In this group, the {what} of {member.number.text} is {quoted(theirs.text)}, "
                    f"but that of {own.number.text} is {quoted(ours.text)}. {MAY_REJECT}"
                )
                yield RULE.warning("group", theirs.place, message, _FIX, f"{what} {member.number.text}")


def _holder_of_the_files(members: tuple[EnvelopeApplication, ...]) -> Findings:
    marks = [member.has_files for member in members if member.has_files]
    holders = [mark for mark in marks if mark.text.lower() == "true"]
    if marks and len(holders) != 1:
        who = f"{len(holders)} applications are" if holders else "No application is"
        message = f"{who} marked as containing the files, where there should be exactly one. {MAY_REJECT}"
        fix = 'Set application-containing-files to "true" on the application that holds them, and "false" on any other.'
        yield RULE.warning("group", (holders[1:] or marks)[0].place, message, fix, "files")
