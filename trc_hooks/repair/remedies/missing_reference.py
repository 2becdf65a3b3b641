"""1789: adds a leaf to the STF of the study that its path, or the leaf it replaces, points to."""

from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.repair.remedies.evidence import evident_tag
from trc_hooks.rules import stf as stf_rule
from trc_hooks.rules.shared.kinds import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import Place, basename


def mend(mender: Mender, finding: RuleFinding) -> str:
    leaf, owner, file_tags = mender.left_out[mender.leaves[finding.place, finding.subject].key]
    if owner is None:
        raise Declined("Neither its folder, nor an id in its path, nor a leaf that it replaces shows its study.")
    if not leaf.id or not leaf.present:
        raise Declined("The leaf has no ID or no file.")
    stf = mender.stf_beside(leaf, owner)
    if not file_tags and is_study_data(leaf):
        file_tags = (evident_tag(leaf.inner, leaf.section[:1]),)
    mender.draft.reference(stf, leaf.id, file_tags)
    if not file_tags:
        report = " It may be the study report, for which FDA requires a ts.xpt." * leaf.section.startswith("4")
        message, fix = (
            f"{leaf.href} is in {basename(stf.file)} without a file-tag.{report}",
            "The tag is yours to choose.",
        )
        untagged = stf_rule.RULE.warning("untagged", Place(stf.file), message, fix, leaf.href)
        mender.warnings.append(untagged._replace(sequence=finding.sequence, study=owner, section=leaf.section))
    tagged = f"tagged {' and '.join(file_tags)}" if file_tags else "without a file-tag"
    return f"1789: added {leaf.href} to {basename(stf.file)}, {tagged}."
