"""What the rules judge: a sequence on arrival, with the facts about its application that they depend on."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple, TypeVar

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, is_an_id
from trc_hooks.ectd.facts import Fact
from trc_hooks.ectd.model import CurrentStudy, DuplicateNumber, Envelope, Leaf, Stf, TrialSummary
from trc_hooks.ectd.stages import (
    EarlierSequences,
    Inspection,
    LifecycleResult,
    Packaging,
    ParsedSequence,
    SequenceWithHistory,
    inspection_without_checksums,
)
from trc_hooks.ectd.vocabulary.versions import UNPUBLISHED, EctdVersion
from trc_hooks.rules import EVERY_RULE
from trc_hooks.settings.config import ApplicationSettings, Config, Waiver
from trc_hooks.settings.patterns import has_wildcard
from trc_hooks.settings.request import APPLICATION_TYPES, Request
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.paths import basename, parent, relative, within
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import quoted

_TYPE_IN_NAME = re.compile(rf"(?<![a-z])({'|'.join(APPLICATION_TYPES)})[-_ ]?\d")
_BY_NAME = "the folder's name"
_Fact = TypeVar("_Fact", bound=Fact)


class StudyFolderEntry(NamedTuple):
    """What the settings say of a study folder, and where they would say more."""

    is_draft: bool
    key: str  # under `studies`
    has_entry: bool


class Submission(NamedTuple):
    with_history: SequenceWithHistory
    inspection: Inspection
    duplicate_number: DuplicateNumber | None
    application_type: str
    type_from: str | None  # None where it is assumed
    center: str
    center_from: str | None
    commercial: bool
    partial_history: bool
    id_mismatch_rejects: bool
    assumptions: tuple[str, ...]
    is_final: bool
    rules: frozenset[str]
    waivers: list[Waiver]
    compares_ids: bool  # a study folder has no STF, so only the settings can give its id
    here: str  # the folder that the user's commands run in
    is_submitted: bool  # and judged all the same
    study_folder_entry: StudyFolderEntry | None = None  # of a study folder

    @property
    def sequence(self) -> ParsedSequence:
        return self.with_history.sequence

    @property
    def lifecycle(self) -> LifecycleResult:
        return self.with_history.lifecycle

    @property
    def earlier(self) -> EarlierSequences:
        return self.with_history.earlier

    @property
    def packaging(self) -> Packaging:
        return self.with_history.packaging

    @property
    def studies(self) -> tuple[CurrentStudy, ...]:
        return (self.inspection.contents or self.with_history.lifecycle).studies

    @property
    def version(self) -> EctdVersion:
        return self.with_history.sequence.version

    @property
    def is_study_folder(self) -> bool:
        return self.version is UNPUBLISHED

    @property
    def is_repairable(self) -> bool:
        return self.version.repairable and self.with_history.packaging.archive is None and not self.is_submitted

    @property
    def fix_command(self) -> str:
        """It names this sequence, since a bare `fix` would also edit old ones that FDA may have."""
        return f"trc-hooks fix {path_argument(relative(self.sequence.folder, self.here), 'SEQUENCE')} --write"

    def facts(self, kind: type[_Fact]) -> Iterator[_Fact]:
        contents = self.inspection.contents
        every = chain(self.sequence.facts, self.with_history.lifecycle.facts, contents.facts if contents else ())
        return (fact for fact in every if isinstance(fact, kind))

    def stfs_by_heading(self) -> dict[tuple[str | None, str, str | None], Stf]:
        """This sequence's STFs by section, indication and study id."""
        leaves = {leaf.key: leaf for leaf in self.sequence.leaves if leaf.is_stf}
        stfs = (stf for stf in reversed(self.sequence.stfs) if stf.key in leaves)
        return {(stf.section, leaves[stf.key].indication, stf.study_id): stf for stf in stfs}

    def is_waived_or_skipped(self, rule: str, study: str | None) -> bool:
        """Whether the rule is waived for the study, ignored or not selected."""
        return rule not in self.rules or any(waiver.covers(rule, study) for waiver in self.waivers)

    def name(self, leaf: Leaf) -> str:
        """A leaf's file, as seen from the sequence being judged."""
        if leaf.sequence_folder == self.sequence.folder:
            return leaf.relative_path or leaf.href
        return f"{relative(leaf.sequence_folder, self.sequence.folder)}/{leaf.relative_path}"


