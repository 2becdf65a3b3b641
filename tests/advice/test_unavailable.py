"""Follows the advice that comes with no verdict."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.advice.following import Round, follows, pack, publish
from tests.builder import form, report, simplified, study_folder, tox
from tests.builder.parts import put
from tests.support import clone, commit, configure, git, needs_lfs, posix_only, run, stage, use_lfs
from trc_hooks.rules.shared.assessment import Assessment

STUDY = tox(report(), simplified())
TS = Path("app/0001", simplified().path)


@pytest.fixture
def sequence():
    return publish(STUDY)


@follows("unavailable/lfs-pointer")
@needs_lfs
def test_pulling_from_lfs(sequence, monkeypatch):
    use_lfs()
    commit()
    monkeypatch.chdir(clone(".", "../pointers"))
    git("lfs", "install", "--local")
    assert Round("unavailable/lfs-pointer").says("git lfs pull").run_command().is_mended()


@follows("unavailable/lfs-pointer")
@needs_lfs
def test_pulling_from_lfs_where_it_is_not_set_up(sequence, monkeypatch):
    use_lfs()
    commit()
    monkeypatch.chdir(clone(".", "../pointers"))
    round = Round("unavailable/lfs-pointer", pack(Path("app/0001"))).says("git lfs install --local")
    round.run_command(0).run_command(1)
    pack(Path("app/0001"))
    assert round.is_mended()


@follows("unavailable/unreadable")
def test_closing_the_program_that_holds_a_file(sequence, monkeypatch):
    really_open = os.open

    def refuse(path, *arguments, **options):
        if str(path).endswith("ts.xpt"):
            raise PermissionError(13, "The file is in use")
        return really_open(path, *arguments, **options)

    with monkeypatch.context() as held:
        held.setattr(os, "open", refuse)
        round = Round("unavailable/unreadable", sequence).says("Close any program that holds it")
    assert round.is_mended()


@follows("unavailable/past-limit")
def test_putting_the_intended_file_in_place_of_a_huge_one(sequence):
    os.truncate(TS, 65 << 20)
    round = Round("unavailable/past-limit", sequence).says("Make sure that this is the file you meant to send")
    TS.write_bytes(simplified().data)
    assert round.is_mended()


@follows("unavailable/not-in-clone")
def test_making_the_remote_reachable(monkeypatch):
    commit()
    publish(STUDY)
    commit()
    monkeypatch.chdir(clone(".", "../blobless", "--filter=blob:none", "--no-checkout"))
    Path("../work").rename("../away")
    round = Round("unavailable/not-in-clone", since="HEAD~1").says("Make the remote reachable")
    Path("../away").rename("../work")
    assert round.is_mended()


@follows("unavailable/conflict")
def test_resolving_a_conflict(sequence):
    commit()
    for branch, date in (("a", "2013-01-02"), ("b", "2012-01-02")):
        git("checkout", "-b", branch, "main")
        TS.write_bytes(simplified(date).data)
        commit()
    assert run("git", "merge", "a").returncode
    round = Round("unavailable/conflict", staged=True).says("Resolve it, add the file to git")
    git("checkout", "--theirs", TS)
    git("add", TS)
    assert round.is_mended()


@follows("unavailable/submodule")
def test_checking_a_submodule_on_disk():
    commit()
    commit(publish(STUDY, tox(report(4, "amendment.pdf"))))
    stage()
    round = Round("unavailable/submodule", staged=True).says("leaving out the git option")
    assert round.is_mended(staged=False)


@follows("unavailable/link")
@posix_only
@pytest.mark.parametrize("words", ["Put the sequence's folder itself here", "exclude the link in .trc.yaml"])
def test_a_link_in_the_place_of_a_sequence(words):
    link = publish(STUDY, tox(report(4, "amendment.pdf")))
    link.symlink_to(link.rename(Path("../outside").resolve()))
    round = Round("unavailable/link").says(words)
    if "exclude" in words:
        configure("exclude: [app/0002]")
    else:
        link.unlink()
        Path("../outside").rename(link)
    assert round.is_mended()


@follows("unavailable/link")
@posix_only
def test_a_link_in_the_place_of_a_dataset():
    link = study_folder(Path("s1")) / "ts.xpt"
    link.symlink_to(link.rename(Path("../ts.xpt").resolve()))
    round = Round("unavailable/link").says("Put the file itself in its place")
    Path("../ts.xpt").replace(link)
    assert round.is_mended()


@follows("unavailable/no-sequence")
def test_naming_a_folder_with_sequences(sequence):
    Path("letters").mkdir()
    assert Round("unavailable/no-sequence", "letters").says("Name a folder that holds sequences").is_mended("app")


@follows("unavailable/no-sequence")
def test_including_a_sent_sequence(app):
    sequence = app.add(STUDY, forms=[form()])
    configure("applications: {app: {submitted-through: 0001}}")
    round = Round("unavailable/no-sequence", sequence, final=True).says("add `--include-submitted`")
    assert round.is_mended(include_submitted=True)


@follows("unavailable/no-backbone")
@pytest.mark.parametrize("final", [True, False])
def test_publishing_a_folder_that_has_no_backbone(app, final):
    put(Path("app/0001", report().path), report().data)
    round = Round("unavailable/no-backbone", "app/0001", final=final).says("Publish it")
    app.add(STUDY, number="0001", forms=[form()])
    assert round.is_mended()


@follows("unavailable/no-datasets")
@pytest.mark.parametrize(
    ("other_files", "words"), [([], "Export the study's datasets to it"), (["dm.json"], "as SAS XPORT version 5")]
)
def test_exporting_the_datasets(other_files, words):
    folder = study_folder(Path("s1"), without=["dm.xpt", "ex.xpt", "ts.xpt"])
    for name in other_files:
        (folder / name).write_text('{"datasetJSONVersion": "1.1.0"}')
    round = Round("unavailable/no-datasets", folder).says(words)
    study_folder(folder)
    assert round.is_mended()


@follows("unavailable/no-datasets")
def test_marking_a_study_as_a_draft(sequence):
    study_folder(Path("s1"), without=["dm.xpt", "ex.xpt", "ts.xpt"])
    configure("studies: {s1: {}}")
    round = Round("unavailable/no-datasets").says("add `draft: true` to its entry")
    configure("studies: {s1: {draft: true}}")
    assert round.is_mended()


@follows("unavailable/not-in-git")
@pytest.mark.parametrize("ignored", ["", "app/"])
def test_adding_a_path_to_git(ignored):
    Path(".gitignore").write_text(ignored)
    commit()
    publish(STUDY)
    assert Round("unavailable/not-in-git", "app", staged=True).says("`git add ").run_command().is_mended()


@follows("unavailable/archive")
@pytest.mark.parametrize(
    ("name", "damage", "words"),
    [
        ("0001.zip", lambda data: data[: len(data) // 2], "the archive again"),
        ("0001.zip", lambda data: b"", "Make the archive again"),
        ("0001.7z", lambda data: b"7z\xbc\xaf\x27\x1c" + data, "Make a .tar.gz of the sequence's folder"),
    ],
)
def test_making_the_archive_again(sequence, name, damage, words):
    Path(name).write_bytes(damage(Path(pack(sequence)).read_bytes()))
    round = Round("unavailable/archive", name).says(words)
    assert round.is_mended(shutil.make_archive("0001", "gztar", "app", "0001"))


@follows("unavailable/archive")
def test_packing_one_sequence_at_a_time():
    sequence = publish(STUDY, tox(report(study="S2"), simplified(study="S2"), id="S2"))
    round = Round("unavailable/archive", pack(sequence.parent)).says("Make an archive of one sequence's folder")
    pack(sequence.with_name("0001"))
    assert round.is_mended()


@follows("unavailable/usage")
def test_looking_up_the_options(sequence, cli):
    """The Python function raises an exception instead, so only the command gives this finding."""
    (finding,) = json.loads(cli("check", "--format=json", "--select=1743").out)["findings"]
    assert finding["reason"] == "usage"
    (command,) = re.findall("`trc-hooks ([^`]+)`", finding["fix"])
    shown = cli(*command.split())
    assert shown.code == 0 and "--select" in shown.out
    assert cli("check", "--format=json", "--select=1734").code == 0


@follows("unavailable/internal-error")
def test_getting_the_output_to_report(sequence, monkeypatch):
    """The user cannot mend the fault, but the advice must bring out the exception that there is to report."""

    def fail(*arguments):
        raise ZeroDivisionError("a fault in a rule")

    monkeypatch.setattr(Assessment, "__init__", fail)
    monkeypatch.delenv("TRC_HOOKS_DEBUG")
    Round("unavailable/internal-error", sequence).says("Run again with TRC_HOOKS_DEBUG=1")
    monkeypatch.setenv("TRC_HOOKS_DEBUG", "1")
    with pytest.raises(ZeroDivisionError, match="a fault in a rule"):
        trc_hooks.check(sequence)
