import struct
import subprocess
import sys

import pandas
import pyreadstat
import pytest

from tests.builder import OLD, legacy, tox, ts_bytes
from tests.builder.parts import table
from tests.support import PROJECT, found, only
from trc_hooks.ectd.contents.trial_summary import read_trial_summary
from trc_hooks.ectd.model import TrialSummaryRow
from trc_hooks.formats.xpt import decode_ibm_float

GOOD = ts_bytes(full=True)
HEADERS = GOOD.index(b"OBS     HEADER") - 20 + 80


def patched(offset, data):
    return GOOD[:offset] + data + GOOD[offset + len(data) :]


@pytest.mark.parametrize(
    "data",
    [
        patched(104, b"V9.4 M6 "),
        patched(144, b"01mai24 00.00.00"),
        GOOD[:HEADERS] + GOOD[HEADERS:].replace(b" ", b"\0"),
        GOOD + table("DM", [{"USUBJID": "1"}])[240:],
        GOOD + b" " * 80,
        GOOD.replace(b"TSPARMCD", b"tsparmcd"),
        GOOD.replace(b"Example", b"Exampl\x92"),
    ],
    ids=["version", "date", "NUL", "second member", "blank record", "lower case", "windows-1252"],
)
def test_oddities_of_real_writers(data):
    assert read_trial_summary(data) == (("S1",), (TrialSummaryRow("STSTDTC", OLD, ""),), False, (), ())


@pytest.mark.parametrize(("study", "encoded"), [("\u00c9-1", b"\xc9-1 "), ("\u00c9-1", b"\xc3\x89-1")])
def test_accented_id(app, study, encoded):
    app.add(tox(legacy(4, "ts.xpt").but(data=ts_bytes(study="XXXX").replace(b"XXXX", encoded)), id=study))
    assert found() == []


def written_by_pyreadstat(version, **columns):
    pyreadstat.write_xport(pandas.DataFrame(columns), "made.xpt", file_format_version=version, table_name="TS")
    with open("made.xpt", "rb") as file:
        return file.read()


def test_numbers(app):
    data = written_by_pyreadstat(5, STUDYID=[101.0], TSPARMCD=["STSTDTC"], TSVAL=[20022.0])
    app.add(tox(legacy(4, "ts.xpt").but(data=data), id="101"))
    assert found() == ["1734/start-date-invalid"]
    assert '"20022"' in only("1734").message


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: b"", "empty"),
        (lambda: GOOD[:HEADERS], "no rows"),
        (lambda: GOOD[:30], "truncated"),
        (lambda: GOOD[:720], "truncated"),
        (lambda: GOOD[:-1], "truncated"),
        (lambda: ts_bytes("x" * 200)[:-80], "truncated"),
        (lambda: patched(644, struct.pack(">h", -4)), "damaged"),
        (lambda: patched(614, b"0000"), "damaged"),
        (lambda: written_by_pyreadstat(8, STUDYID=["S1"]), "version 8"),
        (lambda: b"**COMPRESSED** " * 6, "CPORT"),
        (lambda: bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "sas7bdat"),
        (lambda: b"PK\x03\x04", "zip"),
        (lambda: b"STUDYID,TSVAL\r\n", "CSV"),
        (lambda: "STUDYID\tTSVAL".encode("utf-16"), "CSV"),
        (lambda: table("TS", [{"STUDYID": "S1", "TSVAL": OLD}]), "lacks TSPARMCD"),
    ],
)
def test_what_it_is_instead(app, make, said):
    app.add(tox(legacy(4, "ts.xpt").but(data=make())))
    finding = only("1734")
    assert finding.reason == "ts-unreadable" and finding.path.endswith("ts.xpt")
    assert said in finding.message and "XPORT version 5" in finding.message


@pytest.mark.parametrize(
    ("raw", "text"),
    [
        ("4265", "101"),
        ("c118000000000000", "-1.5"),
        ("4400650000000000", "101"),  # not normalised
        ("40ffffffffffffff", "1"),
        ("426500000000000020", "101"),
        ("00", "0"),
        ("2e00000000000000", ""),
        ("8000000000000000", ""),
    ],
)
def test_odd_numbers(raw, text):
    assert decode_ibm_float(bytes.fromhex(raw)) == text


def test_rows_of_many_batches():
    rows = [{"STUDYID": f"S{n}", "TSPARMCD": "SPREFID", "TSVAL": f"R{n}"} for n in range(9000)]
    summary = read_trial_summary(table("TS", rows))
    assert summary.study_ids == tuple(row["STUDYID"] for row in rows)
    assert [row.value for row in summary.rows] == [row["TSVAL"] for row in rows]


def test_starting_the_command_does_not_import_xport():
    code = "import sys, trc_hooks.cli.main; sys.exit('xport' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=PROJECT, check=True)
