"""How `fix` treats the files: no byte outside an edit changes, and all change or none."""

import builtins
import os
import random
import re
import shutil
import stat
from pathlib import Path

import pytest
from lxml import etree

from tests.builder import OLD, Application, package, report, simplified, tox, trial
from tests.support import found, posix_only, snapshot

FIX = ("fix", "--write", f"--start-date=T={OLD}")
FORMS = {
    "plain": lambda text: text.encode(),
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text.replace("UTF-8", "UTF-16")).encode("utf-16-be"),
    "Windows-1252": lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252"),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "one line": lambda text: re.sub(r"\n *", "", text).encode(),
    "single quotes": lambda text: text.replace('"', "'").encode(),
    "wrapped tags": lambda text: re.sub(r" (checksum|info-type)=", r"\n      \1 = ", text).encode(),
    "other prefix": lambda text: text.replace("xlink:", "x:").replace("xmlns:xlink", "xmlns:x").encode(),
    "decoys": lambda text: text.replace(
        "<title>", '<!-- <leaf ID="x"><doc-content> --><title><![CDATA[<leaf>]]>'
    ).encode(),
}


def broken(app, edit=None):
    patients = package("sdtm", tags={"define.xml": "data-tabulation-dataset-sdtm"})
    studies = (
        tox(report(study="T").but(title="Étude €"), id="T", title="Étude €", edit=edit),
        trial(report(5).but(referenced=False), *patients, edit=edit),
    )
    return app.add(*studies, edit=edit)


def without_the_edits(data):
    encoding = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}.get(data[:2], "latin-1")
    text = data.decode(encoding)
    added = r'\s*<leaf ID="ts-.*?</leaf>|\s*<doc-content [^>]*#ts-.*?</doc-content>|\s*<doc-content [^>]*/>'
    text = re.sub(added, "", text, flags=re.DOTALL).replace("data-definition", "dataset-sdtm")
    return re.sub("[0-9a-f]{32}", "", text)


@pytest.mark.parametrize("form", FORMS)
def test_bytes_outside_the_edits_stay(app, cli, form):
    broken(app, FORMS[form])
    before = snapshot()
    assert cli(*FIX).code == 0 and found(checksums=True) == []
    after = snapshot()
    changed = [path for path in before if before[path] != after[path]]
    assert sorted(Path(path).name for path in changed) == ["index-md5.txt", "index.xml", "stf-s1.xml", "stf-t.xml"]
    for path in changed:
        assert without_the_edits(after[path]) == without_the_edits(before[path])


def test_new_lines_look_like_their_neighbours(app, cli):
    broken(app, lambda text: text.replace("  ", "\t").replace("\n", "\r\n"))
    cli(*FIX)
    added = (
        rb"\r\n\t\t<doc-content [^>]*#ts-\w+\">\r\n\t\t\t<file-tag [^>]*>\r\n\t\t</doc-content>\r\n\t</study-document>"
    )
    assert re.search(added, Path("app/0001/m4/4232/t/stf-t.xml").read_bytes())


def test_the_checksum_file_keeps_its_form(app, cli):
    path = broken(app) / "index-md5.txt"
    path.write_bytes(path.read_bytes().upper() + b"  index.xml\r\n")
    cli(*FIX)
    assert re.fullmatch(rb"[0-9A-F]{32}  index.xml\r\n", path.read_bytes()) and found() == []


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize(
    ("module", "name"), [(builtins, "open"), (os, "fsync"), (shutil, "copystat"), (os, "mkdir"), (os, "replace")]
)
def test_a_failure_at_any_write_changes_nothing(app, cli, monkeypatch, module, name, error):
    broken(app)
    before, real = snapshot(), getattr(module, name)
    for failing in range(100):
        calls = iter(range(1000))

        def faulty(*arguments, calls=calls, failing=failing, **options):
            if (name != "open" or "wb" in arguments) and next(calls) == failing:
                raise error
            return real(*arguments, **options)

        with monkeypatch.context() as patch:
            patch.setattr(module, name, faulty)
            ran = cli(*FIX)
        if ran.code == 0:
            break
        assert ran.code in (2, 130) and snapshot() == before
    assert failing >= 4 and found(checksums=True) == []


