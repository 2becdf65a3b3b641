"""Joins the stages: select, read, judge."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from trc_hooks.ectd.application import read_submissions
from trc_hooks.ectd.library import announce
from trc_hooks.errors import UsageError
from trc_hooks.findings import Finding, Report, SequenceReport, crashed, in_order
from trc_hooks.paths import absolute
from trc_hooks.request import Request
from trc_hooks.rules.case import Case, open_case
from trc_hooks.rules.judge import judge, limits
from trc_hooks.rules.waivers import applied, unused_waivers
from trc_hooks.selection import Selection
from trc_hooks.sources.scope import Scope


class Judged(NamedTuple):
    case: Case
    report: SequenceReport
    findings: tuple[Finding, ...]


def run(request: Request, scopes: list[Scope]) -> Report:
    sequences: list[SequenceReport] = []
    findings: list[Finding] = []
    notes: list[str] = []
    for scope in scopes:
        if scope.idle:
            continue
        with closing(scope.source):
            selection = Selection(scope, request)
            own: list[Finding] = []
            for judged in judge_selection(selection, request):
                sequences.append(judged.report)
                own += judged.findings
            folders = [folder for folders in selection.applications.values() for folder in folders]
            general = [
                *selection.findings,
                *unused_waivers(selection.configs, folders, own, request.rules, selection.unselected),
            ]
            findings += _general(general, selection, request)
            findings += own
            notes += selection.notes
    root = scopes[0].source.root if len(scopes) == 1 else None
    found = tuple(sequences), tuple(findings), tuple(notes)
    return Report(root or absolute("."), *found, scopes[0].judged, request.strict, request.rules)


def _general(findings: list[Finding], selection: Selection, request: Request) -> tuple[Finding, ...]:
    """Findings that belong to no judged sequence."""
    kept: list[Finding] = []
    for finding in findings:
        sequence = finding.sequence
        waivers = selection.configs.governing(sequence).waivers_for(sequence) if sequence else []
        kept += applied([finding], request.rules, waivers)
    return in_order(kept)


def judge_selection(selection: Selection, request: Request) -> Iterator[Judged]:
    """An application that cannot be finished becomes a finding, and the others are still judged."""
    announce(selection.finder, (folder for folders in selection.applications.values() for folder in folders))
    for application, folders in selection.applications.items():
        try:
            yield from _judge_application(folders, selection, request)
        except UsageError:
            raise
        except Exception as error:
            if os.environ.get("TRC_HOOKS_DEBUG"):
                raise
            selection.findings.append(crashed(application, error))


def _judge_application(folders: list[str], selection: Selection, request: Request) -> Iterator[Judged]:
    submissions = []
    for submission in read_submissions(selection.finder, folders):
        if region := submission.sequence.region:
            selection.note_other_region(submission.sequence.folder, region)
        else:
            submissions.append(submission)
    if request.checksums and "checksum" in request.rules:
        from trc_hooks.ectd.verify import verified

        submissions = verified(selection.finder.source, submissions, request.progress)
    for submission in submissions:
        case = open_case(submission, selection.configs.governing(submission.sequence.folder), request, selection.here)
        selection.notes += (note for note in limits(case, selection.here) if note not in selection.notes)
        yield Judged(case, *judge(case, request))
