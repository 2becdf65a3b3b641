import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    OLD,
    TOX,
    TRIAL,
    Application,
    File,
    Study,
    V4Application,
    dataset,
    form,
    package,
    report,
    simplified,
    tox,
    trial,
)
from tests.builder.parts import put
from tests.builder.v3 import leaf_id, stf_path
from tests.support import (
    also_references,
    configure,
    findings,
    found,
    line_at,
    only,
    report_of,
    said,
    swap,
)
from trc_hooks.ectd.facts import LeafInOtherSection


def verdicts(*paths):
    return [sequence.verdict for sequence in trc_hooks.check(paths).sequences]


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
    again = also_references(
        f"../../../../0001/index.xml#{leaf_id(simplified().path)}", "data-tabulation-dataset-legacy"
    )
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
    app.add(trial(report(5), edit=also_references(href)))
    assert found() == [expected]
    assert href in line_at(trc_hooks.check().findings[0])


def test_reference_to_a_sibling_applications_ts(app):
    Application(Path("ind")).add(tox(simplified()))
    app.add(tox(report(), edit=also_references(f"../../../../../ind/0001/index.xml#{leaf_id(simplified().path)}")))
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
        Study("S1", "4.2.1.1", [], edit=also_references(f"../../../index.xml#{leaf_id(report().path)}", report().tag)),
        tox(report(), stf=False),
    )
    assert found(sequence) == ["1734/ts-missing", "warn stf/other-section"]
    assert only("1734").section == "4.2.3.2"


def earlier(file, sequence="0001", tag=None):
    """An edit that lets an STF reference a leaf of an earlier sequence."""
    return also_references(f"../../../../{sequence}/index.xml#{leaf_id(file.path)}", tag or file.tag)


def test_a_reference_to_a_delete_leaf_adds_no_file(app):
    app.add(tox(report(), simplified()))
    gone = also_references(f"../../../index.xml#{leaf_id(simplified().path + ' gone')}", report().tag)
    app.add(tox(simplified().deleting("0001"), edit=gone))
    assert found() == []


def test_the_entries_after_a_broken_or_deleting_one_still_count(app):
    app.add(tox(report(name="old.pdf"), simplified()))
    before = "".join(
        f'<doc-content xlink:href="../../../index.xml#{id}"/>'
        for id in ("nowhere", leaf_id(report(name="old.pdf").path + " gone"))
    )
    app.add(
        tox(
            report(name="old.pdf").deleting("0001"),
            simplified("2014").replacing("0001"),
            edit=swap("<study-document>", f"<study-document>{before}"),
        )
    )
    assert found() == ["1734/start-date-invalid", "stf/no-such-leaf"]


def test_an_earlier_file_that_is_referenced_again_is_not_submitted_again(app):
    app.add(tox(report()))
    app.add(tox(edit=earlier(report())))
    assert verdicts() == ["reject", "pass"]


def test_a_reference_to_an_earlier_leaf_does_not_cover_a_new_leaf_of_the_same_id(app):
    app.add(trial(report(5)))
    app.add(trial(report(5).but(referenced=False), edit=earlier(report(5))))
    assert found("app/0002") == ["1789/not-in-stf"]


@pytest.mark.parametrize(("operation", "expected"), [("new", []), ("delete", ["1789/not-in-stf"])])
def test_of_two_leaves_with_one_id_a_reference_means_the_first(app, operation, expected):
    app.add(trial(report(5, "a.pdf")))
    first = report(5, "a.pdf").deleting("0001") if operation == "delete" else report(5, "a.pdf").but(referenced=False)
    own_id = leaf_id(first.path + " gone" * (operation == "delete"))
    app.add(trial(first, report(5)), edit=swap(own_id, leaf_id(report(5).path)))
    assert found("app/0002", ignore=["backbone"]) == expected


def test_of_two_leaves_with_one_id_the_study_gets_the_first(app):
    second = report(tag="synopsis").but(referenced=False)
    app.add(tox(simplified("2014"), second), edit=swap(leaf_id(second.path), leaf_id(simplified().path)))
    assert "1734/start-date-invalid" in found()


