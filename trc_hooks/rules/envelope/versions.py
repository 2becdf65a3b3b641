"""Checks that FDA still takes this version of the eCTD, and of its DTD, for the application."""

from trc_hooks.rules.envelope.declaration import RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import quoted

_CURRENT_DTD = "3.3"


def check_versions(submission: Submission) -> Findings:
    """Yields findings for a DTD other than the current one, and for a v3.2.2 sequence that follows a v4.0 unit."""
    envelope = submission.sequence.envelope
    if envelope.retired_dtd_version:
        message = (
            f"us-regional.xml uses DTD {envelope.retired_dtd_version.text}, which FDA has refused since 2022-03-01."
        )
        fix = "Publish it with DTD 3.3. If FDA already has this sequence, set submitted-through in .trc.yaml."
        yield RULE.error("retired-dtd", envelope.retired_dtd_version.place, message, fix)
    elif envelope.dtd_version and envelope.dtd_version.text != _CURRENT_DTD:
        message = (
            f"The dtd-version of us-regional.xml is {quoted(envelope.dtd_version.text)}, not {_CURRENT_DTD}. "
            f"{MAY_REJECT}"
        )
        fix = f"Publish it with DTD {_CURRENT_DTD}, unless FDA has announced a later one."
        yield RULE.warning("dtd-version", envelope.dtd_version.place, message, fix)
    if not submission.version.has_message:
        yield from _check_v3_after_v4(submission)


def _check_v3_after_v4(submission: Submission) -> Findings:
    """Yields an error if this v3.2.2 sequence follows a v4.0 unit, or a warning if the application is in doubt."""
    v4_units = submission.earlier.v4_units
    if not v4_units:
        return
    primary = submission.sequence.envelope.primary_application
    numbers_by_folder = {
        folder: {member.number.text for member in envelope.applications}
        for folder, envelope in submission.earlier.envelopes
    }
    # Only a unit that names this application proves that it was converted.
    proof = next((unit for unit in v4_units if primary and primary.number.text in numbers_by_folder[unit]), None)
    place = primary.sequence_number.place if primary else Place(submission.sequence.backbone, 1)
    message = f"This sequence is in eCTD v3.2.2, but follows the v4.0 unit in {basename(proof or v4_units[0])}."
    fix = "Publish it as a v4.0 unit. If FDA never received that unit, move it out of the application's folder."
    if proof:
        message += " Once FDA has a v4.0 unit of an application, it rejects every v3.2.2 sequence."
        yield RULE.error("after-v4", place, message, fix)
    else:
        message += " FDA may reject this: it does if that unit is of the same application, which the files do not show."
        yield RULE.warning("after-v4", place, message, fix)
