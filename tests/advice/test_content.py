"""Follows the advice of the rules `ts-content`, `dataset` and `define`.

Advice that adds, moves or removes a file is followed in a sequence, where the file also has a leaf and an STF entry.
"""

import shutil
from pathlib import Path

import pytest

from tests.advice.following import Round, follows
from tests.builder import (
    NEW,
    OLD,
    Application,
    dataset,
    form,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put, table
from tests.builder.study_folder import define_xml
from tests.support import configure, rewrite
from trc_hooks.formats.xpt_writer import Variable, write_xpt
from trc_hooks.rules import dataset as dataset_rule

SDTM = "m5/datasets/s1/tabulations/sdtm"
VARIABLES = ("STUDYID", "USUBJID")
ATTACH = "give it a leaf in index.xml"


def ex(name="EX", study="S1", second="USUBJID", label="", width=8, rows=1):
    return write_xpt(name, "", [Variable("STUDYID", "", 8), Variable(second, label, width)], [[study, "1"]] * rows)


def sound_files(standard="sdtm", **options):
    """The files of a sound package, by name, with their places and file-tags in a sequence."""
    folder = study_folder(Path("../export", standard), standard, **options)
    files = {path.name: dataset(standard, path.name).but(data=path.read_bytes()) for path in sorted(folder.iterdir())}
    files["define.xsl"] = files["define.xsl"].but(tag=files["define.xml"].tag)
    shutil.rmtree(folder)
    return files


def publish(*files):
    """Writes the first sequence afresh, with a leaf and an STF entry for each file."""
    shutil.rmtree("app", ignore_errors=True)
    return Application(Path("app")).add(trial(*files), forms=[form()])


@follows(
    "ts-content/time-in-date", "ts-content/leading-blank", "ts-content/no-date-with-data", "ts-content/simplified-ts"
)
@pytest.mark.parametrize(
    ("reason", "faulty", "advice", "mended"),
    [
        ("time-in-date", {"date": f"{NEW}T08:30"}, "Give the date alone", {}),
        ("leading-blank", {"date": f" {NEW}"}, "Remove the blanks before the value of", {}),
        ("leading-blank", {"study": " S1"}, "Remove the blanks before the value of STUDYID", {}),
        ("no-date-with-data", {"date": "", "null": "NA"}, "Give the study's start date in TSVAL", {"null": "NA"}),
        ("simplified-ts", {"full": False}, "the full Trial Summary dataset", {}),
        ("simplified-ts", {"full": False, "date": OLD}, "Export the full Trial Summary dataset", {"date": OLD}),
    ],
)
def test_a_trial_summary_is_exported_again(reason, faulty, advice, mended):
    path, sound = study_folder(Path("send")) / "ts.xpt", {"date": NEW, "full": True}
    put(path, ts_bytes(**sound | faulty))
    round = Round(f"ts-content/{reason}").says(advice)
    put(path, ts_bytes(**sound | mended))
    assert round.is_mended()


def test_the_full_trial_summary_takes_the_place_of_the_simplified_one():
    files = sound_files()
    full = files.pop("ts.xpt")
    publish(*files.values(), simplified(NEW, 5))
    round = Round("ts-content/simplified-ts", final=True).says("Submit the full Trial Summary dataset")
    publish(*files.values(), full)
    assert round.is_mended()


@follows("ts-content/several-dates")
def test_every_trial_summary_gets_the_same_date():
    files = sound_files(date=OLD).values()
    sequence = publish(*files, simplified("2013-01-01", 5))
    round = Round("ts-content/several-dates").says("the same date in every ts.xpt")
    put(sequence / simplified(module=5).path, simplified(OLD, 5).data)
    assert round.is_mended()


def test_a_trial_summary_keeps_one_row_for_the_start_date():
    path = study_folder(Path("send")) / "ts.xpt"
    put(path, ts_bytes(NEW, full=True, more=[("STSTDTC", "2023-01-01", "")]))
    round = Round("ts-content/several-dates").says("one row")
    put(path, ts_bytes(NEW, full=True))
    assert round.is_mended()


def test_a_trial_summary_that_was_sent_is_replaced(app):
    app.add(tox(report(), simplified(f"{OLD}T08:30")))
    app.add(tox(report(name="amendment.pdf")))
    configure("applications: {app: {submitted-through: 1}}")
    round = Round("ts-content/time-in-date").says(
        "send a corrected copy in this sequence", "a leaf that replaces the old one"
    )
    shutil.rmtree("app")
    app = Application(app.folder)
    app.add(tox(report(), simplified(f"{OLD}T08:30")))
    app.add(tox(report(name="amendment.pdf"), simplified().replacing("0001")))
    assert round.is_mended()


DATASET_CASES = {
    "empty": ("unreadable", b"", "Export it again", ex()),
    "cut-short": ("unreadable", ex(rows=900, width=200)[:-80], "Export it again", ex(rows=900, width=200)),
    "name": ("name-differs", ex("AE"), "Export it again with one name for both", ex("EX")),
    "study": ("other-study", ex(study="S9"), "correct its STUDYID", ex(study="S1")),
    "micro": ("not-ascii", ex(label="(ug)").replace(b"(ug)", b"(\xb5g)"), "ug for the micro sign", ex(label="(ug)")),
    "bracket": ("unbalanced-label", ex(label="Dose (mg"), "Close it", ex(label="Dose (mg)")),
    "apostrophe": ("unbalanced-label", ex(label="Subject's id"), "leave it out", ex(label="Subjects id")),
    "long": ("variable-too-long", ex(width=201), "Shorten it to its longest value", ex(width=1)),
    "repeated": ("variable-repeated", ex(second="STUDYID"), "a name of its own", ex(second="USUBJID")),
}


@follows(*(f"dataset/{reason}" for reason, *_ in DATASET_CASES.values()))
@pytest.mark.parametrize(("reason", "faulty", "advice", "mended"), DATASET_CASES.values(), ids=DATASET_CASES)
def test_a_dataset_is_exported_again(reason, faulty, advice, mended):
    path = study_folder(Path("send")) / "ex.xpt"
    put(path, faulty)
    round = Round(f"dataset/{reason}").says(advice)
    put(path, mended)
    assert round.is_mended()


@follows("dataset/too-large")
def test_a_large_dataset_is_split_in_a_study_folder(monkeypatch):
    monkeypatch.setattr(dataset_rule, "_MAX_BYTES", 8000)
    folder = study_folder(Path("send"))
    put(folder / "ex.xpt", ex(rows=600))
    round = Round("dataset/too-large").says("in a folder named split beside it")
    for number in (1, 2):
        put(folder / f"split/ex{number}.xpt", ex(rows=300))
    assert round.is_mended()


def test_a_large_dataset_is_also_sent_in_parts(monkeypatch):
    monkeypatch.setattr(dataset_rule, "_MAX_BYTES", 8000)
    files = sound_files()
    files["ex.xpt"] = files["ex.xpt"].but(data=ex(rows=600))
    publish(*files.values())
    round = Round("dataset/too-large", final=True).says("in a folder named split beside it", ATTACH, "file-tag")
    publish(*files.values(), *(dataset("sdtm", f"split/ex{n}.xpt").but(data=ex(rows=300)) for n in (1, 2)))
    assert round.is_mended()


@follows("dataset/dataset-json")
def test_dataset_json_is_also_exported_as_xport_in_a_study_folder():
    folder = study_folder(Path("send"), without=["ex.xpt"])
    put(folder / "ex.json", b'{"datasetJSONVersion": "1.1.0"}')
    round = Round("dataset/dataset-json").says("Export it as SAS XPORT version 5 too")
    put(folder / "ex.xpt", ex())
    assert round.is_mended()


def test_dataset_json_is_also_exported_as_xport():
    files = sound_files()
    xport = files.pop("ex.xpt")
    json = xport.but(path=f"{SDTM}/ex.json", data=b'{"datasetJSONVersion": "1.1.0"}')
    publish(*files.values(), json)
    round = Round("dataset/dataset-json", final=True).says("Export it as SAS XPORT version 5 too", ATTACH, "file-tag")
    publish(*files.values(), json, xport)
    assert round.is_mended()


@follows("dataset/other-standard")
def test_an_adam_dataset_goes_to_its_own_folder():
    sdtm, adam = sound_files(), sound_files("adam")
    adae = adam.pop("adae.xpt")
    publish(*sdtm.values(), *adam.values(), dataset("sdtm", "adae.xpt").but(data=adae.data))
    round = Round("dataset/other-standard", final=True).says("correct its folder and its file-tag")
    publish(*sdtm.values(), *adam.values(), adae)
    assert round.is_mended()


DEFINE_CASES = {
    "ampersand": ("unreadable", '<Study OID="R&amp;D">', '<Study OID="R&D">', 'Write "&" as "&amp;"'),
    "not-define": ("unreadable", "ns/def/v2.0", "ns/other", "Write it again as Define-XML"),
    "variables": ("variables-differ", 'ex.USUBJID" Name="USUBJID', 'ex.USUBJID" Name="EXTRT', "from one specification"),
    "absolute": ("link-absolute", '"dm.xpt"', '"S:\\work\\dm.xpt"', "by its file's name alone"),
    "broken": ("link-broken", '"dm.xpt"', '"../xpt/dm.xpt"', "by its file's name alone"),
    "study": ("other-study", "<ProtocolName>S1<", "<ProtocolName>S9<", "correct its ProtocolName"),
}


@follows(*(f"define/{reason}" for reason, *_ in DEFINE_CASES.values()))
@pytest.mark.parametrize(("reason", "sound", "faulty", "advice"), DEFINE_CASES.values(), ids=DEFINE_CASES)
def test_a_define_is_corrected(reason, sound, faulty, advice):
    path = study_folder(Path("send")) / "define.xml"
    names = "<GlobalVariables><ProtocolName>S1</ProtocolName></GlobalVariables>"
    rewrite(path, '<Study OID="S">', f'<Study OID="R&amp;D">{names}')
    rewrite(path, sound, faulty)
    round = Round(f"define/{reason}").says(advice)
    rewrite(path, faulty, sound)
    assert round.is_mended()


@follows("define/other-standard")
def test_the_right_define_is_put_in_place():
    files = sound_files()
    right = files.pop("define.xml")
    sequence = publish(*files.values(), right.but(data=define_xml("adam", {"adsl": VARIABLES})))
    round = Round("define/other-standard", final=True).says("Put the right file in its place")
    put(sequence / right.path, right.data)
    assert round.is_mended()


@follows("define/stylesheet-missing")
def test_the_stylesheet_is_added():
    files = sound_files()
    stylesheet = files.pop("define.xsl")
    publish(*files.values())
    round = Round("define/stylesheet-missing", final=True).says("Copy the stylesheet into its folder", ATTACH)
    publish(*files.values(), stylesheet.but(tag=None))
    assert round.is_mended()


def test_a_dataset_that_define_lists_is_added():
    files = sound_files()
    absent = files.pop("ex.xpt")
    publish(*files.values())
    round = Round("define/dataset-absent", final=True).says("Add the dataset", ATTACH, "file-tag")
    publish(*files.values(), absent)
    assert round.is_mended()


@follows("define/dataset-absent")
def test_a_dataset_without_data_is_marked_in_define():
    path = study_folder(Path("send"), version="2.1", without=["ex.xpt"]) / "define.xml"
    round = Round("define/dataset-absent").says('mark it def:HasNoData="Yes"')
    rewrite(path, 'Name="EX"', 'Name="EX" def:HasNoData="Yes"')
    assert round.is_mended()


def test_a_dataset_without_data_is_removed_from_define():
    folder = study_folder(Path("send"), more={"lb": VARIABLES}, without=["lb.xpt"])
    round = Round("define/dataset-absent").says("remove it from define.xml")
    study_folder(folder)
    assert round.is_mended()


UNLISTED = dataset("sdtm", "lb.xpt").but(data=table("LB", [{"STUDYID": "S1", "USUBJID": "1"}]))


@follows("define/dataset-unlisted")
def test_a_dataset_is_described_in_define():
    sequence = publish(*sound_files().values(), UNLISTED)
    round = Round("define/dataset-unlisted", final=True).says("Describe the dataset in define.xml")
    put(sequence / SDTM / "define.xml", sound_files(more={"lb": VARIABLES})["define.xml"].data)
    assert round.is_mended()


def test_a_dataset_is_taken_out_with_its_leaf():
    publish(*sound_files().values(), UNLISTED)
    round = Round("define/dataset-unlisted", final=True).says("take it out of the folder", "leaf")
    publish(*sound_files().values())
    assert round.is_mended()


@follows("define/not-beside")
def test_a_define_moves_to_its_datasets_in_a_study_folder():
    folder = study_folder(Path("s1/send"))
    for name in ("define.xml", "define.xsl"):
        (folder / name).rename(folder.parent / name)
    round = Round("define/not-beside").says("Move it and its stylesheet into send")
    for name in ("define.xml", "define.xsl"):
        (folder.parent / name).rename(folder / name)
    assert round.is_mended()


def test_a_define_moves_to_its_datasets_with_its_leaf():
    files = sound_files().values()
    publish(*(file.but(path=file.path.replace("sdtm/define", "define")) for file in files))
    round = Round("define/not-beside", final=True).says("Move it and its stylesheet into sdtm", "href")
    publish(*files)
    assert round.is_mended()
