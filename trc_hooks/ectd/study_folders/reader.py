"""A study folder as if it were sent whole, so that the rules of a sequence can judge it."""

from collections.abc import Iterable
from contextlib import suppress

from trc_hooks.ectd import tags
from trc_hooks.ectd.lifecycle.studies import StudyRecord
from trc_hooks.ectd.model import (
    DEFINE,
    DIRECT,
    TS,
    Arrival,
    Leaf,
    Package,
    ParsedSequence,
    StudyFile,
    Tagging,
    TrialSummary,
)
from trc_hooks.ectd.packages import read_define_at, read_package, read_whole
from trc_hooks.ectd.study_folders.discovery import NOT_STANDARDIZED, STANDARDS, FoundStudy, StudyFinder, module_of
from trc_hooks.ectd.trial_summary import START_PARAMETERS, TS_LIMIT, read_trial_summary
from trc_hooks.ectd.versions import UNPUBLISHED
from trc_hooks.formats.define import Define
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename, parent, relative

_LEGACY = "legacy"


def read_study_folder(finder: StudyFinder, found: FoundStudy, study_id: str | None) -> Arrival:
    """`study_id` is the one that the settings give."""
    source = finder.finder.source
    resolver = Resolver(source, parent(found.path) if source.root is None else source.root)
    names = {folder: [found.only] if found.only else _existing(finder, resolver, folder) for folder in found.packages}
    paths = [f"{folder}/{name}" for folder in names for name in names[folder]]
    summaries = {
        path: read_whole(source, resolver, path, TS_LIMIT, read_trial_summary)
        for path in paths
        if basename(path).lower() == TS
    }
    readable = [summary for summary in summaries.values() if isinstance(summary, TrialSummary)]
    packages = [read_package(source, resolver, folder, names[folder], is_analysis=False) for folder in names]
    standards = {package.folder: _standard(finder, resolver, package, readable) for package in packages}
    is_send = "SEND" in standards.values() or (_parameters(readable) == {"4"} and "SDTM" not in standards.values())
    module = module_of(found.packages[0]) or ("4" if is_send else "5")
    in_files = (
        *(each for ts in readable for each in ts.study_ids),
        *(d.study_id for p in packages for d in p.datasets),
    )
    study_id = study_id or next(filter(None, in_files), basename(found.path))

    sequence = ParsedSequence(found.path, UNPUBLISHED)
    tagging = Tagging((sequence.backbone, ""), study_id, "", _place(found, summaries), found.path, module, (), ())
    record, files = StudyRecord(module, study_id, found.path, set()), []
    for path in sorted(paths):
        name, inner = basename(path).lower(), relative(path, found.path)
        leaf = Leaf(
            sequence.backbone, inner, 0, module, href=inner, home=found.path, inner=inner, name=name, location=DIRECT
        )
        files.append(StudyFile(leaf, _tags(name, standards[parent(path)], module), tagging, 0))
        record.add(files[-1])
    study = record.view(tagging, files, found.path, {})
    packages = [package._replace(is_analysis=standards[package.folder] == "ADaM") for package in packages]
    return Arrival(sequence, (study._replace(packages=tuple(packages)),), summaries=summaries)


def _existing(finder: StudyFinder, resolver: Resolver, folder: str) -> list[str]:
    """A link to nothing is no file."""
    names = finder.files(folder)
    for name in [name for name in names if finder.finder.children(folder)[name] == "link"]:
        with suppress(Escape, Unavailable):
            if resolver.file(f"{folder}/{name}") is None:
                names.remove(name)
    return names


def _place(found: FoundStudy, summaries: Iterable[str]) -> Place:
    return Place(next(iter(summaries), found.packages[-1]))


def _parameters(summaries: list[TrialSummary]) -> set[str]:
    """The modules whose start-date parameter they use."""
    used = {row.parameter.upper() for summary in summaries for row in summary.rows}
    return {module for module, parameter in START_PARAMETERS.items() if parameter in used}


def _standard(finder: StudyFinder, resolver: Resolver, package: Package, summaries: list[TrialSummary]) -> str | None:
    """None where only each file's own name can tell."""
    if kind := finder.named_kind(package.folder):
        return _LEGACY if kind in NOT_STANDARDIZED else STANDARDS[kind]
    names = {name.lower(): name for name in finder.files(package.folder)}
    define = package.define
    if define is None and DEFINE in names:
        define = read_define_at(finder.finder.source, resolver, f"{package.folder}/{names[DEFINE]}")
    if isinstance(define, Define) and define.standard:
        return define.standard
    if "adsl.xpt" in names:
        return None if "dm.xpt" in names else "ADaM"
    return "SEND" if _parameters(summaries) == {"4"} else None


def _tags(name: str, standard: str | None, module: str) -> tuple[str, ...]:
    """Those that a publisher would rightly give."""
    if standard == _LEGACY:
        return (tags.TABULATION_LEGACY,) * name.endswith(".xpt")
    if name == DEFINE:
        return (tags.ANALYSIS_DEFINE if standard == "ADaM" else tags.TABULATION_DEFINE,)
    if standard == "ADaM" or (standard is None and name == "adsl.xpt"):
        return (tags.ADAM,) * name.endswith(".xpt")
    return (tags.SEND if module == "4" else tags.SDTM,) * name.endswith(".xpt")
