"""Whether FDA still takes this version of the eCTD, and of its DTD, for the application."""

from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import quoted

_CURRENT_DTD = "3.3"


def check(submission: Submission) -> Findings:
    envelope = submission.sequence.envelope
    if envelope.retired_dtd:
        message = f"us-regional.xml uses DTD {envelope.retired_dtd.text}, which FDA has refused since 2022-03-01."
        fix = "Publish it with DTD 3.3. If FDA already has this sequence, set submitted-through in .trc.yaml."
        yield RULE.error("retired-dtd", envelope.retired_dtd.place, message, fix)
    elif envelope.dtd and envelope.dtd.text != _CURRENT_DTD:
        message = f"The dtd-version of us-regional.xml is {quoted(envelope.dtd.text)}, not {_CURRENT_DTD}. {MAY_REJECT}"
        fix = f"Publish it with DTD {_CURRENT_DTD}, unless FDA has announced a later one."
        yield RULE.warning("dtd-version", envelope.dtd.place, message, fix)
    if not submission.version.has_message:
        yield from _after_conversion(submission)


def _after_conversion(submission: Submission) -> Findings:
    units, own = submission.earlier.units, submission.sequence.envelope.own
    if not units:
        return
    numbers = {
        folder: {each.number.text for each in envelope.members} for folder, envelope in submission.earlier.envelopes
    }
    # Only a unit that names this application proves that it was converted.
    proof = next((unit for unit in units if own and own.number.text in numbers[unit]), None)
    place = own.sequence_number.place if own else Place(submission.sequence.backbone, 1)
    message = f"This sequence is in eCTD v3.2.2, but follows the v4.0 unit in {basename(proof or units[0])}."
    fix = "Publish it as a v4.0 unit. If FDA never received that unit, move it out of the application's folder."
    if proof:
        message += " Once FDA has a v4.0 unit of an application, it rejects every v3.2.2 sequence."
        yield RULE.error("after-v4", place, message, fix)
    else:
        message += " FDA may reject this: it does if that unit is of the same application, which the files do not show."
        yield RULE.warning("after-v4", place, message, fix)
