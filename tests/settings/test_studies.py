"""The entries of `studies`."""

import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import study_folder
from tests.support import commit, configure, found, only, stage
from trc_hooks.settings import studies


def faults(*paths, **options):
    return [finding for finding in found(*paths, **options) if "define/dataset-absent" not in finding]


@pytest.fixture
def unfinished():
    return study_folder(Path("s1/sdtm"), "sdtm", without=["ts.xpt", "define.xml"])


def test_a_draft_may_lack_files_until_the_final_check(unfinished):
    configure("studies: {s1: {draft: true}}")
    assert faults() == ["warn 1734/ts-missing", "warn 1736/define-missing"]
    assert faults("s1", final=True) == ["1734/ts-missing"]
    study_folder(unfinished, "sdtm", without=["define.xml"])
    assert faults() == ["warn 1736/define-missing"]
    study_folder(unfinished, "sdtm", "06MAY2024", without=["define.xml"])
    assert faults() == ["1734/start-date-invalid"]


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        *((each, []) for each in ("5.3.5.3", "5.3.3.5", "m5.3.5.4")),
        ("5.3.5.1", ["1734/ts-missing"]),
        *((each, ["? config/invalid"]) for each in ("5.3.5", "5.3.51", "5.3.5.9", "3.2", "5")),
    ],
)
def test_a_section_exempts_only_if_fda_does(unfinished, section, expected):
    configure(f"studies: {{s1: {{section: {section}}}}}")
    assert faults() == expected


@pytest.mark.parametrize("before", ["", "center: cder\n"])
@pytest.mark.parametrize("which", [0, 1])
def test_the_lines_in_the_explanation_can_be_pasted(unfinished, cli, before, which):
    configure(before)
    line = re.findall(r"^ +(.*: \{.*)$", cli("explain", "ts-missing").out, re.MULTILINE)[which].replace("FOLDER", "s1")
    configure(f"{before}{line}\n")
    assert cli("check").code == 0


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ("s1/adam: {id: X}, s1/sdtm: {}", ["1734/study-id-mismatch"]),
        ("s1/adam: {id: S1}, s1: {id: S1, type: bla}", []),
        ("s1/adam: {id: X}, s1/sdtm: {id: S1}", ["1734/study-id-mismatch", "warn config/entries-disagree"]),
        ("s1/sdtm: {id: X}, s1/adam: {id: S1}", ["warn config/entries-disagree"]),
        ("s1: {id: S1}, s1/sdtm: {id: X}", ["warn config/entries-disagree"]),
        ("s1: {id: X}, s1/adam: {id: S1}", ["warn config/entries-disagree"]),
        ("'*/adam': {id: S1}, '*/sdtm': {id: X}", ["warn config/entries-disagree"]),
        ("'*': {id: X}, s1: {id: S1}", []),
    ],
)
def test_entries_apply_together(entries, expected):
    study_folder(Path("s1/sdtm"), "sdtm")
    study_folder(Path("s1/adam"), "adam")
    configure(f"studies: {{{entries}}}")
    assert found() == found("s1/adam") == expected


def test_the_warning_on_entries_that_disagree_says_which_was_used():
    study_folder(Path("s1/sdtm"), "sdtm")
    study_folder(Path("s1/adam"), "adam")
    configure("studies:\n  s1/sdtm: {type: nda}\n  s1/adam: {type: bla}\n")
    warning = only("config")
    assert warning.line == 3 and 'The study was judged with the value "bla".' in warning.message


@pytest.mark.parametrize(
    ("packages", "entries", "expected"),
    [
        ("s1/sdtm s1/adam", "s1/adam: {center: cder}, s1/sdtm: {center: cber, id: X}", []),
        ("sdtm/s1 adam/s1", "'sdtm/*': {id: S1}, 'adam/*': {id: X}", []),
        ("s1/sdtm s1/adam/xpt", "s1/sdtm: {id: X}, s1/adam: {id: S1}", ["1734/study-id-mismatch"]),
        (
            "m5/datasets/a/sdtm m5/datasets/a/adam m5/datasets/a/pk/adam",
            "'m5/*/a/ad*': {id: S1}, 'm5/*/a/pk*': {id: Y}, m5/datasets/a/sdtm: {id: X}",
            [],
        ),
    ],
)
def test_entries_that_disagree_give_the_verdict_of_version_0_1(packages, entries, expected):
    for folder in packages.split():
        study_folder(Path(folder), "adam" if "adam" in folder else "sdtm")
    configure(f"studies: {{{entries}}}")
    assert found() == [*expected, "warn config/entries-disagree"]


