"""The folders of datasets that a sequence submits for a study."""

from collections.abc import Iterator

from trc_hooks.ectd.contents.datasets import JSON_SUFFIXES, read_package
from trc_hooks.ectd.model import DEFINE, CurrentStudy, Package, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Resolver
from trc_hooks.support.paths import basename, parent


def packages_of(source: Source, resolver: Resolver, study: CurrentStudy) -> Iterator[Package]:
    by_folder: dict[str, list[StudyFile]] = {}
    for file in study.submitted:
        if file.leaf.present and (file.leaf.name == DEFINE or file.leaf.name.endswith((".xpt", *JSON_SUFFIXES))):
            by_folder.setdefault(parent(file.leaf.path), []).append(file)
    for folder, files in by_folder.items():
        analysis = (file.leaf.name for file in files if not {tags.ADAM, tags.ANALYSIS_LEGACY}.isdisjoint(file.tags))
        package = read_package(source, resolver, folder, [basename(file.leaf.path) for file in files])
        yield package._replace(analysis=frozenset(analysis))
