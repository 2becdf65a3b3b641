"""A submission, with the facts about its application that the rules depend on."""

from __future__ import annotations

import re
from typing import NamedTuple

from trc_hooks.config import Config, Waiver
from trc_hooks.ectd.dialects import Dialect
from trc_hooks.ectd.model import Envelope, Leaf, Sequence, Study, Submission
from trc_hooks.findings import Finding, Place, Severity
from trc_hooks.paths import basename, parent, relative
from trc_hooks.request import APPLICATION_TYPES, Request
from trc_hooks.shell import path_argument

_TYPE_IN_NAME = re.compile(rf"(?<![a-z])({'|'.join(APPLICATION_TYPES)})[-_ ]?\d")


class Case(NamedTuple):
    submission: Submission
    application_type: str
    type_from: str | None  # None where it is assumed
    center: str
    center_assumed: bool
    commercial: bool
    partial_history: bool
    id_mismatch_rejects: bool
    assumptions: tuple[str, ...]
    rules: frozenset[str]
    waivers: list[Waiver]
    fix_command: str  # names this sequence, since a bare `fix` would also edit old ones that FDA may have

    @property
    def sequence(self) -> Sequence:
        return self.submission.sequence

    @property
    def dialect(self) -> Dialect:
        return self.submission.sequence.dialect

    def sets_aside(self, finding: Finding) -> bool:
        """Whether the finding is waived, or its rule ignored or not selected."""
        return finding.rule not in self.rules or any(waiver.covers(finding) for waiver in self.waivers)

    def name(self, leaf: Leaf) -> str:
        """A leaf's file, as seen from the sequence being judged."""
        if leaf.home == self.sequence.folder:
            return leaf.inner or leaf.href
        return f"{relative(leaf.home, self.sequence.folder)}/{leaf.inner}"


def type_of(envelope: Envelope, application: str) -> tuple[str, str] | None:
    """The type that an application's own files and name give, and where it stands."""
    if envelope.application_type and envelope.place:
        return envelope.application_type, basename(envelope.place.path)
    in_name = _TYPE_IN_NAME.search(basename(application).lower())
    return (in_name[1], "the folder's name") if in_name else None


def open_case(submission: Submission, config: Config, request: Request, here: str) -> Case:
    """`here` is the folder that the user's commands run in."""
    sequence = submission.sequence
    settings = config.application(parent(sequence.folder))
    own = type_of(sequence.envelope, parent(sequence.folder))
    configured = request.application_type or settings.type
    application_type, type_from = (configured, "the settings") if configured else own or ("nda", None)
    center = request.center or settings.center
    assumptions = []
    if type_from is None:
        assumptions.append("the application is an NDA")
    elif not configured and not sequence.envelope.application_type:
        assumptions.append(f"the type is {application_type.upper()}, by the folder's name")
    if center is None:
        assumptions.append("the center is CDER")
    if application_type == "ind" and settings.commercial is None:
        assumptions.append("the IND is commercial")
    return Case(
        submission=submission,
        application_type=application_type,
        type_from=type_from,
        center=center or "cder",
        center_assumed=center is None,
        commercial=settings.commercial is not False,
        partial_history=bool(settings.partial_history),
        id_mismatch_rejects=config.id_mismatch_rejects and sequence.dialect.id_mismatch_can_reject,
        assumptions=tuple(assumptions),
        rules=request.rules,
        waivers=config.waivers_for(sequence.folder),
        fix_command=f"trc-hooks fix {path_argument(relative(sequence.folder, here), 'SEQUENCE')} --write",
    )


def on_study(
    study: Study, rule: str, reason: str, severity: Severity, place: Place, message: str, fix: str, subject: str = ""
) -> Finding:
    return Finding(rule, reason, severity, place, message, fix, study.id, study.section, subject)


def on_leaf(leaf: Leaf, rule: str, reason: str, severity: Severity, message: str, fix: str) -> Finding:
    return Finding(rule, reason, severity, leaf.place, message, fix, None, leaf.section or None, leaf.href or leaf.id)
