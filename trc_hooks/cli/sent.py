"""The command `trc-hooks sent`, which records in the settings that FDA has a sequence."""

import argparse
import os
import re

from trc_hooks.cli.console import print_paragraphs
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.discovery.sequence_list import FoundSequence
from trc_hooks.selection.mounts import describe_archive, read_unmounted_backbone, resolve_history_folder
from trc_hooks.selection.scope import RULE_NAMES
from trc_hooks.settings.config import Config
from trc_hooks.settings.config_file import parse_config
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.patterns import has_wildcard
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.settings.submitted_through import set_submitted_through
from trc_hooks.sources.disk import is_archive, read_file, strip_archive_suffix
from trc_hooks.sources.folder import FolderSource, find_repository_root
from trc_hooks.support.atomic import write_atomically
from trc_hooks.support.errors import Unreadable, UsageError
from trc_hooks.support.paths import (
    absolute,
    basename,
    describe_path,
    number_in_name,
    parent,
    relative,
    resolve_links,
    to_os_path,
    within,
)
from trc_hooks.support.shell import format_option, quote_path

NAME = "sent"
HELP = "Mark a sequence and all earlier ones as sent to FDA, in .trc.yaml."

_OUTBOX = re.compile("outbox|outgoing|upload|export|to.?send|backup", re.IGNORECASE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sequence",
        metavar="SEQUENCE",
        help="the folder or archive of the last sequence that FDA has, such as nda123456/0012",
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="go back to an earlier sequence, for example after FDA has rejected a later one",
    )
    parser.add_argument(
        "--history", metavar="FOLDER", help="the application's folder, if the sequence is kept somewhere else"
    )
    parser.add_argument("--config", metavar="FILE", help="change this settings file instead of .trc.yaml")


def run(arguments: argparse.Namespace) -> int:
    """Records the named sequence as the last one that FDA has, prints what was done, and returns 0."""
    print_paragraphs(*_record_as_sent(arguments.sequence, arguments.history, arguments.config, force=arguments.force))
    return 0


def _record_as_sent(given_path: str, history: str | None, config_path: str | None, *, force: bool) -> list[str]:
    """Sets `submitted-through` for the sequence's application in the settings, and returns messages for the user.

    Raises UsageError if the settings cannot be changed, or if the number would go down without `force`.
    """
    path = absolute(given_path)
    current_folder = absolute(".")
    repository = find_repository_root(absolute(history or given_path))
    finder = SequenceFinder(FolderSource(repository))
    configs = ConfigLookup(finder.source, config_path, RULE_NAMES)
    found = _identify_sequence(path, given_path)
    application = resolve_history_folder(finder, history) if history else parent(found.folder)
    sequence_name = found.stated_number or ""
    if not finder.list_of(application).may_include(found):
        raise UsageError(f"{given_path} is not of the application in {describe_path(application, current_folder)}.")
    if history is None:
        _require_own_application(finder, configs, found, given_path)
    _require_same_as_in_application(finder, found, application, given_path)
    config = configs.config_for(application)
    default_folder = repository or (current_folder if within(application, current_folder) else parent(application))
    config_file = config.path or f"{default_folder}/{CONFIG_NAME}"
    shown_file = relative(config_file, current_folder)
    if config.fault:
        raise UsageError(f"{shown_file} {config.fault.cause}, so nothing was recorded. {config.fault.fix}")
    application_name = basename(application)
    same_names = [name for name in finder.children(parent(application)) if name.lower() == application_name.lower()]
    if len(same_names) > 1:
        raise UsageError(
            f"the settings cannot tell {' from '.join(sorted(same_names))}. Rename one, and run this again."
        )
    recorded_number = config.application_settings(application).submitted_through
    if recorded_number == int(sequence_name):
        return [f"{shown_file} already says that FDA has {application_name} through {sequence_name}."]
    if recorded_number is not None and recorded_number > int(sequence_name) and not force:
        recorded_name = str(recorded_number).zfill(len(sequence_name))
        raise UsageError(
            f"{shown_file} says that FDA has {application_name} through {recorded_name}. "
            f"To lower that to {sequence_name}, add --force."
        )
    _write_submitted_through(config_file, config._replace(path=config_file), application, sequence_name)
    messages = [
        f"Recorded in {shown_file} that FDA has {application_name} through {sequence_name}. "
        "Those sequences are now read only as history."
    ]
    if repository is not None:
        together = " together with the mended sequence" if (recorded_number or 0) > int(sequence_name) else ""
        messages.append(f"Commit it{together}, after you run `git add {quote_path(shown_file, CONFIG_NAME)}`.")
    return messages


def _identify_sequence(path: str, given_path: str) -> FoundSequence:
    """Returns the sequence or archive at the path, with the number in its envelope or, failing that, in its name.

    Raises UsageError, which quotes `given_path`, if the path does not lead to a sequence with a number.
    """
    advice = "Name the last sequence that FDA has, such as nda123456/0012."
    if not os.path.lexists(to_os_path(path)):
        raise UsageError(f"{given_path} does not exist. {advice}")
    finder = SequenceFinder.on_disk(path)
    folder = finder.sequence_containing(path)
    if folder is not None and folder == finder.source.root:
        raise UsageError("this repository is one sequence, so it has no place for settings. Nothing was recorded.")
    if folder is None and not is_archive(path):
        raise UsageError(f"{given_path} is no sequence. {advice}")
    found = finder.describe(folder) if folder else describe_archive(finder.source, path)
    number_by_name = strip_archive_suffix(basename(found.folder))
    if number_in_name(number_by_name) is None:
        number_by_name = ""
    number = found.stated_number or number_by_name
    if not number:
        raise UsageError(f"{given_path} has no sequence number, in its envelope or as its name. {advice}")
    if number_by_name and int(number_by_name) != int(number):
        raise UsageError(f"{given_path} has the number {number} in its envelope, so nothing was recorded. {advice}")
    return found._replace(stated_number=number)


