"""A zip of a sequence as a PATH."""

import os
import shutil
import warnings
import zipfile
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import V4Application, dataset, form, package, report, tox, trial
from tests.support import COMMAND, found, linux_only, only, run, snapshot


def zipped(sequence, name=None, prefix=None, more=()):
    path = sequence.with_name(name or f"{sequence.name}.zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a name that is there twice
        for inner, data in snapshot(sequence).items():
            if data is not None:
                archive.writestr(f"{sequence.name + '/' if prefix is None else prefix}{inner}", data)
        for member, data in more:
            archive.writestr(member, data)
    shutil.rmtree(sequence)
    return path


@pytest.mark.parametrize("final", [False, True])
@pytest.mark.parametrize(
    ("name", "prefix"), [(None, None), (None, ""), ("Upload.ZIP", ""), ("x.zip", "nda123456/0002/")]
)
def test_it_is_judged_as_its_folder_is_on_the_history_beside_it(app, name, prefix, final):
    app.add(trial(*package("sdtm")))
    sequence = app.add(trial(dataset("sdtm", "lb.xpt")), tox(report()), forms=[form()])
    expected = trc_hooks.check(sequence, final=final)
    path, before = zipped(sequence, name, prefix), snapshot()
    result = trc_hooks.check(path, final=final)
    assert result.sequences == expected.sequences and snapshot() == before
    assert [(f.rule, f.path, f.line) for f in result.findings] == [(f.rule, f.path, f.line) for f in expected.findings]
    assert "trc-hooks fix" not in result.findings[0].fix and "app/0002 was read from" in result.notes[0]


def test_the_archive_counts_and_not_the_folder_beside_it(app):
    path = zipped(app.add(tox(report())))
    V4Application(Path("other")).add().rename("app/0001")
    assert found(path) == ["1734/ts-missing", "warn envelope/archive-differs"]


def test_zipped_history_and_v4(app):
    units = V4Application(Path("app"))
    first, second = units.add(trial(*package("sdtm"))), units.add(trial(dataset("sdtm", "lb.xpt")))
    zipped(first)
    assert found(zipped(second, "next.zip", "")) == []


@pytest.mark.parametrize(
    ("member", "expected"),
    [
        ("__MACOSX/0001/._index.xml", ["1306/outside-the-sequence"]),
        ("0001/../../evil.pdf", ["1306/outside-the-sequence"]),
        ("/etc/evil", ["1306/outside-the-sequence"]),
        ("0001/m5/__MACOSX/._a", ["1306/stray-file"]),
        (f"0001/{report(5).path}", ["? unavailable/archive"]),
        ("0002/index.xml", ["? unavailable/archive"]),
    ],
)
def test_what_else_is_in_it(app, member, expected):
    assert found(zipped(app.add(trial(report(5))), more=[(member, b"x")])) == expected


def test_an_encrypted_member(app):
    path = zipped(app.add(trial(report(5))))
    data = bytearray(path.read_bytes())
    data[data.rindex(b"PK\1\2", 0, data.rindex(b"report.pdf")) + 8] |= 1
    path.write_bytes(data)
    assert only("unavailable", paths=path).message.endswith("report.pdf is encrypted.")


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-30], lambda data: b"", lambda data: data[:60] + bytes(40) + data[100:]]
)
def test_a_damaged_archive_is_no_verdict(app, damage):
    path = zipped(app.add(forms=[form()]))
    path.write_bytes(damage(path.read_bytes()))
    assert found(path, final=True) == ["? unavailable/archive"]


def capped(*arguments):
    import resource

    return run(
        *COMMAND,
        "check",
        "--final",
        *arguments,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30,) * 2),
    )


@linux_only
def test_an_explosive_member_under_a_memory_cap(app):
    done = capped(zipped(app.add(forms=[form()]), more=[("0001/util/bomb", bytes(100 << 20))]))
    assert done.returncode == 2 and "util/bomb is past the limit of 700 times" in " ".join(done.stdout.split())


@linux_only
def test_a_huge_form_under_a_memory_cap(app):
    os.truncate(app.add(forms=[form()]) / "m1/us/356h.pdf", 100 << 20)
    done = capped()
    assert done.returncode == 2 and "356h.pdf is past the limit of 64 MiB" in " ".join(done.stdout.split())


@linux_only
def test_a_sound_sequence_passes_under_the_cap(app):
    app.add(forms=[form()])
    assert capped().returncode == 0


def test_fix_and_git_options_refuse_it(app, cli):
    path = zipped(app.add())
    assert "does not edit an archive" in cli("fix", path).err and "cannot go with" in cli("check", "--staged", path).err
