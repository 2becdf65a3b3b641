"""The repairs that have one right answer. Each makes its edit and says what it did, or raises Declined."""

from collections.abc import Callable, Mapping

from trc_hooks.ectd import tags
from trc_hooks.ectd.facts import DuplicateId
from trc_hooks.ectd.lifecycle.owners import dataset_folder
from trc_hooks.ectd.model import DEFINE, TS, CurrentStudy, Leaf, Tagging
from trc_hooks.repair.draft import Draft
from trc_hooks.repair.simplified_ts import folder_name, simplified_ts
from trc_hooks.rules.fda_1734 import start_date_option
from trc_hooks.rules.shared import cut_offs
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.kinds import fitting_tags, is_study_data, kind_by_folder
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import basename, within

_LEGACY_FOLDERS = {"tabulations/legacy/": tags.TABULATION_LEGACY, "analysis/legacy/": tags.ANALYSIS_LEGACY}


class Declined(Exception):
    """The message says why the repair is the user's."""


class Mender:
    """Serves one sequence."""

    def __init__(self, source: Source, submission: Submission, start_dates: Mapping[str, str | None]) -> None:
        self.draft = Draft(source, submission.sequence)
        self._source = source
        self._submission = submission
        self._start_dates = start_dates
        self._studies = {(study.section, study.id): study for study in submission.arrival.studies}
        self._left_out = {(leaf.place, leaf.href or leaf.id): leaf for leaf, _ in submission.arrival.left_out}
        self._stfs = {tagging.place: tagging for tagging in submission.sequence.taggings}
        self._files = {
            (f.tag_place, submission.name(f.leaf)): f for study in submission.arrival.studies for f in study.submitted
        }

    def _study(self, finding: RuleFinding) -> CurrentStudy:
        study = self._studies.get((finding.section or "", finding.study or ""))
        if study is None:
            raise Declined("No one study with an STF in this sequence can be its owner.")
        return study

    def _stf(self, study: CurrentStudy) -> Tagging:
        return self._editable(self._stfs[study.place])

    def _editable(self, stf: Tagging) -> Tagging:
        sequence = self._submission.sequence
        if (
            not within(stf.file, sequence.folder)
            or self._source.children(sequence.folder).get(basename(sequence.backbone)) != "file"
        ):
            raise Declined("The file to edit lies outside this sequence.")
        if any(self._submission.facts(DuplicateId)):
            raise Declined("Leaves share an ID, so a reference could mean either.")
        return stf

    def reference(self, finding: RuleFinding) -> str:
        leaf, stf = self._left_out[finding.place, finding.subject], self._stf(self._study(finding))
        if not leaf.id or not leaf.present:
            raise Declined("The leaf has no ID or no file.")
        tag = _evident_tag(leaf)
        if tag is None and is_study_data(leaf):
            raise Declined("Neither its folder nor its name tells which file-tag is right.")
        self.draft.reference(stf, leaf.id, tag)
        tagged = f"tagged {tag}" if tag else "without a file-tag: the tag is yours to choose"
        return f"1789: added {leaf.href} to {basename(stf.file)}, {tagged}."

    def retag(self, finding: RuleFinding) -> str:
        file = self._files[finding.place, finding.subject]
        self._editable(file.tagging)
        tag = _evident_tag(file.leaf)
        if tag not in fitting_tags(file.leaf) or tag is None:
            raise Declined("Neither its folder nor its name shows it to be SDTM, SEND or ADaM.")
        self.draft.retag(file, tag)
        return f"1735: tagged {finding.subject} as {tag}."

    def add_ts(self, finding: RuleFinding) -> str:
        study = self._study(finding)
        stf, date, trigger = self._stf(study), self._start_date(study), Assessment(study, self._submission).trigger
        assert trigger
        try:
            data = simplified_ts(study.id, study.module, date).to_xpt()
        except UsageError as error:
            raise Declined(str(error)) from None
        inner = self._place_for_ts(study)
        leaf_id = self.draft.add_file(inner, data, f"Trial summary (simplified), study {study.id}", trigger.leaf)
        self.draft.reference(stf, leaf_id, tags.TABULATION_LEGACY)
        return f"1734: added {inner} for study {study.id}, with the start date {date or 'NA'}."

    def _start_date(self, study: CurrentStudy) -> str | None:
        left_out = (leaf for leaf, owner in self._submission.arrival.left_out if owner in (None, study.id))
        if study.named(TS) or any(leaf.name == TS and leaf.section == study.section for leaf in left_out):
            raise Declined(f"A {TS} that may be the study's already has a leaf.")
        if study.id not in self._start_dates:
            raise Declined(f"Its start date was not given: add {start_date_option(study)}, or NA for the date.")
        date, cut_off = self._start_dates[study.id], cut_offs.cut_off(self._submission, study.section) or ""
        if date and date > cut_off:
            raise Declined(f"It started after {cut_off}, so a full TS with standardized data is due.")
        if not date and study.dataset_tags & tags.STANDARD_DATASETS:
            raise Declined("It has standardized datasets, so a full TS with a start date is due.")
        return date

    def _place_for_ts(self, study: CurrentStudy) -> str:
        own = next(filter(None, (dataset_folder(file.leaf) for file in (*study.submitted, *study.key_files))), None)
        name = own or folder_name(study.id)
        referenced = {leaf.inner.lower() for leaf in self._submission.sequence.leaves}
        for candidate in (name, f"{name}-{study.section.replace('.', '')}"):
            inner = f"m{study.module}/datasets/{candidate}/tabulations/legacy/{TS}"
            if inner.lower() not in referenced and not self.draft.has_added(inner):
                if not self._is_free(inner):
                    raise Declined(f"Something else is in the place of {inner}.")
                return inner
        raise Declined(f"Another study has the folder {name}.")

    def _is_free(self, inner: str) -> bool:
        """Whether nothing has that path in any letter case, and only real folders lead to it."""
        here = self._submission.sequence.folder
        for name in inner.split("/"):
            children = self._source.children(here)
            if name not in children:
                return name.lower() not in map(str.lower, children)
            if children[name] != "folder":
                return False
            here = f"{here}/{name}"
        return False


def _evident_tag(leaf: Leaf) -> str | None:
    if not is_study_data(leaf):
        return None
    if kind_by_folder(leaf) is None and "/legacy/" in leaf.inner.lower():
        legacy = (tag for folder, tag in _LEGACY_FOLDERS.items() if folder in leaf.inner.lower())
        return None if leaf.name == DEFINE else next(legacy, None)
    fitting = fitting_tags(leaf)
    return fitting[0] if len(fitting) == 1 else None


# In the order they are tried: referencing a left-out ts.xpt may be all that 1734 needs, and 1735 runs only after 1734.
REMEDIES: dict[tuple[str, str], Callable[[Mender, RuleFinding], str]] = {
    ("1789", "not-in-stf"): Mender.reference,
    ("1734", "ts-missing"): Mender.add_ts,
    ("1735", "wrong-tag"): Mender.retag,
}