def _require_same_as_in_application(
    finder: SequenceFinder, found: FoundSequence, application: str, given_path: str
) -> None:
    """Raises UsageError if later checks would not take this very sequence for the one that FDA has."""
    sequences, number = finder.list_of(application), int(found.stated_number or 0)
    in_application = sequences.find(number)
    if in_application == found.folder and not sequences.is_covered_by(number, in_application):
        raise UsageError(
            f"{given_path} would be taken for a draft. Rename it to {found.stated_number}, and run this again."
        )
    if in_application and in_application != found.folder:
        sent, kept = (read_unmounted_backbone(finder, path) for path in (found.folder, in_application))
        if sent and sent != kept:
            raise UsageError(
                f"{given_path} is not the same as {describe_path(in_application, absolute('.'))}, which has its "
                "number, so nothing was recorded. Put what was sent in that folder, and run this again."
            )


def _require_own_application(
    finder: SequenceFinder, configs: ConfigLookup, found: FoundSequence, given_path: str
) -> None:
    """Raises UsageError if there is a sign that the sequence lies outside its application, as in an outbox."""
    own_folder, number = parent(found.folder), int(found.stated_number or 0)

    def likelihood(folder: str) -> tuple[int, bool, bool, bool, int]:
        """Ranks a folder as the application's own: by how early it begins, its name, its settings and its size."""
        sequences = finder.list_of(folder)
        numbers = [int(text) for text in map(sequences.number_of, sequences.folders) if text]
        if folder == own_folder:
            numbers = [number, *(other for other in numbers if other != number)]
        is_named = found.application_number is not None and found.application_number in basename(folder)
        has_setting = configs.config_for(folder).application_settings(folder).submitted_through is not None
        is_outbox = _OUTBOX.search(basename(folder)) is not None
        return -min(numbers, default=number), not is_outbox, is_named, has_setting, len(numbers)

    root, above = finder.source.root, parent(own_folder)
    nearby = (
        map(parent, finder.sequences_below(root)) if root else (f"{above}/{name}" for name in finder.children(above))
    )
    others = [
        folder
        for folder in sorted(set(nearby))
        if found.application_number and found.application_number in finder.list_of(folder).application_numbers
    ]
    best = max([own_folder, *others], key=likelihood)
    _, _, is_named, has_setting, count = likelihood(own_folder)
    is_lone_archive = is_archive(found.folder) and number > 1 and count == 1 and not (is_named or has_setting)
    if best != own_folder or is_lone_archive:
        option = format_option("--history", relative(best, absolute(".")), "FOLDER")
        advice = f"add `{option}`" if best != own_folder else "name that folder with `--history`"
        raise UsageError(
            f"{given_path} seems to lie outside its application's folder, so nothing was recorded. "
            f"To record it there, {advice}."
        )


def _write_submitted_through(config_file: str, old_config: Config, application: str, sequence_name: str) -> None:
    """Writes the application's `submitted-through` into the settings file, which is created if it does not exist.

    Raises UsageError, and leaves the file as it is, if the edit would change any other setting or cannot be saved.
    """
    key = relative(application, parent(config_file))
    real_path = resolve_links(config_file)
    file_name = basename(config_file)
    try:
        old_data = read_file(real_path) if os.path.lexists(to_os_path(config_file)) else b""
        if old_data and not os.access(to_os_path(real_path), os.W_OK):
            raise UsageError(f"{file_name} is read-only, so nothing was recorded. Make it writable.")
        new_data = set_submitted_through(old_data, key, sequence_name)
        new_config = parse_config(new_data, config_file, RULE_NAMES)
        is_safe = _differs_only_in_submitted_through(old_config, new_config, application, int(sequence_name))
    except (Unreadable, UnicodeError):
        is_safe = False
    if not is_safe or has_wildcard(key):
        raise UsageError(
            f"{file_name} is written in a way that cannot be changed safely. "
            f'Write submitted-through: "{sequence_name}" into the entry for {key} yourself.'
        )
    try:
        write_atomically(config_file, new_data)
    except OSError as error:
        raise UsageError(f"{file_name} could not be written ({error.strerror}). Check its permissions.") from None


def _differs_only_in_submitted_through(old: Config, new: Config, application: str, sequence_number: int) -> bool:
    """Returns whether `new` sets the application's `submitted-through` to this number, and otherwise equals `old`."""

    def other_settings(config: Config) -> object:
        """Returns all settings but the application's own entry, without line numbers, which the edit may move."""
        other_applications = [
            (pattern, settings)
            for pattern, settings in config.applications
            if has_wildcard(pattern) or not old.matches(pattern, application)
        ]
        waivers = [waiver._replace(line=0) for waiver in config.waivers]
        studies = [(entry.pattern, entry.settings) for entry in config.studies.entries]
        return config._replace(applications=(), waivers=(), studies=old.studies), other_applications, waivers, studies

    expected = old.application_settings(application)._replace(submitted_through=sequence_number)
    return new.application_settings(application) == expected and other_settings(new) == other_settings(old)
