"""Defines `Submission`, which a rule's `check` is given, and builds one for a sequence or a study folder."""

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
from trc_hooks.settings.patterns import format_key
from trc_hooks.settings.request import APPLICATION_TYPES, Request
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.paths import basename, describe_path, parent, relative
from trc_hooks.support.shell import quote_path
from trc_hooks.support.text import quoted

_TYPE_IN_NAME = re.compile(rf"(?<![a-z])({'|'.join(APPLICATION_TYPES)})[-_ ]?\d")
_FROM_FOLDER_NAME = "the folder's name"
_Fact = TypeVar("_Fact", bound=Fact)


class Submission(NamedTuple):
    """One sequence or study folder to check, with everything that a rule may need to know about it."""

    # What was read:
    with_history: SequenceWithHistory
    inspection: Inspection
    duplicate_number: DuplicateNumber | None  # another sequence that has this one's number

    # The application:
    application_type: str  # in lower case, such as "nda"
    type_source: str | None  # where the type was found, in words; None if it is assumed
    center: str  # "cder" or "cber"
    center_source: str | None  # where the center was found, in words; None if it is assumed
    is_commercial: bool  # matters only for an IND

    # The settings and options of this run:
    partial_history: bool  # absent earlier sequences are taken on trust
    id_mismatch_rejects: bool  # a ts.xpt with another study id fails 1734, and does not merely warn under 1738
    assumptions: tuple[str, ...]  # clauses for the report, such as "the center is CDER"
    is_final: bool  # this is the final check, --final
    selected_rules: frozenset[str]  # the ids of the rules that are selected and not ignored
    waivers: list[Waiver]
    has_study_id: bool  # whether the study id is known; a study folder has no STF, so only the settings can give it
    working_folder: str  # the folder that the user's commands run in
    is_submitted: bool  # the settings say that FDA already has the sequence, but it is checked all the same
    settings_options: tuple[str, ...]  # the options of this run that a command in a fix must repeat, such as --center
    application_key: str  # the application's folder, as a key under `applications` in the settings would give it
    is_draft: bool = False  # the settings mark this study folder as unfinished, and this is not the final check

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
        """Returns the studies as they stand after this sequence, with their datasets' headers if those were read."""
        return (self.inspection.contents or self.with_history.lifecycle).studies

    @property
    def version(self) -> EctdVersion:
        return self.with_history.sequence.version

    @property
    def is_study_folder(self) -> bool:
        """Returns whether this is a folder of study data that has not been published as a sequence."""
        return self.version is UNPUBLISHED

    @property
    def is_repairable(self) -> bool:
        """Returns whether `trc-hooks fix` may edit this: a v3.2.2 sequence, not in an archive and not yet sent."""
        return self.version.is_repairable and self.with_history.packaging.archive is None and not self.is_submitted

    @property
    def fix_command(self) -> str:
        """Returns the `trc-hooks fix` command line that repairs this sequence.

        The command names the sequence, since a bare `fix` would also edit old ones that FDA may already have.
        """
        sequence = quote_path(relative(self.sequence.folder, self.working_folder), "SEQUENCE")
        return " ".join(("trc-hooks fix", sequence, *self.settings_options, "--write"))

    @property
    def display_folder(self) -> str:
        """Returns the folder of the sequence or study for use in a message, relative to the working folder."""
        return describe_path(self.sequence.folder, self.working_folder)

    def facts(self, kind: type[_Fact]) -> Iterator[_Fact]:
        """Yields the facts of one class that the readers noted, as in `submission.facts(DuplicateLeafId)`."""
        contents = self.inspection.contents
        all_facts = chain(self.sequence.facts, self.with_history.lifecycle.facts, contents.facts if contents else ())
        return (fact for fact in all_facts if isinstance(fact, kind))

    def stfs_by_heading(self) -> dict[tuple[str | None, str, str | None], Stf]:
        """Returns this sequence's STFs by (section, indication, study id). If two share those, the first is kept."""
        leaves = {leaf.key: leaf for leaf in self.sequence.leaves if leaf.is_stf}
        stfs = (stf for stf in reversed(self.sequence.stfs) if stf.key in leaves)
        return {(stf.section, leaves[stf.key].indication, stf.study_id): stf for stf in stfs}

    def is_waived_or_skipped(self, rule: str, study: str | None) -> bool:
        """Returns whether the rule is waived for the study, is ignored, or is not selected."""
        return rule not in self.selected_rules or any(waiver.covers(rule, study) for waiver in self.waivers)

    def advise_attaching(self) -> str:
        """Returns a sentence to append to advice that adds a file, without which a sequence would fail 1306 or 1789."""
        return (
            ""
            if self.is_study_folder
            else f" If you add a file, {self.version.how_to_attach}, with its {self.version.tag_term}."
        )

    def is_in_earlier_sequence(self, leaf: Leaf) -> bool:
        """Returns whether a leaf's file lies in another sequence than this one, and so must not be edited."""
        return leaf.sequence_folder != self.sequence.folder

    def display_path(self, leaf: Leaf) -> str:
        """Returns the path of a leaf's file for use in a message, relative to the sequence that is being checked."""
        if leaf.sequence_folder == self.sequence.folder:
            return leaf.relative_path or leaf.href
        return f"{relative(leaf.sequence_folder, self.sequence.folder)}/{leaf.relative_path}"


