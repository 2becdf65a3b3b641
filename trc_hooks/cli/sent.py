"""`trc-hooks sent`, which records in the settings that FDA has a sequence."""

import argparse
import os

from trc_hooks.cli.console import tell
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.selection.scope import RULE_NAMES
from trc_hooks.settings.config import Config
from trc_hooks.settings.config_file import parse_config
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.patterns import has_wildcard
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.settings.submitted_through import with_submitted_through
from trc_hooks.sources.archive_names import stem
from trc_hooks.sources.disk import file_chunks, is_archive
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.support.atomic import write_whole
from trc_hooks.support.errors import Unreadable, UsageError
from trc_hooks.support.paths import absolute, basename, native, number, parent, relative, resolved, within
from trc_hooks.support.shell import path_argument

NAME = "sent"
HELP = "Record that FDA has this sequence and the earlier ones."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help="the last one that FDA has, such as nda123456/0012")
    parser.add_argument("--force", action="store_true", help="lower the number, as after a rejection")
    parser.add_argument("--config", metavar="FILE", help="change this file instead of .trc.yaml")


def run(arguments: argparse.Namespace) -> int:
    tell(*record_as_sent(arguments.sequence, arguments.config, force=arguments.force))
    return 0


def record_as_sent(given: str, config_path: str | None, *, force: bool) -> list[str]:
    """Says what it did."""
    path, here = absolute(given), absolute(".")
    root = repository_of(path)
    finder = Finder(FolderSource(root))
    application, name = _sequence(finder, path, given)
    old = Configs(finder.source, config_path, RULE_NAMES).governing(application)
    file = old.path or f"{root or (here if within(application, here) else parent(application))}/{CONFIG_NAME}"
    shown, whose = relative(file, here), basename(application)
    if old.fault:
        raise UsageError(f"{shown} {old.fault.cause}, so nothing was recorded. {old.fault.fix}")
    twins = [each for each in finder.children(parent(application)) if each.lower() == basename(application).lower()]
    if len(twins) > 1:
        raise UsageError(f"the settings cannot tell {' from '.join(sorted(twins))}. Rename one, and run this again.")
    known = old.application(application).submitted_through
    if known == int(name):
        return [f"{shown} already says that FDA has {whose} through {name}."]
    if known is not None and known > int(name) and not force:
        later = str(known).zfill(len(name))
        raise UsageError(f"{shown} says that FDA has {whose} through {later}. To lower that to {name}, add --force.")
    _write(file, old._replace(path=file), application, name)
    said = [f"Recorded in {shown} that FDA has {whose} through {name}. Those sequences are now read only as history."]
    return said + [f"Commit it, after you run `git add {path_argument(shown, CONFIG_NAME)}`."] * (root is not None)


def _sequence(finder: Finder, path: str, given: str) -> tuple[str, str]:
    """Its application and its number, as that is written."""
    if not os.path.lexists(native(path)):
        raise UsageError(f"{given} does not exist. Name the last sequence that FDA has, such as nda123456/0012.")
    holder = finder.sequence_containing(path)
    name = stem(basename(path)) if holder is None and is_archive(path) else basename(holder or "")
    if holder == finder.source.root and holder is not None:
        raise UsageError("this repository is one sequence, so it has no place for settings. Nothing was recorded.")
    if number(name) is None:
        raise UsageError(
            f"{given} is no sequence that is named by its number. Name the last one that FDA has, such as "
            "nda123456/0012."
        )
    if holder is None and not finder.sequences(parent(path)):
        raise UsageError(f"{given} does not lie in an application. Name the sequence's folder in its application.")
    return parent(holder or path), name


def _write(file: str, old: Config, application: str, name: str) -> None:
    key, real = relative(application, parent(file)), resolved(file)
    by_hand = f'Write submitted-through: "{name}" into the entry for {key} yourself.'
    try:
        data = b"".join(file_chunks(real)) if os.path.lexists(native(file)) else b""
        if data and not os.access(native(real), os.W_OK):
            raise UsageError(f"{basename(file)} is read-only, so nothing was recorded. Make it writable.")
        new = with_submitted_through(data, key, name)
        is_exact = _differs_only_there(old, parse_config(new, file, RULE_NAMES), application, int(name))
    except (Unreadable, UnicodeError):
        is_exact = False
    if not is_exact or has_wildcard(key):
        raise UsageError(f"{basename(file)} is written in a way that cannot be changed safely. {by_hand}")
    try:
        write_whole(file, new)
    except OSError as error:
        raise UsageError(f"{basename(file)} could not be written ({error.strerror}). Check its permissions.") from None


def _differs_only_there(old: Config, new: Config, application: str, own: int) -> bool:
    def rest(config: Config) -> object:
        others = [
            each for each in config.applications if has_wildcard(each[0]) or not old.matches(each[0], application)
        ]
        waivers = [waiver._replace(line=0) for waiver in config.waivers]
        studies = [(entry.pattern, entry.settings) for entry in config.studies.entries]
        return config._replace(applications=(), waivers=(), studies=old.studies), others, waivers, studies

    expected = old.application(application)._replace(submitted_through=own)
    return new.application(application) == expected and rest(new) == rest(old)
