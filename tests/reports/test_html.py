import os
import shlex
import shutil
import subprocess
from hashlib import sha256
from pathlib import Path

import pytest
from lxml import html
from pypdf import PdfReader

from tests.builder import V4Application, package, report, simplified, tox, trial
from tests.builder.examples import EXAMPLES
from tests.support import commit
from trc_hooks import __version__
from trc_hooks.rules.shared.coverage import V3_NOT_CHECKED

POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"0" * 64 + b"\nsize 9\n"
CHROMIUM = shutil.which("chromium")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
QUIET += "--disable-component-update --disable-sync --allow-file-access-from-files"
# The page itself allows no script, so a frame around it looks in.
FRAME = """<body><iframe src="page.html" width="1000" height="800"
onload="const page = this.contentDocument; document.body.textContent = (() => {{ {} }})()"></iframe>"""


@pytest.fixture
def page(cli):
    def written(*arguments):
        cli("check", "--html=page.html", *arguments)
        return html.parse("page.html").getroot()

    return written


def chromium(*arguments):
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *QUIET.split(), *sandbox, f"--user-data-dir={Path('../browser').resolve()}", *arguments]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8", timeout=120).stdout


def in_browser(script):
    Path("frame.html").write_text(FRAME.format(script))
    return html.fromstring(chromium("--dump-dom", Path("frame.html").resolve().as_uri())).body.text


def rows(element):
    return {row[0].text_content(): [cell.text_content() for cell in row[1:]] for row in element.iter("tr")}


def sheet(root, study):
    (link,) = root.xpath("//table[@id='grid']//a[.=$study]", study=study)
    return root.get_element_by_id(link.get("href")[1:])


def test_it_can_be_filed_as_a_record(mixed, page):
    head = commit()
    top = page("--rev=HEAD").find(".//header").text_content()
    for fact in (f"commit {head}", __version__, "the center is CDER", "WAIVED: FDA agreed", "not FDA's form", "REJECT"):
        assert fact in top


def test_it_names_the_rules_that_were_left_out(mixed, page):
    assert "were not checked: 1734, 1306." in page("--ignore=1306,1734").find(".//header").text_content()


def test_grid_and_rates_need_no_colour(mixed, page):
    root = page()
    grid = rows(root.get_element_by_id("grid"))
    assert grid["Study"][2:5] == ["1789", "1734", "1735"]
    marks = [grid[study][3].split()[1] for study in ("OK", "BAD", "WAIVED", "OUT", "LFS")]
    assert marks == ["pass", "fail", "waived", "n/a", "unchecked"]
    assert rows(root.get_element_by_id("rules"))["1734"][1:4] == ["5", "2", "40%"]


@pytest.mark.parametrize(
    ("study", "ending", "question", "answer"),
    [
        ("OK", "FDA's checks of this study end before 1735", "Which kind of TS is due?", "Simplified"),
        ("OK", "FDA's checks", "Submission type / sub-type", "original application (fdast1) / amendment (fdasst4)"),
        ("BAD", "Fails 1734", "Does the study have a ts.xpt?", "✗ No"),
        ("WARN", "Passes 1789, 1734, 1735, 1736", "Is there a rightly tagged dm.xpt for SDTM?", "Yes"),
        ("OUT", "FDA's checks of this study end before 1734", "Is a ts.xpt required?", "No"),
        ("LFS", "No verdict at 1734", "Is it readable as SAS XPORT version 5?", "Not known"),
        ("WAIVED", "Waived at 1734", "Does the study have a ts.xpt?", "✗ No"),
        ("S1", "Fails 1734", "Study keyword present?", "Yes"),
    ],
)
def test_each_study_has_five_sections_and_its_ending(mixed, page, study, ending, question, answer):
    own = sheet(page(), study)
    assert own.find_class("ending")[0].text_content().startswith(ending)
    assert len(own.find_class("group")) == 5
    assert rows(own)[question][0] == answer and rows(own)[question][1]


