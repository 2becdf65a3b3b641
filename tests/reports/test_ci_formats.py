import json
import re
from pathlib import Path

import jsonschema
import pytest
from lxml import etree

from tests.builder import report, simplified, tox
from tests.support import REFERENCE, commit, needs_reference, rewrite
from trc_hooks.cli.check import FORMATS
from trc_hooks.engine.report import Report
from trc_hooks.reports import github, markdown, sarif
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import Place


def commands(text):
    """The lines that GitHub's runner would obey."""
    return [line for line in re.split("[\r\n]", text) if line.lstrip().startswith("::") or "##[" in line]


def many(count, reasons=1, message="Wrong."):
    made = (
        RuleFinding("stf", f"r{n % reasons}", "error", Place(f"/r/{n}.xml", 1), message, f"Mend {n}.")
        for n in range(count)
    )
    return Report("/r", findings=tuple(made))


def test_annotations_follow_the_report_errors_first_from_the_root(mixed, cli, monkeypatch):
    commit()
    monkeypatch.chdir("app")
    out = cli("check", "--format=github").out
    assert "\napp/0001  REJECT" in out
    assert [line.split()[0] for line in commands(out)] == ["::error", "::error", "::warning", "::notice"]
    assert commands(out)[0].startswith(
        "::error file=app/0001/m4/4232/bad/stf-bad.xml,line=6,title=trc-hooks 1734 ts-missing::Study BAD"
    )


def test_the_cap_of_ten_hides_no_kind(app, cli):
    app.add(*(tox(report(study=f"S{n}"), id=f"S{n}") for n in range(30)), tox(simplified("2014", study="Z"), id="Z"))
    Path("app/0001/notes.txt").write_text("")
    found = commands(cli("check", "--format=github").out)
    assert len(found) == 3
    assert all(kind in "".join(found) for kind in ("1306 stray-file", "start-date-invalid", "And 29 more"))


def test_more_kinds_than_the_cap_are_still_named():
    found = commands(github.render(many(60, reasons=15, message="x" * 9000)))
    assert len(found) <= 10 and max(map(len, found)) < 4096
    assert all(f"stf r{n}" in "".join(found) for n in range(15))


def test_annotations_are_escaped():
    finding = RuleFinding("stf", "r", "error", Place("/r/a,b:c%\n.xml", 2), "100%0A", "Mend.")
    assert commands(github.render(Report("/r", findings=(finding,)))) == [
        "::error file=a%2Cb%3Ac%25%0A.xml,line=2,title=trc-hooks stf r::100%250A Fix: Mend."
    ]


@pytest.mark.parametrize("name", FORMATS)
def test_submitted_text_is_no_command(hostile, cli, name):
    out = cli("check", f"--format={name}").out
    ours = [line for line in commands(out) if re.match(r"::\w+ file=app/0001/[^:]*,title=trc-hooks [\w -]+::", line)]
    assert commands(out) == ours and bool(ours) == (name == "github")
    assert "onerror" in out and not re.search("##\\[|[\x00-\x08\x1b\x9b\u202e]", out)


def test_submitted_text_is_no_markup(hostile, cli):
    summary = cli("check", "--format=markdown").out
    assert "&lt;img" in summary and not re.search(r"<|(?<!\\)[\[*][ab]|http:", summary)
    assert {line.count("|") for line in summary.partition("### Findings")[2].split("\n") if line} == {5}
    assert etree.fromstring(cli("check", "--format=junit").out.encode()).get("failures") == "3"
    assert "\\[a\\](" in json.loads(cli("check", "--format=sarif").out)["runs"][0]["results"][1]["message"]["text"]


def test_summary(mixed, cli):
    lines = cli("check", "--format=markdown").out.splitlines()
    assert lines[0].startswith("## trc-hooks: REJECT: 2 of 3 sequences")
    assert {
        "| 1734 | 2 of 5 | 2 | 0 | 1 |",
        "| app/0002 | **unchecked** | NDA, CDER, eCTD v3.2.2 | 1 |",
        "| app/0001 | BAD | 4.2.3.2 | **reject** | 1734 failed |",
        "| app/0001 | OK | 4.2.3.2 | pass |  |",
    } <= set(lines)


def test_a_long_summary_is_cut_between_rows():
    summary = markdown.render(many(3000, message="é" * 300))
    rows, _, notice = summary.rpartition("\n\n")
    assert 900_000 < len(summary.encode()) < 1 << 20 and rows.endswith(". |") and "cut here" in notice


@needs_reference
@pytest.mark.parametrize("submission", ["mixed", "hostile"])
def test_sarif_is_valid(request, cli, submission):
    request.getfixturevalue(submission)
    schema = json.loads((REFERENCE / "reference/schemas/sarif-schema-2.1.0.json").read_text("utf-8"))
    jsonschema.validate(json.loads(cli("check", "--format=sarif").out), schema)


def test_sarif_has_rule_help_and_suppresses_the_waived(mixed, cli):
    (run,) = json.loads(cli("check", "--format=sarif").out)["runs"]
    assert [result["level"] for result in run["results"]] == ["error", "error", "error", "warning", "note"]
    rule = run["tool"]["driver"]["rules"][run["results"][0]["ruleIndex"]]
    assert rule["id"] == "1734" and rule["help"]["text"].split() == cli("explain", "1734").out.split()
    assert run["results"][-1]["suppressions"] == [{"kind": "external", "justification": "FDA agreed"}]
    assert run["invocations"][0]["executionSuccessful"], "GitHub would refuse the file"
    assert len({result["partialFingerprints"]["primaryLocationLineHash"] for result in run["results"]}) == 5


def test_sarif_keeps_to_githubs_limit():
    (run,) = json.loads(sarif.render(many(25_001)))["runs"]
    assert len(run["results"]) == 25_000 and "of 25,001" in str(run["invocations"])


def test_code_quality(mixed, cli):
    cli("check", "--codequality=out.json")
    entries = json.loads(Path("out.json").read_text("ascii"))
    assert [entry["severity"] for entry in entries] == ["blocker", "blocker", "critical", "minor", "info"]
    assert entries[0]["location"] == {"path": "app/0001/m4/4232/bad/stf-bad.xml", "lines": {"begin": 6}}
    assert entries[0]["check_name"] == "1734" and "Fix: " in entries[0]["description"]


def test_fingerprints_are_unique_and_survive_moved_lines(app, cli):
    def prints():
        arguments = ("check", "--ignore=checksum")
        results = json.loads(cli(*arguments, "--format=sarif").out)["runs"][0]["results"]
        entries = json.loads(cli(*arguments, "--format=codequality").out)
        assert [r["partialFingerprints"]["trcHooks/v1"] for r in results] == [e["fingerprint"] for e in entries]
        return {entry["fingerprint"]: entry["location"]["lines"]["begin"] for entry in entries}

    app.add(tox(*(report(name=f"{n}.pdf").but(referenced=False) for n in range(5))))
    before = prints()
    rewrite("app/0001/index.xml", "<ectd:ectd", "\n\n<ectd:ectd")
    assert len(before) == 5 and prints() == {key: line + 2 for key, line in before.items()}
