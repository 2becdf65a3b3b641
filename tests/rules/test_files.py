"""The rules file-name and checksum."""

import pytest

import trc_hooks
from tests.builder import OLD, report, simplified, tox
from tests.support import found, only, rewrite


def test_dataset_outside_the_layout(app):
    app.add(tox(report(), simplified().but(path="m4/datasets/ts.xpt")))
    assert found() == ["warn file-name/dataset-folder"]


@pytest.mark.parametrize("name", ["index.xml", "m1/us/us-regional.xml", "m4/4232/s1/stf-s1.xml"])
def test_converted_line_endings_are_recognized(app, name):
    rewrite(app.add(tox(report(), simplified())) / name, "\n", "\r\n")
    assert only("checksum").reason == "line-endings"
    assert "* -text" in only("checksum").fix


def test_documents_are_hashed_only_on_request(app):
    sequence = app.add(tox(report(), report(name="large.pdf"), simplified()))
    (sequence / report(name="large.pdf").path).write_bytes(bytes(9 << 20))
    rewrite(sequence / simplified().path, OLD, "2014-10-27")
    assert "ts.xpt" in only("checksum").message
    named = [f.message.split()[3].rpartition("/")[2] for f in trc_hooks.check(checksums=True).findings]
    assert named == ["large.pdf", "ts.xpt"]


def test_index_md5_as_tools_write_it(app):
    path = app.add() / "index-md5.txt"
    path.write_bytes(f"{path.read_text().upper()} *index.xml\r\n".encode("utf-16"))
    assert found() == []
    path.unlink()
    assert found() == ["warn checksum/wrong-checksum"]
