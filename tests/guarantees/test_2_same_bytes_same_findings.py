"""The same bytes give the same findings as a folder, a zip, a tar.gz, the index or a commit."""

from dataclasses import replace
from pathlib import Path

import trc_hooks
from tests.builder.parts import put
from tests.guarantees.projects import random_project
from tests.guarantees.routes import (
    ARCHIVES,
    ELSEWHERE,
    GIT,
    account_of,
    accounts,
    adding_everything,
    check_by,
    crossed,
    files_in,
    moved,
    pack,
)


def without_advice(account):
    """`fix` does not edit archives, so the advice may differ."""
    return [account[0], *(replace(finding, fix="") for finding in account[1:])]


def roughen(rng, sequence):
    """Faults that only the listing or the bytes show, which each route gets at in its own way."""
    for name in rng.sample(["m5/Notes.TXT", "m4/é.pdf", "m5/.gitkeep", f"m5/{'long' * 26}.pdf"], rng.randint(0, 2)):
        put(Path(sequence, name), rng.choice([b"", b"stray"]))
    victim = rng.choice([file for file in files_in(sequence) if file.parent != Path(sequence)])
    data = victim.read_bytes()
    victim.write_bytes(rng.choice([data.replace(b"\n", b"\r\n"), data + b"\n", data[:-90]]))


@crossed([*ARCHIVES, *ELSEWHERE], 3)
def test_a_sequence_that_is_packed_or_lies_elsewhere(route, final, seed):
    project = random_project(seed)
    sequence, options = project.rng.choice(project.to_judge(project.sequences)), project.options(final)
    roughen(project.rng, sequence)
    in_place, other = (account_of(check_by(way, sequence, **options), sequence) for way in ("path", route))
    assert without_advice(other) == without_advice(in_place)


@crossed(ARCHIVES, 2)
def test_history_that_is_packed_too(route, final, seed):
    project = random_project(seed)
    *_, earlier, last = project.sequences
    expected = account_of(check_by("path", last, **project.options(final)), last)
    pack(earlier, f"{earlier}.{route}")
    with moved(earlier, "../earlier"):
        packed = account_of(check_by(route, last, **project.options(final)), last)
    assert without_advice(packed) == without_advice(expected)


@crossed(GIT, 3)
def test_the_index_and_a_commit_whatever_is_on_disk(route, final, seed):
    project = random_project(seed)
    roughen(project.rng, project.sequences[-1])
    options = {**project.options(final), "checksums": seed % 2 == 0}
    on_disk = trc_hooks.check(**options)
    change = adding_everything(route)
    for folder in (project.app, *project.studies):
        for file in files_in(folder):
            file.write_bytes(b"not in git")
    in_git = trc_hooks.check(**change, **options)
    assert accounts(in_git) == accounts(on_disk)
    assert (in_git.findings, in_git.exit_code) == (on_disk.findings, on_disk.exit_code)
