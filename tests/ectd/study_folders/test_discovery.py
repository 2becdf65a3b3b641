"""What is a package, a standard and a study goes by the content."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, study_folder, ts_bytes
from tests.builder.parts import put, table
from tests.builder.study_folder import define_xml
from tests.support import commit, configure, found, only, stage


def folders(*paths, **options):
    return [folder.path for folder in trc_hooks.check(paths, **options).study_folders]


def errors(*paths, **options):
    return [finding for finding in found(*paths, **options) if not finding.startswith("warn")]


def rows(name, study="S1"):
    return table(name.upper(), [{"STUDYID": study}])


@pytest.mark.parametrize(
    ("tabulations", "analysis", "study"),
    [
        ("s1/sdtm_xpt", "s1/adam_xpt", "s1"),
        ("s1/sdtm/xpt", "s1/adam/xpt", "s1"),
        ("s1/tab", "s1/derived", "s1"),
        ("s1/adam", "s1/sdtm", "s1"),
        ("s1", "s1/analysis/datasets", "s1"),
        ("sdtm/s1", "adam/s1", "sdtm/s1"),
        ("m5/datasets/s1/x/y/z", "m5/datasets/s1/analysis/datasets", "m5/datasets/s1"),
    ],
)
def test_the_two_packages_of_a_study_are_found_from_either(tabulations, analysis, study):
    study_folder(Path(tabulations), "sdtm")
    study_folder(Path(analysis), "adam")
    assert folders() == folders(tabulations) == folders(analysis) == [study] and found() == []
    Path(analysis, "adsl.xpt").unlink()
    assert errors() == errors(tabulations) == ["1736/adsl-missing"]


def test_another_studyid_is_another_study():
    study_folder(Path("a/sdtm"), "sdtm")
    study_folder(Path("a/adam"), "adam", study="S2")
    assert folders() == ["a/adam", "a/sdtm"] and found() == ["warn 1734/ts-missing"]


def test_an_old_copy_supplies_nothing():
    study_folder(Path("a/sdtm"), "sdtm", without=["dm.xpt"])
    study_folder(Path("a/sdtm_old"), "sdtm")
    study_folder(Path("a/adam"), "adam")
    verdicts = {each.path: each.verdict for each in trc_hooks.check().study_folders}
    assert verdicts == {"a": "reject", "a/sdtm_old": "pass"}


def test_two_standards_in_one_folder_need_two_define_files():
    put(study_folder(Path("a"), "sdtm") / "adsl.xpt", rows("adsl"))
    assert "no define.xml for ADaM" in only("1736").message


@pytest.mark.parametrize("place", ["a/sdtm", "a/sdtm/define"])
def test_define_xml_may_lie_apart_from_its_datasets(place):
    data = study_folder(Path("a/sdtm/xpt"), "sdtm")
    Path(place).mkdir(exist_ok=True)
    for name in ("define.xml", "define.xsl"):
        (data / name).rename(f"{place}/{name}")
    assert folders() == ["a/sdtm"] and errors() == [] and trc_hooks.check().not_judged == ()


def test_split_datasets_are_part_of_their_package():
    put(study_folder(Path("a/sdtm"), "sdtm") / "split/ex1.xpt", rows("ex"))
    assert folders() == ["a/sdtm"] and found() == []


def test_raw_data_stays_raw_below_a_folder_named_send():
    study_folder(Path("send/s1/sdtm"), "sdtm")
    put(Path("send/s1/raw/labs.xpt"), rows("labs"))
    assert folders() == ["send/s1/sdtm"] and found() == []


def test_what_is_excluded_or_left_by_macos_is_no_part_of_a_study():
    study_folder(Path("m5/datasets/a/sdtm"), "sdtm", without=["dm.xpt"])
    study_folder(Path("m5/datasets/a/archive/sdtm"), "sdtm", "never")
    study_folder(Path("m5/datasets/a/__MACOSX/sdtm"), "sdtm", "never")
    put(Path("m5/datasets/a/sdtm/._ex.xpt"), b"\0\5\x16\7")
    configure("exclude: ['**/archive/**']")
    assert found() == ["1736/dm-missing", "warn define/dataset-absent"]


def test_excluding_a_package_selects_the_study_that_rested_on_it():
    study_folder(Path("m5/datasets/a/sdtm"), "sdtm", without=["dm.xpt"])
    study_folder(Path("m5/datasets/a/old/sdtm"), "sdtm")
    commit()
    configure("exclude: ['**/old/**']")
    stage()
    assert errors(staged=True) == ["1736/dm-missing"]


def test_adam_with_extras_only_warns():
    study_folder(Path("m5/datasets/iss/analysis/adam/datasets"), "adam")
    put(Path("m5/datasets/iss/misc/x.xpt"), rows("x"))
    assert found() == ["warn 1734/ts-missing"]


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("define.xml", define_xml("sdtm", {"dm": ["STUDYID"]}), "holds no .xpt file"),
        ("dm.json", b'{"datasetJSONVersion": "1.1.0"}', "Dataset-JSON"),
    ],
)
def test_a_folder_without_datasets_never_passes(name, data, said):
    put(Path("a", name), data)
    assert said in only("unavailable").message and found("a") == ["? unavailable/no-datasets"]
    study_folder(Path("b"), study="S2")
    result = trc_hooks.check()
    assert [(each.path, each.outcome) for each in result.not_judged] == [("a", "set-aside")] and folders() == ["b"]


def test_datasets_that_git_ignores():
    study_folder(Path("a"))
    Path(".gitignore").write_text("*.xpt\n")
    stage()
    result = trc_hooks.check(staged=True)
    assert result.study_folders == () and "git ignores" in result.notes[0] and "`trc-hooks check a`" in result.notes[0]
    assert trc_hooks.check("a", staged=True).exit_code == 2


def test_a_json_schema_is_no_dataset():
    put(study_folder(Path("a")) / "schema.json", b'{"properties": {"datasetJSONVersion": {"type": "string"}}}')
    assert found() == []


def test_only_an_id_from_the_data_is_offered():
    put(study_folder(Path("a"), "sdtm") / "ts.xpt", ts_bytes(NEW, 5, sprefid="NOT AVAILABLE", full=True))
    assert trc_hooks.check().study_folders[0].assumptions[-1].endswith('the study id "S1"')


def test_a_package_without_datasets_has_no_share_in_the_studys_pass():
    study_folder(Path("m5/datasets/a/sdtm"), "sdtm")
    study_folder(Path("m5/datasets/a/adam"), "adam", without=["adsl.xpt", "adae.xpt"])
    assert [(each.path, each.outcome) for each in trc_hooks.check().not_judged] == [("m5/datasets/a/adam", "set-aside")]
    assert errors("m5/datasets/a", final=True) == errors("m5/datasets/a/adam") == ["? unavailable/no-datasets"]


def test_a_copy_does_not_hide_a_lost_define_xml():
    study_folder(Path("m5/datasets/a/sdtm"), "sdtm", without=["define.xml"])
    study_folder(Path("m5/datasets/a/sdtm/old"), "sdtm")
    assert found() == ["1736/define-missing"]


def test_punctuation_in_the_studyid_does_not_part_a_study():
    study_folder(Path("a/sdtm"), "sdtm", study="ABC-1")
    study_folder(Path("a/adam"), "adam", study="ABC1", without=["adsl.xpt"])
    assert errors() == ["1736/adsl-missing"]


def test_a_study_that_becomes_raw_data_is_named():
    data = study_folder(Path("a"))
    commit()
    for name in ("ts.xpt", "dm.xpt", "define.xml"):
        (data / name).unlink()
    stage()
    assert [(each.path, each.reason) for each in trc_hooks.check(staged=True).not_judged] == [("a", "raw-data")]


def test_one_ignored_dataset_is_pointed_out():
    study_folder(Path("a"))
    Path(".gitignore").write_text("dm.xpt\n")
    stage()
    assert any("a has files that git ignores" in note for note in trc_hooks.check(staged=True).notes)


def test_a_study_with_a_number_for_its_name_has_one_outcome():
    study_folder(Path("1002/m5/datasets/a/sdtm"), "sdtm")
    assert trc_hooks.check("1002").not_judged == () and folders("1002") == ["1002/m5/datasets/a"]
