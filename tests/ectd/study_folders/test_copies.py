"""Backups, working copies, catalogs and other data that lie near a study."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import study_folder
from tests.builder.parts import put, table
from tests.builder.study_folder import define_xml
from tests.support import configure, found, said

FDA = "m5/datasets/s1/tabulations/sdtm"


def rows(path, study="S1"):
    put(Path(path), table(Path(path).stem.upper(), [{"STUDYID": study}]))


@pytest.mark.parametrize(
    ("original", "copy"),
    [
        ("s1/sdtm", "s1/qc"),
        ("s1/sdtm", "s1/raw"),
        ("s1/sdtm", "s1/sdtm/qc"),
        ("s1/sdtm", "s1/qc/sdtm"),
        ("s1/prod/sdtm", "s1/qc/sdtm"),
        (FDA, "raw"),
        (FDA, "m5/datasets/s1/qc"),
    ],
)
def test_a_working_copy_is_judged_only_if_it_is_named_or_listed(original, copy):
    study_folder(Path(original), "sdtm")
    rows(f"{copy}/dm.xpt")
    assert found() == [] and f"{copy} was taken for a working copy of {original}" in " ".join(trc_hooks.check().notes)
    assert found(copy) == ["1734/ts-missing"]
    configure(f"studies: {{{copy}: {{}}}}")
    assert found() == ["1734/ts-missing"]


@pytest.mark.parametrize(
    ("live", "backup"),
    [("s1/sdtm", "s1/sdtm/old"), ("s1/sdtm", "s1/sdtm_old"), ("s1/final", "s1/backup"), (FDA, f"{FDA}/v1")],
)
def test_a_backup_neither_supplies_a_file_nor_hides_the_package(live, backup):
    study_folder(Path(live), "sdtm", without=["ts.xpt", "define.xml"])
    study_folder(Path(backup), "sdtm")
    assert found() == ["1734/ts-missing"]


def test_another_study_is_no_copy():
    study_folder(Path("s1/sdtm"), "sdtm")
    rows("s1/qc/dm.xpt", "S2")
    assert found() == ["1734/ts-missing"]


def test_a_catalog_is_no_study_unless_it_is_named():
    study_folder(Path("s1/sdtm"), "sdtm")
    put(Path("standards/sdtm/2023/formats.xpt"), table("FORMATS", [{"FMTNAME": "NY"}]))
    assert found() == [] and found("standards/sdtm/2023") == ["1734/ts-missing"]


def test_other_data_belongs_to_the_study_and_supplies_nothing():
    study_folder(Path("s1/tabulations/send"), "send")
    rows("s1/analysis/legacy/datasets/tumor.xpt")
    put(Path("s1/analysis/legacy/datasets/define.xml"), define_xml("send", {"tumor": ["STUDYID"]}, stylesheet=None))
    assert found() == [] and len(trc_hooks.check().study_folders) == 1
    Path("s1/tabulations/send/define.xml").unlink()
    assert found() == ["1736/define-missing"]


def test_site_level_data_is_filed_in_its_own_section():
    rows("m5/datasets/bimo/site-level/clinsite.xpt")
    assert found() == []
    configure("studies: {m5/datasets/bimo: {section: 5.3.5.1}}")
    assert found() == ["1734/ts-missing"]


def test_a_define_xml_one_folder_above_its_datasets():
    study_folder(Path("s1/sdtm/xpt"), "sdtm")
    for file in Path("s1/sdtm/xpt").glob("*.x[ms]l"):
        file.rename(f"s1/sdtm/{file.name}")
    assert found() == ["warn define/not-beside"] and "one folder above" in said("define")


def test_a_define_xml_of_another_standard_than_its_datasets():
    study_folder(Path("s1/sdtm"), "sdtm")
    study_folder(Path("s1/adam"), "adam")
    put(Path("s1/adam/define.xml"), define_xml("sdtm", {"adsl": ["STUDYID"], "adae": ["STUDYID"]}, stylesheet=None))
    assert "warn define/other-standard" in found()


@pytest.mark.parametrize("sibling", ["sdtm_old", "qc"])
def test_in_fdas_layout_a_copy_beside_the_package_supplies_nothing(sibling):
    study_folder(Path(FDA), "sdtm", without=["dm.xpt"])
    study_folder(Path(FDA).with_name(sibling), "sdtm")
    assert "1736/dm-missing" in found()


@pytest.mark.parametrize(("first", "second"), [("abc-101", "abc-101-ext"), ("2024-01", "2024-06")])
def test_a_study_or_delivery_in_a_folder_of_its_own_is_no_copy(first, second):
    study_folder(Path(first, "sdtm"), "sdtm")
    rows(f"{second}/sdtm/dm.xpt")
    assert found() == ["1734/ts-missing"]


def test_raw_data_without_a_studyid_is_a_working_copy_too():
    study_folder(Path("s1/sdtm"), "sdtm")
    put(Path("s1/raw/dm.xpt"), table("DM", [{"SUBJECT": "1"}]))
    assert found() == []
