"""Each PATH is judged, set aside or unchecked, and nothing else's PASS stands in for it."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    V4Application,
    package,
    report,
    study_folder,
    tox,
    trial,
)
from tests.builder.parts import put
from tests.support import (
    commit,
    configure,
    found,
    judged,
    only,
    rewrite,
    stage,
)

SENT = 'applications:\n  app: {submitted-through: "0001"}\n'
FINAL = {"final": True, "ignore": ["form"]}


def left(*paths, **options):
    result = trc_hooks.check(paths, **options)
    return result.exit_code, [(entry.path, entry.outcome, entry.reason) for entry in result.not_judged]


def test_a_unit_without_its_message_is_a_study_folder_until_it_is_to_be_sent():
    unit = V4Application(Path("app")).add(trial(*package("sdtm")))
    for name in ("submissionunit.xml", "sha256.txt"):
        (unit / name).unlink()
    assert len(trc_hooks.check("app/1").study_folders) == 1
    for path in ("app/1", "app", "."):
        assert left(path, **FINAL) == (2, [(each, "unchecked", "no-backbone") for each in {"app/1": 0, path: 0}])
        assert trc_hooks.check(path, **FINAL).study_folders == ()


@pytest.mark.parametrize("inner", ["", "/m5", "/m5/datasets/s1/sdtm", "/m5/datasets/s1/sdtm/ts.xpt"])
def test_nothing_in_an_unpublished_sequence_is_a_study_folder(app, inner):
    app.add()
    study_folder(Path("app/0002/m5/datasets/s1/sdtm"), "sdtm")
    assert left(f"app/0002{inner}") == (2, [("app/0002", "unchecked", "no-backbone")])
    assert left("app") == (0, [("app/0002", "set-aside", "no-backbone")])
    assert left("app", **FINAL) == (2, [("app/0002", "unchecked", "no-backbone")])


def test_a_published_draft_that_lost_its_backbone_is_unchecked_unasked(app):
    (app.add(trial(*package("sdtm"))).rename("app/draft") / "index.xml").unlink()
    assert left() == (2, [("app/draft", "unchecked", "no-backbone")])


def test_a_sent_sequence(app, cli):
    app.add(tox(report()))
    app.add()
    configure(SENT)
    assert left("app/0001") == (0, [("app/0001", "set-aside", "submitted")])
    assert "PASS: 1 sequence checked (0 errors, 0 warnings). Not judged: app/0001." in cli("check", "app/0001").out
    assert left("app/0001", "app/0002", **FINAL) == (2, [("app/0001", "unchecked", "submitted")])
    assert "Not judged: app/0001." in cli("check", "--final", "app/0001").out
    assert left("app", **FINAL) == (0, [("app/0001", "set-aside", "submitted")])
    assert found("app/0001", include_submitted=True) == ["1734/ts-missing"]


def test_a_change_to_a_sent_sequence_stays_an_error_when_it_is_judged_again(app):
    app.add(trial(report(5)))
    configure(SENT)
    commit()
    put(Path("app/0001") / report(5).path, b"other")
    stage()
    result = trc_hooks.check("app/0001", staged=True, include_submitted=True)
    assert [each.verdict for each in result.sequences] == ["reject"]
    assert [finding.reason for finding in result.findings] == ["submitted-changed"]


def test_the_final_check_leaves_later_drafts_out_and_the_hint_names_what_was_asked(app, cli):
    app.add()
    app.add()
    assert judged("app/0001", **FINAL) == ["app/0001"] and judged("app/0001") == ["app/0001", "app/0002"]
    assert "trc-hooks check --final app/0001\n" in cli("check", "app/0001").out
    assert "trc-hooks check --final app/0002\n" in cli("check", "app").out


def test_an_unchanged_application_is_not_final(app):
    app.add()
    shutil.copytree("app", "other")
    commit()
    app.add()
    stage()
    assert left("app", "other", staged=True) == (0, [("other", "set-aside", "unchanged")])
    assert left("app", "other", staged=True, **FINAL) == (2, [("other", "unchecked", "no-sequence")])


def test_one_application_cannot_answer_for_another(app):
    app.add()
    shutil.copytree("app", "other")
    configure(SENT)
    code, entries = left("app", "other", **FINAL)
    assert code == 2 and ("app", "unchecked", "all-set-aside") in entries


@pytest.mark.parametrize("name", ["app/0002.7z", "app/notes.txt", "0002.rar"])
def test_a_file_that_belongs_to_nothing_judged(app, name):
    app.add()
    study_folder(Path("sdtm"), "sdtm")
    study_folder(Path("adam"), "adam")
    put(Path(name), b"x")
    code, entries = left(name, "app/0001")
    assert code == 2 and [entry[:2] for entry in entries] == [(name, "unchecked")]


def test_a_dataset_outside_a_package_is_checked_by_itself():
    put(study_folder(Path("s1"), "sdtm") / "new/adae.xpt", b"")
    assert found("s1/new/adae.xpt") == ["warn dataset/unreadable"]


def test_a_draft_has_its_envelopes_number(app):
    app.add(trial(*package("sdtm")))
    app.add(tox(report())).rename("app/next")
    app.add(number="0003")
    assert found("app/next") == ["1734/ts-missing"]
    rewrite("app/next/m1/us/us-regional.xml", ">0002<", ">0003<")
    assert "envelope/number-used" in found("app/next")


def test_a_number_that_only_the_settings_know_to_be_used(app):
    app.add().rename("app/next")
    configure(SENT)
    assert found("app/next") == ["envelope/number-used"]


def test_drafts_follow_each_other_by_their_envelopes(app):
    first, second = app.add(), app.add()
    first.rename("app/original")
    second.rename("app/amendment")
    assert judged() == ["app/original", "app/amendment"] and found() == []


@pytest.mark.parametrize("rule", ["form", "dataset", "checksum", "backbone", "history", "message"])
def test_a_waiver_of_a_rule_that_did_not_run_in_full_is_not_unused(app, rule):
    app.add()
    configure(f"waivers:\n  - {{rule: {rule}, reason: agreed}}\n")
    assert found() == []


def test_a_waiver_of_a_rule_that_1734_stopped_is_not_unused(app):
    app.add(tox(report()))
    configure("waivers:\n  - {rule: 1735, reason: agreed}\n  - {rule: 1323, reason: agreed}\n")
    assert [f.message for f in trc_hooks.check().findings if f.rule == "config"] == [
        "The waiver of 1323 matches no finding."
    ]


def test_the_current_folder_is_called_so():
    assert only("unavailable").message.endswith(" in the current folder.")
