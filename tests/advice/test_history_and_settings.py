"""Follows the advice of the rules history and config."""

import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.advice.following import Round, follows, pack, publish
from tests.builder import Application, V4Application, report, simplified, study_folder, tox, trial, ts_bytes
from tests.support import commit, configure, found, git, posix_only, stage

FIRST, AMENDMENT = tox(report(), simplified()), tox(report(4, "amendment.pdf"))
CORRECTED = report().but(data=b"%PDF-1.4\n% Corrected.\n%%EOF\n")


def change_a_sent_sequence(*earlier):
    sequence = publish(*earlier, FIRST)
    configure(f"applications: {{app: {{submitted-through: {sequence.name}}}}}")
    commit()
    publish(*earlier, tox(CORRECTED, simplified()))
    stage()
    return Round("history/submitted-changed", staged=True)


@follows("history/submitted-changed")
def test_sending_a_change_in_a_new_sequence():
    round = change_a_sent_sequence().says("Undo the change and send it in a new sequence")
    publish(FIRST, tox(CORRECTED.replacing("0001")))
    stage()
    assert round.is_mended()


@follows("history/submitted-changed")
def test_lowering_submitted_through():
    round = change_a_sent_sequence(trial(report(5))).says("name the last one that FDA has")
    round.run_command(fill_in={"SEQUENCE": "app/0001"})
    stage()
    assert round.is_mended()


@follows("history/submitted-changed")
def test_removing_submitted_through():
    round = change_a_sent_sequence().says("If FDA has none, remove that line")
    configure("")
    stage()
    assert round.is_mended()


@follows("history/sent-file-differs")
@pytest.mark.parametrize("needs_correcting", [False, True])
def test_restoring_a_sent_ts(needs_correcting):
    sequence, corrected = publish(FIRST, AMENDMENT), simplified("2013-01-02")
    Path("app/0001", corrected.path).write_bytes(corrected.data)
    round = Round("history/sent-file-differs", sequence).says("Restore the file as it was sent")
    Path("app/0001", corrected.path).write_bytes(ts_bytes())
    if needs_correcting:
        round.says("send a corrected copy in this sequence")
        publish(FIRST, tox(*AMENDMENT.files, corrected.replacing("0001")))
    assert round.is_mended()


@pytest.fixture
def without_history():
    sequence = publish(FIRST, AMENDMENT)
    Path("sent").mkdir()
    shutil.move("app/0001", "sent")
    return Round("history/absent-history", sequence)


@follows("history/absent-history")
def test_putting_the_earlier_sequence_beside_this_one(without_history):
    without_history.says("Put sequence 0001 beside this one")
    shutil.move("sent/0001", "app")
    assert without_history.is_mended()


@follows("history/absent-history")
def test_naming_the_history(without_history):
    assert without_history.says("name that with `--history`").is_mended(history="sent")


@follows("history/absent-history")
def test_partial_history_gives_a_verdict_with_a_warning(without_history):
    without_history.says("{partial-history: true}")
    configure("applications: {app: {partial-history: true}}")
    assert found("app/0002") == ["warn history/absent-history"] and trc_hooks.check("app/0002").exit_code == 0


@follows("history/absent-history")
def test_pasting_the_line_for_partial_history(without_history):
    without_history.says("`applications: ")
    configure(re.findall("`(applications: [^`]+)`", without_history.finding.fix)[0])
    assert found("app/0002") == ["warn history/absent-history"]


@follows("history/absent-history")
def test_naming_the_history_of_a_v4_unit():
    reuse = tox(report(4, "amendment.pdf"), simplified().but(written=False, href="app/1"))
    sequence = publish(FIRST, reuse, version=V4Application)
    Path("sent").mkdir()
    shutil.move("app/1", "sent")
    assert Round("history/absent-history", sequence).says("name that with `--history`").is_mended(history="sent")


@follows("history/absent-history")
def test_restoring_a_damaged_sequence():
    sequence = publish(FIRST, AMENDMENT)
    Path("app/0001/index.xml").write_bytes(b"<ectd")
    round = Round("history/absent-history", sequence).says("Restore 0001/index.xml as it was sent")
    publish(FIRST, AMENDMENT)
    assert round.is_mended()


