import io
import re
import shlex
import shutil
from pathlib import Path

import pandas
import pyreadstat
import pytest
import xport

from tests.builder import OLD, File, report, simplified, tox
from tests.support import found, posix_only, said, snapshot
from trc_hooks.formats.xpt_writer import write_xpt

LABELS = {
    "STUDYID": "Study Identifier",
    "TSPARMCD": "Trial Summary Parameter Short Name",
    "TSVAL": "Parameter Value",
    "TSVALNF": "Parameter Null Flavor",
}
USUAL = ("make-ts", "--study-id=S1", "--nonclinical")


def values(path):
    """The rows, once three readers that are not ours agree on them."""
    frame, meta = pyreadstat.read_xport(str(path))
    assert (meta.table_name, meta.column_names_to_labels) == ("TS", LABELS)
    data, rows = Path(path).read_bytes(), frame.to_numpy().tolist()
    assert pandas.read_sas(io.BytesIO(data), format="xport", encoding="ascii").to_numpy().tolist() == rows
    assert list(map(list, xport.to_rows(io.BytesIO(data)))) == rows
    return rows


@pytest.mark.parametrize("study", ["A", "TOX 101/b", "X" * 30, "Y" * 200])
@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (f"--nonclinical --start-date {OLD}", [["STSTDTC", OLD, ""]]),
        ("--clinical --no-start-date", [["SSTDTC", "", "NA"]]),
        (f"--clinical --start-date {OLD} --sprefid R-1", [["SSTDTC", OLD, ""], ["SPREFID", "R-1", ""]]),
    ],
)
def test_others_read_it_back(cli, study, flags, rows):
    said = f"Wrote ts.xpt for study {study}, with the start date {'NA' if 'no-start' in flags else '2014-10-26'}.\n"
    assert cli("make-ts", "--study-id", study, *flags.split()) == (0, said, "")
    assert values("ts.xpt") == [[study, *row] for row in rows]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        *(
            ([f"--start-date={date}"], "no real date")
            for date in ("2014-02-30", "2014-10", "26/26/2014", "26OCT14", "")
        ),
        *(([f"--study-id={id}", "--no-start-date"], "cannot hold") for id in ("É1", " ", "a\nb", "x" * 201)),
        (["--no-start-date", "--sprefid=é"], "cannot hold"),
        ([], "--no-start-date"),
        (["--no-start-date", "--clinical"], "not allowed"),
    ],
)
def test_refusals(cli, flags, said):
    ran = cli(*USUAL, *flags)
    assert ran.code == 2 and said in ran.err and not snapshot()


def test_overwrites_only_with_force(cli):
    Path("ts.xpt").write_text("mine")
    assert cli(*USUAL, "--no-start-date").code == 2 and Path("ts.xpt").read_text() == "mine"
    assert cli(*USUAL, "--no-start-date", "--force").code == 0 and values("ts.xpt")


def test_an_output_that_cannot_be_written(cli):
    Path("file").write_text("")
    ran = cli(*USUAL, "--no-start-date", "--output=file/ts.xpt")
    assert ran.code == 2 and "could not be written" in ran.err


@pytest.mark.parametrize(
    ("date", "days"),
    [("2016-12-17", []), ("2016-12-18", ["2016-12-17"]), ("2023-03-16", ["2016-12-17", "2017-12-17", "2023-03-15"])],
)
def test_warns_when_a_full_ts_is_due(cli, date, days):
    ran = cli(*USUAL, "--start-date", date)
    assert ran.code == 0 and sorted(set(re.findall(r"after ([\d-]+)", ran.err))) == days


@posix_only
@pytest.mark.parametrize("study", ["S1", "-x", "a b'; touch $(x) \""])
def test_the_findings_command_mends_the_finding(app, cli, study):
    document = File("m4/report.pdf", report().tag)
    archive = shutil.make_archive("packed", "zip", app.add(tox(document, id=study)))  # which `fix` cannot edit
    command = re.search("`trc-hooks (make-ts .*?YYYY-MM-DD)`", said("1734", archive))[1]
    assert cli(*shlex.split(command.replace("YYYY-MM-DD", OLD))).code == 0
    app.add(tox(document, simplified().but(data=Path("ts.xpt").read_bytes()), id=study))
    assert found("app/0002") == []


TABLE = f"study-id,start-date,type,note\nTOX 1,{OLD},nonclinical,café\n007,NA,clinical,\n"


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode(),
        TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.replace(",", ";").replace("\n", "\r\n;;;\r\n\r\n").encode("cp1252"),
        TABLE.replace(",", "\t").encode("utf-16"),
        ("sep=;\nOur studies\n" + TABLE.replace(",", " ; ")).encode(),
        TABLE.replace("study-id,start-date", "STUDYID,Start Date").replace("nonclinical", "Non-Clinical").encode(),
        *(TABLE.replace(OLD, day).encode() for day in ("10/26/2014", "26.10.2014", "26OCT2014", "2014/10/26 00:00")),
    ],
)
def test_a_table_as_excel_saves_it(cli, data):
    Path("studies.csv").write_bytes(data)
    assert cli("make-ts", "--from=studies.csv", "--output=out").code == 0
    assert values("out/tox-1/ts.xpt") == [["TOX 1", "STSTDTC", OLD, ""]]
    assert values("out/007/ts.xpt") == [["007", "SSTDTC", "", "NA"]]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("B,01/02/2014,4", "ambiguous: 2014-01-02 or 2014-02-01"),
        ("B,26/10/14,4", "four-digit year"),
        ("B,41938,4", "four-digit year"),
        ("B,,4", "blank"),
        ("B,NA,rats", "neither"),
        ("1.2E+11,NA,4", "turned into a number"),
        ("tox-1,NA,4", "an earlier row"),
        ("B,NA,4,,more", "more cells"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(cli, row, said):
    Path("studies.csv").write_text(f"{TABLE}\n{row}\n", "utf-8")
    ran = cli("make-ts", "--from=studies.csv")
    assert ran.code == 2 and "Row 5: " in ran.err and said in ran.err
    assert list(snapshot()) == ["studies.csv"]


@pytest.mark.parametrize(
    ("data", "said"),
    [(b"", "no header"), (b"PK\x03\x04", "workbook"), (b"id,date\nA,NA", "no type"), (b"id,date,type", "no row")],
)
def test_a_file_that_is_no_such_table(cli, data, said):
    Path("studies.csv").write_bytes(data)
    ran = cli("make-ts", "--from=studies.csv")
    assert ran.code == 2 and said in ran.err


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-80],
        lambda data: data.replace(b"STSTDTC", b"STSTDT "),
        lambda data: data.replace(b"TSVALNF", b"TSVALNX"),
        lambda data: data.replace(b"01JAN70", b"01XXX70"),
    ],
    ids=["cut", "value", "name", "header"],
)
def test_a_broken_writer_saves_nothing(app, cli, monkeypatch, damage):
    app.add(tox(File("m4/report.pdf", report().tag), id="S1"))
    before = snapshot()
    monkeypatch.setattr("trc_hooks.repair.simplified_ts.write_xpt", lambda *parts: damage(write_xpt(*parts)))
    ran = cli(*USUAL, "--no-start-date")
    assert ran.code == 2 and "did not read back" in ran.err
    ran = cli("fix", "app/0001", f"--start-date=S1={OLD}")
    assert ran.code and "did not read back" in " ".join((ran.out + ran.err).split())
    assert snapshot() == before
