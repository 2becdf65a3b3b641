"""The sequences that refer into another application's, so that a change there selects them."""

import html
from collections.abc import Iterable, Iterator
from contextlib import suppress

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.references import unescaped
from trc_hooks.ectd.vocabulary.versions import V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.sources.links import caseless
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import decode


def referrers(finder: Finder, changed: set[str], candidates: Iterable[str]) -> set[str]:
    """Errs toward yes: a sequence that only spells a changed one's path is taken to refer to it."""
    others = [folder for folder in candidates if any(parent(folder) != parent(own) for own in changed)]
    paths = [(folder, path) for folder in others for path in _xml_files(finder, folder)]
    found = set()
    for (folder, _), data in zip(paths, finder.source.read_each([path for _, path in paths], XML_LIMIT), strict=True):
        text = _as_meant(data or b"")
        if any(name in text for own in changed if parent(own) != parent(folder) for name in _names(own)):
            found.add(folder)
    return found | set(_borrowers(finder, changed, [folder for folder in others if finder.version(folder) is V4]))


def _xml_files(finder: Finder, folder: str) -> Iterator[str]:
    for inner in sorted(finder.source.listing(folder).files):
        name = inner.lower()
        if name.endswith(".xml") and basename(name) != "define.xml" and not name.startswith("util/"):
            yield f"{folder}/{inner}"


def _as_meant(data: bytes) -> str:
    return caseless(unescaped(html.unescape(decode(data)))).replace("\\", "/")


def _names(sequence: str) -> tuple[str, str]:
    """As a path spells it, and as a v4.0 reference to one of its leaves does."""
    application, own = caseless(basename(parent(sequence))), caseless(basename(sequence))
    return f"/{application}/{own}/", f"{application}.{own}."


def _borrowers(finder: Finder, changed: set[str], units: list[str]) -> Iterator[str]:
    """v4.0 names another application's document by its id alone."""
    ids: dict[str, tuple[set[str], set[str]]] = {}

    def defined_and_used(unit: str) -> tuple[set[str], set[str]]:
        if unit not in ids:
            ids[unit] = set(), set()
            if finder.children(unit).get(V4.backbone) == "file":
                with suppress(Unreadable):
                    message = read_message(finder.source.read(f"{unit}/{V4.backbone}", XML_LIMIT), unit)
                    used = {context.document for context in message.contexts if "#" not in context.document} - {""}
                    ids[unit] = {content.id for content in message.documents if content.href is not None}, used
        return ids[unit]

    for unit in units:
        above = parent(parent(unit))
        if any(parent(parent(own)) == above and parent(own) != parent(unit) for own in changed):
            borrowed = defined_and_used(unit)[1].difference(
                *(defined_and_used(own)[0] for own in finder.sequences(parent(unit)))
            )
            unchanged = (
                s for name in finder.children(above) for s in finder.sequences(f"{above}/{name}") if s not in changed
            )
            if borrowed and borrowed.difference(*(defined_and_used(other)[0] for other in unchanged)):
                yield unit
