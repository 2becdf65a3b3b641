"""The final check gives an archive the answer that its folder gets, and reads all of it."""

import shutil
import zipfile

import pytest

from tests.builder import form, report, trial
from tests.sources.test_archive import POINTER
from tests.support import found

FORMS = ("folder", "zip", "tar", "gztar")


def packed(sequence, kind):
    if kind == "folder":
        return sequence
    path = shutil.make_archive(str(sequence.absolute()), kind, sequence.parent, sequence.name)
    shutil.rmtree(sequence)
    return path


def with_file(app, inner, data):
    sequence = app.add(trial(report(5)), forms=[form()])
    (sequence / inner).parent.mkdir(parents=True, exist_ok=True)
    (sequence / inner).write_bytes(data)
    return sequence


@pytest.mark.parametrize("kind", FORMS)
@pytest.mark.parametrize(
    ("inner", "data", "ordinary", "final"),
    [
        ("util/style/a.xsl", b"<a/>", [], []),
        ("util/style/a.xsl", POINTER, [], ["? unavailable/lfs-pointer"]),
        (report(5).path, POINTER, [], ["? unavailable/lfs-pointer"]),
        (report(5).path, b"other", [], ["warn checksum/wrong-checksum"]),
        (report(5).path, report(5).data.replace(b"\n", b"\r\n"), [], ["warn checksum/line-endings"]),
        ("m5/.gitkeep", b"", ["warn 1306/git-file"], ["1306/git-file"]),
        ("util/.gitignore", b"", ["warn 1306/git-file"], ["1306/git-file"]),
    ],
    ids=["sound", "pointer in util", "pointer", "edited", "converted", "git's file", "git's file in util"],
)
def test_the_same_answer(app, kind, inner, data, ordinary, final):
    path = packed(with_file(app, inner, data), kind)
    assert (found(path), found(path, final=True)) == (ordinary, final)


@pytest.mark.parametrize("ignore", [[], ["checksum"], ["checksum", "1306"]])
@pytest.mark.parametrize("inner", ["util/style/a.xsl", report(5).path])
def test_every_crc_is_checked_whichever_rules_run(app, inner, ignore):
    sequence = with_file(app, inner, b"as it was packed" * 100)
    path = sequence.with_suffix(".zip")
    with zipfile.ZipFile(path, "w") as archive:
        for file in sequence.rglob("*"):
            archive.write(file, file.relative_to(sequence.parent))
    shutil.rmtree(sequence)
    path.write_bytes(path.read_bytes().replace(b"as it was packed", b"as it is damaged", 1))
    assert found(path, final=True, ignore=ignore) == ["? unavailable/archive"]
