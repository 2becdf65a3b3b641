"""An archive, or a folder in an outbox, takes the place of its number and hides nothing."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, dataset, package, report, tox, trial
from tests.support import configure, found, judged


def packed(sequence, name, top=True):
    sequence = Path(sequence)
    folders = (sequence.parent, sequence.name) if top else (sequence,)
    return shutil.make_archive(name, "gztar", *folders)


def another_0001():
    return Application(Path("elsewhere").resolve()).add(trial(report(5), id="Z"))


@pytest.mark.parametrize("name", ["app/0001", "app/upload", "app/20261219", "outbox/0001"])
def test_an_archive_of_the_folder_is_that_sequence(app, name):
    assert found(packed(app.add(), name), history="app") == []


@pytest.mark.parametrize("top", [True, False])
@pytest.mark.parametrize("name", ["app/0002", "app/upload", "outbox/0001"])
def test_another_sequence_with_a_used_number(app, name, top):
    app.add()
    configure('applications:\n  app: {submitted-through: "0001"}\n')
    assert found(packed(another_0001(), name, top), history="app") == ["envelope/number-used"]


def test_the_wrong_folder_was_packed(app):
    assert found(packed(app.add(), "app/0002")) == ["envelope/number-used"]


def test_a_number_that_a_packed_sequence_has(app):
    packed(app.add(), "app/0001")
    shutil.rmtree("app/0001")
    assert found(packed(another_0001(), "app/0002")) == ["envelope/number-used"]


def test_the_folder_of_the_same_name_keeps_its_own_verdict(app):
    archive = packed(app.add(trial(report(5))), "app/0001")
    Path("app/0001", report(5).path).unlink()
    for paths in (["app", archive], [archive, "app/0001"]):
        verdicts = {each.path: each.verdict for each in trc_hooks.check(paths).sequences}
        assert verdicts == {"app/0001": "reject", "app/0001.tar.gz/0001": "pass"}


def test_a_folder_in_an_outbox_keeps_its_paths(app, cli):
    app.add(trial(*package("sdtm")))
    Path("outbox").mkdir()
    app.add(trial(dataset("sdtm", "lb.xpt")), tox(report())).rename("outbox/0002")
    (finding,) = trc_hooks.check("outbox/0002", history="app").findings
    assert (finding.sequence, finding.reason) == ("outbox/0002", "ts-missing") and Path(finding.path).is_file()
    assert judged("outbox/0002/index.xml", history="app") == ["outbox/0002"]
    assert "--final --history app outbox/0002" in cli("check", "--ignore=1734", "--history=app", "outbox/0002").out


@pytest.mark.parametrize("history", ["nowhere", "app/0001", "."])
def test_history_must_be_an_application(app, history):
    with pytest.raises(trc_hooks.UsageError, match="is no application"):
        trc_hooks.check(packed(app.add(), "outbox/0001"), history=history)


def test_an_identical_folder_does_not_excuse_a_used_number(app):
    packed(app.add(), "app/0001")
    shutil.rmtree("app/0001")
    draft = another_0001().rename("app/next")
    assert "envelope/number-used" in found(packed(draft, "app/next")) and "envelope/number-used" in found(draft)


def test_two_archives_in_an_outbox_with_one_number(app):
    app.add(number="0000")
    first, second = packed(app.add(), "outbox/a"), packed(another_0001(), "outbox/b")
    shutil.rmtree("app/0001")
    assert found(first, second, history="app") == ["envelope/number-used"]


def test_a_folder_has_packed_history_too(app, cli):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "lb.xpt").but(tag="synopsis")))
    packed("app/0001", "app/0001")
    shutil.rmtree("app/0001")
    assert found("app/0002") == found("app") == ["1735/wrong-tag"] and judged("app") == ["app/0002"]
    assert [(each.path, each.reason) for each in trc_hooks.check().not_judged] == [("app/0001.tar.gz", "archive")]
    assert cli("fix", "--write").code == 0


def test_an_archives_fault_is_not_put_on_the_sound_folder(app):
    file = app.add(trial(report(5))) / report(5).path
    file.rename("aside")
    archive = packed("app/0001", "app/0001")
    Path("aside").rename(file)
    assert [each.sequence for each in trc_hooks.check(archive).findings] == ["app/0001.tar.gz/0001"]
