import json
import shlex
import shutil
from hashlib import sha256
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import package, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import clone, commit, found, git, must, needs_lfs, only, stage, use_lfs

pytestmark = needs_lfs
TS = Path("app/0001", simplified().path)


@pytest.fixture
def tracked(app):
    use_lfs()
    app.add(tox(report(), simplified("2014")))
    stage()
    assert git("show", f":{TS.as_posix()}").startswith("version https://git-lfs")


def pointers_only(monkeypatch, *options):
    commit()
    monkeypatch.chdir(clone(".", "../pointers", *options))


def test_content_from_the_store(tracked):
    TS.unlink()
    assert found(staged=True, checksums=True) == ["1734/start-date-invalid"]


def test_content_from_the_work_tree_only_if_it_is_the_same(tracked):
    shutil.rmtree(".git/lfs/objects")
    assert found(staged=True) == ["1734/start-date-invalid"]
    shutil.rmtree(".git/lfs/objects", ignore_errors=True)  # git stores it again when asked what is unstaged
    TS.write_bytes(simplified().data)
    assert found(staged=True) == ["? unavailable/lfs-pointer"]


def test_the_printed_command_fetches_it(tracked, monkeypatch):
    pointers_only(monkeypatch)
    assert trc_hooks.check().exit_code == 2
    git("lfs", "install", "--local")
    must(*shlex.split(only("unavailable").fix.split("`")[1]))
    assert found() == ["1734/start-date-invalid"]
    assert "warn checksum" not in "".join(found(checksums=True))


@pytest.mark.parametrize("options", [(), ("--filter=blob:none", "--no-checkout")])
def test_ci_fetches_only_what_it_reads(app, cli, monkeypatch, options):
    use_lfs()
    git("lfs", "track", "*.xml")
    app.add(trial(report(5), *package("sdtm", study="A, [1]"), id="A, [1]"))
    pointers_only(monkeypatch, *options)
    ran = cli("check", "--ci", "--format", "json")
    assert (ran.code, len(json.loads(ran.out)["sequences"])) == (0, 1)
    # index.xml, us-regional.xml, the STF and ts.xpt
    assert sum(path.is_file() for path in Path(".git/lfs/objects").rglob("*")) == 4


def test_a_failed_fetch_is_no_verdict(tracked, cli, monkeypatch):
    pointers_only(monkeypatch)
    shutil.rmtree("../work/.git/lfs/objects")
    ran = cli("check", "--ci")
    assert ran.code == 2 and "fetching it failed" in ran.out


def test_an_stf_that_is_not_at_hand_fails_no_file(app, monkeypatch):
    use_lfs()
    git("lfs", "track", "stf-*.xml")
    app.add(trial(report(5)))
    pointers_only(monkeypatch)
    assert found() == ["? unavailable/lfs-pointer"]


def test_a_pointer_with_an_extension_is_no_bad_file(app):
    app.add(tox(report(), simplified()))
    content, stored = TS.read_bytes(), b"as the extension left it"
    original, digest = (sha256(data).hexdigest() for data in (content, stored))
    TS.write_text(
        f"version https://git-lfs.github.com/spec/v1\next-0-crypt sha256:{original}\n"
        f"oid sha256:{digest}\nsize {len(stored)}\n"
    )
    stage()
    put(Path(".git/lfs/objects", digest[:2], digest[2:4], digest), stored)
    assert found(staged=True) == ["? unavailable/lfs-pointer"]
    TS.write_bytes(content)
    assert found(staged=True) == []
