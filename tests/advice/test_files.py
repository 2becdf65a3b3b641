"""Follows the advice of 1306, 1323, checksum and file-name."""

import shutil
import zipfile
from pathlib import Path

import pytest

from tests.advice.following import Round, follows, pack, publish
from tests.builder import Application, File, Study, V4Application, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import commit, git, rewrite, stage

REPORT = report(5)
EXTRA = [report(5, "extra/a.pdf"), report(5, "extra/b.pdf")]
STF = "m5/5351/s1/stf-s1.xml"


@pytest.fixture
def sequence():
    return publish(trial(REPORT))


@follows("1306/stray-file", "1306/in-util")
@pytest.mark.parametrize(
    ("reason", "path", "words"),
    [
        ("1306/stray-file", "m5/notes.txt", "Take the file out of the sequence"),
        ("1306/stray-file", "m5/Thumbs.db", "Delete it"),
        ("1306/stray-file", ".DS_Store", "Delete it"),
        ("1306/stray-file", "m5/~$report.docx", "delete this file"),
        ("1306/in-util", "util/notes.txt", "Take the file out of the sequence"),
    ],
)
def test_removing_a_file(sequence, reason, path, words):
    put(sequence / path, b"text")
    round = Round(reason, sequence).says(words)
    Path(round.finding.path).unlink()
    assert round.is_mended()


@follows("1306/stray-folder")
def test_removing_a_folder(sequence):
    shutil.copytree(sequence / "m5", sequence / "backup")
    round = Round("1306/stray-folder", sequence).says("Take the folder out of the sequence")
    shutil.move(round.finding.path, "backup")
    assert round.is_mended()


@follows("1306/stray-file")
def test_giving_a_leaf_to_a_file_that_needs_no_stf():
    first, second = File("m5/54-lit/first.pdf"), File("m5/54-lit/second.pdf")
    sequence = publish(Study("", "5.4", [first], stf=False))
    put(sequence / second.path, second.data)
    round = Round("1306/stray-file", sequence).says("give it a leaf in index.xml")
    publish(Study("", "5.4", [first, second], stf=False))
    assert round.is_mended()


@follows("1306/stray-file", "1306/stray-folder")
@pytest.mark.parametrize(("reason", "files"), [("1306/stray-file", EXTRA[:1]), ("1306/stray-folder", EXTRA)])
def test_giving_a_leaf_to_a_studys_file(sequence, reason, files):
    for file in files:
        put(sequence / file.path, file.data)
    round = Round(reason, sequence).says("a leaf", "the study's STF")
    publish(trial(REPORT, *files))
    assert round.is_mended()


@follows("1306/git-file")
@pytest.mark.parametrize("name", [".gitattributes", "m5/.gitkeep"])
def test_moving_gits_own_file(sequence, name):
    put(sequence / name, b"")
    round = Round("1306/git-file", sequence).says("Move it above the sequence")
    shutil.move(round.finding.path, sequence.parent)
    assert round.is_mended()


@follows("1306/not-in-git")
def test_deleting_a_file_that_is_not_in_git(sequence):
    stage()
    put(sequence / "m5/notes.txt", b"text")
    round = Round("1306/not-in-git", staged=True).says("Delete or move it")
    Path(round.finding.path).unlink()
    assert round.is_mended()


@follows("1306/outside-the-sequence", "1306/stray-file")
@pytest.mark.parametrize(
    ("reason", "member"), [("1306/outside-the-sequence", "notes.txt"), ("1306/stray-file", "0001/m5/._report.pdf")]
)
def test_making_the_archive_again(sequence, reason, member):
    with zipfile.ZipFile(pack(sequence), "a") as archive:
        archive.writestr(member, "text")
    round = Round(reason, archive.filename).says("Make the archive again")
    pack(sequence)
    assert round.is_mended()


def delete_each(sequence, suffix):
    for path in list(sequence.rglob(f"*{suffix}")):
        path.unlink()


