"""Repairs 1306 by giving a leaf, an STF entry and a tag to a sound data file that was forgotten in its package."""

import re

from trc_hooks.ectd.lifecycle.owners import dataset_folder_name
from trc_hooks.ectd.model import CurrentStudy, Stf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.define import Define
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import infer_tag_from_path, require_allowed_name, require_fitting_content
from trc_hooks.rules import define as define_rule
from trc_hooks.rules.fda_1306 import fix_for_junk_file
from trc_hooks.rules.shared.file_tags import acceptable_tags
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.file_names import (
    DEFINE,
    is_dataset_or_define,
    is_trial_summary,
)
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import quoted

_FDA_PACKAGE_FOLDER = re.compile(
    r"m[45]/datasets/[^/]+/(?:(?:tabulations/)?(?:sdtm|send)|(?:analysis/)?adam(?:/datasets)?"
    r"|tabulations/legacy|analysis/legacy(?:/datasets)?)",
    re.IGNORECASE,
)
_ANALYSIS_TAGS = (tags.ADAM, tags.ANALYSIS_DEFINE)
_TABULATION_TAGS = (tags.SDTM, tags.SEND, tags.TABULATION_DEFINE)


def add_leaf_for_file(context: RepairContext, finding: RuleFinding) -> str:
    """Gives the finding's file a leaf and an STF entry, and says what it did. Raises Declined without evidence."""
    if fix_for_junk_file(finding.subject):
        raise Declined(finding.fix)
    return _add_leaf_and_reference(context, finding.subject, advice=finding.fix)


def add_leaves_for_folder(context: RepairContext, finding: RuleFinding) -> str:
    """Gives a leaf to each file in the finding's folder that qualifies, and says so. Raises Declined if none does."""
    descriptions, refusals = [], []
    for relative_path in context.sequence.files_without_leaf:
        if not within(relative_path, finding.subject):
            continue
        try:
            descriptions.append(_add_leaf_and_reference(context, relative_path, advice=""))
        except Declined as why:
            refusals.append(f"{basename(relative_path)}: {str(why).strip()}")
    if not descriptions:
        raise Declined(f"{finding.fix} This is why none was given to {refusals[0]}")
    return " ".join(descriptions)


def _add_leaf_and_reference(context: RepairContext, relative_path: str, advice: str) -> str:
    """Adds a leaf and a tagged STF entry for a dataset or define.xml, and returns a sentence that says so.

    Raises Declined unless the file is evidently one study's own. `advice` is added for a file that is not study data.
    """
    name = basename(relative_path).lower()
    if not is_dataset_or_define(name) or dataset_folder_name(relative_path) is None:
        raise Declined(f"Only a dataset or {DEFINE} in a study's data folder is given a leaf. {advice}")
    module = relative_path[1]  # the path begins with m4 or m5
    owners = [context.studies[key] for key in context.owners.guess_studies_from_path(relative_path, module)]
    if len(owners) != 1:
        raise Declined("No one study with an STF in this sequence has its data in that folder.")
    study = owners[0]
    tag = infer_tag_from_path(relative_path, module)
    _require_in_its_package(study, relative_path, tag)
    checksum = context.checksums_of_files_without_leaf.get(relative_path)
    if checksum is None:
        raise Declined("It is empty, a link or unreadable.")
    if context.unmatched_by_checksum[checksum].leaves or _may_have_leaf_of_that_name(study, name, tag):
        raise Declined("The study may already have this file, so whether it is new or a replacement is yours to say.")
    if any(file.leaf.file_name == name for file in study.withdrawn) or _may_be_withdrawn_here(context, study):
        raise Declined("The study's lifecycle may have withdrawn this file. If so, take it out of the sequence.")
    path = f"{context.sequence.folder}/{relative_path}"
    require_fitting_content(context, path, study, [tag])
    evidence = _require_sign_of_belonging(context, study, path, tag)
    submitted_paths = (file.leaf.relative_path for file in study.submitted)
    path_in_use = next((path for path in submitted_paths if parent(path) == parent(relative_path)), "")
    require_allowed_name(relative_path, path_in_use, advice="Rename it, and run this again.")
    stf = _choose_stf(context, study, relative_path)
    stf_leaf = context.leaves_by_key[stf.key]
    leaf_id = context.editor.add_leaf(relative_path, checksum, title=basename(relative_path), beside=stf_leaf)
    context.editor.add_reference(stf, leaf_id, [tag])
    return f"1306: gave {relative_path} a leaf, and added it to {basename(stf.file)}, tagged {tag}. {evidence}"