@pytest.mark.parametrize(
    ("files", "failed"),
    [
        ([simplified(module=5, says="OTHER")], ["Does its STUDYID or SPREFID match the study id?"]),
        ([simplified("", 5)], ["Does it give a start date, or NA?"]),
        ([simplified("2014", 5)], ["Is the date a real one, as YYYY-MM-DD?"]),
        ([simplified(module=5).but(data=b"a,b")], ["Is it readable as SAS XPORT version 5?"]),
        ([report(5), report(5, "b.pdf").but(referenced=False)], ["Does the STF cover all of the study's files?"]),
        (package("sdtm", without=["dm.xpt"]), ["Is there a rightly tagged dm.xpt for SDTM?"]),
        (package("sdtm", tags={"ex.xpt": "synopsis"}), ["Has every dataset submitted the right file-tag?"]),
        (package("sdtm") + package("adam"), []),
    ],
)
def test_the_failing_answer_is_the_rules_own(app, page, files, failed):
    app.add(trial(*files))
    answers = rows(sheet(page(), "S1"))
    assert [question for question, cells in answers.items() if cells and "✗" in cells[0]] == failed


def test_it_refers_to_nothing_outside_itself(mixed, page):
    root = page()
    assert {link for _, _, link, _ in root.iterlinks()} <= {f"#{name}" for name in root.xpath("//@id")}
    assert not root.xpath("//script")


@needs_chromium
def test_markup_in_a_title_stays_text(hostile, page):
    page()
    seen = in_browser("return page.querySelectorAll('img, b, script').length + page.body.textContent")
    assert seen.startswith("0") and f"Title{hostile[:-2]}" in seen


@needs_chromium
def test_500_studies_fit_the_window_and_narrow_to_the_failing(app, page):
    ids = ["L" * 150, *(f"S{n}" for n in range(1, 500))]
    app.add(*(tox(report(study=s), *[simplified(study=s)] * (s != "S7"), id=s) for s in ids))
    page()
    script = """const shown = () => [...page.querySelectorAll('.sheet')].filter(s => s.checkVisibility()).length;
    const all = shown(), fits = page.documentElement.scrollWidth <= 1000;
    page.getElementById('attention').click();
    return [all, fits, shown()]"""
    assert in_browser(script) == "500,true,1"


@needs_chromium
def test_each_study_prints_on_its_own_page(app, page):
    app.add(*(tox(report(study=s), simplified(study=s), id=s) for s in "ABC"))
    page()
    chromium("--print-to-pdf=page.pdf", Path("page.html").resolve().as_uri())
    first_lines = [each.extract_text()[:8] for each in PdfReader("page.pdf").pages]
    assert first_lines[-3:] == ["Study A,", "Study B,", "Study C,"]


@pytest.mark.parametrize(("options", "compared"), [((), 4), (("--checksums",), 5), (("--ignore=checksum",), 0)])
def test_it_says_how_many_files_were_hashed(app, page, options, compared):
    app.add(tox(report(), simplified()))
    assert f"The checksums of {compared} of 5 files were compared." in page(*options).text_content()


def section(root, name):
    return rows(root.get_element_by_id(name)[1])


def test_it_names_the_versions_of_the_criteria_that_were_applied(app, page):
    app.add(tox(report(), simplified()))
    top = page().find(".//header").text_content()
    assert "version 1.3 (August 2021)" in top and "does not hold it" in top and "version 1.5" not in top
    V4Application(Path("four")).add(tox(report(), simplified()))
    top = page("four").find(".//header").text_content()
    assert "v4.0 Validation Criteria, version 1.5" in top and "v3.2.2" not in top


