"""The `envelope` rule checks the numbers and codes by which FDA files the sequence."""

from trc_hooks.rules.envelope import declaration
from trc_hooks.rules.envelope.activity import check_submission_id
from trc_hooks.rules.envelope.numbers import check_archive, check_numbers, note_required_folder_name
from trc_hooks.rules.envelope.types import check_group, check_types
from trc_hooks.rules.envelope.versions import check_versions
from trc_hooks.rules.shared.rule import Findings
from trc_hooks.rules.shared.submission import Submission


def check(submission: Submission) -> Findings:
    """Yields the findings about the envelope's versions, numbers, types, group and submission id."""
    envelope = submission.sequence.envelope
    yield from check_versions(submission)
    yield from check_archive(submission)
    if primary := envelope.primary_application:
        yield from check_numbers(primary, submission)
        if not envelope.retired_dtd_version:  # DTD 2.01 has other codes, and neither groups nor submission ids
            yield from check_types(submission)
            yield from check_group(primary, submission)
            yield from check_submission_id(primary, submission)


RULE = declaration.RULE._replace(check=check, notes=note_required_folder_name)