def test_when_undoing_fails_too_the_old_files_are_kept(app, cli, monkeypatch):
    before = set(snapshot(broken(app)).values())
    real, calls = os.replace, iter(range(1000))

    def replace(*paths):
        if next(calls) >= 3:
            raise OSError(5, "Input/output error")
        real(*paths)

    monkeypatch.setattr(os, "replace", replace)
    assert ".trc-old file in it" in cli(*FIX).err
    assert before <= set(snapshot().values())


@posix_only
def test_file_modes_stay(app, cli):
    index = broken(app) / "index.xml"
    index.chmod(0o640)
    assert cli(*FIX).code == 0 and stat.S_IMODE(index.stat().st_mode) == 0o640


@posix_only
def test_files_keep_the_sequences_group(app, cli):
    if os.geteuid():
        pytest.skip("only root can choose any group")
    sequence = broken(app)
    for path in (sequence, *sequence.rglob("*")):
        os.chown(path, 4321, 4321)
        path.chmod(0o2775 if path.is_dir() else 0o664)
    assert cli(*FIX).code == 0
    assert {path.stat().st_gid for path in sequence.rglob("*")} == {4321}
    assert (sequence / "index.xml").stat().st_uid == 4321


def test_new_content_is_made_in_the_files_own_folder(app, cli, monkeypatch):
    """That is how it gets the folder's access list on Windows."""
    broken(app)
    moves, real = [], os.replace
    monkeypatch.setattr(os, "replace", lambda *paths: (moves.append(paths), real(*paths)))
    assert cli(*FIX).code == 0 and moves and all(Path(old).parent == Path(new).parent for old, new in moves)


def random_submission(folder, seed, faulty):
    rng, app, dates = random.Random(seed), Application(Path(folder)), []
    edit = rng.choice(list(FORMS.values()))
    for sequence in range(rng.randint(1, 3)):
        studies = []
        for study in (f"S{sequence}{n}" for n in range(rng.randint(1, 3))):
            make, files = rng.choice(
                [
                    (tox, package("send", study=study)),
                    (trial, package("sdtm", study=study) + package("adam", study=study)),
                    (tox, [report(study=study), simplified(study=study)]),
                ]
            )
            faults = [{}, {}, {"referenced": False}, {"tag": None}, {"tag": "analysis-dataset-legacy"}]
            spoilt = [file.but(**rng.choice(faults)) for file in files]
            if len(files) == 2:
                spoilt = files[:1]
                dates.append(f"--start-date={study}={OLD}")
            studies.append(make(*(spoilt if faulty else files), id=study, edit=edit))
        app.add(*studies, edit=edit)
    return dates


def tags(folder):
    """Each file's tag, read without the product."""

    def href(element):
        return element.xpath("string(@*[local-name() = 'href'])")

    found = {}
    for index in Path(folder).glob("*/index.xml"):
        paths = {leaf.get("ID"): href(leaf) for leaf in etree.parse(index).iter("leaf")}
        for stf in index.parent.rglob("stf-*.xml"):
            for content in etree.parse(stf).iter("doc-content"):
                found[stf.name, paths[href(content).partition("#")[2]]] = content.xpath("file-tag/@name")
    return found


@pytest.mark.parametrize("seed", range(40))
def test_broken_submissions_are_restored(cli, seed):
    random_submission("sound", seed, faulty=False)
    dates = random_submission("spoilt", seed, faulty=True)
    assert cli("fix", "--write", "spoilt", *dates).code == 0
    assert found(checksums=True) == []
    assert tags("spoilt") == tags("sound")
