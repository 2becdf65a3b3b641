"""Prints the table of docs/performance.md. Run: python -m tests.benchmark"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmark import floor, shapes
from tests.benchmark.timing import Job, paired

CHECK = (shutil.which("trc-hooks", path=Path(sys.executable).parent), "check")
FLOOR = (sys.executable, floor.__file__)
GIT = ("git", "-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.com", "-c", "gc.auto=0")


def git(folder, *commands):
    for command in commands:
        subprocess.run([*GIT, *command.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def measure(top, runs):
    def built(shape, *sizes):
        folder = top / "-".join(map(str, (shape.__name__, *sizes)))
        if not folder.exists():
            shape(folder, *sizes)
        return folder

    def row(work, ours, against, yardstick, target):
        own, other, ratio = paired(ours, yardstick, runs)
        return work, f"{own:.3f} s", f"{against}: {other:.3f} s", f"{ratio:.2f}", target

    small, large = built(shapes.many_sequences, 20), built(shapes.many_sequences, 200)
    for leaves, folder in (("10,000", small), ("100,000", large)):
        yield row(f"Full check, {leaves} leaves", Job(folder, CHECK), "floor", Job(folder, FLOOR), "3")
    for work, shape, size in (
        ("200 sequences", shapes.many_sequences, 200),
        ("One study of 20,000 leaves", shapes.one_wide_study, 20_000),
        ("One study appended to 500 times", shapes.one_long_study, 500),
    ):
        yield row(work, Job(built(shape, size), CHECK), "a tenth", Job(built(shape, size // 10), CHECK), "12")
    yield "Peak memory, 100,000 leaves", f"{Job(large, CHECK).peak_mib()} MiB", "", "", "250 MiB"

    staged = Job(large, (*CHECK, "--staged"))
    git(large, "init -q -b main", "add -A", "commit -qm all")
    (large / "notes.txt").write_text("No sequence holds this.")
    git(large, "add notes.txt")
    idle = Job(large, (sys.executable, "-c", "pass"))
    yield row("Staged change to no sequence, 100,000 files", staged, "`python -c pass`", idle, "5")
    git(large, "rm -rq --cached nda123456/0200", "commit -qm older", "add nda123456/0200")
    yield row("Staged change to the newest of 200 sequences", staged, "floor on all", Job(large, FLOOR), "1")

    data, grown = (built(shapes.wide_study_folder, size) for size in (0, 1 << 23))
    parse = Job(data, (sys.executable, "-c", "from lxml import etree; etree.parse('define.xml')"))
    yield row("A study folder: 60 datasets, define.xml of 5 MB", Job(data, CHECK), "lxml parsing it", parse, "2")
    yield row("The same, with datasets of 8 MiB", Job(grown, CHECK), "tiny ones", Job(data, CHECK), "no change")

    tiny, huge = (built(shapes.large_datasets, size, 2) for size in (0, 5 * 10**9))
    yield row("Two datasets of 5 GB", Job(huge, CHECK), "tiny ones", Job(tiny, CHECK), "no change")
    bulk = built(shapes.large_datasets, 1 << 27, 16)
    hashing, cores = Job(bulk, (*CHECK, "--checksums")), min(16, os.cpu_count())
    md5sum = Job(bulk, ("md5sum", *bulk.rglob("*.xpt")))
    yield row(f"`--checksums`, 2 GiB, {cores} cores", hashing, "`md5sum`", md5sum, f"{1 / (0.8 * cores):.3g}")
    yield "Peak memory, `--checksums`", f"{hashing.peak_mib()} MiB", "", "", "constant"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9, help="timed pairs for each row")
    runs = parser.parse_args().runs
    print("| Work | trc-hooks | Yardstick | Ratio | Target: at most |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as top:
        for cells in measure(Path(top), runs):
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
