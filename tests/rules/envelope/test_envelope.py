import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, form, report, tox
from tests.support import commit, configure, found, judged, line_at, only, swap

NUMBER = "0002</sequence-number>"
OTHER_TYPE = ["warn envelope/submission-id", "warn envelope/submission-type"]


@pytest.mark.parametrize(
    ("old", "new", "expected", "on_line"),
    [
        (NUMBER, "0003</sequence-number>", ["envelope/not-the-folders"], "0003"),
        (NUMBER, "0001</sequence-number>", ["envelope/not-the-folders", "envelope/number-used"], "0001"),
        (NUMBER, "two</sequence-number>", ["envelope/sequence-number"], "two"),
        (NUMBER, "</sequence-number>", ["envelope/sequence-number"], "sequence-number"),
        (">123456<", ">12345<", ["envelope/application-number", "warn envelope/other-application"], "12345"),
        (">123456<", ">654321<", ["warn envelope/other-application"], "654321"),
        ("fdaat1", "fdaat3", ["warn envelope/other-application"], "fdaat3"),
        ("fdast1", "fdast9", OTHER_TYPE, "fdast9"),
        ("fdast1", "fdast77", OTHER_TYPE, "fdast77"),
        ("fdasst4", "fdasst7", ["warn envelope/submission-type"], "fdasst7"),
        ("fdaat1", "nda", ["warn envelope/application-type"], "nda"),
        *((">0001<", f">{id}<", ["warn envelope/submission-id"], id) for id in ("1", "S-001", "0003", "")),
        ("fdast1", "fdast2", ["warn envelope/submission-id"], "fdast2"),
        ('fdast1">0001', 'fdast2">0002', [], ""),
        ('files="true"', 'files="false"', ["warn envelope/group"], "containing-files"),
        (" xmlns:xlink", ' dtd-version="3.2" xmlns:xlink', ["warn envelope/dtd-version"], "3.2"),
        (" xmlns:xlink", ' dtd-version="3.3" xmlns:xlink', [], ""),
        ("<admin>", "<admin>", [], ""),
        (NUMBER, f" {NUMBER}", [], ""),
    ],
)
def test_the_second_sequence(app, old, new, expected, on_line):
    app.add()
    app.add(regional_edit=swap(old, new))
    assert found() == found("app/0002") == expected
    for finding in trc_hooks.check().findings:
        assert on_line in line_at(finding) and finding.fda_code is None
        assert finding.severity == "error" or "FDA may reject" in finding.message


def test_the_folders_digits(app):
    Application(Path("nda222222")).add(regional_edit=swap("222222", "123456"))
    assert 'folder has "222222"' in only("envelope").message


def test_the_retired_dtd_is_sound_as_history(app):
    app.add(regional_edit=swap("<fda-regional:fda-regional ", '<fda-regional:fda-regional dtd-version="2.01" '))
    app.add()
    assert found() == ["envelope/retired-dtd"] and "submitted-through" in only("envelope").fix
    configure("applications: {app: {submitted-through: 1}}")
    assert found() == []


def test_a_v4_unit_may_not_reuse_a_v3_number(app):
    app.add()
    V4Application(app.folder).add(number="1")
    assert "envelope/number-used" in found() and judged() == ["app/0001", "app/1"]


def test_a_repositorys_top_folder_may_have_any_name(app, monkeypatch):
    monkeypatch.chdir(app.add().rename("clone"))
    commit()
    assert found() == [] and 'in a folder named "0001"' in trc_hooks.check().notes[0]


def test_fdas_number_is_that_of_the_sequences_version(app):
    app.add(tox(report()))
    V4Application(Path("new")).add(tox(report()))
    assert [finding.fda_code for finding in trc_hooks.check().findings] == ["1734", "US-eCTD4-516"]


def test_a_draft_needs_its_number_only_when_it_is_sent(app):
    app.add(forms=[form()]).rename("app/draft")
    assert found() == [] and found(final=True) == ["envelope/not-the-folders"]


