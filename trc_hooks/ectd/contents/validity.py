"""Holds the backbones and STFs against the DTDs that the sequence carries."""

from collections.abc import Iterator
from contextlib import suppress

from trc_hooks.ectd.contents.datasets import real_path
from trc_hooks.ectd.facts import Invalid, NotValidated
from trc_hooks.ectd.model import ParsedSequence
from trc_hooks.formats.dtd import DTD_LIMIT, complaints, named_dtd
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Resolver
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place, basename, parent, within


def validate(source: Source, resolver: Resolver, sequence: ParsedSequence) -> Iterator[Invalid | NotValidated]:
    own = sequence.envelope.own
    files = {sequence.backbone: "ich-ectd", **({own.number.place.path: "us-regional"} if own else {})}
    files |= {stf.file: "ich-stf" for stf in sequence.taggings if within(stf.file, sequence.folder)}
    dtds = _dtds(source, sequence.folder)
    for path, kind in files.items():
        found, name = None, ""
        with suppress(Unreadable):
            data = source.read(real_path(resolver, path), XML_LIMIT)
            # A file that names no DTD is held against the only one of its kind.
            of_its_kind = [each for each in dtds if each.startswith(kind)]
            name = (named_dtd(data) or (of_its_kind[0] if len(of_its_kind) == 1 else "")).lower()
            found = complaints(data, dtds[name]) if name in dtds else None
        if found is None:
            yield NotValidated(path)
        yield from (Invalid(Place(path, line), kind == "ich-stf", name, complaint) for line, complaint in found or ())


def _dtds(source: Source, sequence: str) -> dict[str, bytes]:
    files = source.listing(sequence).files
    paths = sorted(f"{sequence}/{each}" for each in files if parent(each) == "util/dtd" and each[-4:].lower() == ".dtd")
    contents = zip(paths, source.read_each(paths, DTD_LIMIT), strict=True)
    return {basename(path).lower(): data for path, data in contents if data}