def detect_application_type(envelope: Envelope, application_folder: str) -> tuple[str, str] | None:
    """Returns the application's type and where it was found: in the envelope, or else in the folder's name.

    Returns None if neither gives a type.
    """
    if envelope.primary_application and envelope.primary_application.type:
        return envelope.primary_application.type, basename(envelope.primary_application.number.place.path)
    match = _TYPE_IN_NAME.search(basename(application_folder).lower())
    return (match[1], _FROM_FOLDER_NAME) if match else None


def build_submission(
    with_history: SequenceWithHistory,
    inspection: Inspection,
    duplicate_number: DuplicateNumber | None,
    is_submitted: bool,
    config: Config,
    settings: ApplicationSettings,
    request: Request,
    here: str,
) -> Submission:
    """Builds the Submission for a sequence from what was read, the settings and the options.

    The application's type and center come from the options, or else the settings, or else the sequence. Whatever has to
    be assumed is listed in `assumptions`.
    """
    sequence = with_history.sequence
    is_published = sequence.version is not UNPUBLISHED
    detected = detect_application_type(sequence.envelope, parent(sequence.folder)) if is_published else None
    configured_type = request.application_type or settings.type
    type_from: str | None
    if configured_type:
        application_type, type_from = configured_type, "the settings"
    else:
        application_type, type_from = detected or ("nda", None)
    center, center_from = request.center or settings.center, "the settings"
    if center is None:
        center, center_from = sequence.envelope.center, sequence.version.backbone_name
    assumptions = []
    if type_from is None:
        assumptions.append("the application is an NDA")
    elif type_from == _FROM_FOLDER_NAME:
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
        type_source=type_from,
        center=center or "cder",
        center_source=center_from if center else None,
        is_final=request.final,
        is_commercial=settings.commercial is not False,
        partial_history=bool(settings.partial_history),
        id_mismatch_rejects=config.id_mismatch_rejects and sequence.version.id_mismatch_can_reject,
        assumptions=tuple(assumptions),
        selected_rules=EVERY_RULE - request.skipped_rules,
        waivers=config.waivers_for(sequence.folder),
        has_study_id=is_published,
        working_folder=here,
        is_submitted=is_submitted,
        application_key=format_key(relative(parent(sequence.folder), parent(config.path) if config.path else here)),
        settings_options=request.format_settings_options(),
    )


def build_study_folder_submission(
    with_history: SequenceWithHistory,
    config: Config,
    study_settings: StudySettings,
    request: Request,
    here: str,
) -> Submission:
    """Builds the Submission for a study folder, which has no envelope and so relies on its settings."""
    settings = ApplicationSettings(
        study_settings.type, study_settings.center or config.center, study_settings.commercial
    )
    submission = build_submission(
        with_history,
        inspection_without_checksums(with_history),
        duplicate_number=None,
        is_submitted=False,
        config=config,
        settings=settings,
        request=request,
        here=here,
    )
    assumptions = submission.assumptions
    if study_settings.id is None:
        assumptions += _assumptions_about_study_id(with_history)
    return submission._replace(
        assumptions=assumptions,
        has_study_id=study_settings.id is not None,
        is_draft=study_settings.is_draft(request.final),
    )


def _assumptions_about_study_id(with_history: SequenceWithHistory) -> tuple[str, ...]:
    """Returns the assumption that a study folder's future STF will use an id from its ts.xpt, if that has any."""
    readable = [summary for summary in with_history.trial_summaries.values() if isinstance(summary, TrialSummary)]
    study_ids = [study_id for summary in readable for study_id in summary.study_ids]
    reference_ids = [row.value for summary in readable for row in summary.rows if row.parameter == REFERENCE_ID]
    ids = [value for value in dict.fromkeys(study_ids + reference_ids) if is_an_id(value)]
    if not ids:
        return ()
    return (f"its STF will give the study id {' or '.join(map(quoted, ids[:5]))}",)
