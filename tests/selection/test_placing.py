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
