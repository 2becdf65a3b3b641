"""Gives each zip file among the paths its place in the application: that of the sequence it holds."""

from collections.abc import Iterator
from contextlib import suppress

from trc_hooks.ectd.discovery import Finder
from trc_hooks.ectd.model import Envelope
from trc_hooks.ectd.references import FIXED_NAMESPACES, REGIONAL
from trc_hooks.ectd.v3.regional import LOCATED, read_envelope
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT, parse
from trc_hooks.sources.archive import Archive, ArchiveSource, Mount
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import is_absolute
from trc_hooks.support.errors import Unavailable, Unreadable, UsageError
from trc_hooks.support.paths import basename, number, parent, upward
from trc_hooks.support.text import listed

_MARKS = (V3.backbone, V4.backbone, V3.checksum_file, V4.checksum_file)


def mounted(disk: Source, archives: list[str]) -> tuple[Source, dict[str, str]]:
    """The disk with the archives in it, and the folder that each stands for."""
    mounts: dict[str, Mount] = {}
    broken: dict[str, Unavailable] = {}
    places = {}
    for path in (path for path in archives if not Finder(disk).holder(parent(path))):  # else it is a file of one
        try:
            places[path], mount = _opened(path)
        except Unavailable as problem:
            broken[path] = problem
            continue
        if mounts.setdefault(places[path], mount) is not mount:
            raise UsageError(f"two archives hold the sequence {basename(places[path])}. Check one at a time.")
    for path in _earlier_archives(disk, list(mounts)):
        with suppress(Unavailable):  # then it is absent history
            mounts.setdefault(*_opened(path))
    return ArchiveSource(disk.root, mounts, broken), places


def _earlier_archives(source: Source, sequences: list[str]) -> Iterator[str]:
    """History may be zipped too."""
    for sequence in sequences:
        beside = source.children(parent(sequence))
        for name in sorted(beside):
            stem = f"{parent(sequence)}/{name[:-4]}"
            is_earlier = (own := number(stem)) is not None and own < (number(sequence) or 0)
            if name.lower().endswith(".zip") and is_earlier and basename(stem) not in beside and stem not in sequences:
                yield f"{parent(sequence)}/{name}"


def _opened(path: str) -> tuple[str, Mount]:
    """Raises Unavailable."""
    archive = Archive(path)
    marks = (name for name in archive.members if basename(name).lower() in _MARKS)
    folders = {parent(name) for name in marks if not is_absolute(name) and ".." not in name.split("/")}
    tops = [""] if "" in folders else sorted(each for each in folders if folders.isdisjoint(upward(parent(each))))
    if len(tops) != 1:
        archive.close()
        cause = f"holds several sequences ({listed(tops, 3)})" if tops else "holds no index.xml or submissionunit.xml"
        raise Unavailable("archive", cause, "Make an archive of one sequence's folder, or check the folders.")
    prefix, stem = f"{tops[0]}/" if tops[0] else "", basename(path)[:-4]
    name = basename(tops[0]) or (stem if number(stem) is not None else _stated_number(archive) or stem)
    return f"{parent(path)}/{name}", Mount(archive, prefix)


def _stated_number(archive: Archive) -> str | None:
    """For an archive with neither a top folder nor a number for its name."""
    envelope = Envelope()
    with suppress(Unreadable):
        if V4.backbone in archive.members:
            envelope = read_message(b"".join(archive.chunks(V4.backbone, XML_LIMIT)), "").envelope
        elif REGIONAL in archive.members:
            data = b"".join(archive.chunks(REGIONAL, XML_LIMIT))
            envelope = read_envelope(parse(data, "fda-regional", LOCATED, FIXED_NAMESPACES), "")
    text = envelope.own.sequence_number.text if envelope.own else ""
    return text if text.isascii() and text.isdigit() else None