@pytest.mark.parametrize(("code", "expected"), [("fdaat9", []), ("fdaat8", ["warn envelope/application-type"])])
def test_a_cross_reference_may_be_to_a_device(app, code, expected):
    name, end = "cross-reference-application-number", "</application-number>"
    app.add(regional_edit=swap(end, f'{end}<{name} application-type="{code}">222222</{name}>'))
    assert found() == expected


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("", "", None),
        ("fdaat1", "fdaat3", 'application type of 222222 is "fdaat3"'),
        ("fdast1", "fdast3", 'submission type of 222222 is "fdast3"'),
        ('"false"', '"true"', "2 applications are marked"),
    ],
)
def test_a_v3_group_only_warns(app, old, new, said):
    def grouped(text):
        own = re.search("(?s)<application .*</application>", text)[0]
        return text.replace(own, own + own.replace("123456", "222222").replace('"true"', '"false"').replace(old, new))

    app.add(regional_edit=grouped)
    assert found() == ["warn envelope/group"] * bool(said)
    assert not said or said in only("envelope").message


@pytest.mark.parametrize("path", ["app/0002", "app/draft", "app/0002.zip", "outbox/next.zip"])
def test_no_v3_sequence_may_follow_a_v4_unit(app, cli, path):
    V4Application(app.folder).add()
    sequence = app.add()
    if path.endswith(".zip"):
        shutil.make_archive(path.removesuffix(".zip"), "zip", sequence)
        shutil.rmtree(sequence)
    else:
        sequence.rename(path)
    ran = cli("check", path, *["--history=app"] * path.startswith("outbox"))
    assert ran.code == 1 and "follows the v4.0 unit in 1." in " ".join(ran.out.split())


def test_a_later_unit_does_not_fault_the_sequences_before_it(app):
    app.add()
    V4Application(app.folder).add()
    assert "envelope/after-v4" not in found()


def test_a_unit_of_another_application_proves_no_conversion(app):
    V4Application(app.folder).add(edit=swap('extension="123456"', 'extension="222222"'))
    app.add()
    assert sorted(found("app/0002")) == ["warn envelope/after-v4", "warn envelope/other-application"]


def test_another_regions_unit_is_no_history(app):
    def japanese(text):
        return text.replace("3.989.5.1.2.2.1", "3.989.5.1.3.3.1").replace('"us_', '"jp_')

    V4Application(app.folder).add(edit=japanese)
    app.add()
    assert found("app/0002") == []


def test_only_the_first_unit_names_the_v3_sequence(app):
    app.add()
    units = V4Application(app.folder)
    for _ in range(2):
        units.add(edit=lambda text: re.sub(r'(<submission>\s*<id><item root="[^"]*")', r'\1 extension="0001"', text))
    assert [(f.sequence, f.v4_code) for f in trc_hooks.check().findings] == [("app/3", "US-eCTD4-563")]


def test_amendments_to_an_activity_that_began_in_v3(app):
    app.add()
    units = V4Application(app.folder)
    units.add(edit=lambda text: re.sub(r'(<submission>\s*<id><item root="[^"]*")', r'\1 extension="0001"', text))
    units.add()
    assert found() == []
    units.add(
        edit=lambda text: re.sub(r'(<submission>\s*<id><item root=")\w{8}', r"\g<1>00000000", text).replace(
            "us_submission_type_1", "us_submission_type_2"
        )
    )
    assert [(f.sequence, f.v4_code) for f in trc_hooks.check().findings] == [("app/4", "US-eCTD4-563")]


@pytest.mark.parametrize(
    ("code", "said"),
    [("fdaat7", "only in a cross-reference"), ("fdaat8", "for FDA's own use"), ("fdaat11", "not in FDA's list")],
)
def test_an_application_type_that_is_not_for_submissions(app, code, said):
    app.add(regional_edit=swap("fdaat1", code))
    finding = only("envelope")
    assert (finding.reason, finding.severity) == ("application-type", "warning")
    assert said in finding.message and code in line_at(finding)
