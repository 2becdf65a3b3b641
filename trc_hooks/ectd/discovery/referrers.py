"""Finds the sequences that refer into another application's, so that a change there selects them too."""

import html
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.references import unescape_href
from trc_hooks.ectd.vocabulary.versions import V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.sources.links import fold_case
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import decode


class _DocumentIds(NamedTuple):
    """The ids of the documents that a v4.0 unit defines, and of those that its contexts of use name."""

    defined: set[str]
    used: set[str]


def find_referring_sequences(finder: SequenceFinder, changed: set[str], candidates: Iterable[str]) -> set[str]:
    """Returns those of the `candidates` that may refer to a `changed` sequence of another application.

    These are the sequences whose XML files spell a changed one's path, even in a title, and the v4.0 units that reuse
    one of its documents. A file that cannot be read is not searched.
    """
    others = [folder for folder in candidates if any(parent(folder) != parent(target) for target in changed)]
    files = [(folder, path) for folder in others for path in _xml_files_with_references(finder, folder)]
    contents = finder.source.read_each([path for _, path in files], XML_LIMIT)
    referring = set()
    for (folder, _), data in zip(files, contents, strict=True):
        text = _normalize_for_search(data or b"")
        targets = (target for target in changed if parent(target) != parent(folder))
        if any(spelling in text for target in targets for spelling in _reference_spellings(finder, target)):
            referring.add(folder)
    units = [folder for folder in others if finder.version_of(folder) is V4]
    return referring | set(_find_units_reusing_documents(finder, changed, units))


def _xml_files_with_references(finder: SequenceFinder, folder: str) -> Iterator[str]:
    """Yields the paths of a sequence's XML files, except define.xml and those in util/."""
    for relative_path in sorted(finder.source.listing(folder).files):
        name = relative_path.lower()
        if name.endswith(".xml") and basename(name) != DEFINE and not name.startswith("util/"):
            yield f"{folder}/{relative_path}"


def _normalize_for_search(data: bytes) -> str:
    """Returns an XML file's text without escapes or letter case, and with every backslash made a slash."""
    return fold_case(unescape_href(html.unescape(decode(data)))).replace("\\", "/")


def _reference_spellings(finder: SequenceFinder, sequence: str) -> Iterator[str]:
    """Yields how a path spells the sequence, "/nda1/0001/", and how a v4.0 leaf reference does, "nda1.0001."."""
    application = fold_case(basename(parent(sequence)))
    for name in (fold_case(basename(sequence)), finder.list_for(sequence).label(sequence)):
        yield from (f"/{application}/{name}/", f"{application}.{name}.")


def _find_units_reusing_documents(finder: SequenceFinder, changed: set[str], units: list[str]) -> Iterator[str]:
    """Yields the v4.0 units that use a document which only a changed sequence of a sibling application can define.

    v4.0 names another application's document by its id alone, so no search for a path finds these.
    """

    @cache
    def ids_of(unit: str) -> _DocumentIds:
        return _read_document_ids(finder, unit)

    for unit in units:
        application = parent(unit)
        above = parent(application)
        if not any(parent(parent(target)) == above and parent(target) != application for target in changed):
            continue
        reused = ids_of(unit).used.difference(
            *(ids_of(folder).defined for folder in finder.list_of(application).folders)
        )
        if not reused:
            continue
        nearby = (folder for name in finder.children(above) for folder in finder.list_of(f"{above}/{name}").folders)
        if reused.difference(*(ids_of(folder).defined for folder in nearby if folder not in changed)):
            yield unit


def _read_document_ids(finder: SequenceFinder, unit: str) -> _DocumentIds:
    """Returns the ids of the documents that a v4.0 unit defines and uses, or none if it has no readable message."""
    if finder.children(unit).get(V4.backbone_name) == "file":
        with suppress(Unreadable):
            message = read_message(finder.source.read(f"{unit}/{V4.backbone_name}", XML_LIMIT), unit)
            return _DocumentIds(
                defined={document.id for document in message.documents if document.href is not None},
                used={context.document_id for context in message.contexts if "#" not in context.document_id} - {""},
            )
    return _DocumentIds(defined=set(), used=set())
