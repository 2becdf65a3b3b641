"""The command `trc-hooks init`, which writes a repository's first settings."""

import argparse
import json
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.cli.console import IN_DOWNLOAD, print_paragraphs, write_stdout
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.reading.application import ApplicationReader
from trc_hooks.ectd.study_folders.discovery import StudyFinder
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.rules.shared.submission import detect_application_type
from trc_hooks.selection.scope import RULE_NAMES
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.folder import FolderSource, find_repository_root
from trc_hooks.support.atomic import write_atomically
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, parent, relative, within
from trc_hooks.support.text import decode, detect_wide_encoding, format_count

NAME = "init"
HELP = "Write a first .trc.yaml and .gitattributes, and show how to set up the hook and CI."

_CONFIG_HEADER = """\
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
_TYPE_QUESTION = (
    "    # CHECK: which type of application is it for? Write nda, which is assumed, or anda, bla, ind, dmf or eua.",
    "    # type: nda",
)
_CENTER_QUESTION = (
    "    # CHECK: which center reviews it? CDER is assumed until you say so. If it is CBER, write cber.",
    "    # center: cder",
)


class _Application(NamedTuple):
    """An application that `init` found, whose type is None if neither its files nor its name give one."""

    folder: str  # relative to the folder of the settings file
    type: str | None
    sequences: list[str]
    sequence_numbers: list[str]  # of those that have one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path", nargs="?", metavar="PATH", help="the folder to write them in (default: the top of the repository)"
    )


def run(arguments: argparse.Namespace) -> int:
    """Writes the first settings, prints what was done and the snippets for pre-commit and CI, and returns 0."""
    print_paragraphs(*_set_up_folder(arguments.path))
    if not os.environ.get(IN_DOWNLOAD) or find_repository_root(absolute(arguments.path or ".")) is not None:
        write_stdout(get_setup_snippets())
    return 0


def _set_up_folder(path: str | None) -> list[str]:
    """Finds the applications and study folders in a folder, and writes its .trc.yaml and .gitattributes as needed.

    Without a path, it takes the repository's top. Returns messages that say what was found and written.
    """
    start = absolute(path or ".")
    if not os.path.isdir(start or "/"):
        raise UsageError(f"{path} is not a folder. Name the folder that holds your applications.")
    repository = find_repository_root(start)
    top = repository if path is None and repository is not None else start
    finder = SequenceFinder(FolderSource(repository))
    if finder.sequence_containing(top):
        raise UsageError("this folder is in a sequence, which must hold nothing but the submission. Run init above it.")
    applications = list(_find_applications(finder, top))
    studies = StudyFinder(finder, ConfigLookup(finder.source, None, RULE_NAMES)).find_studies_at(top)
    study_folders = [relative(study.path, top) for study in studies if within(study.path, top)]
    if not (applications or study_folders):
        raise UsageError(
            "no eCTD sequence for FDA and no study folder was found here. Run init in the folder that holds them."
        )
    messages = []
    for application in applications:
        application_type = (application.type or "unknown type").upper()
        sequence_count = format_count(len(application.sequences), "sequence")
        messages.append(f"Found {application.folder}: {application_type}, {sequence_count}.")
    messages += (f"Found the study folder {folder}." for folder in study_folders)
    try:
        messages.append(_write_config(top, applications, study_folders))
        if applications:
            messages.append(_write_gitattributes(top, applications))
    except OSError as error:
        raise UsageError(f"{error.filename} could not be written ({error.strerror}). Check its permissions.") from None
    return messages


def _find_applications(finder: SequenceFinder, top: str) -> Iterator[_Application]:
    """Yields each application for FDA at or below a folder, with the type that its newest sequence or name gives."""
    for folder in sorted({parent(sequence) for sequence in finder.sequences_below(top)}):
        reader = ApplicationReader(finder, folder)
        fda_sequences = [
            sequence
            for sequence in reader.sequence_list.folders
            if finder.version_of(sequence) is not V3 or not finder.other_region(sequence)
        ]
        newest = reader.read_sequences(fda_sequences[-1:])
        if newest and not newest[0].other_region:
            type_and_source = detect_application_type(newest[0].envelope, folder)
            application_type = type_and_source[0] if type_and_source else None
            numbers = list(filter(None, map(reader.sequence_list.number_of, fda_sequences)))
            yield _Application(relative(folder, top), application_type, fda_sequences, numbers)


def _write_config(top: str, applications: list[_Application], study_folders: list[str]) -> str:
    """Writes a first .trc.yaml into the folder `top` unless there is one, and returns a message that says which."""
    path = f"{top}/{CONFIG_NAME}"
    if os.path.lexists(path):
        return f"Left {CONFIG_NAME} as it is."
    lines = ["applications:"] if applications else []
    for application in applications:
        lines += [*_application_entry_lines(application), ""]
    if study_folders:
        lines += _study_entry_lines(study_folders, beside_sequences=bool(applications))
    write_atomically(path, (_CONFIG_HEADER + "\n".join(lines).rstrip() + "\n").encode())
    message = f"Wrote {CONFIG_NAME}. Answer its CHECK questions."
    if applications:
        message += " Above all, name the last sequence that FDA has in `trc-hooks sent SEQUENCE`."
    return message


def _application_entry_lines(application: _Application) -> Iterator[str]:
    """Yields the lines of one application's entry in .trc.yaml: questions, each with a commented-out setting."""
    sequence_numbers = application.sequence_numbers
    yield f"  {_yaml_key(application.folder)}:"
    if application.type is None:
        yield from _TYPE_QUESTION
    yield from _CENTER_QUESTION
    if application.type in ("ind", None):
        yield "    # CHECK: is the IND commercial? That is assumed until you say so. For a research IND, write false."
        yield "    # commercial: true"
    if sequence_numbers:
        yield "    # CHECK: which is the last sequence that FDA has? Those up to it are not judged, and may not change."
        yield "    # Write its number after the colon. A draft's number there would turn the check of that draft off."
        yield "    # The command `trc-hooks sent SEQUENCE` writes it for you."
        yield "    # submitted-through:"
    if sequence_numbers and int(sequence_numbers[0]) > 1:
        yield f"    # CHECK: it begins at {sequence_numbers[0]}. Are the earlier sequences kept elsewhere?"
        yield "    # partial-history: true"


