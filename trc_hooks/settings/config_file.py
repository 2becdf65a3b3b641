"""Reads `.trc.yaml` as YAML nodes, so that every value is text and every mistake has a line."""

from collections.abc import Iterator

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from trc_hooks.settings.config import ApplicationSettings, Config, RuleNames, Waiver
from trc_hooks.settings.request import APPLICATION_TYPES, CENTERS, how_to_silence
from trc_hooks.settings.studies import SECTIONS, StudyEntries, StudyEntry, StudySettings
from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import decode, listed, quoted, suggestion

_SETTINGS = ("center", "study-id-mismatch", "exclude", "ignore-warnings", "applications", "studies", "waivers")
_APPLICATION_SETTINGS = ("type", "center", "commercial", "submitted-through", "partial-history")
_STUDY_SETTINGS = ("id", "type", "center", "commercial", "draft", "section")
_WAIVER_KEYS = ("rule", "sequence", "study", "reason")
_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}


def parse_config(data: bytes, path: str, rules: RuleNames) -> Config:
    """Raises Malformed."""
    settings = _settings(compose(decode(data)), _SETTINGS, "the file")
    return Config(
        path=path,
        center=_choice(settings.get("center"), "center", CENTERS),
        id_mismatch_rejects=_choice(settings.get("study-id-mismatch"), "study-id-mismatch", ("error", "warning"))
        != "warning",
        exclude=tuple(_text(node, "exclude") for node in _items(settings.get("exclude"))),
        applications=tuple(
            (_text(key, "an application"), _application(node))
            for key, node in _pairs(settings.get("applications"), "applications")
        ),
        studies=StudyEntries(
            StudyEntry(_text(key, "a study"), _study(node), path, key.start_mark.line + 1)
            for key, node in _pairs(settings.get("studies"), "studies")
        ),
        ignore_warnings=frozenset(_silenced(node, rules) for node in _items(settings.get("ignore-warnings"))),
        waivers=tuple(_waiver(node, rules.waivable) for node in _items(settings.get("waivers"))),
    )


def compose(text: str) -> Node | None:
    fix = "Indent with spaces, not tabs, and put a value that begins with * or holds \": \" in 'single quotes'."
    try:
        root: Node | None = yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise Malformed("invalid", f"is not valid YAML ({error.problem})", fix, line) from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise Malformed("invalid", f"is not valid YAML ({str(error).splitlines()[0]})", fix) from None
    return root


def _mistake(node: Node, cause: str, fix: str) -> Malformed:
    line = node.start_mark.line + 1
    return Malformed("invalid", f"has {cause} on line {line}", fix, line)


def _is_blank(node: Node | None) -> bool:
    return node is None or (isinstance(node, ScalarNode) and node.tag.endswith(":null"))


def _text(node: Node, what: str) -> str:
    if not isinstance(node, ScalarNode) or not node.value.strip():
        raise _mistake(node, f"no single value for {what}", f"Give {what} one word or one line of text.")
    return str(node.value).strip()


def _items(node: Node | None) -> list[Node]:
    """A lone item counts as a list of one."""
    if node is None or _is_blank(node):
        return []
    return list(node.value) if isinstance(node, SequenceNode) else [node]


def _pairs(node: Node | None, what: str) -> Iterator[tuple[Node, Node]]:
    if node is None or _is_blank(node):
        return
    if not isinstance(node, MappingNode):
        raise _mistake(node, f"no settings for {what}", "Write `key: value`, with a blank after the colon.")
    seen = set()
    for key, value in node.value:
        name = _text(key, "a key").lower()
        if name in seen:
            raise _mistake(key, f"{quoted(name)} a second time", "Keep one of the two, or join them.")
        seen.add(name)
        yield key, value


def _settings(node: Node | None, known: tuple[str, ...], what: str) -> dict[str, Node]:
    """Keys without a value count as not set."""
    settings = {}
    for key, value in _pairs(node, what):
        name = _text(key, "a key").lower()
        if name not in known:
            raise _mistake(key, f"the unknown key {quoted(name)}", suggestion(name, known))
        if not _is_blank(value):
            settings[name] = value
    return settings


def _choice(node: Node | None, what: str, choices: tuple[str, ...]) -> str | None:
    if node is None:
        return None
    value = _text(node, what)
    if value.lower() not in choices:
        raise _mistake(node, f"the unknown value {quoted(value)} for {what}", suggestion(value, choices))
    return value.lower()


def _silenced(node: Node, rules: RuleNames) -> str:
    value = _text(node, "ignore-warnings")
    if value.lower() not in rules.silenceable:
        raise _mistake(
            node, f"the unknown value {quoted(value)} for ignore-warnings", how_to_silence(value, rules.silenceable)
        )
    return value.lower()


def _truth(node: Node | None, what: str) -> bool | None:
    return _TRUTHS.get(_choice(node, what, tuple(_TRUTHS)) or "")


def _sequence_number(node: Node | None) -> int | None:
    if node is None:
        return None
    value = _text(node, "submitted-through")
    if not (value.isascii() and value.isdigit() and len(value) < 10):
        raise _mistake(node, f"{quoted(value)} for submitted-through", 'Give a sequence number, such as "0012".')
    return int(value)


def _application(node: Node) -> ApplicationSettings:
    settings = _settings(node, _APPLICATION_SETTINGS, "an application")
    return ApplicationSettings(
        type=_choice(settings.get("type"), "type", APPLICATION_TYPES),
        center=_choice(settings.get("center"), "center", CENTERS),
        commercial=_truth(settings.get("commercial"), "commercial"),
        submitted_through=_sequence_number(settings.get("submitted-through")),
        partial_history=_truth(settings.get("partial-history"), "partial-history"),
    )


def _study(node: Node) -> StudySettings:
    settings = _settings(node, _STUDY_SETTINGS, "a study")
    return StudySettings(
        id=_text(settings["id"], "id") if "id" in settings else None,
        type=_choice(settings.get("type"), "type", APPLICATION_TYPES),
        center=_choice(settings.get("center"), "center", CENTERS),
        commercial=_truth(settings.get("commercial"), "commercial"),
        draft=_truth(settings.get("draft"), "draft"),
        section=_section(settings["section"]) if "section" in settings else None,
    )


def _section(node: Node) -> str:
    """A mistyped section would be one that FDA's criteria do not cover, and so would turn them off."""
    value = _text(node, "section")
    if (section := value.lower().removeprefix("m")) not in SECTIONS:
        below = [each for each in SECTIONS if each.startswith(f"{section}.")]
        fix = f"Name one of its subsections: {listed(below)}." if below else "Give its number in full, such as 5.3.5.3."
        raise _mistake(node, f"{quoted(value)}, which is no section for a study,", fix)
    return section


def _waiver(node: Node, waivable: tuple[str, ...]) -> Waiver:
    settings = _settings(node, _WAIVER_KEYS, "a waiver")
    rule = _choice(settings.get("rule"), "rule", waivable)
    if rule is None or "reason" not in settings:
        lacking = "rule" if rule is None else "reason"
        raise _mistake(node, f"a waiver without a {lacking}", f"Add `{lacking}:`. Every report shows both.")
    texts = {name: _text(value, name) for name, value in settings.items()}
    return Waiver(rule, texts.get("sequence"), texts.get("study"), texts["reason"], node.start_mark.line + 1)