@pytest.mark.parametrize(
    "entries",
    [
        "s1/sdtm: {section: 5.3.5.1}, s1/adam: {section: 5.3.5.3}",
        "s1: {section: 5.3.5.1}, s1/adam: {section: 5.3.5.3}",
        "'*': {section: 5.3.5.1}, s1/adam: {section: 5.3.5.3}",
        "s1/sdtm: {draft: false}, s1/adam: {draft: true}",
    ],
)
def test_an_entry_for_the_analysis_data_does_not_overrule_that_for_the_tabulations(entries):
    study_folder(Path("s1/sdtm"), "sdtm", without=["ts.xpt"])
    study_folder(Path("s1/adam"), "adam")
    configure(f"studies: {{{entries}}}")
    assert "1734/ts-missing" in found()


def test_a_mistyped_entry_warns():
    study_folder(Path("abc-201"))
    configure("studies:\n  abc-210: {id: X}\n  ABC-201: {}\n")
    for finding in (only("config"), only("config", paths="abc-201")):
        assert finding.line == 2 and 'Did you mean "abc-201"?' in finding.fix


@pytest.mark.parametrize("entry", ["work/s1", "work/*"])
@pytest.mark.parametrize("inner", ["", "/tables"])
def test_a_listed_study_cannot_vanish(app, entry, inner):
    app.add()
    data = study_folder(Path(f"work/s1{inner}"), "sdtm")
    Path("work/s1/README").write_text("x")
    configure(f"studies: {{{entry}: {{}}}}")
    commit()
    for names, expected in (("ts.xpt dm.xpt define.xml", "1734/ts-missing"), ("ex.xpt", "? unavailable/no-datasets")):
        for name in names.split():
            (data / name).unlink()
        stage()
        assert found(staged=True) == [expected]
        commit()
    shutil.rmtree("work")
    assert found() == ["warn config/unused-study"]


def test_the_work_for_each_listed_study_does_not_grow_with_their_number(monkeypatch):
    calls, matches = [], studies.matches
    monkeypatch.setattr(studies, "matches", lambda *given: calls.append(given) or matches(*given))

    def work(count):
        for number in range(count):
            study_folder(Path(f"tox/s{number}"), study=f"S{number}")
        configure("studies:\n" + "".join(f"  tox/s{number}: {{id: S{number}}}\n" for number in range(count)))
        calls.clear()
        assert len(trc_hooks.check().study_folders) == count
        return len(calls) / count

    assert work(4) >= work(40)


@pytest.mark.parametrize(("own", "pooled"), [("sdtm", "iss"), ("m5/datasets/s1/sdtm", "m5/datasets/s1/bimo")])
def test_the_section_of_other_data_does_not_exempt_the_tabulations(own, pooled):
    study_folder(Path(own), "sdtm", "06MAY2024")
    study_folder(Path(pooled), "adam")
    configure(f"studies: {{{pooled}: {{section: 5.3.5.3}}}}")
    assert found() == found(own) == ["1734/start-date-invalid"] and found(pooled) == []


def test_an_entry_that_a_nearer_file_overrides_warns():
    configure("center: cder", study_folder(Path("s1")))
    configure("studies: {s1: {id: X}}")
    assert found() == ["warn config/unused-study"]


@pytest.mark.parametrize("named", ["s1", "s1/sdtm"])
def test_a_waiver_holds_however_many_packages_the_study_has(named):
    study_folder(Path("s1/sdtm"), "sdtm", without=["define.xml"])
    configure(f"waivers: [{{rule: 1736, sequence: {named}, reason: agreed}}]")
    assert found() == ["waived 1736/define-missing"]
    study_folder(Path("s1/adam"), "adam")
    assert found() == ["waived 1736/define-missing"]
