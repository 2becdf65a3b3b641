import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    OLD,
    TOX,
    Application,
    Study,
    V4Application,
    dataset,
    form,
    legacy,
    package,
    report,
    simplified,
    tox,
    trial,
)
from tests.builder.v3 import leaf_id
from tests.builder.v4 import ICH, uuid
from tests.support import PROJECT, commit, found, judged, line_at, only, rewrite, stage, swap


@pytest.fixture
def units():
    return V4Application(Path("app"))


def reused(files, source):
    return [file.but(href=source, written=False) for file in files]


def test_findings_speak_v4_and_point_into_the_message(units, cli):
    units.add(
        tox(report(), report(name="loose.pdf").but(referenced=False), report(name="gone.pdf").but(written=False)),
        trial(*package("sdtm", study="S2", tags={"define.xml": "analysis-dataset-adam"}), id="S2"),
        trial(simplified(OLD, 5, "S3", says="T7"), dataset("sdtm", "a.xpt", "S3"), legacy(5, "a.xpt", "S3"), id="S3"),
    )
    findings = {finding.rule: finding for finding in trc_hooks.check().findings}
    assert {rule: (f.severity, f.v4_code, line_at(f).split()[0]) for rule, f in findings.items()} == {
        "1734": ("error", "US-eCTD4-516", "<displayName"),
        "1735": ("error", "US-eCTD4-517", "<code"),
        "1736": ("error", "US-eCTD4-518", "<code"),
        "1737": ("warning", "US-eCTD4-519", "<reference"),
        "1738": ("warning", "US-eCTD4-554", "<displayName"),
        "1323": ("error", "eCTD4-051", "<reference"),
        "backbone": ("error", "eCTD4-070", "<contextOfUse>"),
    }
    assert "ich_document_type_48" in findings["1735"].fix
    ran = cli("check", "--html", "page.html", "--junit", "junit.xml")
    assert "US-eCTD4-517" in ran.out
    sheets = Path("page.html").read_text("utf-8").partition("<section")[2]
    for text in (ran.out, sheets, Path("junit.xml").read_text()):
        assert not [word for word in ("STF", "leaf", "file-tag", "index.xml", "1789") if word in text]


def test_no_rule_asks_which_version_it_serves():
    for path in (PROJECT / "trc_hooks/rules").rglob("*.py"):
        assert not re.search(r"\bV[34]\b|version\.number [=!i]", path.read_text("utf-8")), path.name


def test_replacement_and_suspension(units):
    units.add(trial(*package("sdtm")))
    units.add(trial(dataset("sdtm", "dm.xpt").replacing("1")))
    units.add(trial(dataset("sdtm", "dm.xpt").deleting("2"), dataset("sdtm", "lb.xpt")))
    assert (only("1736").sequence, len(found())) == ("app/3", 1)


def test_documents_reused_from_an_earlier_unit_and_a_sibling(units):
    units.add(trial(*package("sdtm")))
    units.add(Study("S1", "5.3.5.2", reused(package("sdtm"), "app/1")))
    V4Application(Path("second")).add(trial(*reused(package("sdtm"), "app/1")))
    assert found() == found("second") == []
    shutil.rmtree("app")
    assert found() == found(select=["1734"]) == ["? history/absent-history"]


def test_a_later_unit_corrects_the_keyword(units):
    units.add(tox(report(), simplified(says="S1-A")))
    units.add(tox(id="S1-A", follows=("1", "S1")), forms=[form()])
    units.add(tox(report(name="b.pdf"), id="S1-A", follows=("1", "S1")))
    result = trc_hooks.check()
    assert [(f.sequence, f.rule) for f in result.findings] == [("app/1", "1738")]
    assert result.sequences[2].studies[0] == trc_hooks.Study(id="S1-A", section=TOX, start_date=OLD)


def test_keyword_from_an_absent_unit(units):
    first = units.add(tox(report(), simplified()))
    units.add(tox(report(name="b.pdf")))
    shutil.rmtree(first)
    assert found() == ["? history/absent-history"]


def test_keyword_without_its_separator(units):
    units.add(trial(report(5)), edit=swap("_$An example study", ""))
    assert found() == ["backbone/study-keyword-format"]


def test_units_are_ordered_by_number(units):
    for number in ("10", "9"):
        units.add(number=number)
    assert judged() == ["app/9", "app/10"]


def test_a_unit_continues_a_v3_study(app, units):
    dm = dataset("sdtm", "dm.xpt")
    app.add(trial(*package("sdtm")))
    activity = f'root="{uuid("activity", "123456")}"'
    units.add(trial(dataset("sdtm", "lb.xpt")), edit=swap(activity, f'{activity} extension="0001"'))
    assert found() == []
    by_leaf = swap(
        f'root="{uuid("use", "app", "0001", dm.path)}"', f'root="{ICH}.13.1" extension="0001.ich#{leaf_id(dm.path)}"'
    )
    units.add(trial(dm.deleting("0001"), dataset("sdtm", "vs.xpt")), edit=by_leaf)
    assert found("app/3", ignore=["envelope"]) == ["1736/dm-missing"]


def test_sha256_and_stray_files(units):
    unit = units.add(trial(report(5)))
    rewrite(unit / report(5).path, "stand-in", "changed")
    assert found() == []
    assert "SHA256" in only("checksum", checksums=True).message
    rewrite(unit / "submissionunit.xml", "123456", "654321")
    (unit / "notes.txt").write_text("")
    assert found() == ["1306/stray-file", "checksum/wrong-checksum"]


def test_git_and_fix_in_a_repository_with_both_versions(units, cli):
    Application(Path("old")).add(tox(report()))
    units.add()
    commit()
    units.add(tox(report()))
    stage()
    assert (judged(staged=True), found(staged=True)) == (["app/2"], ["1734/ts-missing"])
    ran = cli("fix", "--write", "--start-date", f"S1={OLD}")
    assert ran.code == 1 and "fix mends only v3.2.2" in ran.out
    assert only("1734").sequence == "app/2"


@pytest.mark.parametrize("section", ["4.2.1.1", "5.3.1.4", "5.3.2.1", "5.3.3.5", "5.3.4.1", "5.3.5.4"])
def test_a_study_keyword_is_needed_whatever_1789_exempts(units, monkeypatch, section):
    monkeypatch.setattr("trc_hooks.ectd.vocabulary.sections.is_study_section", lambda _: False)
    units.add(Study("S1", section, (report(int(section[0])).but(referenced=False),)))
    assert "backbone/no-study-keyword" in found()
