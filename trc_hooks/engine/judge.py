"""Runs every rule on one submission."""

from collections.abc import Iterable

from trc_hooks.ectd.checksums.fingerprints import digests_of
from trc_hooks.ectd.vocabulary.versions import V4, EctdVersion
from trc_hooks.engine.adoption import may_be_sent
from trc_hooks.engine.outcomes import Outcomes
from trc_hooks.engine.report import Evidence, SequenceReport, StudyReport, in_order, verdict_of
from trc_hooks.engine.waivers import applied, unsilenced
from trc_hooks.rules import all_rules, checksum
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.rule import RuleFinding, rules_for, run_study_rules
from trc_hooks.rules.shared.running import Needs
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.selection.scope import Scope


def judge(
    submission: Submission, known: Iterable[RuleFinding], scope: Scope
) -> tuple[SequenceReport, tuple[RuleFinding, ...]]:
    """Rules that are not selected run too: what they cannot read may keep a selected one from passing."""
    sequence, version, tree = submission.sequence, submission.version, scope.tree
    rules = submission.rules.intersection(rule.id for rule in rules_for(submission))
    assessments = (Assessment(study, submission) for study in submission.studies)
    evidence = [Evidence(assessed, *run_study_rules(assessed)) for assessed in assessments]
    raw = [*known, *(finding for each in evidence for finding in each.findings)]
    for rule in rules_for(submission):
        if rule.check and (rule.needs is Needs.NOTHING or not sequence.failure):
            raw += rule.check(submission)
    path = tree.reported(sequence.folder)
    placed = (f._replace(sequence=path, place=f.place._replace(path=tree.reported(f.place.path))) for f in raw)
    stamped = (_with_codes(finding, version) for finding in placed)
    if submission.is_study_folder:  # its section is not chosen yet
        stamped = (finding._replace(section=None) for finding in stamped)
    every = in_order(applied(stamped, rules, submission.waivers))
    findings = unsilenced(every, scope.silenced(sequence.folder))

    keys = [(None if submission.is_study_folder else s.section, s.id) for s in submission.studies]
    outcomes = Outcomes(findings, set(keys), rules)
    studies = []
    for key, each in zip(keys, evidence, strict=True):
        study, start_day, own = each.assessed.study, each.assessed.start_day, outcomes.of_study(key, each.skipped)
        studies.append(
            StudyReport(study.id, key[0] or "", study.title, start_day, own, each if scope.request.worksheet else None)
        )
    return SequenceReport(
        path=path,
        ectd_version=version.number,
        application_type=submission.application_type,
        center=submission.center,
        assumptions=submission.assumptions,
        verdict=verdict_of(findings),
        studies=tuple(studies),
        outcomes=outcomes.of_sequence(),
        rules=rules,
        silenced=len(every) - len(findings),
        is_named=scope.names(sequence.folder),
        may_be_sent=not submission.is_study_folder and may_be_sent(scope, sequence.folder),
        digests=digests_of(submission.arrival, tree.source),
        application_number=sequence.envelope.own.number.text if sequence.envelope.own else "",
        archive=submission.arrival.origin.archive,
        hashed=len(submission.inspection.hashed.paths) if checksum.RULE.id in rules else 0,
        files=len({leaf.path for leaf in sequence.leaves if leaf.present and leaf.checksum is not None})
        + bool(version.backbone),
    ), findings


def _with_codes(finding: RuleFinding, version: EctdVersion) -> RuleFinding:
    rule = all_rules()[finding.rule]
    if version is V4:
        code = finding.v4_code or rule.v4_code
        return finding._replace(v4_code=code, fda_code=code)
    return finding._replace(v4_code=None, fda_code=rule.id if rule.is_fdas else finding.fda_code)
