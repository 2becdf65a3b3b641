"""Describes one request to check, and validates the values of its options."""

from typing import NamedTuple

from trc_hooks.support.errors import UsageError
from trc_hooks.support.shell import format_option
from trc_hooks.support.text import quoted, suggest_choices, suggest_closest

CONFIG_NAME = ".trc.yaml"
APPLICATION_TYPES = ("nda", "anda", "bla", "ind", "dmf", "eua")
NA_ALLOWED = "FDA allows NA only for a study that has no start date (Technical Rejection Criteria, example 10)."
CENTERS = ("cder", "cber")


class Request(NamedTuple):
    """What to check and how, whether the command line, the hook, the action or the API asked for it."""

    paths: tuple[str, ...] = ()
    staged: bool = False
    since: str | None = None
    rev: str | None = None
    ci: bool = False
    everything: bool = False
    hook_files: tuple[str, ...] | None = None  # what pre-commit passed; None outside its hooks
    config: str | None = None
    application_type: str | None = None
    center: str | None = None
    skipped_rules: frozenset[str] = frozenset()
    ignored_reasons: frozenset[str] = frozenset()
    verbose: bool = False
    strict: bool = False
    checksums: bool = False
    final: bool = False
    include_submitted: bool = False
    history: str | None = None  # the application's folder, for a sequence that lies elsewhere
    progress: bool = False
    worksheet: bool = False

    def format_settings_options(self) -> tuple[str, ...]:
        """Returns the options --config, --application-type and --center as they were given, for a printed command."""
        values = {"--config": self.config, "--application-type": self.application_type, "--center": self.center}
        return tuple(
            format_option(flag, value, flag[2:].upper()) for flag, value in values.items() if value is not None
        )

    @property
    def uses_git(self) -> bool:
        """Returns whether the request asks for the index, a commit or a range of changes, and so needs git."""
        return self.staged or self.ci or self.since is not None or self.rev is not None


def validate_choice(what: str, value: str, choices: tuple[str, ...]) -> str:
    """Returns the value in lower case. Raises UsageError, saying that it is not `what`, if it is not a choice."""
    if value.strip().lower() not in choices:
        raise UsageError(f"{quoted(value)} is not {what}. {suggest_choices(value, choices)}")
    return value.strip().lower()


def suggest_warning_name(value: str, names: tuple[str, ...]) -> str:
    """Returns the advice for a value that is none of the names by which a warning can be ignored."""
    advice = "Give a rule or the reason of a warning, as a finding shows them, such as file-name or upper-case."
    return suggest_closest(value, names, advice)


def validate_application_type(value: str | None) -> str | None:
    """Returns the application type in lower case, or None if none is given. Raises UsageError if it is unknown."""
    return None if value is None else validate_choice("an application type", value, APPLICATION_TYPES)


def validate_center(value: str | None) -> str | None:
    """Returns the FDA center in lower case, or None if none is given. Raises UsageError if it is unknown."""
    return None if value is None else validate_choice("a center", value, CENTERS)
