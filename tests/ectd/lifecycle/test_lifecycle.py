import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, Application, File, Study, dataset, package, report, simplified, tox, trial
from tests.builder.v3 import leaf_id
from tests.support import configure, found, line_at, only, swap


def verdicts(*paths):
    return [sequence.verdict for sequence in trc_hooks.check(paths).sequences]


def also(href, tag="synopsis"):
    content = f'<doc-content xlink:href="{href}"><file-tag name="{tag}" info-type="us"/></doc-content>'
    return swap("</study-document>", f"{content}</study-document>")


def test_a_later_sequence_never_heals(app):
    app.add(tox(report()))
    app.add(tox(simplified()))
    assert verdicts() == ["reject", "pass"]


@pytest.mark.parametrize(("operation", "verdict"), [("delete", "reject"), ("append", "pass")])
def test_what_ends_a_leaf(app, operation, verdict):
    app.add(trial(*package("sdtm")))
    note = File("m5/note.pdf", "synopsis", operation=operation, target=("0001", dataset("sdtm", "dm.xpt").path))
    app.add(trial(note.but(written=operation != "delete")))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    assert verdicts() == verdicts("app/0001") == ["pass", "pass", verdict]
    assert verdicts("app/0003") == [verdict]


def test_tags_of_a_replaced_stf_lapse(app):
    app.add(tox(report(), simplified()))
    app.add(tox(report(name="b.pdf"), operation="replace"))
    again = also(f"../../../../0001/index.xml#{leaf_id(simplified().path)}", "data-tabulation-dataset-legacy")
    app.add(tox(report(name="c.pdf"), operation="replace", edit=again))
    assert verdicts() == ["pass", "reject", "pass"]


def test_ichs_way_to_correct_a_tag(app):
    define = dataset("sdtm", "define.xml")
    app.add(trial(*package("sdtm", tags={"define.xml": "synopsis"})))
    app.add(
        trial(
            define.deleting("0001"), define.but(href=f"../0001/{define.path}", written=False), dataset("sdtm", "lb.xpt")
        )
    )
    assert verdicts() == ["reject", "pass"]


def test_the_same_id_in_another_section_is_another_study(app):
    app.add(tox(report(), simplified()))
    app.add(Study("S1", "4.2.3.1", [report(name="b.pdf")]))
    assert verdicts() == ["pass", "reject"]


def test_an_appended_stf_corrects_the_id(app):
    app.add(tox(report(), simplified(sprefid="S1-A")))
    app.add(tox(report(name="b.pdf"), id="S1-A", follows=("0001", "S1")))
    app.add(tox(report(name="c.pdf"), id="S1-A", operation="new"))
    assert found() == ["warn stf/id-corrected"]
    assert found("app/0003") == []


def test_a_correction_can_join_two_studies(app):
    app.add(trial(*package("sdtm", OLD, without=["ts.xpt"])), trial(simplified(OLD, 5, "S2"), id="S2"))
    app.add(trial(dataset("sdtm", "ex.xpt"), id="S2", follows=("0001", "S1")))
    assert found("app/0002") == ["warn 1737/duplicate-dataset", "warn stf/id-corrected"]


def test_ids_alike(app):
    app.add(trial(report(5)))
    app.add(trial(report(5), id="s-1"))
    assert found() == found("app/0002") == ["warn stf/ids-alike"]


@pytest.mark.parametrize("lose", [shutil.rmtree, lambda folder: (folder / "index.xml").write_text("<")])
def test_lost_history_is_no_verdict(app, lose):
    first = app.add(trial(*package("sdtm")))
    app.add(trial(report(5)))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    lose(first)
    result = trc_hooks.check("app/0003")
    assert (result.exit_code, result.verdict) == (2, "unchecked")
    assert "0001" in result.findings[0].message
    configure("applications: {app: {partial-history: true}}")
    assert found("app/0003") == ["warn history/absent-history"]


def test_an_unreadable_earlier_stf_is_lost_history(app):
    app.add(trial(*package("sdtm"), edit=swap("An example", "A & B")))
    app.add(trial(dataset("sdtm", "lb.xpt")))
    assert found("app/0002") == ["? history/absent-history"]


def test_lost_history_leaves_key_files_open_but_not_tags(app):
    app.add(trial(*package("sdtm", without=["dm.xpt"], tags={"ex.xpt": None}), follows=("0000", "S1")))
    assert found() == ["1735/wrong-tag", "? history/absent-history"]


def test_lost_history_that_is_not_needed_is_not_mentioned(app):
    app.add(trial(*package("sdtm"), follows=("0000", "S1")))
    assert found() == []


@pytest.mark.parametrize(
    ("href", "expected"),
    [
        ("../../../index.xml#nowhere", "stf/no-such-leaf"),
        ("../../../index.xml", "stf/no-such-leaf"),
        ("../../../../0002/index.xml#a", "stf/no-such-leaf"),
        ("../../../../../other/0001/index.xml#nowhere", "stf/no-such-leaf"),
        ("../../../../0000/index.xml#a", "? history/absent-history"),
        ("../../../../../absent/0001/index.xml#a", "? history/absent-history"),
    ],
)
def test_reference_to_no_leaf(app, href, expected):
    Application(Path("other")).add()
    app.add(trial(report(5), edit=also(href)))
    assert found() == [expected]
    assert href in line_at(trc_hooks.check().findings[0])


def test_reference_to_a_sibling_applications_ts(app):
    Application(Path("ind")).add(tox(simplified()))
    app.add(tox(report(), edit=also(f"../../../../../ind/0001/index.xml#{leaf_id(simplified().path)}")))
    assert found("app") == []


def test_modified_file_that_names_no_leaf(app):
    app.add()
    app.add(trial(report(5).replacing("0001")))
    assert found() == ["warn backbone/modifies-no-leaf"]


def test_modified_file_cycle(app):
    a, b = report(5, "a.pdf"), report(5, "b.pdf")
    app.add(
        trial(a.but(operation="append", target=("0001", b.path)), b.but(operation="replace", target=("0001", a.path)))
    )
    assert ["cycle" in finding.message for finding in trc_hooks.check().findings] == [True, True]


def test_section_is_the_tagged_leafs(app):
    sequence = app.add(
        Study("S1", "4.2.1.1", [], edit=also(f"../../../index.xml#{leaf_id(report().path)}", report().tag)),
        tox(report(), stf=False),
    )
    assert found(sequence) == ["1734/ts-missing", "warn stf/other-section"]
    assert only("1734").section == "4.2.3.2"