def _require_in_its_package(study: CurrentStudy, relative_path: str, tag: str) -> None:
    """Raises Declined unless the file lies with the study's other files of the standard that `tag` belongs to.

    If the study has no such files, it must lie in FDA's folder for a package.
    """
    if tag in _ANALYSIS_TAGS:
        package_tags = set(_ANALYSIS_TAGS)
    elif tag in _TABULATION_TAGS:
        package_tags = set(_TABULATION_TAGS)
    else:
        package_tags = {tag}
    files = (file for file in study.submitted if file.leaf.has_file and not package_tags.isdisjoint(file.tags))
    folders = {parent(file.leaf.relative_path) for file in files if is_dataset_or_define(file.leaf.file_name)}
    if parent(relative_path) not in folders and (folders or not _FDA_PACKAGE_FOLDER.fullmatch(parent(relative_path))):
        raise Declined("It does not lie directly in the folder of the study's package, so it may be a backup.")


def _may_have_leaf_of_that_name(study: CurrentStudy, name: str, tag: str) -> bool:
    """Returns whether the study has a leaf for a file of this name, or may have one in history that is missing."""
    if study.missing_history or any(file.leaf.file_name == name for file in study.lapsed):
        return True
    if name == DEFINE:
        return any(tag in acceptable_tags(file.leaf) for file in study.key_files_named(DEFINE))
    return name in study.dataset_names


def _may_be_withdrawn_here(context: RepairContext, study: CurrentStudy) -> bool:
    """Returns whether this sequence may delete a file of the study that cannot be identified.

    A delete leaf whose target is not available may be for any file.
    """
    deletions = (
        leaf for leaf in context.sequence.leaves if leaf.operation == "delete" and leaf.section == study.section
    )
    with_history = context.submission.with_history
    return bool(with_history.earlier.unreadable) or any(
        leaf.key in with_history.lifecycle.leaves_without_target for leaf in deletions
    )


def _require_sign_of_belonging(context: RepairContext, study: CurrentStudy, path: str, tag: str) -> str:
    """Returns a sentence on what shows that a file without a leaf is meant for FDA. Raises Declined if nothing does.

    No one has chosen to send such a file, so it is not enough that its content does not object.
    """
    package = context.package_of(path)
    if path == package.define_path:
        define = package.define
        if not (isinstance(define, Define) and define.standard and define.datasets):
            raise Declined("It does not say which standard and which datasets it describes.")
        if difference := next(define_rule.find_differences(define, package, study), None):
            raise Declined(f"It {difference.description}, so it may not be this package's.")
        return f"It describes the {define.standard} datasets that lie beside it."
    listed_names = package.listed_names or _names_in_current_define(context, study, tag)
    if listed_names and basename(path).lower() not in listed_names:
        raise Declined(f"The study's {DEFINE} does not list it, so it may not be meant for FDA.")
    study_id = context.datasets_read[path].study_id
    if not study_id:
        raise Declined("It has no row with a STUDYID, so nothing shows that it is the study's data.")
    if tag == tags.ADAM and is_trial_summary(path):
        raise Declined("A trial summary among the ADaM datasets may be only a copy.")
    return f"It lies in the study's package, and has the STUDYID {quoted(study_id)}."


def _names_in_current_define(context: RepairContext, study: CurrentStudy, tag: str) -> set[str]:
    """Returns the datasets that the study's current define.xml for this tag's standard lists, in whichever sequence."""
    if tag not in tags.STANDARD_DATASETS:
        return set()
    define_tag = tags.ANALYSIS_DEFINE if tag == tags.ADAM else tags.TABULATION_DEFINE
    leaves = (file.leaf for file in study.key_files_named(DEFINE) if define_tag in file.tags and file.leaf.has_file)
    return {name for leaf in leaves for name in context.package_of(leaf.path).listed_names}


def _choose_stf(context: RepairContext, study: CurrentStudy, relative_path: str) -> Stf:
    """Returns the study's STF that should reference the file. Raises Declined unless exactly one fits."""
    stfs = [stf for (section, _, study_id), stf in context.stfs.items() if (section, study_id) == study.key]
    if len(stfs) > 1:  # one for each indication
        keys = {file.stf.key for file in study.submitted if parent(file.leaf.relative_path) == parent(relative_path)}
        stfs = [stf for stf in stfs if stf.key in keys]
    if len(stfs) != 1:
        raise Declined("The study has no one STF for that folder.")
    return context.require_editable(stfs[0])
