"""The `dataset` and `define` warnings."""

import os
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, study_folder, ts_bytes
from tests.builder.parts import put, table
from tests.support import found, linux_only, only, rewrite
from trc_hooks.formats.xpt_writer import Variable, write_xpt
from trc_hooks.rules import dataset as dataset_rule


def ex_dataset(name="EX", study="S1", label="", rows=1, width=8):
    return write_xpt(name, "", [Variable("STUDYID", "", 8), Variable("USUBJID", label, width)], [[study, "1"]] * rows)


@pytest.fixture
def data():
    return study_folder(Path("send"))


@pytest.mark.parametrize(
    ("content", "reason", "expected_text"),
    [
        (b"", "unreadable", "is empty"),
        (ex_dataset()[:-1], "unreadable", "truncated"),
        (ex_dataset(rows=3, width=200)[:-160], "unreadable", "cut short"),
        (ex_dataset(rows=900, width=200)[:-80], "unreadable", "cut short"),
        (b"STUDYID\n", "unreadable", "CSV"),
        (ex_dataset("AE"), "name-differs", '"AE"'),
        (ex_dataset(study="S9"), "other-study", '"S9"'),
        (ex_dataset(label="Dose (ug)").replace(b"(ug)", b"(\xb5g)"), "not-ascii", "USUBJID"),
        (ex_dataset(label="Dose (mg"), "unbalanced-label", "USUBJID"),
        (ex_dataset(label="Subject's dose"), "unbalanced-label", "USUBJID"),
    ],
    ids=range(10),
)
def test_a_faulty_dataset(data, content, reason, expected_text):
    put(data / "ex.xpt", content)
    assert found() == [f"warn dataset/{reason}"]
    assert expected_text in only("dataset").message and only("dataset").path == "send/ex.xpt"


@pytest.mark.parametrize(
    "content",
    [ex_dataset("ex"), ex_dataset(rows=0), ex_dataset(label='Dose ["mg"] > 1'), ex_dataset(rows=900, width=200)],
    ids=range(4),
)
def test_a_sound_dataset(data, content):
    put(data / "ex.xpt", content)
    assert found() == []


def test_a_header_longer_than_the_first_read(data):
    study_folder(data, more={"wide": [*(f"V{n}" for n in range(900)), "STUDYID"]})
    assert found() == []
    rewrite(data / "wide.xpt", "S1  ", "S2  ")
    assert found() == ["warn dataset/other-study"]


def test_adam_may_pool_studies(data):
    study_folder(Path("m5/datasets/a/sdtm"), "sdtm")
    study_folder(Path("m5/datasets/a/adam"), "adam", study="OTHER")
    assert found() == []


def test_a_large_dataset_needs_a_split_copy(data, monkeypatch):
    monkeypatch.setattr(dataset_rule, "_MAX_BYTES", 4000)
    put(data / "ex.xpt", ex_dataset(rows=500))
    assert found() == ["warn dataset/too-large"]
    put(data / "split/ex1.xpt", ex_dataset())
    assert found() == []


@linux_only
def test_only_the_start_of_a_dataset_is_read(data, monkeypatch):
    os.truncate(data / "ex.xpt", 80 << 20)
    amounts, real = [], os.read
    monkeypatch.setattr(os, "read", lambda *arguments: amounts.append(len(got := real(*arguments))) or got)
    assert found() == [] and sum(amounts) < 100_000


def test_dataset_json(data):
    (data / "ex.xpt").unlink()
    put(data / "ex.json", b'{"datasetJSONVersion": "1.1.0"}')
    put(data / "settings.json", b"{}")
    assert found() == ["warn dataset/dataset-json"] and only("dataset").path == "send/ex.json"


def test_a_simplified_ts_beside_send(data):
    put(data / "ts.xpt", ts_bytes(OLD))
    assert "cannot load" in only("ts-content").message


@pytest.mark.parametrize(
    ("old", "new", "reasons", "expected_text"),
    [
        ("</ODM>", "", ["unreadable"], "not well-formed"),
        ("ns/def/v2.0", "ns/other", ["unreadable"], "is not Define-XML"),
        ("<ODM ", '<!DOCTYPE ODM [<!ENTITY % a SYSTEM "x"> %a;]><ODM ', ["unreadable"], "entities"),
        ("<Study ", "<a>" * 300 + "</a>" * 300 + "<Study ", ["unreadable"], "past the limit"),
        ('"ex.xpt"', '"lb.xpt"', ["dataset-absent", "dataset-unlisted"], "lists lb.xpt"),
        (
            'ex.USUBJID" Name="USUBJID',
            'ex.USUBJID" Name="EXTRT',
            ["variables-differ"],
            "lacks EXTRT; only the file has USUBJID",
        ),
        ("define.xsl", "other.xsl", ["stylesheet-missing"], "other.xsl"),
        ("define.xsl", "../../../define.xsl", ["stylesheet-missing"], "define.xsl"),
        ('"ex.xpt"', '"./EX.XPT"', [], ""),
    ],
    ids=range(9),
)
def test_a_faulty_define(data, old, new, reasons, expected_text):
    rewrite(data / "define.xml", old, new)
    put(data / "dm.xpt", table("XX", [{"STUDYID": "S1", "USUBJID": "1"}]))
    assert found() == ["warn dataset/name-differs", *(f"warn define/{reason}" for reason in reasons)], (
        "the rest is checked"
    )
    assert expected_text in " ".join(finding.message for finding in trc_hooks.check().findings)


def test_what_has_no_data_may_be_absent():
    data = study_folder(Path("send"), version="2.1", without=["ex.xpt"])
    put(data / "dm.xpt", table("DM", [{"STUDYID": "S1"}]))
    for marked in ('Name="EX"', 'ItemOID="IT.dm.USUBJID"'):
        rewrite(data / "define.xml", marked, f'{marked} def:HasNoData="Yes"')
    assert found() == []


@pytest.mark.parametrize(
    ("variables", "reason"),
    [([("STUDYID", 8), ("NOTE", 201)], "variable-too-long"), ([("STUDYID", 8), ("STUDYID", 8)], "variable-repeated")],
)
def test_variables_that_version_5_does_not_allow(variables, reason):
    data = write_xpt("EX", "", [Variable(name, "", length) for name, length in variables], [["S1", "S1"]])
    (study_folder(Path("a")) / "ex.xpt").write_bytes(data)
    assert only("dataset").reason == reason


@pytest.mark.parametrize(
    ("href", "reason"),
    [("S:\\work\\dm.xpt", "link-absolute"), ("\\\\host\\dm.xpt", "link-absolute"), ("../xpt/dm.xpt", "link-broken")],
)
def test_a_link_that_fda_cannot_follow(href, reason):
    rewrite(study_folder(Path("a")) / "define.xml", '"dm.xpt"', f'"{href}"')
    assert found() == [f"warn define/{reason}"]


@pytest.mark.parametrize("version", ["1.0", "2.0", "2.1"])
def test_has_no_data_is_advised_only_where_it_exists(version):
    study_folder(Path("a"), version=version, without=["ex.xpt"])
    assert ("HasNoData" in only("define").fix) == (version == "2.1")


def test_what_is_true_of_a_whole_folder_is_said_once():
    names = [f"x{number}" for number in range(54)]
    folder = study_folder(Path("a"), more=dict.fromkeys(names, ("STUDYID",)))
    for name in names:
        (folder / f"{name}.xpt").write_bytes(b"")
    assert only("dataset").message.startswith("Each of 54 files here is empty")
    for name in names:
        (folder / f"{name}.xpt").unlink()
    assert "lists 54 datasets (x0.xpt," in only("define").message
