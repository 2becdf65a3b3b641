"""1789: adds a leaf to the STF of the study that its path, or the leaf it replaces, points to."""

import re
from contextlib import suppress

from trc_hooks.ectd.model import CurrentStudy, Leaf
from trc_hooks.formats import markup
from trc_hooks.formats.xml import root_name
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import evident_tag
from trc_hooks.rules import stf as stf_rule
from trc_hooks.rules.shared.file_tags import how_to_tag, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.sources.base import USUAL_HEAD
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE, TS, is_trial_summary
from trc_hooks.support.paths import Place, basename, parent
from trc_hooks.support.text import quoted

_COPY = re.compile(r"(?<![a-z])(archived?|backups?|bak|copy|old|superseded)(?![a-z])")


def mend(context: RepairContext, finding: RuleFinding) -> str:
    own = [
        context.unreferenced[each.key]
        for each in context.leaves[finding.place, finding.subject]
        if each.key in context.unreferenced
    ]
    if len(own) != 1:
        raise Declined("Several leaves on this line name the file, so it is not known which is meant.")
    leaf, owner, file_tags = own[0]
    if owner is None:
        raise Declined("Neither its folder, nor an id in its path, nor a leaf that it replaces shows its study.")
    if not leaf.id or not leaf.present:
        raise Declined("The leaf has no ID or no file.")
    stf = context.stf_beside(leaf, owner)
    if is_study_data(leaf):
        _require_the_studys_own(context, leaf, context.studies.get((leaf.section, owner)))
    if not file_tags and is_study_data(leaf):
        file_tags = (evident_tag(leaf.relative_path, leaf.section[:1]),)
    context.draft.reference(stf, leaf.id, file_tags)
    if not file_tags:
        report = " It may be the study report, for which FDA requires a ts.xpt." * leaf.section.startswith("4")
        restate = f"{context.submission.fix_command} --update-checksums"
        message, fix = (
            f"{leaf.href} is in {basename(stf.file)} without a file-tag.{report}",
            f"The tag is yours to choose. {how_to_tag(leaf.relative_path, leaf.section[:1])} Then run `{restate}`.",
        )
        untagged = stf_rule.RULE.warning("untagged", Place(stf.file), message, fix, leaf.href)
        context.warnings.append(untagged._replace(sequence=finding.sequence, study=owner, section=leaf.section))
    tagged = f"tagged {' and '.join(file_tags)}" if file_tags else "without a file-tag"
    return f"1789: added {leaf.href} to {basename(stf.file)}, {tagged}."


def _require_the_studys_own(context: RepairContext, leaf: Leaf, study: CurrentStudy | None) -> None:
    """A tag would let it stand for the study's DM or define.xml, so its path is not evidence enough."""
    if _COPY.search(parent(leaf.relative_path).lower()):
        raise Declined("It lies in a folder for copies. Put the study's own file in its package, or remove the leaf.")
    if leaf.name == DEFINE:
        with suppress(Unreadable):
            if markup.local(root_name(context.source.head(leaf.path, USUAL_HEAD)[0]) or "") == "ODM":
                return
        raise Declined("It is not Define-XML.")
    name, study_id = context.identity(leaf.path)
    if not name:
        raise Declined("It cannot be read as an XPORT version 5 dataset. Export it again.")
    # 1734 holds the ids of a ts.xpt against the study's, and a study without datasets has no STUDYID to go by.
    is_comparable = (
        study is not None and not is_trial_summary(leaf.name) and bool(study.dataset_tags or study.named(TS))
    )
    if study and is_comparable and study_id not in ("", *context.known_ids(study)):
        raise Declined(f"Its STUDYID is {quoted(study_id)}, which the study's other files do not have.")
