"""envelope: the numbers and codes by which FDA files the sequence."""

from trc_hooks.rules.envelope import activity, declaration, formats, group, numbers, types
from trc_hooks.rules.shared.rule import Findings
from trc_hooks.rules.shared.submission import Submission


def check(submission: Submission) -> Findings:
    yield from formats.check(submission)
    if own := submission.sequence.envelope.own:
        yield from numbers.check(own, submission)
        if not submission.sequence.envelope.retired_dtd:  # it has other codes, and neither groups nor submission ids
            yield from types.check(submission)
            yield from group.check(own, submission)
            yield from activity.check(own, submission)


RULE = declaration.RULE._replace(check=check, notes=numbers.notes)
