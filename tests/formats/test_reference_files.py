"""Files that others wrote. They are read where they lie, and are not part of the project."""

import re
import shutil
from collections import Counter

import pyreadstat
import pytest
from lxml import etree

import trc_hooks
from tests.support import PROJECT, REFERENCE, assert_valid, found, line_at, needs_reference
from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.v3.stf import read_stf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.xpt import ends_within_a_row, read_dataset, read_first_value, read_header, size_through_first_row
from trc_hooks.formats.xpt_rows import read_rows

pytestmark = needs_reference
V4 = REFERENCE / "public/v4"


def test_examples_are_valid_against_the_dtds():
    assert_valid(PROJECT / "examples")


def test_every_ts_reads_as_pyreadstat_reads_it():
    paths = [path for path in (REFERENCE / "public").rglob("*.xpt") if path.name.lower().startswith("ts")]
    assert len(paths) >= 10
    for path in paths:
        theirs, _ = pyreadstat.read_xport(
            str(path), encoding="cp1252", output_format="dict", disable_datetime_conversion=True
        )
        dataset = read_dataset(path.read_bytes())
        for name, values in theirs.items():
            expected = [v.strip() if isinstance(v, str) else "" if v is None or v != v else f"{v:.15g}" for v in values]
            ours = read_rows(dataset.rows(), dataset.width, [dataset.columns[name.upper()]])
            assert [value for (value,) in ours] == expected, (path, name)


def test_every_header_reads_as_pyreadstat_reads_it():
    paths = [path for path in (REFERENCE / "public").rglob("*.xpt") if path.name != "version-8.xpt"]
    assert len(paths) >= 30
    for path in paths:
        rows, meta = pyreadstat.read_xport(str(path), encoding="cp1252", output_format="dict", row_limit=1)
        with path.open("rb") as file:
            head = file.read(size_through_first_row(path.read_bytes()[:640]))
        header = read_header(head, path.stat().st_size)
        assert (header.name, header.label) == (meta.table_name, meta.file_label or ""), path
        ours = [(c.name, c.label, c.end - c.start, c.numeric) for c in header.columns.values()]
        widths, types = meta.variable_storage_width, meta.readstat_variable_types
        labels = zip(meta.column_names, meta.column_labels, strict=True)
        assert ours == [(n, (label or "").strip(), widths[n], types[n] != "string") for n, label in labels], path
        assert read_first_value(head, header, "STUDYID") == rows.get("STUDYID", [""])[0].strip(), path
        assert not ends_within_a_row(head, header), path


def test_public_packages_raise_no_false_warning():
    assert trc_hooks.check(REFERENCE / "public/packages").findings == ()
    # These hold only their key datasets.
    left_out = {"dataset-absent", "stylesheet-missing"}
    findings = trc_hooks.check(REFERENCE / "public/studies").findings
    assert {f.reason for f in findings if f.rule in ("dataset", "define")} == left_out


def test_ichs_example_stfs():
    read = {}
    for path in (REFERENCE / "reference/stf-examples").glob("*.xml"):
        leaf = Leaf(
            "/a/0001/index.xml", "x", 1, "5.3.5.1", sequence_folder="/a/0001", relative_path="m5/a/b/c/d/stf.xml"
        )
        stf = read_stf(path.read_bytes(), leaf, resolve=str)
        read[path.stem] = stf.study_id, [(entry.leaf_id, *entry.tags) for entry in stf.entries][-1:]
    assert read == {
        "stf-jm-12-345-empty-study-document": ("jm-12-345", []),
        "stf-jm-12-345-retag": ("jm-12-345", [("r34567", "synopsis")]),
        "stf-s107-seq0000": ("S107", [("a103", "protocol-or-amendment")]),
        "stf-s107-seq0001": ("S107", [("a568", "sample-case-report-form")]),
        "stf-s107-seq0002": ("S107", [("r348", "case-report-forms")]),
    }


def test_valid_tags_are_ichs():
    values = etree.parse(REFERENCE / "reference/dtd/valid-values.xml").xpath("//file-tag/*")
    assert {value.get("value"): value.get("realm") for value in values} == tags.INFO_TYPES


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("study-data", {"file-name": 5, "ts-content": 1}),
        ("document-reuse", {"1323": 2, "history": 5}),
        ("life-cycle", {"1323": 8, "file-name": 2}),
        ("withdraw", {"1323": 12, "envelope": 1}),
    ],
)
def test_fdas_v4_samples(sample, expected):
    findings = trc_hooks.check(V4 / sample).findings
    assert Counter(finding.rule for finding in findings) == expected
    for finding in findings:
        if finding.rule == "1323" and not finding.message.startswith("../"):
            assert finding.message.startswith(re.search('value="(.*?)"', line_at(finding))[1])


def test_fdas_v4_samples_as_one_story():
    for part in ("study-data/NDA111888/1", "document-reuse/NDA111889/1", "withdraw/NDA111889/2"):
        shutil.copytree(V4 / part, part.partition("/")[2], copy_function=shutil.copyfile)
    assert found("NDA111889") == [
        "1323/file-missing",
        "warn envelope/activity",
        "warn file-name/inexact-href",
        "warn ts-content/simplified-ts",
    ]
    assert trc_hooks.check("NDA111889").sequences[0].studies[0].start_date == "2022-01-03"