def test_a_leaf_of_us_regional_is_not_taken_for_one_of_index_xml(app):
    app.add(
        tox(simplified("2014")),
        forms=[form()],
        regional_edit=swap(leaf_id(f"m1/us/{form().path}"), leaf_id(simplified().path)),
    )
    assert found() == ["1734/start-date-invalid"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (report(5).but(operation="replace"), "but no modified-file"),
        (
            report(5).but(operation="replace", target=("0001", "nothing")),
            f'"{leaf_id("nothing")}", which no earlier sequence has',
        ),
        (
            report(5).but(operation="replace", target=("0002", "m5/a.pdf")),
            f'"{leaf_id("m5/a.pdf")}" of its own sequence',
        ),
        (report(5).but(operation="append", target=("0002", "m5/a.pdf")), None),
        (report(5).but(operation="append", target=("0002", "m5/b.pdf")), None),
    ],
)
def test_a_leaf_may_only_append_to_one_of_its_own_sequence(app, file, cause):
    app.add(trial(File("m5/b.pdf", "synopsis")))
    app.add(trial(File("m5/a.pdf", "synopsis"), File("m5/b.pdf", "synopsis").replacing("0001"), file))
    assert cause in only("backbone").message if cause else found() == []


def test_a_leaf_cannot_end_one_of_its_own_sequence(app):
    app.add(tox(report(), simplified(), simplified().deleting("0001")))
    assert found() == ["warn backbone/modifies-no-leaf"]


@pytest.mark.parametrize(("operation", "verdict"), [("replace", "reject"), ("delete", "reject"), ("append", "pass")])
def test_a_sequence_of_another_study_can_end_a_leaf(app, operation, verdict):
    app.add(tox(simplified()))
    app.add(
        tox(
            File(
                "m4/x.pdf",
                "synopsis",
                operation=operation,
                target=("0001", simplified().path),
                written=operation != "delete",
            ),
            id="OTHER",
        )
    )
    app.add(tox(report()))
    assert verdicts("app/0003") == verdicts()[2:] == [verdict]


@pytest.mark.parametrize(("target", "expected"), [("m5/a.pdf", []), ("m5/b.pdf", ["warn backbone/modifies-no-leaf"])])
def test_a_leaf_of_an_unrelated_study_is_found_as_a_target(app, target, expected):
    app.add(trial(File("m5/a.pdf", "synopsis"), id="OTHER"))
    app.add(trial(report(5).but(operation="replace", target=("0001", target))))
    assert found("app/0002") == expected


def test_a_file_of_an_unrelated_study_can_be_referenced(app):
    app.add(tox(simplified(sprefid="S2")))
    app.add(tox(report(study="S2"), id="S2", edit=earlier(simplified())))
    assert found("app/0002") == []


@pytest.mark.parametrize(
    "study",
    [
        tox(report().replacing("0000")),
        tox(report(), edit=earlier(simplified(), "0000")),
        tox(report(), follows=("0000", "S1")),
    ],
    ids=["a file replaces one there", "the STF references a file there", "the STF appends to one there"],
)
def test_any_link_to_an_absent_sequence_leaves_the_ts_open_for_good(app, study):
    app.add(study)
    app.add(tox(report(name="b.pdf")))
    app.add(tox(report(name="c.pdf"), operation="new"))
    assert verdicts() == ["unchecked"] * 3 and "sequence 0000" in said("history", "app/0003")


def test_a_new_study_that_continues_one_with_absent_history_is_left_open_too(app):
    app.add(Study("S1", "4.2.1.1", [report()], follows=("0000", "S1")))
    app.add(
        tox(report(name="b.pdf"), follows=("0001", "S1")),
        edit=lambda text: text.replace(f"#{leaf_id(stf_path(tox()))}", f"#{leaf_id(stf_path(Study('S1', '4.2.1.1')))}"),
    )
    assert verdicts() == ["pass", "unchecked"]


