"""The same input gives the same output under any hash seed and order of listing, and however it is selected."""

import json
import os
import random
import re
import sys
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application
from tests.builder.parts import put
from tests.guarantees.applications import build_with_sibling, dropping
from tests.guarantees.projects import random_project
from tests.guarantees.routes import (
    ARCHIVES,
    FOR_ANY_PATH,
    GIT,
    account_of,
    accounts,
    adding_everything,
    changing,
    check_by,
    crossed,
    pack,
)
from tests.support import PROJECT, must, snapshot

REPORTS = ["json", "junit", "sarif", "codequality", "markdown", "csv", "html"]
TIME = re.compile(rb"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
# One process for many runs, since starting Python costs more than a check.
RUNNER = """
import json, sys
from trc_hooks.cli.main import main
for arguments in json.load(sys.stdin):
    print("exit code", main(arguments), flush=True)
"""


def commands(routes):
    """The arguments of a check of each kind of project by each route."""
    for seed in range(5):
        project = random_project(seed, f"p{seed}")
        last = project.sequences[-1]
        flags = ["--ignore=form", *["--include-submitted"] * project.include_submitted]
        for number, route in enumerate(routes, seed):
            where = {"path": [f"p{seed}"], "staged": ["--staged", f"p{seed}"], "since": ["--since=empty", f"p{seed}"]}
            if route in ARCHIVES:
                where[route] = ["--history", project.app, pack(last, f"p{seed}/outbox/{Path(last).name}.{route}")]
            yield ["check", *where[route], *flags, *["--final"] * (number % 2)]


@pytest.mark.parametrize("routes", [["path", *ARCHIVES], ["staged"], ["since"]], ids="-".join)
def test_every_report_under_any_hash_seed(routes):
    runs = [
        [*arguments, *(f"--{name}=../reports/{number}.{name}" for name in REPORTS)]
        for number, arguments in enumerate(commands(routes))
    ]
    if routes[0] in GIT:
        adding_everything(routes[0])
    Path("../reports").mkdir()

    def output(hash_seed):
        env = {"PYTHONHASHSEED": hash_seed, "PYTHONPATH": str(PROJECT)}
        printed = must(sys.executable, "-c", RUNNER, input=json.dumps(runs), env=env)
        files = snapshot("../reports")
        assert len(files) == len(runs) * len(REPORTS)
        assert printed.count("exit code 1") >= 2
        return {"printed": printed} | {n: TIME.sub(b"", d) if n.endswith("html") else d for n, d in files.items()}

    assert output("1") == output("2")


def shuffle_listings(monkeypatch, rng):
    """Gives the folders that were then listed."""
    real, listed = os.scandir, []

    class Listing:
        def __init__(self, folder):
            listed.append(folder)
            with real(folder) as entries:
                found = list(entries)
            self.entries = iter(rng.sample(found, len(found)))

        def __iter__(self):
            return self

        def __next__(self):
            return next(self.entries)

        def __enter__(self):
            return self

        def __exit__(self, *_):
            return None

    monkeypatch.setattr(os, "scandir", Listing)
    return listed


@crossed(["path", *ARCHIVES], 3)
def test_any_order_of_a_folder_or_an_archive(route, final, seed, monkeypatch):
    project = random_project(seed)
    for name in ("m5/ts_a.xpt", "m5/ts_b.xpt", "m5/c.txt"):  # each is a finding, and two are near misses of ts.xpt
        put(Path(project.sequences[-1], name), b"stray")
    paths = [".", *project.studies] if route == "path" else project.sequences[-1:]
    expected = check_by(route, *paths, **project.options(final))
    listed = shuffle_listings(monkeypatch, project.rng)
    assert check_by(route, *paths, shuffle=project.rng, **project.options(final)) == expected
    assert listed


def assert_each_alone_agrees(whole, **options):
    for folder, account in whole.items():
        assert account_of(trc_hooks.check(folder, **options), folder) == account


@crossed(FOR_ANY_PATH, 3)
def test_the_whole_project_or_one_part_of_it(route, final, seed):
    project = random_project(seed)
    whole = accounts(check_by(route, **project.options(final)))
    assert project.sequences[-1] in whole
    assert_each_alone_agrees(whole, **project.options(final))


@pytest.mark.parametrize("seed", range(12))
def test_which_of_several_dropped_files_is_named(seed):
    last = dropping(random.Random(seed), Application(Path("app")))[-1].as_posix()
    whole = accounts(trc_hooks.check("app"))
    assert any(finding.rule in ("1734", "1736") and "replaced" in finding.message for finding in whole[last][1:])
    assert_each_alone_agrees(whole)


@pytest.mark.parametrize("seed", range(12))
def test_a_sequence_that_borrows_from_another_application(seed):
    build_with_sibling(seed)
    whole = accounts(trc_hooks.check())
    assert_each_alone_agrees(whole)
    Path("app/0007").rename("../last")
    with changing(GIT[seed % 2]) as change:
        Path("../last").rename("app/0007")
    assert accounts(trc_hooks.check(**change)) == {"app/0007": whole["app/0007"]}
