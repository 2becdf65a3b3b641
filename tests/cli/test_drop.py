"""What the Windows download does with a drop. tests/windows_download runs the real launcher."""

import io
import shutil
from pathlib import Path

import pytest

from tests.builder import dataset, form, package, report, simplified, study_folder, tox, trial
from tests.support import configure, snapshot, stage
from trc_hooks.cli import drop, reporting
from trc_hooks.support import paths
from trc_hooks.support.paths import absolute

WAITS = "Press Enter to close this window.\n"


@pytest.fixture
def shown(monkeypatch):
    paths = []
    monkeypatch.setattr(drop, "open_in_browser", lambda path: paths.append(Path(path)))
    return paths


@pytest.fixture
def dropped(tmp_path, here, monkeypatch, capsys, shown):
    for name, folder in {"HOME": "home", "USERPROFILE": "home", "TEMP": "temp"}.items():
        monkeypatch.setenv(name, str(tmp_path / folder))
    monkeypatch.delenv("TRC_HOOKS_WORKSHEETS", raising=False)

    def run(*paths):
        keys = io.StringIO("\nmore")
        monkeypatch.setattr("sys.stdin", keys)
        code = drop.main([str(here / path) for path in paths], absolute(tmp_path / "install"))
        out, err = capsys.readouterr()
        assert out.endswith(WAITS) and keys.read() == "more"
        return code, err + out

    return run


def test_nothing_dropped_says_what_to_drop(dropped, shown):
    code, said = dropped()
    assert code == 2 and "drag a sequence's folder" in said and not shown


@pytest.mark.parametrize("inside", [(".",), ("index.xml", "m1")])
def test_a_sequence_or_a_part_of_it_gets_the_final_check(dropped, app, shown, tmp_path, inside):
    sequence = app.add(forms=[form()])
    before = snapshot(app.folder)
    code, said = dropped(*(sequence / each for each in inside))
    assert code == 0 and "final check on 0001." in said and "checksums:" in said
    (worksheet,) = shown
    assert worksheet.parent == tmp_path / "home/trc-hooks worksheets" and worksheet.name in said
    assert "</html>" in worksheet.read_text("utf-8") and snapshot(app.folder) == before


def test_several_drops_make_one_check_of_each_kind(app):
    first, second = app.add(forms=[form()]), app.add(forms=[form()])
    archive = shutil.make_archive("packed", "zip", first)
    study_folder(Path("s1"))
    jobs = drop.plan_jobs(map(str, ["s1/ts.xpt", second, "s1/dm.xpt", archive]))
    assert [job[:2] for job in jobs] == [
        ((absolute(second), absolute(archive)), True),
        ((absolute("s1/ts.xpt"), absolute("s1/dm.xpt")), False),
    ]


def test_a_study_folder_gets_the_ordinary_check(dropped, shown):
    study_folder(Path("s1"))
    code, said = dropped("s1")
    assert code == 0 and "ordinary check on s1." in said and "This was not the final" not in said and len(shown) == 1


def test_an_application_is_told_how_to_get_the_final_check(dropped, app, shown):
    app.add(forms=[form()])
    code, said = dropped(app.folder)
    assert code == 0 and "drop the one sequence that you are about to send" in said and len(shown) == 1


def test_a_sequence_that_fda_has_gets_no_verdict_but_a_command(dropped, app, shown, cli):
    sequence = app.add(forms=[form()])
    configure('applications:\n  app:\n    submitted-through: "0001"\n')
    code, said = dropped(sequence)
    assert code == 2 and "trc-hooks check --final --include-submitted 0001" in said and not shown
    assert cli("check", "--final", "--include-submitted", "0001").code == 0


@pytest.mark.parametrize(("name", "words"), [("--help", "there is no worksheet"), ("gone", "cannot be found")])
def test_something_else_gets_no_worksheet(dropped, shown, name, words):
    Path("--help").write_text("Notes")
    code, said = dropped(name)
    assert code == 2 and words in said and not shown