def test_the_unreadable_file_of_an_earlier_sequence_is_named(app):
    first = app.add(tox(simplified()))
    app.add(tox(report()))
    (first / stf_path(tox())).write_text("<")
    assert f"0001/{stf_path(tox())}, which is" in said("history", "app/0002")
    (first / "index.xml").write_text("<")
    assert "0001/index.xml, which is" in said("history", "app/0002")


def test_an_stf_that_replaces_an_unreadable_one_starts_afresh(app):
    app.add(tox(simplified(), edit=swap("An example", "A & B")))
    app.add(tox(report(), operation="replace"))
    assert found("app/0002") == ["1734/ts-missing"]


def test_an_stf_without_entries_still_shows_its_study(app):
    app.add(trial())
    assert [(study.id, study.section) for study in trc_hooks.check().sequences[0].studies] == [("S1", TRIAL)]


def test_studies_are_listed_by_section_and_id_and_only_where_they_have_files(app):
    elsewhere = also_references(f"../../../index.xml#{leaf_id('m5/c.pdf')}")
    app.add(
        trial(report(5, study="B"), id="B"),
        trial(report(5, study="A"), File("m5/c.pdf", referenced=False), id="A"),
        tox(id="C", edit=elsewhere),
    )
    assert [(study.section, study.id) for study in trc_hooks.check().sequences[0].studies] == [
        (TRIAL, "A"),
        (TRIAL, "B"),
        (TRIAL, "C"),
    ]


def test_an_stf_in_another_section_than_its_files_warns_once(app):
    both = [also_references(f"../../../index.xml#{leaf_id(name)}") for name in ("m5/a.pdf", "m5/b.pdf")]
    app.add(trial(File("m5/a.pdf"), File("m5/b.pdf"), stf=False), tox(edit=lambda text: both[0](both[1](text))))
    assert only("stf").reason == "other-section"


@pytest.mark.parametrize(
    ("sequences", "warned"),
    [
        ([[trial(id="S1"), trial(id="s-1")]], []),
        ([[trial(id="S1")], [trial(id="s-1", follows=("0001", "S1"))]], []),
        ([[trial(id="S1")], [trial(id="s-1")], [trial(id="s-1", operation="new")]], ["0002"]),
    ],
    ids=["in one sequence", "as a correction", "only the first time"],
)
def test_when_ids_that_are_alike_are_mentioned(app, sequences, warned):
    for studies in sequences:
        app.add(*studies)
    alike = [each for each in findings("stf") if each.reason == "ids-alike"]
    assert [each.sequence[-4:] for each in alike] == warned
    assert all('from "S1" in sequence 0001' in each.message for each in alike)


@pytest.mark.parametrize(
    ("studies", "owner"),
    [
        ([trial(File("m5/x.pdf", "synopsis"), id="A")], "A"),
        (
            [
                trial(File("m5/x.pdf", "synopsis"), id="A"),
                trial(id="B", edit=also_references(f"../../../index.xml#{leaf_id('m5/x.pdf')}")),
            ],
            None,
        ),
    ],
)
def test_a_replacement_in_no_stf_belongs_to_the_study_of_what_it_replaces(app, studies, owner):
    app.add(*studies, trial(id="S1"))
    app.add(trial(report(5).but(operation="replace", target=("0001", "m5/x.pdf")), stf=False))
    assert only("1789").study == owner


def test_a_file_is_not_given_to_a_study_in_a_subsection(app):
    app.add(Study("S1", "5.3.4.2", [report(5, "a.pdf")]), Study("S1", "5.3.4", [report(5)], stf=False))
    assert only("1789").study is None


@pytest.mark.parametrize(
    ("operation", "stf_operation", "inherits"),
    [("replace", "append", True), ("append", "append", False), ("replace", "replace", False)],
)
def test_a_replacement_in_no_stf_is_mended_with_the_current_tag_of_what_it_replaces(
    app, cli, operation, stf_operation, inherits
):
    old = report(5, tag="synopsis")
    app.add(trial(old))
    app.add(trial(old.replacing("0001").but(operation=operation, referenced=False), operation=stf_operation))
    assert ("tagged synopsis" in cli("fix", "app/0002").out) == inherits


