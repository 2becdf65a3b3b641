"""Backbones and STFs as tools and people save them."""

import re
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import dataset, package, report, tox, trial
from tests.support import found, line_at, only, swap


def declared(encoding, codec):
    return lambda text: text.replace("UTF-8", encoding).replace("<title>", "<title>\u00c9tude ").encode(codec)


SAME_MEANING = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "utf-16": declared("UTF-16", "utf-16"),
    "utf-16 big-endian, no mark": declared("UTF-16", "utf-16-be"),
    "utf-16 still declared utf-8": declared("UTF-8", "utf-16"),
    "windows-1252": declared("windows-1252", "cp1252"),
    "one line": lambda text: text.replace("\n", ""),
    "wrapped tags": lambda text: re.sub(r'" (?=\w)', '"\n   ', text),
    "single quotes": lambda text: text.replace('"', "'"),
    "blanks": lambda text: re.sub(r'(href="|ID="|<study-id>)', r"\1  ", text),
    "namespaces left to the DTD": lambda text: re.sub(r' xmlns:[\w-]+="[^"]*"', "", text),
    "other xlink": lambda text: re.sub(r"w3(c?)\.org", lambda m: "w3.org" if m[1] else "w3c.org", text),
    "other prefix": lambda text: text.replace("xlink:", "x:").replace("xmlns:xlink", "xmlns:x"),
    "comments": lambda text: text.replace("<study-id>S", "<study-id>S<!-- <leaf> -->").replace(
        "<leaf ", "<!-- <leaf> --><leaf "
    ),
    "cdata": lambda text: text.replace(">S1<", "><![CDATA[S1]]><"),
    "unused entity": lambda text: text.replace('.dtd">', '.dtd" [<!ENTITY a "<leaf>">]>'),
    "node-extension": lambda text: re.sub(
        r"(?s)(<m4-2-3-2[^>]*>)(.*)(</m4-2-3-2)", r"\1<node-extension><title/>\2</node-extension>\3", text
    ),
}


@pytest.mark.parametrize("form", SAME_MEANING)
def test_same_verdict(app, form):
    edit = SAME_MEANING[form]
    app.add(tox(*package("send", tags={"ex.xpt": "synopsis"}), edit=edit), edit=edit, regional_edit=edit)
    app.add(tox(dataset("send", "lb.xpt"), edit=edit), edit=edit)
    assert found() == ["1735/wrong-tag"]
    assert found("app/0002") == []


BROKEN = {
    "empty": (lambda text: "", "is empty"),
    "cut": (lambda text: text[:-20], "not well-formed"),
    "bare ampersand": (swap("<title>", "<title>A & B"), "&amp;"),
    "html entity": (swap("<title>", "<title>&nbsp;"), "nbsp"),
    "blank first line": (lambda text: "\n" + text, "before <?xml"),
    "windows-1252 declared utf-8": (declared("UTF-8", "cp1252"), "encoding"),
    "utf-8 declared utf-16": (declared("UTF-16", "utf-8"), "encoding"),
    "unknown encoding": (declared("ansi", "cp1252"), "encoding"),
    "half a utf-16 character": (lambda text: text.encode("utf-16")[:-1], "UTF-16"),
    "another kind of file": (lambda text: "<html/>", "<html>"),
}


@pytest.mark.parametrize("form", BROKEN)
def test_cause_is_named_and_other_sequences_are_judged(app, form):
    edit, cause = BROKEN[form]
    app.add(tox(report()), edit=edit)
    app.add(trial(report(5), edit=edit))
    app.add(tox(report(), id="S2"))
    findings = trc_hooks.check().findings
    assert [(f.sequence[-1], f.rule) for f in findings] == [
        ("1", "backbone"),
        ("2", "1789"),
        ("2", "stf"),
        ("3", "1734"),
    ]
    for finding, name in ((findings[0], "index.xml"), (findings[2], "stf-s1.xml")):
        assert name in finding.message and cause in finding.message + finding.fix


@pytest.mark.parametrize("padding", [0, 65_500, 70_000, 140_000])
@pytest.mark.parametrize("form", ["crlf", "wrapped tags", "comments"])
def test_lines_are_where_the_tag_begins(app, padding, form):
    def edit(text):
        return SAME_MEANING[form](text.replace('.dtd">', '.dtd">' + "\n" * padding))

    files = [*package("sdtm", tags={"ex.xpt": "synopsis"}), report(5).but(referenced=False)]
    app.add(trial(*files, edit=edit), edit=edit)
    assert '<file-tag name="synopsis"' in line_at(only("1735"))
    lines = Path("app/0001/index.xml").read_text().split("\n")
    start = only("1789").line - 1
    assert "<leaf ID" in lines[start] and "report.pdf" in "".join(lines[start : start + 3])


def test_tags_are_inherited_from_blocks(app):
    block = '<content-block><block-title>R</block-title><file-tag name="study-report-body" info-type="ich"/>'
    inner = "<content-block><block-title>Part</block-title>"

    def edit(text):
        return text.replace("<study-document>", f"<study-document>{block}{inner}").replace(
            "</study-document>", "</content-block></content-block></study-document>"
        )

    app.add(tox(report(tag="synopsis"), edit=edit))
    assert found() == ["1734/ts-missing"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"stf_name": "tagging.xml"}, []),
        ({"edit": swap("../../../index", "../../index")}, ["warn stf/wrong-depth"]),
        ({"edit": swap("../../../index", "../../../../../../../index")}, ["warn stf/wrong-depth"]),
        ({"edit": swap("../../../index", "../../../../0001/index")}, []),
        ({"edit": swap(">S1<", "> <")}, ["1789/stf-unreadable", "stf/no-study-id"]),
    ],
)
def test_stf(app, options, expected):
    app.add(trial(report(5), **options))
    assert found() == expected


def test_stf_known_by_name_alone(app):
    app.add(tox(report()), edit=swap(' version="STF version 2.2"', ""))
    assert found() == ["1734/ts-missing"]


def test_misspelt_tag_gets_a_suggestion(app):
    app.add(trial(report(5, tag="Study-Report-Bdy")))
    assert '"study-report-body"' in only("stf").fix


def test_duplicate_ids(app):
    app.add(trial(report(5), report(5)))
    assert found() == ["backbone/duplicate-id"]