def test_it_says_what_was_not_checked_and_why(app, page):
    app.add(tox(report(), simplified()))
    left = section(page("--ignore=1306"), "not-checked")
    assert "--ignore" in left["Rule 1306: Every file has a leaf"][0]
    assert {"Rule form", "Rule dataset", "Rule define", "Validity against the DTDs", "The checksums of some files"} < {
        what.partition(":")[0] for what in left
    }
    left = section(page("--final"), "not-checked")
    assert not [what for what in left if what.startswith(("Rule", "Validity", "The checksums"))]
    assert V3_NOT_CHECKED.keys() < left.keys()


def test_a_rule_that_could_not_be_checked_is_listed_as_not_checked(mixed, page):
    left = section(page(), "not-checked")
    assert "could not be checked everywhere" in left["Rule 1734: The study has a ts.xpt with its start date"][0]


def test_it_gives_the_sha256_of_each_backbone_that_was_judged(app, page):
    app.add(tox(report(), simplified()))
    app.add()
    V4Application(Path("four")).add(tox(report(), simplified()))
    names = ["app/0002/index.xml", "app/0002/m1/us/us-regional.xml", *map(Path.as_posix, Path().glob("four/*/*.xml"))]
    expected = {name: [sha256(Path(name).read_bytes()).hexdigest()] for name in names}
    assert len(expected) == 3 and section(page("app/0002", "four"), "digests") == expected


def test_the_sha256_is_of_the_commit_and_not_of_the_disk(app, page):
    app.add()
    commit()
    index = Path("app/0001/index.xml")
    committed = sha256(index.read_bytes()).hexdigest()
    index.write_bytes(b"<broken")
    assert section(page("--rev=HEAD"), "digests")["app/0001/index.xml"] == [committed]
    assert section(page(), "digests")["app/0001/index.xml"] == [sha256(b"<broken").hexdigest()]


def test_a_study_folder_is_recorded_by_its_ts_and_define(page):
    root = page(EXAMPLES / "study-folder")
    assert sorted(Path(name).name for name in section(root, "digests")) == ["define.xml", "ts.xpt"]
    assert "Rule 1735: Datasets and define.xml have the right file-tags" in section(root, "not-checked")


def test_it_has_a_place_to_sign(app, page):
    app.add()
    assert section(page(), "signatures") == {"Prepared by": ["", "", ""], "Reviewed by": ["", "", ""]}


def test_commands_are_code(app, page):
    app.add(tox(report(study="A`B"), id="A`B"))
    root = page()
    commands = [shlex.split(code.text)[:4] for code in root.find_class("command")]
    assert commands[0] == ["trc-hooks", "fix", "app/0001", "--write"]
    assert "`" not in root.text_content().lower().replace("a`b", "")


@needs_chromium
def test_the_widest_grid_fits_a_printed_page(app, page):
    app.add(trial(*(file.but(data=POINTER) for file in package("sdtm", study="L" * 40)), id="L" * 40))
    page("--final")
    script = """for (const r of page.styleSheets[0].cssRules) if (r.media == 'print') r.media.mediaText = 'all';
    page.body.style.width = '180mm';
    return page.getElementById('grid').offsetWidth <= page.body.offsetWidth"""
    assert in_browser(script) == "true"


def test_datasets_that_were_not_read_are_not_shown_as_passing(app, page):
    app.add(trial(*(file if file.path.endswith("ts.xpt") else file.but(data=POINTER) for file in package("sdtm"))))
    root = page("--final")
    grid = rows(root.get_element_by_id("grid"))
    marks = dict(zip(grid["Study"], grid["S1"], strict=True))
    assert "pass" in marks["1736"] and "n/a" in marks["dataset"] and "n/a" in marks["define"]
    assert "compares the rest" not in root.text_content()


def test_the_columns_keep_their_order_whatever_comes_first(app, page):
    V4Application(Path("a")).add(tox(report(), simplified()))
    app.add(tox(report(), simplified()))
    assert rows(page().get_element_by_id("grid"))["Study"][2:4] == ["1789", "1734"]
