"""Follows the advice of 1789 and of 1734 to 1738."""

import re
from pathlib import Path

import pytest

from tests.advice.following import Round, follows, pack, publish
from tests.builder import (
    NEW,
    OLD,
    Application,
    File,
    V4Application,
    dataset,
    legacy,
    package,
    report,
    simplified,
    study_folder,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.parts import put, table
from tests.support import COMMAND, configure, must, swap

SDTM = "data-tabulation-dataset-sdtm"
DM, DEFINE = dataset("sdtm", "dm.xpt"), dataset("sdtm", "define.xml")
UNREFERENCED = report(5, "appendix.pdf").but(referenced=False)
WITHOUT_TS, WITHOUT_DM = package("sdtm", without=["ts.xpt"]), package("sdtm", without=["dm.xpt"])
FULL_TS = package("sdtm")[-1]
EITHER_VERSION = pytest.mark.parametrize("version", [Application, V4Application])


def republishing(reason, words, before, after, *, earlier=()):
    """A row for the test below: the study as it was published, and as it is once the advice has been followed."""
    follows(reason)
    return pytest.param(reason, words, list(earlier), before, after, id=f"{reason}: {words}")


@pytest.mark.parametrize(
    ("reason", "words", "earlier", "before", "after"),
    [
        republishing(
            "1789/not-in-stf",
            "Add a doc-content for the leaf to stf-s1.xml",
            trial(report(5), UNREFERENCED),
            trial(report(5), UNREFERENCED.but(referenced=True)),
        ),
        republishing(
            "1789/not-in-stf",
            "to the STF of the study that it belongs to",
            trial(report(5), File("m5/other.pdf", referenced=False)),
            trial(report(5), File("m5/other.pdf", "synopsis")),
        ),
        republishing(
            "1789/not-in-stf",
            f"with the file-tag {SDTM}",
            trial(*package("sdtm"), dataset("sdtm", "lb.xpt").but(referenced=False)),
            trial(*package("sdtm"), dataset("sdtm", "lb.xpt")),
        ),
        republishing(
            "1789/no-stf", "Add an STF for the study to section 5.3.5.1", trial(report(5), stf=False), trial(report(5))
        ),
        republishing("1789/no-stf", "also needs a ts.xpt", tox(report(), stf=False), tox(report(), simplified())),
        republishing(
            "1789/stf-unreadable",
            "Mend or restore stf-s1.xml",
            trial(report(5), edit=swap("An example", "A & B")),
            trial(report(5), edit=swap("An example", "A &amp; B")),
        ),
        republishing(
            "1734/ts-missing",
            "Export the study's full ts.xpt. Then give it a leaf",
            trial(*WITHOUT_TS),
            trial(*WITHOUT_TS, FULL_TS),
        ),
        republishing("1734/ts-missing", f"the file-tag {SDTM}", trial(*WITHOUT_TS), trial(*WITHOUT_TS, FULL_TS)),
        republishing(
            "1734/ts-missing",
            "A later study needs its full ts.xpt, dm.xpt and define.xml",
            tox(report()),
            tox(report(), *package("send", without=["ex.xpt"])),
        ),
        republishing(
            "1734/ts-missing",
            "under the exact name ts.xpt",
            tox(report(), simplified().but(path="m4/datasets/s1/ts_s1.xpt")),
            tox(report(), simplified().but(path="m4/datasets/s1/ts.xpt")),
        ),
        republishing(
            "1734/ts-missing",
            "Reference its leaf from the study's STF",
            tox(report(), simplified().but(referenced=False)),
            tox(report(), simplified()),
        ),
        republishing(
            "1734/ts-missing",
            "Restore the file",
            tox(report(), simplified().but(written=False)),
            tox(report(), simplified()),
        ),
        republishing(
            "1734/ts-missing",
            'Give the new STF\'s leaf operation="append"',
            tox(report(4, "amendment.pdf"), operation="replace"),
            tox(report(4, "amendment.pdf"), operation="append"),
            earlier=[tox(report(), simplified())],
        ),
        republishing(
            "1734/ts-missing",
            "give both the same section and STF id",
            tox(report(4, "amendment.pdf"), id="S-1"),
            tox(report(4, "amendment.pdf")),
            earlier=[tox(report(), simplified())],
        ),
        republishing(
            "1734/study-id-mismatch",
            "Correct the study id in the STF",
            tox(report(4, "amendment.pdf"), id="S2", follows=("0001", "S1")),
            tox(report(4, "amendment.pdf")),
            earlier=[tox(report(), simplified())],
        ),
        republishing(
            "1735/wrong-tag",
            "Set its file-tag to data-tabulation-data-definition",
            trial(*package("sdtm", tags={"define.xml": SDTM})),
            trial(*package("sdtm")),
        ),
        republishing(
            "1735/legacy-beside-standard",
            "If it is standardized data, change its file-tag",
            trial(*package("sdtm"), legacy(5, "lb.xpt")),
            trial(*package("sdtm"), legacy(5, "lb.xpt").but(tag=SDTM)),
        ),
        republishing(
            "1736/dm-missing",
            f"Submit dm.xpt with the file-tag {SDTM}",
            trial(*WITHOUT_DM),
            trial(*WITHOUT_DM, DM),
        ),
        republishing(
            "1736/dm-missing", "Restore the file", trial(*WITHOUT_DM, DM.but(written=False)), trial(*WITHOUT_DM, DM)
        ),
        republishing(
            "1736/dm-missing",
            'Give the new STF\'s leaf operation="append"',
            trial(FULL_TS.replacing("0001"), operation="replace"),
            trial(FULL_TS.replacing("0001"), operation="append"),
            earlier=[trial(*package("sdtm"))],
        ),
        republishing(
            "1736/adsl-missing",
            "Submit adsl.xpt with the file-tag analysis-dataset-adam",
            trial(*package("sdtm"), *package("adam", without=["adsl.xpt"])),
            trial(*package("sdtm"), *package("adam")),
        ),
        republishing(
            "1736/define-missing",
            "Submit define.xml with the file-tag analysis-data-definition",
            trial(*package("sdtm"), *package("adam", without=["define.xml"])),
            trial(*package("sdtm"), *package("adam")),
        ),
        republishing(
            "1736/define-missing",
            "Give it the file-tag data-tabulation-data-definition",
            trial(*package("sdtm", tags={"define.xml": SDTM})),
            trial(*package("sdtm")),
        ),
        republishing(
            "1736/define-missing",
            'Submit it again with the file-tag data-tabulation-data-definition, in a leaf with operation="replace"',
            trial(dataset("sdtm", "lb.xpt")),
            trial(dataset("sdtm", "lb.xpt"), DEFINE.replacing("0001")),
            earlier=[trial(*package("sdtm", tags={"define.xml": SDTM}))],
        ),
        republishing(
            "1736/adam-only",
            "submit it with dm.xpt and define.xml",
            trial(*package("adam"), FULL_TS),
            trial(*package("adam"), FULL_TS, DM, DEFINE),
        ),
        republishing(
            "1737/duplicate-dataset",
            'give its leaf operation="replace" and a modified-file',
            trial(DM),
            trial(DM.replacing("0001")),
            earlier=[trial(*package("sdtm"))],
        ),
        republishing(
            "1737/duplicate-dataset",
            "give it another title",
            trial(DM),
            trial(DM.but(title="Demographics of the extension")),
            earlier=[trial(*package("sdtm"))],
        ),
        republishing(
            "1737/duplicate-dataset",
            "leave one of them out",
            trial(*package("sdtm"), DM.but(path="m5/datasets/s1/update/sdtm/dm.xpt")),
            trial(*package("sdtm")),
        ),
    ],
)
def test_publishing_the_study_as_advised(reason, words, earlier, before, after):
    round = Round(reason, publish(*earlier, before)).says(words)
    publish(*earlier, after)
    assert round.is_mended()


@follows("1789/not-in-stf", "1735/wrong-tag", "1734/ts-missing")
@pytest.mark.parametrize(
    ("reason", "study", "fill_in"),
    [
        ("1789/not-in-stf", trial(report(5), UNREFERENCED), {}),
        ("1789/not-in-stf", trial(*package("sdtm"), dataset("sdtm", "lb.xpt").but(referenced=False)), {}),
        ("1735/wrong-tag", trial(*package("sdtm", tags={"define.xml": SDTM})), {}),
        ("1735/wrong-tag", trial(*package("sdtm", tags={"ex.xpt": None})), {}),
        ("1734/ts-missing", tox(report()), {"YYYY-MM-DD": OLD}),
        ("1734/ts-missing", tox(report(), id="TOX 12/A"), {"YYYY-MM-DD": OLD}),
        ("1734/ts-missing", trial(legacy(5, "demo.xpt")), {"YYYY-MM-DD": OLD}),
    ],
)
def test_running_the_repair(reason, study, fill_in):
    assert Round(reason, publish(study)).says("`trc-hooks fix ").run_command(fill_in=fill_in).is_mended()


@follows("1789/stf-unmarked")
@pytest.mark.parametrize(
    "words",
    [
        'Begin its file name with stf-, and give its leaf version="STF version 2.2"',
        "href",
    ],
)
def test_marking_an_stf(words):
    sequence = publish(trial(report(5), stf_name="tags.xml"), edit=swap(' version="STF version 2.2"', ""))
    round = Round("1789/stf-unmarked", sequence).says(words)
    publish(trial(report(5), stf_name="stf-tags.xml"))
    assert round.is_mended()


@follows("1734/ts-missing")
@EITHER_VERSION
def test_making_a_ts_for_an_archive(version):
    round = Round("1734/ts-missing", pack(publish(tox(report()), version=version)))
    round.says("`trc-hooks make-ts ", "Then give it a").run_command(fill_in={"YYYY-MM-DD": OLD})
    pack(publish(tox(report(), simplified().but(data=Path("ts.xpt").read_bytes())), version=version))
    assert round.is_mended()


@follows("1734/ts-missing")
def test_attaching_a_ts_that_has_no_leaf():
    sequence = publish(tox(report()))
    put(sequence / simplified().path, simplified().data)
    round = Round("1734/ts-missing", sequence).says("If it is this study's, give it a leaf")
    publish(tox(report(), simplified()))
    assert round.is_mended()


@follows("1734/ts-missing")
def test_making_a_ts_for_a_study_folder():
    put(Path("m4/datasets/s1/tabulations/legacy/bw.xpt"), legacy(4, "bw.xpt").data)
    configure("studies: {m4/datasets/s1: {id: S1}}")
    round = Round("1734/ts-missing", "m4/datasets/s1").says("`trc-hooks make-ts ", "--output")
    assert round.run_command(fill_in={"YYYY-MM-DD": OLD}).is_mended()


@follows("1734/ts-missing", "1736/dm-missing", "1736/adsl-missing", "1736/define-missing")
@pytest.mark.parametrize(
    ("reason", "standard", "name", "words"),
    [
        ("1734/ts-missing", "sdtm", "ts.xpt", "Export the study's full ts.xpt. Then put it beside"),
        ("1736/dm-missing", "sdtm", "dm.xpt", "Export dm.xpt to that folder"),
        ("1736/adsl-missing", "adam", "adsl.xpt", "Export adsl.xpt to that folder"),
        ("1736/define-missing", "adam", "define.xml", "Export define.xml to that folder"),
    ],
)
def test_exporting_to_a_study_folder(reason, standard, name, words):
    for each in ("sdtm", "adam"):
        study_folder(Path("s1", each), each, without=[name] * (each == standard))
    round = Round(reason, "s1").says(words)
    study_folder(Path("s1", standard), standard)
    assert round.is_mended()


@follows("1734/ts-missing", "1736/dm-missing")
@pytest.mark.parametrize(("reason", "name"), [("1734/ts-missing", "ts.xpt"), ("1736/dm-missing", "dm.xpt")])
def test_giving_a_study_folder_an_exempt_section(reason, name):
    round = Round(reason, study_folder(Path("pooled"), "sdtm", without=[name])).says("a `section` in .trc.yaml")
    explanation = must(*COMMAND, *re.findall("`trc-hooks (explain [^`]+)`", round.finding.fix)[0].split())
    (line,) = re.findall(r'studies: \{"FOLDER": \{section: [\d.]+\}\}', explanation)
    configure(line.replace("FOLDER", "pooled"))
    assert round.is_mended()


@follows("1734/ts-missing")
def test_checking_the_tabulations_together_with_the_analysis_data():
    study_folder(Path("s1/sdtm"), "sdtm")
    study_folder(Path("elsewhere/adam"), "adam")
    round = Round("1734/ts-missing", "elsewhere/adam").says("put both folders in one folder for the study")
    Path("elsewhere/adam").rename("s1/adam")
    assert round.is_mended("s1")


TS_FAULTS = [
    ("1734/ts-unreadable", b"STUDYID,TSPARMCD,TSVAL\n", "Export it again", ts_bytes()),
    ("1734/ts-unreadable", table("TS", [{"STUDYID": "S1"}]), "again, with these variables", ts_bytes()),
    ("1734/start-date-missing", ts_bytes(parameter="SSTDTC"), "TSPARMCD STSTDTC and the date in TSVAL", ts_bytes()),
    ("1734/start-date-missing", ts_bytes(""), "the date in TSVAL", ts_bytes()),
    ("1734/start-date-missing", ts_bytes(""), "see `trc-hooks explain start-date-missing`", ts_bytes("", null="NA")),
    ("1734/start-date-invalid", ts_bytes("26OCT2014"), "the date in TSVAL as YYYY-MM-DD", ts_bytes()),
]
ID_FAULTS = [("Make the two the same", ts_bytes()), ('SPREFID and TSVAL "S1"', ts_bytes(study="LAB-7", sprefid="S1"))]


def with_ts(data):
    return tox(report(), simplified().but(data=data))


@follows("1734/ts-unreadable", "1734/start-date-missing", "1734/start-date-invalid")
@EITHER_VERSION
@pytest.mark.parametrize(("reason", "before", "words", "after"), TS_FAULTS, ids=[row[2] for row in TS_FAULTS])
def test_exporting_the_ts_again(version, reason, before, words, after):
    round = Round(reason, publish(with_ts(before), version=version)).says(words)
    publish(with_ts(after), version=version)
    assert round.is_mended()


@follows("1734/start-date-missing")
def test_clearing_a_null_flavor():
    round = Round("1734/start-date-missing", publish(with_ts(ts_bytes("", null="UNK")))).says("leave TSVALNF blank")
    publish(with_ts(ts_bytes()))
    assert round.is_mended()


@follows("1734/start-date-invalid")
def test_correcting_the_row_that_is_there():
    round = Round("1734/start-date-invalid", publish(with_ts(ts_bytes("26OCT2014")))).says("In that row")
    publish(with_ts(ts_bytes()))
    assert round.is_mended()


@follows("1734/study-id-mismatch", "1738/study-id-mismatch")
@pytest.mark.parametrize(("rule", "version"), [("1734", Application), ("1738", V4Application)])
@pytest.mark.parametrize(("words", "after"), ID_FAULTS, ids=[row[0] for row in ID_FAULTS])
def test_matching_the_ids(rule, version, words, after):
    round = Round(f"{rule}/study-id-mismatch", publish(with_ts(ts_bytes(study="LAB-7")), version=version)).says(words)
    publish(with_ts(after), version=version)
    assert round.is_mended()


@follows("1734/ts-unreadable", "1734/start-date-missing", "1734/start-date-invalid", "1734/study-id-mismatch")
@pytest.mark.parametrize(
    ("reason", "sent"),
    [
        ("1734/ts-unreadable", b"STUDYID,TSPARMCD,TSVAL\n"),
        ("1734/start-date-missing", ts_bytes("")),
        ("1734/start-date-invalid", ts_bytes("26OCT2014")),
        ("1734/study-id-mismatch", ts_bytes(study="LAB-7")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_replacing_a_ts_that_fda_has(reason, sent):
    amendment = report(4, "amendment.pdf")
    round = Round(reason, publish(with_ts(sent), tox(amendment)))
    round.says("send a corrected copy in this sequence, with a leaf that replaces the old one")
    publish(with_ts(sent), tox(amendment, simplified().replacing("0001")))
    assert round.is_mended()


@follows("1734/start-date-invalid")
def test_exporting_the_ts_of_a_study_folder_again():
    round = Round("1734/start-date-invalid", study_folder(Path("s1"), date="06MAY2024")).says("as YYYY-MM-DD")
    study_folder(Path("s1"), date=NEW)
    assert round.is_mended()


@follows("1735/adam-in-module-4")
def test_leaving_adam_data_out_of_module_4():
    analysis = File("m4/datasets/s1/adam/adbw.xpt", "analysis-dataset-adam", table("ADBW", [{"STUDYID": "S1"}]))
    round = Round("1735/adam-in-module-4", publish(tox(*package("send"), analysis))).says("publish again without it")
    publish(tox(*package("send")))
    assert round.is_mended()
