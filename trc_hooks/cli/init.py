"""`trc-hooks init`, which writes a repository's first settings."""

import argparse
import json
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.cli.console import emit, tell
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.reading.application import ApplicationReader
from trc_hooks.ectd.study_folders.discovery import StudyFinder
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.rules.shared.submission import type_of
from trc_hooks.selection.scope import RULE_NAMES
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.support.atomic import write_whole
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, basename, number, parent, relative, within
from trc_hooks.support.text import counted, decode, wide_encoding

NAME = "init"
HELP = "Write a first .trc.yaml and .gitattributes, and print the snippets for pre-commit and CI."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", metavar="PATH", help="where to write them (default: the repository's top)")


def run(arguments: argparse.Namespace) -> int:
    tell(*set_up(arguments.path))
    emit(snippets())
    return 0


_HEADER = """\
# Settings for trc-hooks. No eCTD file holds the answers to the questions marked CHECK.
# To answer one, remove the "#" before the setting below it.

# An id in ts.xpt that is not the study's fails 1734. To make it a warning:
# study-id-mismatch: warning

# Folders that are never judged:
# exclude: [archive/**]

# Warnings that you do not want to see, by their rule or reason:
# ignore-warnings: [upper-case]

# Findings that you accept, each with its reason, such as that FDA has agreed or that it will be mended later.
# Every report still shows them:
# waivers:
#   - {rule: 1735, sequence: nda123456/0003, study: ABC-101, reason: FDA waiver of 2026-03-02}

"""
_TYPE = "    # CHECK: which type of application is it for? Write nda, which is assumed, or anda, bla, ind, dmf or eua."
_CENTER = (
    "    # CHECK: which center reviews it? CDER is assumed until you say so. If it is CBER, write cber.",
    "    # center: cder",
)


class _Application(NamedTuple):
    folder: str  # relative to the settings
    type: str | None
    sequences: list[str]


def set_up(path: str | None) -> list[str]:
    """Writes what is not there yet, and says what it did."""
    start = absolute(path or ".")
    if not os.path.isdir(start or "/"):
        raise UsageError(f"{path} is not a folder. Name the folder that holds your applications.")
    root = repository_of(start)
    top = root if path is None and root is not None else start
    finder = Finder(FolderSource(root))
    if finder.sequence_containing(top):
        raise UsageError("this folder is in a sequence, which must hold nothing but the submission. Run init above it.")
    applications = list(_applications(finder, top))
    found = StudyFinder(finder, Configs(finder.source, None, RULE_NAMES)).below(top)
    studies = [relative(study.path, top) for study in found if within(study.path, top)]
    if not (applications or studies):
        raise UsageError(
            "no eCTD sequence for FDA and no study folder was found here. Run init in the folder that holds them."
        )
    said = [
        f"Found {a.folder}: {(a.type or 'unknown type').upper()}, {counted(len(a.sequences), 'sequence')}."
        for a in applications
    ]
    said += (f"Found the study folder {folder}." for folder in studies)
    try:
        said.append(_write_config(top, applications, studies))
        return [*said, _write_attributes(top, applications)] if applications else said
    except OSError as error:
        raise UsageError(f"{error.filename} could not be written ({error.strerror}). Check its permissions.") from None


def _applications(finder: Finder, top: str) -> Iterator[_Application]:
    found = finder.below(top)
    for folder in sorted({parent(sequence) for sequence in found}):
        reader = ApplicationReader(finder, folder)
        sequences = [s for s in reader.folders if finder.version(s) is not V3 or not finder.region(s)]
        newest = reader.load(sequences[-1:])
        if newest and not newest[0].region:
            own = type_of(newest[0].envelope, folder)
            yield _Application(relative(folder, top), own[0] if own else None, sequences)


def _write_config(top: str, applications: list[_Application], studies: list[str]) -> str:
    path = f"{top}/{CONFIG_NAME}"
    if os.path.lexists(path):
        return f"Left {CONFIG_NAME} as it is."
    lines = ["applications:", *(line for each in applications for line in (*_entry(each), ""))] * bool(applications)
    lines += _study_entries(studies, beside_sequences=bool(applications)) if studies else ()
    write_whole(path, (_HEADER + "\n".join(lines).rstrip() + "\n").encode())
    sent = " Above all, name the last sequence that FDA has in `trc-hooks sent SEQUENCE`." * bool(applications)
    return f"Wrote {CONFIG_NAME}. Answer its CHECK questions.{sent}"


def _key(folder: str) -> str:
    return json.dumps(folder, ensure_ascii=not folder.isprintable())


def _study_entries(folders: list[str], beside_sequences: bool) -> Iterator[str]:
    yield "studies:"
    if beside_sequences:
        yield "  # CHECK: should these datasets be checked too, although they are in no sequence?"
        yield "  # Between the braces, draft: true marks an unfinished one, and section: 5.3.5.3 where it is filed."
        yield from (f"  # {_key(folder)}: {{}}" for folder in folders)
        return
    for folder in folders:
        yield f"  {_key(folder)}:"
        yield "    # CHECK: which study id will the STF give? Write it after the colon, and ts.xpt is compared with it."
        yield "    # id:"
        yield _TYPE
        yield "    # type: nda"
        yield from _CENTER
        yield "    # CHECK: is it still being written? Then an absent ts.xpt, DM, ADSL or define.xml only warns."
        yield "    # draft: true"
        yield "    # CHECK: in which section will it be filed? FDA exempts some, such as 5.3.5.3 for pooled data."
        yield "    # section:"


def _entry(application: _Application) -> Iterator[str]:
    numbered = [basename(sequence) for sequence in application.sequences if number(sequence) is not None]
    yield f"  {_key(application.folder)}:"
    if application.type is None:
        yield _TYPE
        yield "    # type: nda"
    yield from _CENTER
    if application.type in ("ind", None):
        yield "    # CHECK: is the IND commercial? That is assumed until you say so. For a research IND, write false."
        yield "    # commercial: true"
    if numbered:
        yield "    # CHECK: which is the last sequence that FDA has? Those up to it are not judged, and may not change."
        yield "    # Write its number after the colon. A draft's number there would turn the check of that draft off."
        yield "    # The command `trc-hooks sent SEQUENCE` writes it for you."
        yield "    # submitted-through:"
    if numbered and int(numbered[0]) > 1:
        yield f"    # CHECK: it begins at {numbered[0]}. Are the earlier sequences kept elsewhere?"
        yield "    # partial-history: true"


def _write_attributes(top: str, applications: list[_Application]) -> str:
    path = f"{top}/.gitattributes"
    old = b""
    if os.path.exists(path):
        with open(path, "rb") as file:
            old = file.read()
    present = {" ".join(line.split()) for line in decode(old).splitlines()}
    lines = [line for application in applications if (line := _attribute_line(application.folder)) not in present]
    if not lines:
        return "Left .gitattributes as it is."
    if wide_encoding(old):
        return f"Left .gitattributes as it is: git cannot read UTF-16. Save it as UTF-8 and add: {'; '.join(lines)}"
    newline = "\r\n" if b"\r\n" in old else "\n"
    lead = newline if old and not old.endswith(b"\n") else ""
    text = lead + newline.join(["# eCTD checksums cover line endings, so git must not convert them.", *lines, ""])
    write_whole(path, old + text.encode("utf-8", "surrogateescape"))
    return f"Added {counted(len(lines), 'line')} to .gitattributes."


def _attribute_line(folder: str) -> str:
    pattern = re.sub(r'[\s\[\]"\\]', "?", folder)  # a pattern ends at a blank
    return "* -text" if folder == "." else f"/{pattern}/** -text"


def snippets() -> str:
    return """
In each snippet, YOUR-ORG/trc-hooks is where you host trc-hooks. COMMIT is the
version to use, which this command prints in a clone of trc-hooks:
  git rev-parse HEAD

For pre-commit, put this in .pre-commit-config.yaml:

repos:
  - repo: https://github.com/YOUR-ORG/trc-hooks
    rev: COMMIT
    hooks:
      - id: trc-check

Then run:
  pre-commit install

For GitHub, add this step after actions/checkout:

      - uses: YOUR-ORG/trc-hooks@COMMIT

For GitLab, put this in .gitlab-ci.yml:

include:
  - project: YOUR-ORG/trc-hooks
    ref: COMMIT
    file: .gitlab/trc-hooks.gitlab-ci.yml
variables:
  TRC_HOOKS_IMAGE: YOUR-REGISTRY/trc-hooks:COMMIT
"""
