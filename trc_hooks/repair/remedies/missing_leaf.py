"""1306: gives a leaf, an STF entry and a tag to a sound dataset or define.xml that was forgotten in its package."""

import re
from contextlib import suppress

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, TS_LIMIT, read_trial_summary
from trc_hooks.ectd.lifecycle.owners import dataset_folder
from trc_hooks.ectd.model import CurrentStudy, Package, Stf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.define import Define
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import evident_tag, require_allowed_name
from trc_hooks.rules import dataset as dataset_rule
from trc_hooks.rules import define as define_rule
from trc_hooks.rules.fda_1306 import litter_fix
from trc_hooks.rules.shared.file_tags import fitting_tags
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import (
    DEFINE,
    DM,
    TS,
    is_adam_name,
    is_dataset_or_define,
    is_trial_summary,
    key_file_name,
)
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import folded, quoted

_PACKAGE = re.compile(
    r"m[45]/datasets/[^/]+/(?:(?:tabulations/)?(?:sdtm|send)|(?:analysis/)?adam(?:/datasets)?"
    r"|tabulations/legacy|analysis/legacy(?:/datasets)?)",
    re.IGNORECASE,
)
_ANALYSIS = (tags.ADAM, tags.ANALYSIS_DEFINE)


def mend(context: RepairContext, finding: RuleFinding) -> str:
    if litter_fix(finding.subject):
        raise Declined(finding.fix)
    return _give_a_leaf(context, finding.subject, finding.fix)


def mend_folder(context: RepairContext, finding: RuleFinding) -> str:
    done, refusals = [], []
    for relative_path in (each for each in context.sequence.files_without_leaf if within(each, finding.subject)):
        try:
            done.append(_give_a_leaf(context, relative_path, ""))
        except Declined as why:
            refusals.append(f"{basename(relative_path)}: {str(why).strip()}")
    if not done:
        raise Declined(f"{finding.fix} This is why none was given to {refusals[0]}")
    return " ".join(done)


def _give_a_leaf(context: RepairContext, relative_path: str, otherwise: str) -> str:
    name = basename(relative_path).lower()
    if not is_dataset_or_define(name) or dataset_folder(relative_path) is None:
        raise Declined(f"Only a dataset or {DEFINE} in a study's data folder is given a leaf. {otherwise}")
    owners = [context.studies[key] for key in context.owners.of(relative_path, relative_path[1])]
    if len(owners) != 1:
        raise Declined("No one study with an STF in this sequence has its data in that folder.")
    study, tag = owners[0], evident_tag(relative_path, relative_path[1])
    _require_in_its_package(study, relative_path, tag)
    if relative_path not in context.files_without_leaf:
        raise Declined("It is empty, a link or unreadable.")
    if context.same_content[context.files_without_leaf[relative_path]][0] or _has_a_leaf_of_that_name(study, name, tag):
        raise Declined("The study may already have this file, so whether it is new or a replacement is yours to say.")
    if any(file.leaf.name == name for file in study.withdrawn) or _may_be_withdrawn_here(context, study):
        raise Declined("The study's lifecycle may have withdrawn this file. If so, take it out of the sequence.")
    package = context.package(parent(relative_path))
    if name == DEFINE:
        _require_own_define(context, study, package, tag)
    else:
        _require_own_dataset(context, study, package, f"{context.sequence.folder}/{relative_path}", tag)
    in_use = next(
        (
            file.leaf.relative_path
            for file in study.submitted
            if parent(file.leaf.relative_path) == parent(relative_path)
        ),
        "",
    )
    require_allowed_name(relative_path, in_use, "Rename it, and run this again.")
    stf = _stf(context, study, relative_path)
    leaf_id = context.draft.add_leaf(
        relative_path, context.files_without_leaf[relative_path], basename(relative_path), context.by_key[stf.key]
    )
    context.draft.reference(stf, leaf_id, [tag])
    return f"1306: gave {relative_path} a leaf, and added it to {basename(stf.file)}, tagged {tag}."


