"""Gives the SHA-256 digests by which a filed worksheet identifies what was judged."""

from collections.abc import Iterator
from hashlib import sha256

from trc_hooks.ectd.stages import SequenceWithHistory
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.ectd.vocabulary.versions import UNPUBLISHED
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import is_archive, read_file_chunks
from trc_hooks.support.file_names import DEFINE, TS, key_file_name
from trc_hooks.support.paths import basename, resolve_links


def collect_fingerprints(with_history: SequenceWithHistory, source: Source) -> tuple[tuple[str, str], ...]:
    """Returns the path and SHA-256 of the sequence's archive and backbones, from the very bytes that were judged.

    A study folder has no backbone, so ts.xpt and define.xml stand in. Returns nothing if the source kept no digests.
    """
    if source.recorded_digests is None:
        return ()
    sequence, studies = with_history.sequence, with_history.lifecycle.studies
    if sequence.version is UNPUBLISHED:
        paths = [
            file.leaf.path
            for study in studies
            for file in study.key_files
            if key_file_name(file.leaf.file_name) in (TS, DEFINE)
        ]
    else:
        names = (sequence.version.backbone_name, US_REGIONAL_PATH)
        paths = [sequence.miscased_paths.get(name, f"{sequence.folder}/{name}") for name in names]
        paths += (leaf.path for leaf in sequence.leaves if leaf.file_name == basename(US_REGIONAL_PATH))
    of_files = [
        (path, source.recorded_digests[path]) for path in dict.fromkeys(paths) if path in source.recorded_digests
    ]
    return (*_hash_archive(with_history.packaging.archive), *of_files)


def _hash_archive(path: str | None) -> Iterator[tuple[str, str]]:
    """Yields the path with its file's SHA-256 if it is an archive, and nothing otherwise."""
    digest = sha256()
    if path and is_archive(path):
        for chunk in read_file_chunks(resolve_links(path)):
            digest.update(chunk)
        yield path, digest.hexdigest()
