"""`--final` has every finding of an ordinary check, and is only about what is named."""

from pathlib import Path

import trc_hooks
from tests.builder.parts import put
from tests.guarantees.projects import random_project
from tests.guarantees.routes import (
    FOR_A_SEQUENCE,
    FOR_ANY_PATH,
    GIT,
    account_of,
    changing,
    check_by,
    crossed,
    files_in,
    judged,
)


def assert_stricter(project, route, folder):
    (entry, *ordinary), (final_entry, *final) = (
        account_of(check_by(route, folder, **project.options(mode)), folder) for mode in (False, True)
    )
    for finding in ordinary:
        same = [f for f in final if (f.rule, f.study, f.path) == (finding.rule, finding.study, finding.path)]
        hardened = finding.severity == "warning" and any(f.severity == "error" for f in same)
        assert hardened or any(
            (f.reason, f.line, f.message, f.severity)
            == (finding.reason, finding.line, finding.message, finding.severity)
            for f in same
        ), finding
    order = ["pass", "unchecked", "reject"]
    assert order.index(final_entry.verdict) >= order.index(entry.verdict)


@crossed(FOR_A_SEQUENCE, 3, modes=[True])
def test_it_keeps_every_finding_on_a_sequence(route, final, seed):
    project = random_project(seed)
    sequence = project.rng.choice(project.to_judge(project.sequences))
    put(Path(sequence, project.rng.choice(["m5/.gitkeep", "m5/stray.txt", "util/notes.txt"])), b"")
    assert_stricter(project, route, sequence)


@crossed(FOR_ANY_PATH, 3, modes=[True])
def test_it_keeps_every_finding_on_a_study_folder(route, final, seed):
    project = random_project(seed)
    assert_stricter(project, route, project.studies[0])


def with_later_sequences(seed):
    """A project, a sequence of it that is to be judged, and those after it."""
    project = random_project(seed)
    project.include_submitted = True
    sequence = project.rng.choice(project.to_judge(project.sequences[:-1]))
    return project, sequence, project.sequences[project.sequences.index(sequence) + 1 :]


@crossed(FOR_A_SEQUENCE, 2, modes=[True])
def test_later_drafts_are_neither_judged_nor_of_any_effect(route, final, seed):
    project, sequence, later = with_later_sequences(seed)
    before = check_by(route, sequence, **project.options(final))
    for file in (file for draft in later for file in files_in(draft)):
        file.write_bytes(b"a draft")
    after = check_by(route, sequence, **project.options(final))
    assert judged(before) == judged(after) == [sequence]
    assert (after.findings, after.exit_code) == (before.findings, before.exit_code)


@crossed(GIT, 2)
def test_only_an_ordinary_check_follows_a_change_into_later_sequences(route, final, seed):
    project, sequence, later = with_later_sequences(seed)
    with changing(route) as change:
        put(Path(sequence, "m5/stray.txt"), b"new")
    result = trc_hooks.check(**change, **project.options(final))
    assert judged(result) == [sequence, *([] if final else project.to_judge(later))]
