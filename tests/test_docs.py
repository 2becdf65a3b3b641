"""The docs and examples say what the product does."""

import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import trc_hooks
from tests import coverage_page, rules_page
from tests.builder import examples
from tests.rules.test_fda_examples import EXAMPLES
from tests.support import PROJECT, blocks, configure, found, snapshot
from trc_hooks.cli.init import get_setup_snippets
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.cut_offs import CUT_OFFS

PAGES = [
    PROJECT / "README.md",
    PROJECT / "CONTRIBUTING.md",
    PROJECT / "examples/README.md",
    *sorted(PROJECT.glob("docs/*.md")),
]


def text(page):
    return (PROJECT / page).read_text("utf-8")


def test_the_rules_page_is_written_from_the_rules():
    assert text(rules_page.PAGE) == rules_page.page(), "run: python -m tests.rules_page"


def test_the_scope_page_has_todays_cut_offs():
    assert text(rules_page.SCOPE) == rules_page.scope_page(), "run: python -m tests.rules_page"


def test_no_other_text_repeats_a_cut_off():
    written_from_the_table = {rules_page.PAGE, rules_page.SCOPE, PROJECT / "trc_hooks/rules/shared/cut_offs.py"}
    for path in {*PAGES, *PROJECT.glob("trc_hooks/**/*.py")} - written_from_the_table:
        prose = re.sub(r"(?s)```console.*?```", "", text(path))  # which is held against the real output
        assert not any(day in prose for day in CUT_OFFS.values()), path


def test_the_coverage_page_is_written_from_the_rules():
    assert text(coverage_page.PAGE) == coverage_page.render_page(), "run: python -m tests.coverage_page"


def test_the_readme_claims_what_the_coverage_page_shows():
    readme = " ".join(text("README.md").split())
    assert f"{len(coverage_page.CHECKED)} of FDA's 104" in readme and "not hold FDA's current list" in readme


def test_the_examples_are_the_builders(here):
    examples.write(here)
    for name in ("passing", "failing", "study-folder"):
        assert snapshot(name) == snapshot(examples.EXAMPLES / name), "run: python -m tests.builder.examples"


def test_the_examples_verdicts():
    assert found(examples.EXAMPLES / "passing", final=True) == []
    assert found(examples.EXAMPLES / "failing", final=True) == [
        "1734/ts-missing",
        "1735/wrong-tag",
        "1736/define-missing",
        "1789/not-in-stf",
    ]


@pytest.mark.parametrize("block", [block for page in PAGES for block in blocks(page, "console")], ids=lambda b: b[:60])
def test_the_output_shown_is_real(cli, monkeypatch, block):
    command, _, output = block.partition("\n")
    monkeypatch.chdir(PROJECT)
    monkeypatch.setenv("COLUMNS", "80")
    assert cli(*shlex.split(command)[2:]).out == output


def test_ci_runs_the_readmes_test_command():
    assert blocks("README.md", "sh")[1].strip() in text(".ci/run")


def test_init_prints_the_readmes_snippet():
    assert blocks("README.md", "yaml")[0] in get_setup_snippets()


@pytest.mark.parametrize(
    ("command", "page"), [("check", "commands"), ("sent", "commands"), ("fix", "repairs"), ("make-ts", "repairs")]
)
def test_the_options_are_the_real_ones(cli, command, page):
    section = text(f"docs/{page}.md").partition(f"\n## {command}\n")[2].partition("\n## ")[0]
    documented, real = (set(re.findall(r"--[a-z][a-z-]+", said)) for said in (section, cli(command, "--help").out))
    assert documented == real - {"--help"}


def test_the_python_api_is_documented():
    section = text("docs/commands.md").partition("\n## Python API\n")[2].partition("\n## ")[0]
    keywords = list(inspect.signature(trc_hooks.check).parameters)[1:]
    assert [name for name in (*trc_hooks.__all__, *keywords) if f"`{name}`" not in section] == []


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(PROJECT)
    exec(blocks("docs/commands.md", "python")[0], {})
    output = capsys.readouterr().out
    assert output.startswith("1734 ") and output.endswith("examples/failing/nda123456/0001 reject 0 ()\n")


