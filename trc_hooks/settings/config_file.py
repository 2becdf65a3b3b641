"""Reads `.trc.yaml` as YAML nodes, so that every value is text and every mistake has a line."""

from collections.abc import Iterator

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from trc_hooks.settings.config import ApplicationSettings, Config, RuleNames, Waiver
from trc_hooks.settings.request import APPLICATION_TYPES, CENTERS, suggest_warning_name
from trc_hooks.settings.studies import SECTIONS, StudyEntries, StudyEntry, StudySettings
from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import decode, format_list, quoted, suggest_choices

_SETTINGS = ("center", "study-id-mismatch", "exclude", "ignore-warnings", "applications", "studies", "waivers")
_APPLICATION_SETTINGS = ("type", "center", "commercial", "submitted-through", "partial-history")
_STUDY_SETTINGS = ("id", "type", "center", "commercial", "draft", "section")
_WAIVER_KEYS = ("rule", "sequence", "study", "reason")
_BOOLEANS = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}


def parse_config(data: bytes, path: str, rules: RuleNames) -> Config:
    """Returns the settings in the bytes of a `.trc.yaml`. Raises Malformed at the first mistake."""
    settings = _read_settings(parse_yaml(decode(data)), _SETTINGS, "the file")
    center = _read_choice(settings.get("center"), "center", CENTERS)
    id_mismatch = _read_choice(settings.get("study-id-mismatch"), "study-id-mismatch", ("error", "warning"))
    return Config(
        path=path,
        center=center,
        id_mismatch_rejects=id_mismatch != "warning",
        exclude=tuple(_read_text(node, "exclude") for node in _read_list(settings.get("exclude"))),
        applications=tuple(
            (_read_text(key, "an application"), _read_application(node))
            for key, node in _read_pairs(settings.get("applications"), "applications")
        ),
        studies=StudyEntries(
            StudyEntry(_read_text(key, "a study"), _read_study(node), path, key.start_mark.line + 1)
            for key, node in _read_pairs(settings.get("studies"), "studies")
        ),
        ignore_warnings=frozenset(
            _read_ignored_warning(node, rules) for node in _read_list(settings.get("ignore-warnings"))
        ),
        waivers=tuple(_read_waiver(node, rules.waivable) for node in _read_list(settings.get("waivers"))),
    )


def parse_yaml(text: str) -> Node | None:
    """Returns the root node of YAML text, or None if the text is empty. Raises Malformed if it is not YAML."""
    fix = (
        "Close each bracket and quote. Indent with spaces, not tabs, "
        "and put a value that begins with * or holds \": \" in 'single quotes'."
    )
    try:
        root: Node | None = yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise Malformed("invalid", f"is not valid YAML ({error.problem})", fix, line) from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise Malformed("invalid", f"is not valid YAML ({str(error).splitlines()[0]})", fix) from None
    return root


def _invalid_setting(node: Node, cause: str, fix: str) -> Malformed:
    """Returns the exception for a mistake at this node. `cause` completes "The file has ..."."""
    line = node.start_mark.line + 1
    return Malformed("invalid", f"has {cause} on line {line}", fix, line)


def _is_blank(node: Node | None) -> bool:
    """Returns whether the node is absent, or is YAML's null, as the value of a key with nothing after it is."""
    return node is None or (isinstance(node, ScalarNode) and node.tag.endswith(":null"))


def _read_text(node: Node, label: str) -> str:
    """Returns a node's text. Raises Malformed, calling the setting `label`, if it is blank, a list or a mapping."""
    if not isinstance(node, ScalarNode) or not node.value.strip():
        raise _invalid_setting(node, f"no single value for {label}", f"Give {label} one word or one line of text.")
    return str(node.value).strip()


def _read_list(node: Node | None) -> list[Node]:
    """Returns the items of a list. A lone item counts as a list of one, and a blank as an empty list."""
    if node is None or _is_blank(node):
        return []
    return list(node.value) if isinstance(node, SequenceNode) else [node]


def _read_pairs(node: Node | None, label: str) -> Iterator[tuple[Node, Node]]:
    """Yields each key and value of a mapping. Raises Malformed if the node is no mapping, or repeats a key."""
    if node is None or _is_blank(node):
        return
    if not isinstance(node, MappingNode):
        raise _invalid_setting(node, f"no settings for {label}", "Write `key: value`, with a blank after the colon.")
    seen = set()
    for key, value in node.value:
        name = _read_text(key, "a key").lower()
        if name in seen:
            raise _invalid_setting(key, f"{quoted(name)} a second time", "Keep one of the two, or join them.")
        seen.add(name)
        yield key, value


