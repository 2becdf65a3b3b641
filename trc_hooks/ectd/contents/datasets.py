"""Reads a folder of datasets: its define.xml, and each file's header and first row, never the rest."""

import re
from collections.abc import Callable
from contextlib import suppress
from posixpath import splitext
from typing import TypeVar

from trc_hooks.ectd.model import DatasetFile, Package
from trc_hooks.ectd.vocabulary.references import unescaped
from trc_hooks.formats.define import Define, read_define
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.formats.xpt import ends_within_a_row, first_value, head_needed, read_header
from trc_hooks.sources.base import USUAL_HEAD, Source
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import DEFINE, JSON_SUFFIXES, dataset_file_names, is_dataset
from trc_hooks.support.paths import is_absolute

_Parsed = TypeVar("_Parsed")
# With their values, since a JSON Schema for Dataset-JSON has the same names.
_DATASET_JSON = re.compile(rb'"(?:datasetJSONVersion|itemGroupOID|metaDataVersionOID)"\s*:\s*"')


def read_package(source: Source, resolver: Resolver, folder: str, names: list[str]) -> Package:
    """`names` are the files to read, of those in the folder."""
    paths = {name.lower(): f"{folder}/{name}" for name in sorted(names) if not name.startswith("._")}
    datasets = tuple(read_dataset_file(source, resolver, path) for name, path in paths.items() if is_dataset(name))
    unpaired = (
        path
        for name, path in paths.items()
        if name.endswith(JSON_SUFFIXES) and paths.keys().isdisjoint(dataset_file_names(splitext(name)[0]))
    )
    json_files = tuple(path for path in unpaired if is_dataset_json(source, resolver, path))
    define = read_define_at(source, resolver, paths[DEFINE]) if DEFINE in paths else None
    hrefs = [define.stylesheet or "", *(each.href for each in define.datasets)] if isinstance(define, Define) else []
    at_hand = {href.lower() for href in hrefs if href and _leads_to_a_file(resolver, folder, href)}
    with suppress(Unavailable):
        for name, kind in source.children(folder).items():
            if name.lower() == "split" and kind == "folder":
                at_hand.update(f"split/{part.lower()}" for part in source.children(f"{folder}/{name}"))
    return Package(folder, datasets, json_files, paths.get(DEFINE), define, frozenset(at_hand))


def real_path(resolver: Resolver, path: str) -> str:
    """Raises Unavailable where a link leads nowhere, or out of the checked tree."""
    try:
        resolved = resolver.file(path)
        if resolved is None:
            raise Escape("is a symbolic link to nothing")
    except Escape as escape:
        raise Unavailable("link", str(escape), "Put the file itself in its place.") from None
    return resolved.path


def read_whole(
    source: Source, resolver: Resolver, path: str, limit: int, parse: Callable[[bytes], _Parsed]
) -> _Parsed | Unreadable:
    try:
        real = real_path(resolver, path)
        source.prefetch([real], limit)
        return parse(source.read(real, limit))
    except Unreadable as problem:
        return problem.with_traceback(None)


def read_define_at(source: Source, resolver: Resolver, path: str) -> Define | Unreadable:
    return read_whole(source, resolver, path, XML_LIMIT, read_define)


def read_dataset_file(source: Source, resolver: Resolver, path: str) -> DatasetFile:
    size = 0
    try:
        real = real_path(resolver, path)
        head, size = source.head(real, USUAL_HEAD)
        if len(head) < min(size, head_needed(head)):
            head, size = source.head(real, head_needed(head))
        header = read_header(head, size)
    except Unreadable as problem:
        return DatasetFile(path, size, problem.with_traceback(None))
    return DatasetFile(path, size, header, first_value(head, header, "STUDYID"), ends_within_a_row(head, header, size))


def is_dataset_json(source: Source, resolver: Resolver, path: str) -> bool:
    with suppress(Unreadable):
        head = source.head(real_path(resolver, path), USUAL_HEAD)[0]
        return _DATASET_JSON.search(head) is not None and b"json-schema.org" not in head
    return False


def _leads_to_a_file(resolver: Resolver, folder: str, href: str) -> bool:
    with suppress(Escape, Unavailable):
        return not is_absolute(href) and resolver.file(f"{folder}/{unescaped(href)}".replace("\\", "/")) is not None
    return False