def test_the_commands_for_an_outbox_and_a_sent_sequence_work(app, cli):
    app.add(), app.add()
    shutil.make_archive("outbox/0003", "gztar", app.folder, app.add().name)
    Path("app").rename("nda123456")
    check, sent = (shlex.split(block)[1:] for block in blocks("docs/earlier-sequences.md", "sh"))
    assert "2 earlier sequences were read" in " ".join(cli(*check).out.split())
    assert cli(*sent).code == 0 and 'submitted-through: "0003"' in Path(".trc.yaml").read_text()


def test_the_actions_inputs_and_outputs_are_documented():
    action = yaml.safe_load(text("action.yml"))
    assert all(f"`{name}`" in text("docs/github.md") for name in (*action["inputs"], *action["outputs"]))


def test_the_sample_settings_open(app):
    app.add()
    configure(blocks("docs/configuration.md", "yaml")[0])
    assert found() == [] and trc_hooks.check().sequences[0].assumptions == ()


def test_the_routine_records_a_sequence_as_sent(app, cli):
    for _ in range(3):
        app.add()
    Path("app").rename("nda123456")
    command = blocks("docs/routine.md", "sh")[0].splitlines()[0]
    cli(*shlex.split(command)[1:])
    assert yaml.safe_load(Path(".trc.yaml").read_text())["applications"]["nda123456"] == {"submitted-through": "0003"}


def test_the_generated_pages_leave_out_no_reason_or_criterion():
    for rule in all_rules().values():
        assert all(f"`{reason}`" in rules_page.section(rule) for reason in rule.reasons)
    page = text(coverage_page.PAGE)
    assert len(set(re.findall(r"eCTD4-(\d+)", page))) == 104
    assert all(gap in page for gap in coverage_page.UNCHECKED_PARTS.values())


def test_the_sample_table_is_taken(cli):
    Path("studies.csv").write_text(blocks("docs/repairs.md", "csv")[0])
    assert cli("make-ts", "--from=studies.csv").out.count("Wrote") == 2


def test_every_json_field_is_documented(cli):
    fields = set()
    json.loads(
        cli("check", "--format=json", examples.EXAMPLES / "failing", examples.EXAMPLES / "study-folder", ".").out,
        object_hook=fields.update,
    )
    table = text("docs/reports.md").partition("## JSON")[2].split("\n\n")[1]
    assert set(re.findall("`(.+?)`", table)) == fields


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall("(?m)^#+ (.+)", text(target))
            assert anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in headings]


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PROJECT.glob("docs/*.md")} <= set(
        re.findall(r"\((.*?)\)", text("README.md"))
    )


def test_the_stf_is_shown_as_it_is_before_and_after_fix(cli):
    shutil.copytree(examples.EXAMPLES / "failing", "failing")
    (stf,) = Path("failing").rglob("stf-abc-201.xml")
    before = stf.read_text("utf-8")
    cli("fix", "--write")
    after, index = stf.read_text("utf-8"), (stf.parents[3] / "index.xml").read_text("utf-8")
    leaf, wrong, right, other_leaf, end, new_end = blocks("docs/file-tags.md", "xml")
    for block, file in ((leaf, index), (wrong, before), (right, after), (other_leaf, index), (end, before)):
        assert all(" ".join(part.split()) in " ".join(file.split()) for part in block.split("..."))
    assert " ".join(new_end.split()) in " ".join(after.split()) and "986382025b" not in before


def test_the_validation_page_names_the_test_of_each_worked_example():
    page = text("docs/validation.md")
    assert re.findall(r"(?m)^\| (\d+) \|", page) == [name.split()[0] for name in EXAMPLES]
    for path, name in re.findall(r"`(tests/[\w/.]+)(?:::(\w+))?`", page):
        assert (PROJECT / path).exists() and (not name or f"def {name}(" in text(path))