@pytest.mark.parametrize(("target", "is_attached"), [("0001", True), ("0000", False), ("0009", False)])
def test_a_deletion_whose_target_is_unknown_may_have_withdrawn_any_file(app, cli, target, is_attached):
    app.add(trial(*package("sdtm"), report(5)))
    without_leaf = dataset("sdtm", "ae.xpt")
    put(app.add(trial(report(5).deleting(target), operation="new")) / without_leaf.path, without_leaf.data)
    assert ("1306: gave" in cli("fix", "app/0002").out) == is_attached


def test_a_leaf_of_us_regional_is_not_found_in_index_xml_or_the_other_way(app):
    in_regional = leaf_id(f"m1/us/{form().path}")
    app.add(trial(edit=also_references(f"../../../index.xml#{in_regional}")), forms=[form()])
    assert found() == ["stf/no-such-leaf"]


def test_an_stf_may_reference_an_earlier_leaf_whose_id_this_sequence_uses_again(app):
    app.add(tox(simplified()))
    same_id = swap(leaf_id(report().path), leaf_id(simplified().path))
    app.add(tox(report(), operation="replace", edit=lambda text: earlier(simplified())(same_id(text))), edit=same_id)
    assert found() == []


def test_a_reference_into_a_folder_that_is_no_sequence_is_an_error(app):
    app.add(trial(edit=also_references("../../../../../other/drafts/index.xml#a")))
    assert found() == ["stf/no-such-leaf"]


def test_the_first_absent_sequence_that_a_study_met_is_the_one_named(app):
    app.add(tox(report(), follows=("0000", "S1")), number="0002")
    app.add(tox(report(name="b.pdf").replacing("0001")))
    assert "sequence 0000" in said("history", "app/0003")


@pytest.mark.parametrize(
    "study",
    [
        tox(report(), follows=("0000", "S1"), edit=also_references("../../../index.xml#nowhere")),
        tox(report().replacing("0001"), follows=("0000", "S1")),
    ],
    ids=["a broken reference", "a sound replacement"],
)
def test_a_later_entry_does_not_make_absent_history_known(app, study):
    app.add(tox(report(), id="OTHER"))
    app.add(study)
    assert findings("1734", "app/0002") == []


def test_an_stf_that_appends_under_another_id_without_correcting_it_inherits_no_absent_history(app):
    app.add(tox(follows=("0000", "S1")))
    app.add(tox(), tox(report(study="B"), id="B", follows=("0001", "S1")))
    assert only("1734").study == "B"


def test_an_appended_stf_does_not_show_a_study_that_it_adds_nothing_to(app):
    app.add(trial(report(5), stf=False), tox(edit=also_references(f"../../../index.xml#{leaf_id(report(5).path)}")))
    app.add(tox(report(tag="synopsis")))
    assert [study.section for study in trc_hooks.check().sequences[1].studies] == [TOX]


def test_each_replacement_in_no_stf_finds_its_study(app):
    for name in ("A", "B"):
        app.add(trial(File(f"m5/{name.lower()}1.pdf", "synopsis"), id=name))
        app.add(
            trial(
                File(
                    "m5/x.pdf", operation="replace", target=(f"000{1 if name == 'A' else 3}", f"m5/{name.lower()}1.pdf")
                ),
                stf=False,
            )
        )
    assert [each.study for each in findings("1789")] == ["A", "B"]


def test_a_study_keyword_has_no_section_of_its_own():
    V4Application(Path("app")).add(tox(report(), simplified()))
    (study,) = report_of(worksheet=True).sequences[0].studies
    assert list(study.evidence.assessment.submission.facts(LeafInOtherSection)) == []


def test_a_reference_to_index_xml_does_not_cover_a_study_file_in_us_regional(app):
    leaf = '<leaf ID="c" operation="new" xlink:href="us-regional.xml"><title>Misplaced</title></leaf>'
    misplaced = swap("</admin>", f"</admin><m5-3-5-1-study-reports>{leaf}</m5-3-5-1-study-reports>")
    app.add(trial(edit=also_references("../../../index.xml#c")), regional_edit=misplaced)
    assert found() == ["1789/not-in-stf", "stf/no-such-leaf"]
