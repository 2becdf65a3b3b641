"""1734 and 1736 on datasets that are in no sequence."""

import json
from pathlib import Path

import pytest
from lxml import etree

import trc_hooks
from tests.builder import NEW, OLD, study_folder, ts_bytes
from tests.builder.parts import put, table
from tests.support import configure, found, only, posix_only


def errors(*paths, **options):
    return [finding for finding in found(*paths, **options) if not finding.startswith("warn")]


def folders(*paths, **options):
    return [folder.path for folder in trc_hooks.check(*paths, **options).study_folders]


@pytest.mark.parametrize("version", ["1.0", "2.0", "2.1"])
@pytest.mark.parametrize("standard", ["send", "sdtm"])
def test_a_sound_one_passes_and_says_what_it_assumed(standard, version):
    study_folder(Path("data"), standard, version=version)
    result = trc_hooks.check()
    (folder,) = result.study_folders
    assert (result.findings, result.sequences, result.exit_code) == ((), (), 0)
    assert (folder.path, folder.id, folder.start_date, folder.verdict) == ("data", "S1", NEW, "pass")
    assert 'its STF will give the study id "S1"' in folder.assumptions and "1735 and 1789" in result.notes[0]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"without": ["ts.xpt"]}, ["1734/ts-missing"]),
        ({"date": "2024-05"}, ["1734/start-date-invalid"]),
        ({"without": ["dm.xpt"]}, ["1736/dm-missing"]),
        ({"without": ["define.xml"]}, ["1736/define-missing"]),
        ({"without": ["dm.xpt", "define.xml"], "date": OLD}, []),
    ],
)
@pytest.mark.parametrize("standard", ["send", "sdtm"])
def test_the_rules_of_a_sequence(standard, options, expected):
    study_folder(Path("data"), standard, **options)
    assert errors() == expected
    assert all((f.sequence, f.section, f.study) == (None, None, "S1") for f in trc_hooks.check().findings)


@pytest.mark.parametrize("folder", ["x/SDTM", "m5/datasets/s1/x", "x"])
def test_the_folder_or_define_xml_outranks_the_parameter(folder):
    put(study_folder(Path(folder), "sdtm") / "ts.xpt", ts_bytes(NEW, 4, full=True))
    assert "a clinical study needs SSTDTC" in only("1734").message


@pytest.mark.parametrize(
    ("packages", "expected"),
    [
        (["m5/datasets/a/tabulations/sdtm", "m5/datasets/a/analysis/adam/datasets"], ["m5/datasets/a"]),
        (["m5/datasets/a/sdtm", "m5/datasets/b/adam"], ["m5/datasets/a", "m5/datasets/b"]),
        (["m5/datasets/sdtm", "m5/datasets/adam"], ["m5/datasets"]),
        (["a/sdtm", "a/adam"], ["a"]),
        (["a/sdtm", "a/send"], ["a/sdtm", "a/send"]),
        (["datasets/projects/a", "datasets/projects/b"], ["datasets/projects/a", "datasets/projects/b"]),
    ],
)
def test_which_packages_are_one_study(packages, expected):
    for path in packages:
        study_folder(Path(path), "adam" if "adam" in path else "send" if "send" in path else "sdtm")
    assert folders() == expected and errors() == []
    assert folders(packages[0]) == folders(f"{packages[0]}/define.xml") == expected[:1]


def test_adam_needs_adsl_beside_sdtm_and_warns_alone():
    study_folder(Path("a/adam"), "adam", without=["adsl.xpt"])
    assert found() == ["warn 1734/ts-missing", "warn 1736/adsl-missing", "warn define/dataset-absent"]
    study_folder(Path("a/sdtm"), "sdtm")
    assert errors() == errors("a/adam") == ["1736/adsl-missing"]


def test_legacy_data_is_not_standardized():
    study_folder(Path("m5/datasets/a/tabulations/legacy"), "sdtm")
    assert errors() == ["1736/define-missing", "1736/dm-missing"]


@pytest.mark.parametrize("folder", ["raw", "home/adam/raw"])
def test_raw_data_is_no_study(folder):
    put(Path(folder, "labs.xpt"), table("LABS", [{"A": "1"}]))
    assert found() == ["? unavailable/no-sequence"]


def test_the_id_is_compared_only_where_the_settings_give_one():
    study_folder(Path("tox/a/send"))
    configure("studies: {tox/*: {id: S-1}}")
    assert found() == ["1734/study-id-mismatch"] and only("1734").study == "S-1"
    configure("study-id-mismatch: warning\nstudies: {tox/*: {id: S-1}}")
    assert found() == ["warn 1738/study-id-mismatch"]
    configure("studies: {tox/*: {id: S-1}, tox/a/send: {id: S1}}")
    assert found() == []


def test_type_center_waivers_and_exclusion():
    study_folder(Path("a"), "send", "2020-01-01", without=["define.xml"])
    assert errors(center="cber") == [] and errors() == ["1736/define-missing"]
    configure("studies: {a: {type: dmf}}")
    assert errors() == [] and "1734 and 1736 were not applied to a" in trc_hooks.check().notes[-1]
    configure("waivers: [{rule: 1736, sequence: a, reason: agreed}]")
    assert found() == ["waived 1736/define-missing"]
    configure("exclude: [a]")
    assert folders() == [] and "1 study folder that .trc.yaml excludes" in trc_hooks.check().notes[0]


@pytest.mark.parametrize(
    ("module", "date", "expected"),
    [(4, "2014-10-26", []), (5, NEW, ["warn ts-content/simplified-ts"]), (4, "2024", ["1734/start-date-invalid"])],
)
def test_one_ts_file_gets_1734_alone(module, date, expected):
    put(Path("TS.xpt"), ts_bytes(date, module))
    assert found("TS.xpt") == expected and "only by 1734" in trc_hooks.check("TS.xpt").notes[0]


@posix_only
def test_a_link_out_of_the_tree_is_not_followed():
    put(Path("../ts.xpt"), ts_bytes(NEW))
    (study_folder(Path("a"), without=["ts.xpt"]) / "ts.xpt").symlink_to("../../ts.xpt")
    assert found() == ["? unavailable/link"]


def test_every_report_shows_it(cli):
    study_folder(Path("tox"), without=["ts.xpt"])
    names = ("junit", "json", "sarif", "codequality", "markdown", "html")
    ran = cli("check", "--format=github", *(f"--{name}=out/{name}" for name in names))
    assert ran.code == 1 and "REJECT: 1 of 1 study folder" in ran.out and "::error file=tox," in ran.out
    assert all("has no ts.xpt" in Path("out", name).read_text("utf-8") for name in names)
    assert etree.parse("out/junit").xpath("//testcase[failure]/@name") == ["1734: study S1"]
    assert json.loads(Path("out/json").read_text())["study_folders"][0]["verdict"] == "reject"


def test_fix_says_that_it_mends_only_sequences(cli):
    study_folder(Path("tox"), without=["ts.xpt"])
    ran = cli("fix", "--write")
    assert ran.code == 1 and "tox is a study folder" in ran.out
