"""envelope: the numbers and codes by which FDA files the sequence."""

import re
from collections.abc import Iterator

from trc_hooks.ectd import codes
from trc_hooks.ectd.model import Member, Namesake, Stated
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, Ground, Rule
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import basename, in_words, number, parent
from trc_hooks.support.text import quoted


def check(submission: Submission) -> Findings:
    envelope = submission.sequence.envelope
    if envelope.own is None:
        return
    if envelope.retired_dtd:
        message = f"us-regional.xml uses DTD {envelope.retired_dtd.text}, which FDA has refused since 2022-03-01."
        fix = "Publish it with DTD 3.3. If FDA already has this sequence, set submitted-through in .trc.yaml."
        yield RULE.error("retired-dtd", envelope.retired_dtd.place, message, fix)
    for member in envelope.members:
        yield from _forms_of_numbers(member, submission)
        yield from () if envelope.retired_dtd else _types(member, submission)
    yield from _sequence_number(envelope.own, submission)
    yield from _application(envelope.own, submission)
    if submission.version.has_message:
        yield from _group(envelope.members)
        yield from _activity(envelope.own, submission)


def _forms_of_numbers(member: Member, submission: Submission) -> Findings:
    text, place = member.number
    if not re.fullmatch("[0-9]{6}", text):
        message = f"The application number {quoted(text)} is not six digits."
        fix = "Write only its digits, with leading zeros and no letters, such as 012345."
        yield RULE.error("application-number", place, message, fix, text).coded("510")
    (text, place), digits = member.sequence_number, submission.version.sequence_digits
    if digits and not re.fullmatch(f"[0-9]{{{digits}}}", text):
        message = f"The sequence number {quoted(text)} is not {digits} digits."
        yield RULE.error("sequence-number", place, message, "Write it with leading zeros, such as 0003.", text)


def _as_number(text: str) -> int | None:
    return None if "/" in text else number(text)


def _must_bear_its_number(submission: Submission) -> bool:
    """A draft's folder may have any name until it is sent."""
    return number(submission.sequence.folder) is not None or (submission.is_final and submission.arrival.is_to_be_sent)


def _sequence_number(own: Member, submission: Submission) -> Findings:
    (text, place), name, arrival = own.sequence_number, basename(submission.sequence.folder), submission.arrival
    value = _as_number(text)
    if value is None:
        return
    if text != name and _must_bear_its_number(submission):
        message = f"The sequence number is {text}, but the sequence's folder is {name}."
        fix = "Make the two the same, and use the application's next unused number."
        yield RULE.error("not-the-folders", place, message, fix).coded("503")
    yield from _number_used(own.sequence_number, submission)
    is_first = submission.version.has_message and not (arrival.earlier or submission.partial_history)
    if is_first and _must_bear_its_number(submission) and value != 1 and _numbers_of_types(own) in ((1, 2), (1, 3)):
        message = f"This looks like the application's first unit, whose number must be 1 and not {text}. {MAY_REJECT}"
        fix = "If FDA has earlier units, add them here or set partial-history in .trc.yaml. If not, number this one 1."
        yield RULE.warning("first-number", place, message, fix).coded("014")


def _number_used(stated: Stated, submission: Submission) -> Findings:
    (text, place), arrival = stated, submission.arrival
    earlier = (
        Namesake(folder)
        for folder, envelope in reversed(arrival.earlier)
        if text == (envelope.own and envelope.own.sequence_number.text) or _as_number(text) == number(folder)
    )
    other = arrival.namesake or next(earlier, None)
    if other is None:
        return
    name, fix = basename(other.path or ""), "Use the application's next unused number."
    if other.may_be_its_source and not arrival.archive:
        message = f"This copy has the sequence number of {name}, so only one of the two can be sent."
        yield RULE.warning("copy", place, message, f"If FDA already has {name}, use the next unused number.")
        return
    if other.may_be_its_source:
        message = f"{name}, which lies beside the archive, has its sequence number but another backbone."
        fix = f"If the archive is out of date, make it again. If FDA already has {name}, use the next unused number."
        yield RULE.warning("archive-differs", place, message, fix)
        return
    by = f"by the sequence in {name}" if other.path else "according to submitted-through in .trc.yaml"
    if arrival.archive and other.path:
        fix += f" If you meant to send {name}, make this copy of it again."
    yield RULE.error("number-used", place, f"The sequence number {text} was already used, {by}.", fix).coded("015")


def notes(submission: Submission) -> Iterator[str]:
    own, where = submission.sequence.envelope.own, in_words(submission.sequence.folder, submission.here)
    if own and not _must_bear_its_number(submission):
        yield f"The sequence in {where} must be sent in a folder named {quoted(own.sequence_number.text)}."


def _application(own: Member, submission: Submission) -> Findings:
    (text, place), kind = own.number, (own.type or "").upper()
    earlier = [envelope.own for _, envelope in submission.arrival.earlier if envelope.own]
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


def _numbers_of_types(member: Member) -> tuple[int | None, int | None]:
    return codes.code_number(member.submission_type.text, "submission"), codes.code_number(
        member.subtype.text, "subtype"
    )