def rename_originals(sequence):
    for path in list(sequence.rglob("*.trc-old")):
        path.replace(path.with_suffix(""))


@follows("1306/interrupted-repair")
def test_a_repair_that_was_stopped_before_it_changed_anything(sequence):
    put(sequence / "index.xml.trc-new", b"<half")
    round = Round("1306/interrupted-repair", sequence).says("Delete each .trc-new file")
    delete_each(sequence, ".trc-new")
    assert round.is_mended()


@follows("1306/interrupted-repair")
def test_a_repair_that_is_half_made(sequence):
    (sequence / STF).rename(sequence / f"{STF}.trc-old")
    put(sequence / f"{STF}.trc-new", b"<new/>")
    round = Round("1306/interrupted-repair", sequence).says("rename each .trc-old file", "delete each .trc-new file")
    rename_originals(sequence)
    delete_each(sequence, ".trc-new")
    assert round.is_mended()


@follows("1306/interrupted-repair")
@pytest.mark.parametrize(
    ("words", "step"),
    [
        ("delete each .trc-old file", lambda sequence: delete_each(sequence, ".trc-old")),
        ("rename each .trc-old file", rename_originals),
    ],
)
def test_a_repair_that_had_finished(sequence, words, step):
    originals = {name: (sequence / name).read_bytes() for name in (STF, "index.xml", "index-md5.txt")}
    publish(trial(REPORT.but(tag="synopsis")))
    for name, data in originals.items():
        put(sequence / f"{name}.trc-old", data)
    round = Round("1306/interrupted-repair", sequence).says(words)
    step(sequence)
    assert round.is_mended()


@follows("1323/file-missing")
@pytest.mark.parametrize("version", [Application, V4Application])
@pytest.mark.parametrize(("words", "files"), [("Put the file there", EXTRA[:1]), ("publish again without it", [])])
def test_a_missing_file(version, words, files):
    sequence = publish(trial(REPORT, EXTRA[0].but(written=False)), version=version)
    round = Round("1323/file-missing", sequence).says(words)
    publish(trial(REPORT, *files), version=version)
    assert round.is_mended()


@follows("1323/file-missing")
def test_adding_a_missing_file_to_git(sequence):
    stage()
    git("rm", "--cached", sequence / REPORT.path)
    round = Round("1323/file-missing", staged=True).says("add it with `git add`")
    git("add", sequence / REPORT.path)
    assert round.is_mended()


@follows("1323/file-missing")
def test_ending_a_sparse_checkout(sequence):
    commit()
    git("sparse-checkout", "set", "--no-cone", "/*", "!*.pdf")
    assert Round("1323/file-missing", sequence).says("git sparse-checkout disable").run_command().is_mended()


@follows("1323/file-missing")
@pytest.mark.parametrize("keeps_new_name", [True, False])
def test_a_renamed_file(sequence, keeps_new_name):
    renamed = report(5, "final.pdf").path
    (sequence / REPORT.path).rename(sequence / renamed)
    round = Round("1323/file-missing", sequence)
    if keeps_new_name:
        round.says(f"If {renamed} is the right name, write it as the href")
        rewrite(sequence / "index.xml", REPORT.path, renamed)
    else:
        round.says(f"rename it to {REPORT.path}")
        (sequence / renamed).rename(sequence / REPORT.path)
    assert round.is_mended()


@follows("1323/file-missing")
def test_a_file_outside_every_sequence():
    sequence = publish(trial(REPORT.but(href="../drafts/report.pdf", written=False)))
    put(Path("app/drafts/report.pdf"), REPORT.data)
    round = Round("1323/file-missing", sequence).says("Copy the file into this sequence")
    publish(trial(REPORT))
    assert round.is_mended()