def _require_in_its_package(study: CurrentStudy, relative_path: str, tag: str) -> None:
    """That is where the study's files of its standard lie or, if there are none, FDA's folder for that standard."""
    standard = {tag, *(_ANALYSIS if tag in _ANALYSIS else ())}
    if tag in (tags.SDTM, tags.SEND, tags.TABULATION_DEFINE):
        standard = {tags.SDTM, tags.SEND, tags.TABULATION_DEFINE}
    files = (file for file in study.submitted if file.leaf.present and not standard.isdisjoint(file.tags))
    folders = {parent(file.leaf.relative_path) for file in files if is_dataset_or_define(file.leaf.name)}
    if parent(relative_path) not in folders and (folders or not _PACKAGE.fullmatch(parent(relative_path))):
        raise Declined("It does not lie directly in the folder of the study's package, so it may be a backup.")


def _has_a_leaf_of_that_name(study: CurrentStudy, name: str, tag: str) -> bool:
    if study.missing_history or any(file.leaf.name == name for file in study.lapsed):
        return True
    if name == DEFINE:
        return any(tag in fitting_tags(file.leaf) for file in study.named(DEFINE))
    return name in study.dataset_names


def _may_be_withdrawn_here(context: RepairContext, study: CurrentStudy) -> bool:
    """A delete leaf whose target is not at hand may be of any file."""
    deletions = (
        leaf for leaf in context.sequence.leaves if leaf.operation == "delete" and leaf.section == study.section
    )
    with_history = context.submission.with_history
    return bool(with_history.earlier.unread) or any(
        leaf.key in with_history.lifecycle.without_target for leaf in deletions
    )


def _require_own_define(context: RepairContext, study: CurrentStudy, package: Package, tag: str) -> None:
    define = package.define
    if not isinstance(define, Define):
        raise Declined(f"It {define.cause if define else 'cannot be read'}.")
    due = "ADaM" if tag in _ANALYSIS else "SEND" if study.module == "4" else "SDTM"
    if define.standard != due or not define.datasets:
        raise Declined(f"It does not say that it describes {due} datasets, as its folder calls for.")
    ids = {folded(each) for each in context.known_ids(study)}
    if define.study_names and not any(own in folded(name) for name in define.study_names for own in ids if own):
        raise Declined(f"It is for the study {quoted(define.study_names[0])}.")
    if difference := next(define_rule.differences(define, package, study), None):
        raise Declined(f"It {difference[2]}, so it may not be this package's.")


def _require_own_dataset(context: RepairContext, study: CurrentStudy, package: Package, path: str, tag: str) -> None:
    name = basename(path).lower()
    file = next((each for each in package.datasets if each.path == path), None)
    if file is None:
        raise Declined("Another file in its folder has the same name in other letter case.")
    if fault := next(dataset_rule.faults(file, package, set()), None):
        raise Declined(f"It {fault[1]}, so it may be a copy that was left behind, or damaged.")
    if tag in tags.STANDARD_DATASETS and (is_adam_name(name) if tag != tags.ADAM else key_file_name(name) in (TS, DM)):
        raise Declined("Its name is not one of the standard that its folder holds.")
    if package.listed_names and name not in package.listed_names:
        raise Declined(f"The {DEFINE} beside it does not list it, so it may not be meant for FDA.")
    if not file.study_id:
        raise Declined("It has no row with a STUDYID, so nothing shows that it is the study's data.")
    if file.study_id not in context.known_ids(study) and not (
        is_trial_summary(name) and _is_the_studys_ts(context, study, path)
    ):
        raise Declined(f"Its STUDYID is {quoted(file.study_id)}, which the study's other files do not have.")


def _is_the_studys_ts(context: RepairContext, study: CurrentStudy, path: str) -> bool:
    """A lab's ts.xpt has the sponsor's id in a SPREFID row."""
    with suppress(Unreadable):
        rows = read_trial_summary(context.source.read(path, TS_LIMIT)).rows
        return any(row.parameter == REFERENCE_ID and row.value == study.id for row in rows)
    return False


def _stf(context: RepairContext, study: CurrentStudy, relative_path: str) -> Stf:
    stfs = [
        stf for (section, _, study_id), stf in context.stfs.items() if (section, study_id) == (study.section, study.id)
    ]
    if len(stfs) > 1:  # one for each indication
        keys = {file.stf.key for file in study.submitted if parent(file.leaf.relative_path) == parent(relative_path)}
        stfs = [stf for stf in stfs if stf.key in keys]
    if len(stfs) != 1:
        raise Declined("The study has no one STF for that folder.")
    return context.editable(stfs[0])
