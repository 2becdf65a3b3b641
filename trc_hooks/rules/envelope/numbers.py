"""Checks the sequence number and the application number."""

import re
from collections.abc import Iterator

from trc_hooks.ectd.model import EnvelopeApplication, EnvelopeValue
from trc_hooks.ectd.vocabulary.codes import parse_sequence_number
from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.envelope.types import TypeNumbers, parse_type_numbers
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename, number_in_name, parent
from trc_hooks.support.text import quoted

# An original application whose sub-type is presubmission or application.
_TYPES_OF_A_FIRST_UNIT = (TypeNumbers(submission_type=1, subtype=2), TypeNumbers(submission_type=1, subtype=3))


def check_numbers(primary: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields findings about the form of each application's numbers, and the values of the primary application's."""
    for member in submission.sequence.envelope.applications:
        yield from _check_digits(member, submission)
    yield from _check_sequence_number(primary, submission)
    yield from _check_same_application(primary, submission)


def check_archive(submission: Submission) -> Findings:
    """Warns, in the final check, of an archive that is not in the format of its name, or holds the sequence deep."""
    mounted = submission.packaging.mounted
    if not (submission.is_final and mounted and mounted.suffixes):
        return
    place, name = Place(mounted.path), basename(mounted.path)
    unknown = "We do not know whether FDA accepts that."
    if not name.lower().endswith(mounted.suffixes):
        message = f"{name} is really a {mounted.suffixes[0]} file. {unknown}"
        yield RULE.warning("archive-format", place, message, f"Give its name the ending {mounted.suffixes[0]}.")
    if mounted.inner_folder.count("/") > 1:
        message = f"The sequence lies several folders deep in {name}, in {mounted.inner_folder}. {unknown}"
        yield RULE.warning("archive-depth", place, message, "Make the archive again from the sequence's folder alone.")


def _check_digits(member: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields an error if the application number is not six digits, or a v3.2.2 sequence number is not four."""
    text, place = member.number
    if not re.fullmatch("[0-9]{6}", text):
        message = f"The application number {quoted(text)} is not six digits."
        fix = "Write only its digits, with leading zeros and no letters, such as 012345."
        yield RULE.error("application-number", place, message, fix, text).with_fda_codes("510")
    text, place = member.sequence_number
    digits = submission.version.sequence_digits
    if digits and not re.fullmatch(f"[0-9]{{{digits}}}", text):
        message = f"The sequence number {quoted(text)} is not {digits} digits."
        fix = "Write it with leading zeros, such as 0003, and give the folder the same name."
        yield RULE.error("sequence-number", place, message, fix, text)


def _must_folder_match_number(submission: Submission) -> bool:
    """Returns whether the folder must be named by the sequence number. A draft may have any name until it is sent."""
    return number_in_name(submission.sequence.folder) is not None or (
        submission.is_final and submission.packaging.is_to_be_sent
    )


def _check_sequence_number(primary: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields findings if the number is not the folder's name, was already used, or is not 1 in a first v4.0 unit."""
    text, place = primary.sequence_number
    folder_name = basename(submission.sequence.folder)
    value = parse_sequence_number(text)
    if value is None:
        return
    if text != folder_name and _must_folder_match_number(submission):
        message = f"The sequence number is {text}, but the sequence's folder is {folder_name}."
        fix = "Make the two the same, and use the application's next unused number."
        if submission.packaging.archive and number_in_name(folder_name) is None:
            fix = f"Rename the folder to {text}, and make the archive again if there is one."
        yield RULE.error("not-the-folders", place, message, fix).with_fda_codes("503")
    yield from _check_number_is_unused(primary.sequence_number, submission)
    is_first = submission.version.has_message and not (submission.earlier.envelopes or submission.partial_history)
    begins_application = parse_type_numbers(primary) in _TYPES_OF_A_FIRST_UNIT
    if is_first and begins_application and value != 1 and _must_folder_match_number(submission):
        message = f"This looks like the application's first unit, whose number must be 1 and not {text}. {MAY_REJECT}"
        fix = (
            "If FDA has earlier units, add them here or set partial-history in .trc.yaml. If not, "
            "number this one 1, and rename its folder."
        )
        yield RULE.warning("first-number", place, message, fix).with_fda_codes("014")


def _check_number_is_unused(sequence_number: EnvelopeValue, submission: Submission) -> Findings:
    """Yields an error if another sequence has this number, or a warning if this one may be only a copy of it."""
    text, place = sequence_number
    duplicate = submission.duplicate_number
    if duplicate is None:
        return
    name = basename(duplicate.path or "")
    if duplicate.may_be_a_copy and not submission.packaging.archive:
        message = f"This copy has the sequence number of {name}, so only one of the two can be sent."
        yield RULE.warning("copy", place, message, f"If FDA already has {name}, use the next unused number.")
        return
    if duplicate.may_be_a_copy:
        message = f"{name}, which lies beside the archive, has its sequence number but another backbone."
        fix = f"If the archive is out of date, make it again. If FDA already has {name}, use the next unused number."
        yield RULE.warning("archive-differs", place, message, fix)
        return
    fix = "Use the application's next unused number, in the envelope and as the folder's name."
    used_by = f"by the sequence in {name}" if duplicate.path else "according to submitted-through in .trc.yaml"
    if submission.packaging.archive and duplicate.path:
        fix += f" If you meant to send {name}, make this copy of it again."
    message = f"The sequence number {text} was already used, {used_by}."
    yield RULE.error("number-used", place, message, fix).with_fda_codes("015")


def note_required_folder_name(submission: Submission) -> Iterator[str]:
    """Yields a note that says which name a draft's folder must have when the sequence is sent."""
    primary = submission.sequence.envelope.primary_application
    if primary and not _must_folder_match_number(submission):
        where = submission.display_folder
        yield f"The sequence in {where} must be sent in a folder named {quoted(primary.sequence_number.text)}."


def _check_same_application(primary: EnvelopeApplication, submission: Submission) -> Findings:
    """Yields warnings if the application's number or type is not that of its earlier sequences or its folder's name."""
    text, place = primary.number
    application_type = (primary.type or "").upper()
    earlier = [
        envelope.primary_application for _, envelope in submission.earlier.envelopes if envelope.primary_application
    ]
    earlier_numbers = [other.number.text for other in earlier]
    earlier_types = [other.type.upper() for other in earlier if other.type]
    fix = "Correct the envelope, or move the sequence to the folder of its own application."
    numbers_in_folder_name = re.findall("(?<![0-9])[0-9]{6}(?![0-9])", basename(parent(submission.sequence.folder)))
    comparisons = (
        ("number", text, earlier_numbers, "the earlier sequences have"),
        ("number", text, numbers_in_folder_name, "the application's folder has"),
        ("type", application_type, earlier_types, "the earlier sequences have"),
    )
    for field, value, expected, source in comparisons:
        if value and expected and value not in expected:
            message = f"The application's {field} is {quoted(value)}, but {source} {quoted(expected[-1])}. {MAY_REJECT}"
            yield RULE.warning("other-application", place, message, fix, f"{field} {source}")