@follows("history/absent-history")
def test_adding_another_application():
    sequence = publish(trial(report(5).but(href=f"../../other/0001/{report(5).path}", written=False)))
    round = Round("history/absent-history", sequence).says("beside this application, unpacked, as other/0001")
    Application(Path("other").resolve()).add(trial(report(5)))
    assert round.is_mended()


@follows("history/absent-history")
def test_unpacking_an_earlier_sequence_for_git():
    sequence = publish(FIRST, AMENDMENT)
    shutil.move(pack(sequence.with_name("0001")), "app/0001.zip")
    shutil.rmtree("app/0001")
    stage()
    round = Round("history/absent-history", staged=True).says("Unpack the archive and commit its folder")
    shutil.unpack_archive("app/0001.zip", "app")
    git("add", "app/0001")
    assert round.is_mended()


@follows("config/invalid", "config/unused-waiver", "config/unused-study", "config/entries-disagree")
@pytest.mark.parametrize(
    ("reason", "before", "words", "after"),
    [
        ("invalid", "studies:\n\ts1: {}", "Indent with spaces", "studies:\n  s1: {}"),
        ("invalid", "exclude:\n- */old", "in 'single quotes'", "exclude:\n- '*/old'"),
        ("invalid", "center:cder", "with a blank after the colon", "center: cder"),
        ("invalid", "centre: cder", "center", "center: cder"),
        ("invalid", "center: cdre", "cder", "center: cder"),
        ("invalid", "center: [cder]", "one word", "center: cder"),
        ("invalid", "center: cder\ncenter: cber", "Keep one of the two", "center: cder"),
        ("invalid", "studies: {s1: {section: 5.3.5}}", "5.3.5.1", "studies: {s1: {section: 5.3.5.1}}"),
        ("unused-waiver", "waivers: [{rule: 1734, sequence: app/0001, reason: Agreed}]", "Remove it", "waivers: []"),
        ("unused-study", "studies: {s1/sdmt: {}}", 'Did you mean "s1/sdtm"', "studies: {s1/sdtm: {}}"),
        ("unused-study", "studies: {gone: {}}", "remove the entry", "studies: {}"),
        (
            "entries-disagree",
            "studies: {s1/sdtm: {type: nda}, s1/adam: {type: bla}}",
            "Give `type` in only one of them",
            "studies: {s1/sdtm: {type: nda}, s1/adam: {}}",
        ),
        (
            "entries-disagree",
            "studies: {s1/sdtm: {type: nda}, s1/adam: {type: bla}}",
            "the same value in both",
            "studies: {s1/sdtm: {type: bla}, s1/adam: {type: bla}}",
        ),
        pytest.param("invalid", "exclude: [old", "bracket", "exclude: [old]"),
    ],
)
def test_correcting_the_settings(reason, before, words, after):
    publish(FIRST)
    for standard in ("sdtm", "adam"):
        study_folder(Path("s1", standard), standard)
    configure(before)
    round = Round(f"config/{reason}").says(words)
    configure(after)
    assert round.is_mended()


@follows("config/unused-study")
def test_removing_the_nearer_settings():
    configure("center: cder", study_folder(Path("s1")))
    configure("studies: {s1: {id: S1}}")
    round = Round("config/unused-study").says("remove that file")
    Path("s1/.trc.yaml").unlink()
    assert round.is_mended()


@follows("config/unused-study")
def test_moving_an_entry_to_the_nearer_settings():
    configure("center: cder", study_folder(Path("work/s1")).parent)
    configure("studies: {work/s1: {id: S1}}")
    round = Round("config/unused-study").says("Move the entry to that file", "as seen from")
    configure("")
    configure("center: cder\nstudies: {s1: {id: S1}}", "work")
    assert round.is_mended()


@follows("config/unreadable")
@posix_only
def test_replacing_a_link_to_the_settings():
    publish(FIRST)
    configure("center: cder", "..")
    Path(".trc.yaml").symlink_to("../.trc.yaml")
    round = Round("config/unreadable").says("Put the file itself in its place")
    Path("../.trc.yaml").replace(".trc.yaml")
    assert round.is_mended()