@follows("checksum/wrong-checksum")
@pytest.mark.parametrize("name", [REPORT.path, STF, "index.xml", "index-md5.txt"])
@pytest.mark.parametrize("was_meant", [True, False])
def test_a_changed_file(sequence, name, was_meant):
    original = (sequence / name).read_bytes()
    (sequence / name).write_bytes(b"0" * 32 if name == "index-md5.txt" else original + b"<!-- edited -->")
    round = Round("checksum/wrong-checksum", sequence, checksums=True)
    if was_meant:
        round.says("--update-checksums").run_command()
    else:
        round.says("restore it")
        (sequence / name).write_bytes(original)
    assert round.is_mended()


@follows("checksum/wrong-checksum")
def test_a_missing_checksum_file(sequence):
    (sequence / "index-md5.txt").unlink()
    assert Round("checksum/wrong-checksum", sequence).says("--update-checksums").run_command().is_mended()


@follows("checksum/wrong-checksum")
def test_a_changed_file_in_v4():
    sequence, edited = publish(trial(REPORT), version=V4Application), REPORT.but(data=REPORT.data + b"% edited")
    put(sequence / edited.path, edited.data)
    round = Round("checksum/wrong-checksum", sequence, checksums=True).says("publish the sequence again")
    publish(trial(edited), version=V4Application)
    assert round.is_mended()


@follows("checksum/line-endings")
def test_line_endings_that_git_converted():
    index = publish(trial(REPORT), edit=lambda text: text.replace("\n", "\r\n")) / "index.xml"
    published = index.read_bytes()
    git("init", "-q")
    git("config", "core.autocrlf", "true")
    stage()
    round = Round("checksum/line-endings", staged=True)
    round.says("`* -text` in a .gitattributes in the application's folder", "restore the file", "add it again")
    Path("app/.gitattributes").write_text("* -text\n")
    index.write_bytes(published)
    git("add", index)
    assert round.is_mended()


@follows("file-name/upper-case")
@pytest.mark.parametrize(("version", "name"), [(Application, "index.xml"), (V4Application, "sha256.txt")])
def test_renaming_a_backbone_or_its_checksum_file(version, name):
    def rename(old, new):
        # Wine ignores a rename that changes only the case.
        (sequence / old).rename(sequence / "renaming").rename(sequence / new)

    sequence = publish(trial(REPORT), version=version)
    rename(name, name.upper())
    round = Round("file-name/upper-case", sequence).says(f"Rename it to {name}")
    rename(name.upper(), name)
    assert round.is_mended()


@follows(*(f"file-name/{each}" for each in "upper-case inexact-href dataset-folder too-long bad-character".split()))
@pytest.mark.parametrize(
    ("reason", "version", "before", "words"),
    [
        ("upper-case", Application, {"path": "m4/datasets/s1/TS.xpt"}, "Use lower case in the name and the href"),
        ("inexact-href", Application, {"href": simplified().path.replace("/", "\\")}, "with / between the names"),
        ("inexact-href", Application, {"href": simplified().path.upper()}, "exactly as the file's path is spelt"),
        ("dataset-folder", Application, {"path": "m4/ts.xpt"}, "to m4/datasets/<study>/ and update each href"),
        ("too-long", V4Application, {"path": f"m4/{'a' * 65}/ts.xpt"}, "Shorten it"),
        ("bad-character", V4Application, {"path": "m4/a&b/ts.xpt"}, "Use only letters, digits"),
        ("bad-character", V4Application, {"path": "m4/a b/ts.xpt"}, "Use only letters, digits"),
        *(
            pytest.param(reason, V4Application, {"path": path}, "publish the sequence again")
            for reason, path in [("too-long", f"m4/{'a' * 65}/ts.xpt"), ("bad-character", "m4/a&b/ts.xpt")]
        ),
    ],
)
def test_publishing_under_another_path(reason, version, before, words):
    sequence = publish(tox(report(), simplified().but(**before)), version=version)
    round = Round(f"file-name/{reason}", sequence).says(words)
    publish(tox(report(), simplified()), version=version)
    assert round.is_mended()
