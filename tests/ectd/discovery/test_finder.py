import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, report, tox
from tests.builder.parts import put
from tests.support import configure, found, judged, posix_only, swap


def test_sequences_at_any_depth_in_order_of_number():
    for number in ("0010", "0002"):
        Application(Path("a b/\u00e9/nda1")).add(number=number)
    put(Path("docs/2021/index.xml"), b"<rss/>")
    put(Path("docs/2022/index.xml"), b"not even XML")
    assert judged() == ["a b/\u00e9/nda1/0002", "a b/\u00e9/nda1/0010"]


def test_a_backbone_makes_any_folder_a_sequence(app):
    app.add(tox(report())).rename("app/draft")
    assert judged() == ["app/draft"]


@pytest.mark.parametrize(("version", "backbone"), [(Application, "index.xml"), (V4Application, "submissionunit.xml")])
def test_a_lost_backbone_is_one_error(version, backbone):
    (version(Path("app")).add(tox(report())) / backbone).unlink()
    assert [(f.rule, f.reason, f.path.endswith(backbone)) for f in trc_hooks.check().findings] == [
        ("backbone", "missing", True)
    ]


def test_a_path_selects_its_sequence_and_the_later_ones(app, monkeypatch):
    for _ in range(3):
        app.add()
    assert judged("app/0002/m1/us/us-regional.xml") == judged("app/0003", "app/0002") == ["app/0002", "app/0003"]
    monkeypatch.chdir("app/0003/m1")
    assert judged() == [".."]


def test_another_region_is_skipped_and_said(app):
    sequence = app.add(tox(report()))
    (sequence / "m1/us").rename(sequence / "m1/eu")
    abroad = swap("989.5.1.2.2.1.18.6", "989.5.1.3.2.1.1")
    V4Application(Path("jp")).add(tox(report()), edit=lambda text: abroad(text).replace("us_appl", "jp_appl"))
    result = trc_hooks.check()
    assert (result.exit_code, result.sequences) == (0, ())
    assert [re.search(r"region \((\w+)", note)[1] for note in result.notes] == ["eu", "jp"]


def test_no_sequence_is_no_pass():
    assert trc_hooks.check().exit_code == 2


def test_us_regional_missing(app):
    shutil.rmtree(app.add() / "m1")
    assert found() == ["1323/file-missing", "backbone/missing", "warn backbone/type-assumed"]


def old_dtd(text):
    admin = '<admin><application-information application-type="ind"><submission/></application-information></admin>'
    return re.sub("(?s)<admin>.*</admin>", admin, text)


def grouped(text):
    number = '<application-information><application-number application-type="fdaat5"/></application-information>'
    other = f'<application application-containing-files="false">{number}</application>'
    return text.replace("<application-set>", f"<application-set>{other}")


@pytest.mark.parametrize(
    ("folder", "edit", "settings", "expected"),
    [
        ("ind1", None, "", "bla"),
        ("app", swap("fdaat3", "ANDA"), "", "anda"),
        ("app", old_dtd, "", "ind"),
        ("app", grouped, "", "bla"),
        ("IND-012345", swap("fdaat3", ""), "", "ind"),
        ("anda1", swap("fdaat3", ""), "", "anda"),
        ("find2", swap("fdaat3", ""), "", "nda"),
        ("app", None, "applications: {app: {type: DMF}}", "dmf"),
    ],
)
def test_application_type(folder, edit, settings, expected):
    Application(Path(folder), "bla").add(regional_edit=edit)
    configure(settings)
    assert trc_hooks.check().sequences[0].application_type == expected
    assert found(ignore=["envelope"]) == ["warn backbone/type-assumed"] * (folder == "find2")
    assert trc_hooks.check(application_type="EUA").sequences[0].application_type == "eua"


@posix_only
def test_a_linked_sequence_is_not_passed_over(app):
    app.add()
    Path("app/0002").symlink_to(Application(Path("../outside")).add(tox(report())).resolve())
    assert found() == ["? unavailable/link"]
