from pathlib import Path

import pytest
from lxml import etree

from tests.builder import report, tox, trial
from tests.support import REFERENCE, commit, needs_reference, swap


@pytest.fixture
def junit(cli):
    return lambda *arguments: etree.fromstring(cli("check", "--format=junit", *arguments).out.encode())


def outcome(root, suite, name):
    (case,) = root.xpath("testsuite[@name=$suite]/testcase[@name=$name]", suite=suite, name=name)
    return (case[0].tag, case[0].text) if len(case) else ("passed", "")


@pytest.mark.parametrize(
    ("suite", "name", "kind", "said"),
    [
        ("app/0001", "1734: study OK in 4.2.3.2", "passed", ""),
        ("app/0001", "1735: study OK in 4.2.3.2", "skipped", "started on 2014-10-26"),
        ("app/0001", "1734: study OUT in 5.3.5.4", "skipped", "5.3.5.4"),
        ("app/0001", "1734: study BAD in 4.2.3.2", "failure", "Fix: "),
        ("app/0001", "1736: study BAD in 4.2.3.2", "skipped", "fails 1734"),
        ("app/0001", "1734: study WAIVED in 4.2.3.2", "skipped", "Waived: FDA agreed"),
        ("app/0001", "ts-content: study WARN in 5.3.5.1", "system-out", "time-in-date"),
        ("app/0001", "1306: whole sequence", "passed", ""),
        ("app/0002", "1734: study LFS in 4.2.3.2", "error", "git lfs pull"),
        ("app/0002", "1736: study LFS in 4.2.3.2", "error", "git lfs pull"),
        ("new/1", "1734: study S1 in 4.2.3.2", "failure", "US-eCTD4-516"),
    ],
)
def test_a_case_for_each_study_and_rule(mixed, junit, suite, name, kind, said):
    tag, text = outcome(junit(), suite, name)
    assert tag == kind and said in text


def test_counts_are_true(mixed, junit):
    root = junit()
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            assert int(element.get(count)) == len(element.findall(f".//{tag}"))


def test_strict_makes_a_warning_a_failure(mixed, junit):
    assert outcome(junit("--strict"), "app/0001", "ts-content: study WARN in 5.3.5.1")[0] == "failure"


def test_names_are_unique(app, junit):
    app.add(tox(report()), trial(report(5)), tox(id="a\\n"), tox(id="a\n1", stf_name="stf-b.xml"), tox(id="a\\n1"))
    app.add(tox(report(name="more.pdf")))
    names = [(case.get("classname"), case.get("name")) for case in junit().iter("testcase")]
    assert len(names) == len(set(names)) > 30


def test_never_empty(junit):
    assert outcome(junit(), "trc-hooks", "unavailable: .")[0] == "error"
    commit()
    assert outcome(junit("--staged"), "trc-hooks", "selection") == ("skipped", "The change touches no sequence.")


def test_an_unreadable_backbone_passes_nothing(app, junit):
    app.add(tox(report()), edit=swap("</title>", ""))
    assert all(len(case) for case in junit().iter("testcase"))


def test_gitlab_gets_the_file(mixed, junit, monkeypatch):
    monkeypatch.setenv("GITLAB_CI", "true")
    assert Path(junit().find(".//failure/..").get("file")).name == "stf-bad.xml"


@needs_reference
def test_valid_for_jenkins(mixed, junit):
    schema = etree.XMLSchema(file=str(REFERENCE / "reference/schemas/junit-10.xsd"))
    assert schema.validate(junit()), schema.error_log
