"""Sequences are known by the number in their envelope, and a verdict says which earlier ones it rests on."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, Application, V4Application, dataset, package, report, trial, ts_bytes
from tests.guarantees.routes import pack
from tests.support import commit, configure, found, git, history, judged, only, said, stage, swap

TS, DM = package("sdtm")[-1], dataset("sdtm", "dm.xpt")
MORE = dataset("sdtm", "ae.xpt")


def name_otherwise(app):
    for sequence in list(app.folder.iterdir()):
        sequence.rename(sequence.with_name(f"seq{sequence.name}"))


def test_an_archive_is_named_as_not_read_through_git(corrected_in_0002):
    pack(corrected_in_0002, "app/0002.zip")
    shutil.rmtree(corrected_in_0002)
    stage()
    assert "0002.zip, an archive that cannot be read through git" in said("history", "app/0003", staged=True)


def test_an_archive_of_another_application_fills_no_gap(app, corrected_in_0002):
    shutil.rmtree(corrected_in_0002)
    pack(Application(Path("nda654321")).add(number="0002"), "app/other.zip")
    assert history("app/0003") == (1, "0002")


def test_references_follow_the_envelope_and_not_the_folder(app):
    app.add(trial(*package("sdtm")))
    app.add(trial(DM.deleting("0001"), MORE.but(href=f"../0001/{TS.path}", written=False)))
    expected = found()
    name_otherwise(app)
    assert "1736/dm-missing" in expected and found() == expected


def test_a_reference_through_the_applications_own_folder():
    app = Application(Path("nda111888"))
    app.add(trial(*package("sdtm")))
    app.add(trial(DM.deleting("0001"), MORE), edit=swap('"../0001/', '"../../nda111888/0001/'))
    app.folder.rename("work")
    assert found() == ["1736/dm-missing"]


def test_what_was_sent_goes_by_the_envelope(app, cli):
    app.add(), app.add()
    name_otherwise(app)
    assert cli("sent", "app/seq0001").code == 0
    assert judged() == ["app/seq0002"] and found() == []


def test_a_draft_whose_envelope_was_not_updated_is_not_taken_for_the_sent_one(app):
    app.add()
    app.add(regional_edit=swap(">0002<", ">0001<"))
    configure("applications: {app: {submitted-through: 1}}")
    assert found() == ["envelope/not-the-folders", "envelope/number-used"]
    name_otherwise(app)
    assert found() == ["envelope/number-used"] and judged() == ["app/seq0002"]


def test_a_unit_that_starts_again_at_1(app):
    app.add()
    V4Application(app.folder).add(number="1")
    configure("applications: {app: {submitted-through: 1}}")
    assert "envelope/number-used" in found() and judged() == ["app/1"]


def test_a_file_that_fda_has_is_corrected_by_a_new_copy(app):
    first = app.add(trial(*package("sdtm", "2019-05")))
    app.add(trial(MORE))
    configure("applications: {app: {submitted-through: 1}}")
    finding = only("1734")
    assert finding.path.startswith("app/0002/") and "with a leaf that replaces the old one" in finding.fix
    (first / TS.path).write_bytes(TS.data)
    assert found() == ["warn history/sent-file-differs"]


def test_another_studys_id_in_a_sent_file(app):
    app.add(trial(*package("sdtm", ts=ts_bytes(OLD, 5, "B"))))
    app.add(trial(MORE))
    assert "send a corrected copy in this sequence" in said("1734", "app/0002")


def test_mending_and_marking_as_sent_in_one_push(app):
    app.add(), app.add()
    configure("applications: {app: {submitted-through: 1}}")
    base = commit()
    app.add(trial(report(5)), number="0002")
    configure("applications: {app: {submitted-through: 2}}")
    commit()
    result = trc_hooks.check(since=base)
    assert result.exit_code == 0 and any("edits app/0002 and also marks it" in note for note in result.notes)
    app.add(trial(report(5)), number="0001")
    commit()
    assert found(since=base) == ["history/submitted-changed"]


def test_deleting_a_sent_sequence_under_another_name(app):
    app.add(), app.add()
    name_otherwise(app)
    configure("applications: {app: {submitted-through: 1}}")
    commit()
    git("rm", "-rq", "app/seq0001")
    assert found(staged=True) == ["history/submitted-changed"]


def test_every_report_says_what_was_read(corrected_in_0002, cli):
    shutil.rmtree(corrected_in_0002)
    files = [option for name in ("junit", "sarif", "markdown", "html") for option in (f"--{name}", name)]
    texts = [cli("check", "app/0003", *files).out, *(Path(name).read_text("utf-8") for name in files[1::2])]
    assert all("1 earlier sequence was read, and 0002 was not" in text for text in texts)


def test_a_later_sequence_that_is_seen_alone(app, cli):
    first, second = app.add(), app.add()
    assert "no earlier sequence was seen" not in cli("check", first).out
    assert "no earlier sequence was seen" in cli("check", pack(second, "outbox/0002.zip")).out
    assert "no earlier sequence was seen" not in cli("check", "outbox/0002.zip", "--history", "app").out


@pytest.mark.parametrize("copy", ["outbox/0002", "outbox/upload.zip"])
def test_sent_does_not_record_an_outbox(app, cli, copy):
    app.add()
    (pack if copy.endswith("zip") else shutil.copytree)(app.add(), copy)
    refused = cli("sent", copy)
    assert refused.code == 2 and "--history app" in refused.err.replace("=", " ") and not Path(".trc.yaml").exists()
    assert cli("sent", copy, "--history", "app").code == 0 and judged("app") == []


def test_sent_refuses_a_sequence_of_another_application(app, cli):
    app.add()
    other = Application(Path("nda654321")).add()
    assert cli("sent", other, "--history", "app").code == 2 and not Path(".trc.yaml").exists()


@pytest.mark.parametrize(
    ("folder", "name", "expected"),
    [
        ("SN0002", "0002.zip", ["envelope/not-the-folders"]),
        ("nda/0002", "0002.zip", []),
        ("home/nda/0002", "0002.zip", ["warn envelope/archive-depth"]),
        ("0002", "0002.tar.gz", ["warn envelope/archive-format"]),
    ],
)
def test_the_archive_that_is_uploaded(app, folder, name, expected):
    app.add()
    Path("../packing", folder).parent.mkdir(parents=True)
    app.add().rename(f"../packing/{folder}")
    Path(shutil.make_archive("../packed", "zip", "../packing")).rename(f"app/{name}")
    assert [each for each in found(f"app/{name}", final=True) if "envelope" in each] == expected
    assert found(f"app/{name}") == []


@pytest.mark.parametrize("name", ["0002 - Copy", "draft"])
def test_a_stale_copy_does_not_displace_the_archive_that_was_sent(app, corrected_in_0002, name):
    pack(corrected_in_0002, "app/0002.zip")
    shutil.rmtree(corrected_in_0002)
    Application(Path("elsewhere/app")).add(number="0002").rename(app.folder / name)
    assert found("app/0003") == ["1736/define-missing"]
    stage()
    assert found("app/0003", staged=True) == ["? history/absent-history"]


def test_a_folder_with_another_name_is_history_unless_it_is_named_as_a_backup(corrected_in_0002):
    corrected_in_0002.rename("app/amendment")
    assert "app/amendment was read as the earlier sequence 0002" in " ".join(trc_hooks.check("app/0003").notes)
    Path("app/amendment").rename("app/0002_rejected")
    assert history("app/0003") == (1, "0002")


@pytest.mark.parametrize("names", [("0002.zip", "0002.tar.gz"), ("seq0002", "seq0002b")])
def test_two_candidates_for_an_earlier_number(app, corrected_in_0002, names):
    other = Application(Path("elsewhere/app")).add(number="0002")
    for sequence, name in zip((corrected_in_0002, other), names, strict=True):
        (pack if "." in name else shutil.copytree)(sequence, app.folder / name)
    shutil.rmtree(corrected_in_0002)
    assert found("app/0003") == ["? history/absent-history"] and "could be any of" in said("history", "app/0003")


def test_the_archive_of_a_sent_sequence_may_be_unpacked_but_not_removed(app):
    first, _ = app.add(), app.add()
    pack(first, "app/0001.zip")
    first.rename("../kept")
    configure("applications: {app: {submitted-through: 1}}")
    commit()
    git("rm", "-q", "app/0001.zip")
    assert found(staged=True) == ["history/submitted-changed"]
    Path("../kept").rename(first)
    stage()
    assert found(staged=True) == []


def test_a_sent_sequence_under_another_name_beside_numbered_ones(app, cli):
    first, _ = app.add(trial(report(5))), app.add()
    first.rename("app/original")
    assert "Rename it to 0001" in cli("sent", "app/original").err
    Path("app/original").rename("app/seq1")
    assert cli("sent", "app/seq1").code == 0
    commit()
    Path("app/seq1", report(5).path).write_bytes(b"edited")
    stage()
    assert found(staged=True) == ["history/submitted-changed"]


def test_sent_refuses_a_first_sequence_in_an_outbox_and_one_that_differs(app, cli):
    shutil.copytree(app.add(), "outbox/0001")
    assert cli("sent", "outbox/0001").code == 2
    app.add(trial(report(5)), number="0001")
    assert "is not the same as app/0001" in cli("sent", "outbox/0001", "--history", "app").err
    assert not Path(".trc.yaml").exists()