def type_of(envelope: Envelope, application: str) -> tuple[str, str] | None:
    """The type that an application's own files and name give, and where it stands."""
    if envelope.own and envelope.own.type:
        return envelope.own.type, basename(envelope.own.number.place.path)
    in_name = _TYPE_IN_NAME.search(basename(application).lower())
    return (in_name[1], _BY_NAME) if in_name else None


def open_submission(
    with_history: SequenceWithHistory,
    inspection: Inspection,
    duplicate_number: DuplicateNumber | None,
    config: Config,
    settings: ApplicationSettings,
    request: Request,
    here: str,
) -> Submission:
    sequence, is_published = with_history.sequence, with_history.sequence.version is not UNPUBLISHED
    own = type_of(sequence.envelope, parent(sequence.folder)) if is_published else None
    configured = request.application_type or settings.type
    application_type, type_from = (configured, "the settings") if configured else own or ("nda", None)
    center, center_from = request.center or settings.center, "the settings"
    if center is None:
        center, center_from = sequence.envelope.center, sequence.version.backbone
    assumptions = []
    if type_from is None:
        assumptions.append("the application is an NDA")
    elif type_from == _BY_NAME:
        assumptions.append(f"the type is {application_type.upper()}, by the folder's name")
    if center is None:
        assumptions.append("the center is CDER")
    if application_type == "ind" and settings.commercial is None:
        assumptions.append("the IND is commercial")
    return Submission(
        with_history=with_history,
        inspection=inspection,
        duplicate_number=duplicate_number,
        application_type=application_type,
        type_from=type_from,
        center=center or "cder",
        center_from=center_from if center else None,
        is_final=request.final,
        commercial=settings.commercial is not False,
        partial_history=bool(settings.partial_history),
        id_mismatch_rejects=config.id_mismatch_rejects and sequence.version.id_mismatch_can_reject,
        assumptions=tuple(assumptions),
        rules=EVERY_RULE - request.skipped_rules,
        waivers=config.waivers_for(sequence.folder),
        compares_ids=is_published,
        here=here,
        is_submitted=is_published and config.is_submitted(sequence.folder),
    )


def open_study_folder(
    with_history: SequenceWithHistory, config: Config, own: StudySettings, request: Request, here: str, root: str | None
) -> Submission:
    settings = ApplicationSettings(own.type, own.center or config.center, own.commercial)
    submission = open_submission(
        with_history, inspection_without_checksums(with_history), None, config, settings, request, here
    )
    folder = with_history.sequence.folder
    top = parent(config.path) if config.path else root or (here if within(folder, here) else folder)
    has_entry = any(at == folder and not has_wildcard(entry.pattern) for at, entry in config.studies.covering(folder))
    return submission._replace(
        assumptions=(*submission.assumptions, *(_ids_allowed(with_history) if own.id is None else ())),
        compares_ids=own.id is not None,
        study_folder_entry=StudyFolderEntry(own.is_draft(request.final), relative(folder, top), has_entry),
    )


def _ids_allowed(with_history: SequenceWithHistory) -> Iterator[str]:
    readable = [summary for summary in with_history.trial_summaries.values() if isinstance(summary, TrialSummary)]
    in_rows = (row.value for summary in readable for row in summary.rows if row.parameter == REFERENCE_ID)
    ids = list(
        filter(is_an_id, dict.fromkeys((*(each for summary in readable for each in summary.study_ids), *in_rows)))
    )
    if ids:
        yield f"its STF will give the study id {' or '.join(map(quoted, ids[:5]))}"