def _study_entry_lines(folders: list[str], beside_sequences: bool) -> Iterator[str]:
    """Yields the `studies:` part of .trc.yaml. If there are sequences too, the entries are commented out."""
    yield "studies:"
    if beside_sequences:
        yield "  # CHECK: should these datasets be checked too, although they are in no sequence?"
        yield "  # Between the braces, draft: true marks an unfinished one, and section: 5.3.5.3 where it is filed."
        yield from (f"  # {_yaml_key(folder)}: {{}}" for folder in folders)
        return
    for folder in folders:
        yield f"  {_yaml_key(folder)}:"
        yield "    # CHECK: which study id will the STF give? Write it after the colon, and ts.xpt is compared with it."
        yield "    # id:"
        yield from _TYPE_QUESTION
        yield from _CENTER_QUESTION
        yield "    # CHECK: is it still being written? Then an absent ts.xpt, DM, ADSL or define.xml only warns."
        yield "    # draft: true"
        yield "    # CHECK: in which section will it be filed? FDA exempts some, such as 5.3.5.3 for pooled data."
        yield "    # section:"


def _yaml_key(folder: str) -> str:
    """Returns a folder's path quoted for use as a key in YAML."""
    return json.dumps(folder, ensure_ascii=not folder.isprintable())


def _write_gitattributes(top: str, applications: list[_Application]) -> str:
    """Adds lines to .gitattributes that stop git from converting line endings, and returns a message about it."""
    path = f"{top}/.gitattributes"
    old_data = b""
    if os.path.exists(path):
        with open(path, "rb") as file:
            old_data = file.read()
    existing_lines = {" ".join(line.split()) for line in decode(old_data).splitlines()}
    wanted_lines = (_gitattributes_line(application.folder) for application in applications)
    lines = [line for line in wanted_lines if line not in existing_lines]
    if not lines:
        return "Left .gitattributes as it is."
    if detect_wide_encoding(old_data):
        return f"Left .gitattributes as it is: git cannot read UTF-16. Save it as UTF-8 and add: {'; '.join(lines)}"
    newline = "\r\n" if b"\r\n" in old_data else "\n"
    separator = newline if old_data and not old_data.endswith(b"\n") else ""
    text = separator + newline.join(["# eCTD checksums cover line endings, so git must not convert them.", *lines, ""])
    write_atomically(path, old_data + text.encode("utf-8", "surrogateescape"))
    return f"Added {format_count(len(lines), 'line')} to .gitattributes."


def _gitattributes_line(folder: str) -> str:
    """Returns the line of .gitattributes that stops git from converting line endings in a folder."""
    pattern = re.sub(r'[\s\[\]"\\]', "?", folder)  # a pattern ends at a blank
    return "* -text" if folder == "." else f"/{pattern}/** -text"


def get_setup_snippets() -> str:
    """Returns the instructions, with snippets to paste, for running trc-hooks in pre-commit, GitHub and GitLab."""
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
