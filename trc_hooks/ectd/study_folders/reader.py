"""A study folder as if it were sent whole, so that the rules of a sequence can judge it."""

from trc_hooks.ectd.contents.datasets import read_package, read_whole
from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS, TS_LIMIT, is_an_id, read_trial_summary
from trc_hooks.ectd.lifecycle.studies import StudyRecord
from trc_hooks.ectd.model import Leaf, Location, Package, Stf, StudyFile, TrialSummary
from trc_hooks.ectd.stages import (
    ChecksumResults,
    EarlierSequences,
    LifecycleResult,
    Packaging,
    ParsedSequence,
    SequenceWithHistory,
)
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.ectd.study_folders.packages import Packages
from trc_hooks.ectd.study_folders.standards import defined_standard, is_analysis_only, kinds
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION
from trc_hooks.ectd.vocabulary.versions import UNPUBLISHED
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.file_names import DEFINE, is_trial_summary
from trc_hooks.support.paths import Place, basename, relative

_LEGACY = "legacy"
_Kinds = dict[str, str | None]


def read_study_folder(folders: Packages, found: FoundStudy, settings: StudySettings) -> SequenceWithHistory:
    source = folders.finder.source
    if found.only:
        packages = [read_package(source, folders.resolver(found.path), found.path, [found.only])]
    else:
        packages = list(map(folders.read, found.packages))
    summaries = {
        file.path: read_whole(source, folders.resolver(package.folder), file.path, TS_LIMIT, read_trial_summary)
        for package in packages
        for file in package.datasets
        if is_trial_summary(file.path)
    }
    readable = [summary for summary in summaries.values() if isinstance(summary, TrialSummary)]
    by_package = _kinds(packages, folders.root)
    section = settings.section or _module(folders, found, readable)
    in_rows = (file.study_id for package in packages for file in package.datasets)
    in_files = filter(is_an_id, (*(each for ts in readable for each in ts.study_ids), *in_rows))
    study_id = settings.id or next(in_files, None)

    sequence, name = ParsedSequence(found.path, UNPUBLISHED), study_id or basename(found.path)
    tabulations = (folder for folder, own in by_package.items() if TABULATION in own.values())
    place = Place(next(iter(summaries), None) or next(tabulations, found.packages[0]))
    stf = Stf((sequence.backbone, ""), name, "", place, found.path, section, (), ())
    record, files = StudyRecord(section, name, found.path, set()), []
    for folder, own in sorted(by_package.items()):
        for file_name in [found.only] if found.only else folders.files(folder):
            leaf = _leaf(sequence, f"{folder}/{file_name}", section)
            files.append(StudyFile(leaf, _tags(leaf.name, own.get(leaf.name), section[0]), stf, 0))
            record.add(files[-1])
    packages = [package._replace(analysis=_analysis(by_package[package.folder])) for package in packages]
    study = record.view(stf, files, found.path, {sequence.backbone: 1})._replace(
        packages=tuple(packages), has_id=bool(study_id)
    )
    return SequenceWithHistory(
        sequence=sequence,
        lifecycle=LifecycleResult(
            (study,), unreferenced=(), facts=(), references_to_missing_history=(), without_target=frozenset()
        ),
        earlier=EarlierSequences(envelopes=(), units=(), unread=()),
        trial_summaries=summaries,
        unmarked_stfs=(),
        uncommitted_files=(),
        checksums_of_files_read=ChecksumResults(frozenset(), mismatches=(), unread=()),
        packaging=Packaging(is_to_be_sent=True, archive=None, also_in_archive=()),
    )


def _leaf(sequence: ParsedSequence, path: str, section: str) -> Leaf:
    """It has no path within a sequence, so that no rule goes by the names of its folders."""
    href, location = relative(path, sequence.folder), Location("present", real=path)
    name = basename(path).lower()
    return Leaf(
        sequence.backbone, href, 0, section, href=href, sequence_folder=sequence.folder, name=name, location=location
    )


def _analysis(kinds_of_files: _Kinds) -> frozenset[str]:
    return frozenset(name for name, kind in kinds_of_files.items() if kind == ANALYSIS)


def _kinds(packages: list[Package], root: str | None) -> dict[str, _Kinds]:
    """Files of which nothing tells the standard are tabulations, unless they are extras beside other packages."""
    found = {each.folder: kinds(each, layout.standard_named(each.folder, root)) for each in packages}
    for folder in (folder for folder in found if layout.is_not_standardized(folder, root)):
        found[folder] = dict.fromkeys(found[folder], _LEGACY)
    has_others = any(is_analysis_only(own) or TABULATION in own.values() for own in found.values())
    otherwise = _LEGACY if has_others else TABULATION
    return {folder: {name: kind or otherwise for name, kind in own.items()} for folder, own in found.items()}


def _module(folders: Packages, found: FoundStudy, summaries: list[TrialSummary]) -> str:
    """A ts.xpt with the other module's parameter is a fault, so what else is known outranks it."""
    with_define = (each for each in found.packages if DEFINE in map(str.lower, folders.files(each)))
    defined = {defined_standard(folders.read(each)) for each in with_define} & {"SDTM", "SEND"}
    used = {row.parameter.upper() for summary in summaries for row in summary.rows}
    named = {layout.standard_named(each, folders.root) for each in found.packages} & {"SDTM", "SEND"}
    evidence = (
        {"4" if standard == "SEND" else "5" for standard in defined},
        {layout.module_of(found.packages[0], folders.root) or ""} - {""},
        {module for module, parameter in START_PARAMETERS.items() if parameter in used},
        {"4" if standard == "SEND" else "5" for standard in named},
    )
    return next((min(modules) for modules in evidence if len(modules) == 1), "5")


def _tags(name: str, kind: str | None, module: str) -> tuple[str, ...]:
    """Those that a publisher would rightly give."""
    if kind is None:
        return ()
    if kind == _LEGACY:
        return (tags.TABULATION_LEGACY,) * (name != DEFINE)
    if name == DEFINE:
        return (tags.ANALYSIS_DEFINE if kind == ANALYSIS else tags.TABULATION_DEFINE,)
    return (tags.ADAM if kind == ANALYSIS else tags.SEND if module == "4" else tags.SDTM,)