def _read_settings(node: Node | None, known_keys: tuple[str, ...], label: str) -> dict[str, Node]:
    """Returns a mapping's values by lower-case key, leaving out blank ones. Raises Malformed for an unknown key."""
    settings = {}
    for key, value in _read_pairs(node, label):
        name = _read_text(key, "a key").lower()
        if name not in known_keys:
            raise _invalid_setting(key, f"the unknown key {quoted(name)}", suggest_choices(name, known_keys))
        if not _is_blank(value):
            settings[name] = value
    return settings


def _read_choice(node: Node | None, label: str, choices: tuple[str, ...]) -> str | None:
    """Returns a setting's value in lower case, or None if it is not set. Raises Malformed if it is not a choice."""
    if node is None:
        return None
    value = _read_text(node, label)
    if value.lower() not in choices:
        raise _invalid_setting(node, f"the unknown value {quoted(value)} for {label}", suggest_choices(value, choices))
    return value.lower()


def _read_ignored_warning(node: Node, rules: RuleNames) -> str:
    """Returns the rule or reason that an item of `ignore-warnings` names. Raises Malformed if it is unknown."""
    value = _read_text(node, "ignore-warnings")
    if value.lower() not in rules.silenceable:
        raise _invalid_setting(
            node,
            f"the unknown value {quoted(value)} for ignore-warnings",
            suggest_warning_name(value, rules.silenceable),
        )
    return value.lower()


def _read_boolean(node: Node | None, label: str) -> bool | None:
    """Returns a true-or-false setting, or None if it is not set. Raises Malformed for any other value."""
    return _BOOLEANS.get(_read_choice(node, label, tuple(_BOOLEANS)) or "")


def _read_sequence_number(node: Node | None) -> int | None:
    """Returns the number in `submitted-through`, or None if it is not set. Raises Malformed if it is no number."""
    if node is None:
        return None
    value = _read_text(node, "submitted-through")
    if not (value.isascii() and value.isdigit() and len(value) < 10):
        raise _invalid_setting(
            node, f"{quoted(value)} for submitted-through", 'Give a sequence number, such as "0012".'
        )
    return int(value)


def _read_application(node: Node) -> ApplicationSettings:
    """Returns the settings in one entry under `applications`."""
    settings = _read_settings(node, _APPLICATION_SETTINGS, "an application")
    return ApplicationSettings(
        type=_read_choice(settings.get("type"), "type", APPLICATION_TYPES),
        center=_read_choice(settings.get("center"), "center", CENTERS),
        commercial=_read_boolean(settings.get("commercial"), "commercial"),
        submitted_through=_read_sequence_number(settings.get("submitted-through")),
        partial_history=_read_boolean(settings.get("partial-history"), "partial-history"),
    )


def _read_study(node: Node) -> StudySettings:
    """Returns the settings in one entry under `studies`."""
    settings = _read_settings(node, _STUDY_SETTINGS, "a study")
    return StudySettings(
        id=_read_text(settings["id"], "id") if "id" in settings else None,
        type=_read_choice(settings.get("type"), "type", APPLICATION_TYPES),
        center=_read_choice(settings.get("center"), "center", CENTERS),
        commercial=_read_boolean(settings.get("commercial"), "commercial"),
        draft=_read_boolean(settings.get("draft"), "draft"),
        section=_read_section(settings["section"]) if "section" in settings else None,
    )


def _read_section(node: Node) -> str:
    """Returns a study's eCTD section, such as "5.3.5.1". Raises Malformed if studies are not filed under it.

    A mistyped section would be one that FDA's criteria do not cover, and so would turn them off.
    """
    value = _read_text(node, "section")
    if (section := value.lower().removeprefix("m")) not in SECTIONS:
        subsections = [known for known in SECTIONS if known.startswith(f"{section}.")]
        fix = "Give its number in full, such as 5.3.5.3."
        if subsections:
            fix = f"Name one of its subsections: {format_list(subsections)}."
        raise _invalid_setting(node, f"{quoted(value)}, which is no section for a study,", fix)
    return section


def _read_waiver(node: Node, waivable: tuple[str, ...]) -> Waiver:
    """Returns one entry under `waivers`. Raises Malformed if it lacks a reason, or a rule that can be waived."""
    settings = _read_settings(node, _WAIVER_KEYS, "a waiver")
    rule = _read_choice(settings.get("rule"), "rule", waivable)
    if rule is None or "reason" not in settings:
        missing_key = "rule" if rule is None else "reason"
        raise _invalid_setting(
            node, f"a waiver without a {missing_key}", f"Add `{missing_key}:`. Every report shows both."
        )
    texts = {name: _read_text(value, name) for name, value in settings.items()}
    return Waiver(
        rule=rule,
        sequence=texts.get("sequence"),
        study=texts.get("study"),
        reason=texts["reason"],
        line=node.start_mark.line + 1,
    )