def test_a_worksheet_never_replaces_an_earlier_one(here):
    paths = [drop.save_worksheet(bytes([n]), "/R&D %x%/0001", [absolute(here)]) for n in range(3)]
    assert [Path(path).read_bytes() for path in paths] == [b"\0", b"\1", b"\2"]
    assert Path(paths[0]).name.startswith("worksheet R D x 0001 ")


@pytest.mark.parametrize("place", ["work/app/0001/m1/new", "install/new", "work/file/new"])
def test_a_place_that_will_not_do_gives_way_to_the_next(dropped, app, shown, tmp_path, monkeypatch, place):
    Path("file").touch()
    monkeypatch.setenv("TRC_HOOKS_WORKSHEETS", str(tmp_path / place))
    assert dropped(app.add(forms=[form()]))[0] == 0
    assert shown[0].parent == tmp_path / "home/trc-hooks worksheets" and not (tmp_path / place).exists()


def test_with_no_place_the_verdict_is_still_shown(dropped, app, shown, tmp_path):
    for name in ("home", "temp"):
        (tmp_path / name).touch()
    code, said = dropped(app.add(forms=[form()]))
    assert code == 2 and "PASS" in said and "could not be saved" in said and not shown


@pytest.mark.parametrize(("error", "expected"), [(KeyboardInterrupt, 130), (RuntimeError, 2)])
def test_a_run_that_is_cut_short_waits_too(dropped, app, monkeypatch, error, expected):
    def fail(_):
        raise error

    monkeypatch.setattr(reporting, "build_report", fail)
    code, said = dropped(app.add(forms=[form()]))
    assert code == expected and "no verdict" in said


@pytest.mark.parametrize(("given", "plain"), [("//?/C:/a", "C:/a"), ("//?/UNC/host/share/a", "//host/share/a")])
def test_the_prefix_of_a_long_path_is_taken_off(monkeypatch, given, plain):
    monkeypatch.setattr(paths, "_real", lambda _: given)
    assert paths.absolute(".") == plain


@pytest.fixture
def answered(tmp_path, here, monkeypatch, capsys, shown, type_in):
    """Drops a path with someone at the console, who types these lines."""
    monkeypatch.setenv("TRC_HOOKS_WORKSHEETS", str(tmp_path / "worksheets"))

    def run(path, *lines):
        before = snapshot(here)
        type_in("".join(f"{line}\n" for line in lines))
        code = drop.main([str(here / path)], absolute(tmp_path / "install"))
        assert snapshot(here) == before
        return code, capsys.readouterr().out

    return run


@pytest.mark.parametrize(("lines", "code"), [(["cber"], 0), (["fda", "CBER"], 0), (["CDER"], 1), ([""], 1)])
def test_it_asks_for_the_center_if_that_changes_the_verdict(app, answered, lines, code):
    app.add(tox(report(), simplified("2020-01-01")), forms=[form()])
    ran = answered("app/0001", *lines)
    assert ran[0] == code and "Type CDER or CBER" in ran[1]


def test_it_asks_nothing_where_no_answer_would_matter(app, answered):
    app.add(tox(report()), forms=[form()])
    code, said = answered("app/0001")
    assert code == 1 and "Type CDER" not in said and "Drag the application" not in said


@pytest.mark.parametrize(("folder", "code"), [("app", 0), ("nowhere", 2), (None, 2)])
def test_it_asks_for_the_application_if_an_earlier_sequence_is_needed(app, here, answered, folder, code):
    app.add(trial(*package("sdtm")))
    Path("outbox").mkdir()
    app.add(trial(dataset("sdtm", "ae.xpt")), forms=[form()]).rename("outbox/0002")
    ran = answered("outbox/0002", f'"{here / folder}"' if folder else "")
    assert ran[0] == code and "Drag the application's folder" in ran[1]


def test_init_in_the_download_prints_snippets_only_in_a_repository(app, cli, monkeypatch):
    app.add()
    monkeypatch.setenv("TRC_HOOKS_IN_DOWNLOAD", "1")
    assert "pre-commit" not in cli("init").out
    stage()
    assert "pre-commit" in cli("init").out
