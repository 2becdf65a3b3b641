"""Whatever happens to one earlier sequence of a study, the findings stay the same or the report names that sequence."""

import random
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, OLD, Application, dataset, package, trial, ts_bytes
from tests.guarantees.routes import adding_everything, pack
from tests.support import LFS_POINTER


def one_study_over_five_sequences(rng):
    """Each of the middle sequences corrects the start date, deletes or sends a key file, or only adds data."""
    app = Application(Path("app"))
    first = package("sdtm", rng.choice([OLD, NEW, "2019-05"]), without=rng.choice([(), ("define.xml",)]))
    app.add(trial(*first))
    sent_in = {file.name: "0001" for file in first}
    for number in ("0002", "0003", "0004"):
        file = dataset("sdtm", rng.choice(["ts.xpt", "ts.xpt", "dm.xpt", "define.xml", f"a{number[-1]}.xpt"]))
        if file.name == "ts.xpt":
            file = file.but(data=ts_bytes(rng.choice([OLD, NEW, NEW]), 5, full=True))
        if file.name in sent_in and file.name != "ts.xpt" and rng.random() < 0.6:
            file = file.deleting(sent_in.pop(file.name))
        else:
            file = file.replacing(sent_in[file.name]) if file.name in sent_in else file
            sent_in[file.name] = number
        app.add(trial(file))
    app.add(trial(dataset("sdtm", "lb.xpt")))


def packed(sequence, name):
    archive = Path(pack(sequence, sequence.with_name(name)))
    shutil.rmtree(sequence)
    return archive


def cut_short(file):
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])


MISHAPS = {
    "removed": shutil.rmtree,
    "backbone-cut-short": lambda sequence: cut_short(sequence / "index.xml"),
    "backbone-removed": lambda sequence: (sequence / "index.xml").unlink(),
    "stf-cut-short": lambda sequence: cut_short(next(sequence.rglob("stf-*.xml"))),
    "lfs-pointer": lambda sequence: (sequence / "index.xml").write_bytes(LFS_POINTER),
    "zip": lambda sequence: packed(sequence, f"{sequence.name}.zip"),
    "tar-under-any-name": lambda sequence: packed(sequence, "upload.tar.gz"),
    "zip-cut-short": lambda sequence: cut_short(packed(sequence, f"{sequence.name}.zip")),
    "renamed": lambda sequence: sequence.rename(sequence.with_name(f"seq{sequence.name}")),
    "renamed-without-number": lambda sequence: sequence.rename(sequence.with_name("amendment")),
}
HARMLESS = {"renamed", "renamed-without-number"}
HARMLESS_ON_DISK = {"zip", "tar-under-any-name"}


def check_newest(route):
    if route in ("staged", "since"):
        return trc_hooks.check("app/0005", **adding_everything(route))
    if route == "outbox":
        Path("outbox").mkdir(exist_ok=True)
        if Path("app/0005").exists():
            Path("app/0005").rename("outbox/0005")
        return trc_hooks.check("outbox/0005", history="app")
    return trc_hooks.check("app/0005")


def kinds(result):
    return sorted((finding.rule, finding.reason, finding.severity) for finding in result.findings)


@pytest.mark.parametrize("route", ["path", "outbox", "staged", "since"])
@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.parametrize("seed", range(4))
def test_an_earlier_sequence_is_read_or_named(route, mishap, seed):
    rng = random.Random(f"{route} {mishap} {seed}")
    one_study_over_five_sequences(rng)
    before = check_newest(route)
    victim = f"{rng.randint(1, 4):04}"
    MISHAPS[mishap](Path("app", victim))
    after = check_newest(route)

    history = after.sequences[-1].history
    if mishap in HARMLESS or (mishap in HARMLESS_ON_DISK and route in ("path", "outbox")):
        assert kinds(after) == kinds(before) and history == before.sequences[-1].history
    else:
        assert (history.read, history.not_read) == (3, (victim,))
    assert after.exit_code or not before.exit_code
