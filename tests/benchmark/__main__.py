"""Prints the table of docs/performance.md. Run: python -m tests.benchmark"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmark import floor, shapes
from tests.benchmark.timing import Job, paired
from tests.support import copy_project

CHECK = (shutil.which("trc-hooks", path=Path(sys.executable).parent), "check")
FLOOR = (sys.executable, floor.__file__)
GIT = ("git", "-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.com", "-c", "gc.auto=0")


def git(folder, *commands):
    for command in commands:
        subprocess.run([*GIT, *command.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def row(work, ours, against, yardstick, target, runs):
    own, other, ratio = paired(ours, yardstick, runs)
    return work, f"{own:.3f} s", f"{against}: {other:.3f} s", f"{ratio:.2f}", target


def sequences(built, runs):
    small, large = built(shapes.many_sequences, 20), built(shapes.many_sequences, 200)
    for leaves, folder in (("10,000", small), ("100,000", large)):
        yield row(f"Full check, {leaves} leaves", Job(folder, CHECK), "floor", Job(folder, FLOOR), "2.0", runs)
    yield row("200 sequences", Job(large, CHECK), "a tenth", Job(small, CHECK), "12", runs)
    yield "Peak memory, 100,000 leaves", f"{Job(large, CHECK).peak_mib()} MiB", "", "", "250 MiB"

    staged = Job(large, (*CHECK, "--staged"))
    git(large, "init -q -b main", "add -A", "commit -qm all")
    (large / "notes.txt").write_text("No sequence holds this.")
    git(large, "add notes.txt")
    idle = Job(large, (sys.executable, "-c", "pass"))
    yield row("Staged change to no sequence, 100,000 files", staged, "`python -c pass`", idle, "5", runs)
    git(large, "rm -rq --cached nda123456/0200", "commit -qm older", "add nda123456/0200")
    yield row("Staged change to the newest of 200 sequences", staged, "floor on all", Job(large, FLOOR), "1.5", runs)


def studies(built, runs):
    for work, shape, size in (
        ("One study of 20,000 leaves", shapes.one_wide_study, 20_000),
        ("One study appended to 500 times", shapes.one_long_study, 500),
    ):
        yield row(work, Job(built(shape, size), CHECK), "a tenth", Job(built(shape, size // 10), CHECK), "12", runs)
    many, few = (Job(built(shapes.mistagged, count), (CHECK[0], "fix")) for count in (10_000, 1000))
    yield row("Preview of `fix`, 10,000 mistagged files", many, "a tenth", few, "12", runs)


def study_folders(built, runs):
    data, grown = (built(shapes.wide_study_folder, size) for size in (0, 1 << 23))
    parse = Job(data, (sys.executable, "-c", "from lxml import etree; etree.parse('define.xml')"))
    yield row("Study folder: 60 datasets, define.xml of 5 MB", Job(data, CHECK), "lxml parsing it", parse, "2", runs)
    yield row("The same, with datasets of 8 MiB", Job(grown, CHECK), "tiny ones", Job(data, CHECK), "no change", runs)
    many, few = (Job(built(shapes.listed_studies, count), CHECK) for count in (1000, 100))
    yield row("1,000 listed study folders", many, "a tenth", few, "12", runs)


def bulk(built, runs):
    tiny, large = (built(shapes.large_datasets, size, 16) for size in (0, 1 << 26))
    yield row("Check of a sequence of 1 GiB", Job(large, CHECK), "a tiny one", Job(tiny, CHECK), "no change", runs)
    final, md5sum = Job(large, (*CHECK, "--final")), Job(large, ("md5sum", *large.rglob("*.xpt")))
    yield row(f"`--final` on it, {os.cpu_count()} cores", final, "`md5sum`", md5sum, "1", runs)
    yield "Peak memory, `--final`", f"{final.peak_mib()} MiB", "", "", "constant"


def archives(built, runs):
    name = "nda123456/0001.tar.gz"
    large, small = (built(shapes.packed_datasets, size, 16) for size in (1 << 26, (1 << 26) // 10))
    final, tenth = (Job(folder, (*CHECK, "--final", name)) for folder in (large, small))
    yield row(
        "`--final` on a tar.gz that holds 1 GiB", final, "`gzip -t`", Job(large, ("gzip", "-t", name)), "2.5", runs
    )
    yield "Peak memory, the same", f"{final.peak_mib()} MiB", f"a tenth: {tenth.peak_mib()} MiB", "", "constant"


def first_commit(built, runs):
    """pre-commit builds the hook's environment then, so this depends on the package index. It is timed once."""
    folder = built(shapes.many_sequences, 1)
    hooks = copy_project(folder.with_name("hooks"))
    git(hooks, "init -q -b main", "add -A", "commit -qm all", "tag one")
    settings = {"repos": [{"repo": str(hooks), "rev": "one", "hooks": [{"id": "trc-check"}]}]}
    (folder / ".pre-commit-config.yaml").write_text(json.dumps(settings))
    git(folder, "init -q -b main", "add -A")
    subprocess.run([sys.executable, "-m", "pre_commit", "install"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    cold = ("env", f"PRE_COMMIT_HOME={folder.with_name('home')}", "PIP_NO_CACHE_DIR=1")
    job = Job(folder, (*cold, *GIT, "commit", "-qm", "Add", "--allow-empty"))
    yield "First commit after `pre-commit install`", f"{job.seconds():.0f} s", "", "", ""
    without_hook = Job(folder, (*job.command, "--no-verify"))
    yield row("A commit under pre-commit that touches no sequence", job, "without the hook", without_hook, "", runs)


GROUPS = {group.__name__: group for group in (sequences, studies, study_folders, bulk, archives, first_commit)}


def measure(group, runs):
    """Each group's files are deleted before the next begins, so they never come to more than about 1 GiB."""
    with tempfile.TemporaryDirectory() as top:

        def built(shape, *sizes):
            folder = Path(top, "-".join(map(str, (shape.__name__, *sizes))))
            shape(folder, *sizes)
            return folder

        yield from GROUPS[group](built, runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9, help="timed pairs for each row")
    parser.add_argument("--only", action="append", choices=GROUPS, help="measure only this group")
    options = parser.parse_args()
    print("| Work | trc-hooks | Yardstick | Ratio | Target: at most |\n|---|---|---|---|---|")
    for group in options.only or GROUPS:
        for cells in measure(group, options.runs):
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