def _types(member: Member, submission: Submission) -> Findings:
    kind, subtype, numbers = member.submission_type, member.subtype, _numbers_of_types(member)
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


def _group(members: tuple[Member, ...]) -> Findings:
    own, numbers = members[0], {members[0].number.text: members[0].sequence_number.text}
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
            fix = "Make them the same, or send them apart."
            yield RULE.error("group", stated.place, message, fix, what).coded(criterion)


def _activity(own: Member, submission: Submission) -> Findings:
    """A regulatory activity is known by the id of its submission."""
    arrival, stated = submission.arrival, own.submission_id
    if stated is None or not stated.text:
        return
    members = [member for _, envelope in arrival.earlier for member in envelope.members]
    same = [each for each in members if each.submission_id and each.submission_id.text.lower() == stated.text.lower()]
    continues = _numbers_of_types(own)[1] in codes.CONTINUING
    fix = "Use the id of the activity that this unit continues, or a new id for a new one."
    soon = "FDA may reject this, once it sets a date for the criterion."
    if same and same[0].submission_type.text != own.submission_type.text:
        message = f"The submission type differs from that of the earlier units with the id {stated.text}. {soon}"
        yield RULE.warning("activity", stated.place, message, fix, "type").coded("561")
    if not continues and any(each.subtype.text == own.subtype.text for each in same):
        message = f"This unit begins a regulatory activity, but an earlier one has its id {stated.text}. {soon}"
        yield RULE.warning("activity", stated.place, message, fix, "begins").coded("562")
    if continues and not same and len(arrival.earlier) + 1 >= (_as_number(own.sequence_number.text) or 1):
        message = f"This unit continues a regulatory activity, but no earlier unit has its id {stated.text}."
        # The activity may have begun in v3.2.2, or in a unit that another application of the group holds.
        is_alone = len(submission.sequence.envelope.members) == 1 and all(each.submission_id for each in members)
        if is_alone and not (arrival.unread_history or submission.partial_history):
            yield RULE.error("activity", stated.place, message, fix, "continues").coded("506")
        else:
            yield RULE.warning("activity", stated.place, f"{message} {MAY_REJECT}", fix, "continues").coded("563")


_SPECIFICATION = "FDA's Module 1 specification, known through quotations"
_RECALLED = "warning, since we recall the allowed combinations and do not hold FDA's list"
RULE = Rule(
    id="envelope",
    title="The sequence and application numbers are right",
    what="The sequence number is the folder's, and no other sequence has it. The application number is six digits. "
    "The types of submission fit together, and `us-regional.xml` does not use the retired DTD 2.01.",
    why="A sequence number that was already sent is reported to be FDA's commonest ground for rejection.",
    causes={
        "not-the-folders": "the sequence number is not the folder's name",
        "number-used": "another sequence of the application has the number",
        "sequence-number": "in v3.2.2, the sequence number is not four digits",
        "application-number": "the application number is not six digits",
        "retired-dtd": "`us-regional.xml` uses DTD 2.01",
        "group": "in v4.0, the members of a grouped submission differ in type or in sequence number",
        "activity": "in v4.0, the submission's id does not fit the regulatory activity of the unit",
        "copy": "(warning) a folder such as `0001 - Copy` has the number of the sequence that it is named after",
        "archive-differs": "(warning) an archive is not of the sequence that lies beside it under the same name",
        "other-application": "(warning) the application's number or type is not that of its other sequences or folder",
        "submission-type": "(warning) the submission type or sub-type is unknown to us, or they do not fit together",
        "first-number": "(warning) in v4.0, what looks like the first unit is not number 1",
    },
    fix="Correct the envelope in your publishing tool, and publish the sequence again.",
    open_points=(
        "Only the sequences that are here can show that a number was used.",
        "The allowed combinations of types are recalled, not verified, so they only warn.",
    ),
    grounds=(
        Ground("The sequence number was already used", "error", "FDA's training course", "015"),
        Ground("The sequence number is not the folder's, or not four digits", "error", _SPECIFICATION, "503"),
        Ground("The application number is not six digits", "error", _SPECIFICATION, "510"),
        Ground("`us-regional.xml` uses DTD 2.01", "error", "Two independent accounts"),
        Ground("The application's number or type is not that of its other sequences", "warning", "Our belief"),
        Ground("The submission type or sub-type does not fit", "warning", "Second-hand accounts", "502 508", _RECALLED),
        Ground(
            "The first unit is not number 1", v4="014", v4_treatment="warning, since earlier units may be elsewhere"
        ),
        Ground("The members of a group differ in type or sequence number", v4="504 507 509"),
        Ground("A unit continues a regulatory activity that was never begun", v4="506"),
        Ground(
            "A submission's id does not fit its regulatory activity",
            v4="561 562 563",
            v4_treatment="warning, since FDA has set no date",
        ),
    ),
    check=check,
    notes=notes,
    shown_for=("sequence",),
    needs_regional=True,
)
