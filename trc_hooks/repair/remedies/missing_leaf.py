"""1306: gives a leaf, an STF entry and a tag to a dataset or define.xml that lies in a study's data folder."""

from contextlib import suppress
from posixpath import splitext

from trc_hooks.ectd.lifecycle.owners import dataset_folder
from trc_hooks.ectd.model import DEFINE, CurrentStudy, Tagging
from trc_hooks.ectd.trial_summary import REFERENCE_ID, TS_LIMIT, read_trial_summary
from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.repair.remedies.evidence import evident_tag
from trc_hooks.rules.fda_1306 import litter_fix
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.kinds import fitting_tags
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import basename, parent, within
from trc_hooks.support.text import quoted


def mend(mender: Mender, finding: RuleFinding) -> str:
    if litter_fix(finding.subject):
        raise Declined(finding.fix)
    return _give_a_leaf(mender, finding.subject, finding.fix)


def mend_folder(mender: Mender, finding: RuleFinding) -> str:
    done, refusals = [], []
    for inner in (each for each in mender.sequence.strays if within(each, finding.subject)):
        try:
            done.append(_give_a_leaf(mender, inner, ""))
        except Declined as why:
            refusals.append(f"{basename(inner)}: {str(why).strip()}")
    if not done:
        raise Declined(f"{finding.fix} This is why none was given to {refusals[0]}")
    return " ".join(done)


def _give_a_leaf(mender: Mender, inner: str, otherwise: str) -> str:
    name = basename(inner).lower()
    if not (name.endswith(".xpt") or name == DEFINE) or dataset_folder(inner) is None:
        raise Declined(f"Only a dataset or {DEFINE} in a study's data folder is given a leaf. {otherwise}")
    owners = [mender.studies[key] for key in mender.owners.of(inner, inner[1])]
    if len(owners) != 1:
        raise Declined("No one study with an STF in this sequence has its data in that folder.")
    study, tag = owners[0], evident_tag(inner, inner[1])
    if inner not in mender.strays:
        raise Declined("It is empty, a link or unreadable.")
    if mender.same_content[mender.strays[inner]][0] or _has_a_leaf_of_that_name(mender, study, name, tag):
        raise Declined("The study may already have this file, so whether it is new or a replacement is yours to say.")
    if name != DEFINE:
        _require_own_dataset(mender, study, inner)
    stf = _stf(mender, study, inner)
    leaf_id = mender.draft.add_leaf(inner, mender.strays[inner], basename(inner), mender.by_key[stf.key])
    mender.draft.reference(stf, leaf_id, [tag])
    return f"1306: gave {inner} a leaf, and added it to {basename(stf.file)}, tagged {tag}."


def _has_a_leaf_of_that_name(mender: Mender, study: CurrentStudy, name: str, tag: str) -> bool:
    if study.gap or any(file.leaf.name == name for file in study.lapsed):
        return True
    if name == DEFINE:
        return any(tag in fitting_tags(file.leaf) for file in study.named(DEFINE))
    return name in study.dataset_names


def _require_own_dataset(mender: Mender, study: CurrentStudy, inner: str) -> None:
    """A backup such as dm_old.xpt, or another study's dataset, must not be sent."""
    name, study_id = mender.identity(f"{mender.sequence.folder}/{inner}")
    if name != splitext(basename(inner))[0].upper():
        raise Declined("It is not an XPORT version 5 dataset of that name, so it may be a copy that was left behind.")
    summaries = Assessment(study, mender.submission).summaries
    known = {"", study.id, *(each for ts in summaries for each in ts.summary.study_ids)}
    beside = (file.leaf for file in (*study.key_files, *study.submitted[:20]) if file.leaf.name.endswith(".xpt"))
    theirs = (mender.identity(leaf.path)[1] for leaf in beside if leaf.present)
    if not (study_id in known or study_id in theirs or _is_the_studys_ts(mender, study, inner)):
        raise Declined(f"Its STUDYID is {quoted(study_id)}, which the study's other files do not have.")


def _is_the_studys_ts(mender: Mender, study: CurrentStudy, inner: str) -> bool:
    """A lab's ts.xpt has the sponsor's id in a SPREFID row."""
    with suppress(Unreadable):
        rows = read_trial_summary(mender.source.read(f"{mender.sequence.folder}/{inner}", TS_LIMIT)).rows
        return any(row.parameter == REFERENCE_ID and row.value == study.id for row in rows)
    return False


def _stf(mender: Mender, study: CurrentStudy, inner: str) -> Tagging:
    stfs = [
        stf for (section, _, study_id), stf in mender.stfs.items() if (section, study_id) == (study.section, study.id)
    ]
    if len(stfs) > 1:  # one for each indication
        keys = {file.tagging.key for file in study.submitted if parent(file.leaf.inner) == parent(inner)}
        stfs = [stf for stf in stfs if stf.key in keys]
    if len(stfs) != 1:
        raise Declined("The study has no one STF for that folder.")
    return mender.editable(stfs[0])
