"""Reads a folder of datasets: its define.xml, and each file's header and first row, never the rest."""

import re
from collections.abc import Callable
from contextlib import suppress
from posixpath import splitext
from typing import TypeVar

from trc_hooks.ectd.model import DatasetFile, Package
from trc_hooks.ectd.vocabulary.references import unescape_href
from trc_hooks.formats.define import Define, read_define
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.formats.xpt import ends_within_a_row, read_first_value, read_header, size_through_first_row
from trc_hooks.sources.base import USUAL_HEAD_SIZE, Source
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import DEFINE, JSON_SUFFIXES, dataset_file_names, is_dataset
from trc_hooks.support.paths import is_absolute

_Parsed = TypeVar("_Parsed")
# The keys are matched with the start of their values, since a JSON Schema for Dataset-JSON has the same names.
_DATASET_JSON = re.compile(rb'"(?:datasetJSONVersion|itemGroupOID|metaDataVersionOID)"\s*:\s*"')


def read_package(source: Source, resolver: LinkResolver, folder: str, names: list[str]) -> Package:
    """Returns what a folder's dataset headers and define.xml say. Only the files in `names` are read."""
    paths = {name.lower(): f"{folder}/{name}" for name in sorted(names) if not name.startswith("._")}
    datasets = tuple(read_dataset_file(source, resolver, path) for name, path in paths.items() if is_dataset(name))
    json_without_xpt = (
        path
        for name, path in paths.items()
        if name.endswith(JSON_SUFFIXES) and paths.keys().isdisjoint(dataset_file_names(splitext(name)[0]))
    )
    json_files = tuple(path for path in json_without_xpt if is_dataset_json(source, resolver, path))
    define = read_and_parse(source, resolver, paths[DEFINE], XML_LIMIT, read_define) if DEFINE in paths else None
    hrefs = (
        [define.stylesheet or "", *(dataset.href for dataset in define.datasets)] if isinstance(define, Define) else []
    )
    existing_hrefs = {href.lower() for href in hrefs if href and _leads_to_a_file(resolver, folder, href)}
    with suppress(Unavailable):
        for name, kind in source.children(folder).items():
            if name.lower() == "split" and kind == "folder":
                existing_hrefs.update(f"split/{part.lower()}" for part in source.children(f"{folder}/{name}"))
    return Package(
        folder=folder,
        datasets=datasets,
        json_files=json_files,
        define_path=paths.get(DEFINE),
        define=define,
        existing_hrefs=frozenset(existing_hrefs),
    )


def follow_links(resolver: LinkResolver, path: str) -> str:
    """Returns the path of the file that a path leads to, through any symbolic links.

    Raises Unavailable if a link leads nowhere, or out of the checked tree.
    """
    try:
        resolved = resolver.resolve_file(path)
        if resolved is None:
            raise PathEscapeError("is a symbolic link to nothing")
    except PathEscapeError as escape:
        raise Unavailable("link", str(escape), "Put the file itself in its place.") from None
    return resolved.path


def read_and_parse(
    source: Source, resolver: LinkResolver, path: str, limit: int, parse: Callable[[bytes], _Parsed]
) -> _Parsed | Unreadable:
    """Returns what `parse` makes of a file of up to `limit` bytes, or the error if it cannot be read or parsed."""
    try:
        target = follow_links(resolver, path)
        source.prefetch([target], limit)
        return parse(source.read(target, limit))
    except Unreadable as problem:
        return problem.with_traceback(None)


def read_dataset_file(source: Source, resolver: LinkResolver, path: str) -> DatasetFile:
    """Reads a dataset's header and first STUDYID. If it is unreadable, the result holds the error as header."""
    try:
        target = follow_links(resolver, path)
        head, size = source.read_head(target, USUAL_HEAD_SIZE)
        if len(head) < min(size, size_through_first_row(head)):
            head, size = source.read_head(target, size_through_first_row(head))
        header = read_header(head, size)
    except Unreadable as problem:
        return DatasetFile(path, problem.with_traceback(None))
    return DatasetFile(path, header, read_first_value(head, header, "STUDYID"), ends_within_a_row(head, header))


def is_dataset_json(source: Source, resolver: LinkResolver, path: str) -> bool:
    """Returns whether the file starts as CDISC Dataset-JSON does. An unreadable file does not."""
    with suppress(Unreadable):
        head, _ = source.read_head(follow_links(resolver, path), USUAL_HEAD_SIZE)
        return _DATASET_JSON.search(head) is not None and b"json-schema.org" not in head
    return False


def _leads_to_a_file(resolver: LinkResolver, folder: str, href: str) -> bool:
    """Returns whether a relative href, as a define.xml in `folder` writes it, names a file in the checked tree."""
    with suppress(PathEscapeError, Unavailable):
        return (
            not is_absolute(href)
            and resolver.resolve_file(f"{folder}/{unescape_href(href)}".replace("\\", "/")) is not None
        )
    return False
