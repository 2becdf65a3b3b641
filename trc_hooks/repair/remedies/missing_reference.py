"""Repairs 1789 by adding a leaf to the STF of the study that its path, or the leaf it replaces, points to."""

import re
from contextlib import suppress

from trc_hooks.ectd.model import CurrentStudy, Leaf, Stf
from trc_hooks.formats import markup
from trc_hooks.formats.xml import read_root_name
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import infer_tag_from_path
from trc_hooks.rules import stf as stf_rule
from trc_hooks.rules.shared.file_tags import describe_how_to_tag, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.sources.base import USUAL_HEAD_SIZE
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE, TS, is_trial_summary
from trc_hooks.support.paths import Place, basename, parent
from trc_hooks.support.text import quoted

_COPY_FOLDER = re.compile(r"(?<![a-z])(archived?|backups?|bak|copy|old|superseded)(?![a-z])")


def add_to_stf(context: RepairContext, finding: RuleFinding) -> str:
    """References the finding's leaf in its study's STF, and says what it did. Raises Declined without evidence."""
    leaves = context.leaves_by_place[finding.place, finding.subject]
    unreferenced = [context.unreferenced_leaves[leaf.key] for leaf in leaves if leaf.key in context.unreferenced_leaves]
    if len(unreferenced) != 1:
        raise Declined("Several leaves on this line name the file, so it is not known which is meant.")
    leaf, owner, file_tags = unreferenced[0]
    if owner is None:
        raise Declined("Neither its folder, nor an id in its path, nor a leaf that it replaces shows its study.")
    if not leaf.id or not leaf.has_file:
        raise Declined("The leaf has no ID or no file.")
    stf = context.find_stf_beside(leaf, owner)
    if is_study_data(leaf):
        _require_own_data(context, leaf, context.studies.get((leaf.section, owner)))
        file_tags = file_tags or (infer_tag_from_path(leaf.relative_path, leaf.section[:1]),)
    context.editor.add_reference(stf, leaf.id, file_tags)
    if not file_tags:
        warning = _untagged_warning(context, leaf, stf)
        context.warnings.append(warning._replace(sequence=finding.sequence, study=owner, section=leaf.section))
    tagged = f"tagged {' and '.join(file_tags)}" if file_tags else "without a file-tag"
    return f"1789: added {leaf.href} to {basename(stf.file)}, {tagged}."


def _untagged_warning(context: RepairContext, leaf: Leaf, stf: Stf) -> RuleFinding:
    """Returns the warning that a leaf was added to the STF without a file-tag, which the user must choose."""
    message = f"{leaf.href} is in {basename(stf.file)} without a file-tag."
    if leaf.section.startswith("4"):
        message += " It may be the study report, for which FDA requires a ts.xpt."
    command = f"{context.submission.fix_command} --update-checksums"
    fix = (
        f"The tag is yours to choose. {describe_how_to_tag(leaf.relative_path, leaf.section[:1])} Then run `{command}`."
    )
    return stf_rule.RULE.warning("untagged", Place(stf.file), message, fix, leaf.href)


def _require_own_data(context: RepairContext, leaf: Leaf, study: CurrentStudy | None) -> None:
    """Raises Declined if a dataset or define.xml seems to be a copy, unreadable, or another study's.

    A tag would let it stand for the study's DM or define.xml, so its path is not evidence enough.
    """
    if _COPY_FOLDER.search(parent(leaf.relative_path).lower()):
        raise Declined("It lies in a folder for copies. Put the study's own file in its package, or remove the leaf.")
    if leaf.file_name == DEFINE:
        with suppress(Unreadable):
            if (
                markup.local_name(read_root_name(context.source.read_head(leaf.path, USUAL_HEAD_SIZE)[0]) or "")
                == "ODM"
            ):
                return
        raise Declined("It is not Define-XML.")
    name, study_id = context.read_identity(leaf.path)
    if not name:
        raise Declined("It cannot be read as an XPORT version 5 dataset. Export it again.")
    # 1734 holds the ids of a ts.xpt against the study's, and a study without datasets has no STUDYID to go by.
    if study is None or is_trial_summary(leaf.file_name) or not (study.dataset_tags or study.key_files_named(TS)):
        return
    if study_id not in ("", *context.known_study_ids(study)):
        raise Declined(f"Its STUDYID is {quoted(study_id)}, which the study's other files do not have.")
