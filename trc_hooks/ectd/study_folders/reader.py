"""Reads a study folder as if it were sent whole, so that the rules for a sequence can judge it."""

from trc_hooks.ectd.contents.datasets import read_and_parse, read_package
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
from trc_hooks.ectd.study_folders.packages import PackageFinder
from trc_hooks.ectd.study_folders.standards import classify_files, is_analysis_only, standard_from_define
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import TABULATION
from trc_hooks.ectd.vocabulary.versions import UNPUBLISHED
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.file_names import DEFINE, is_trial_summary
from trc_hooks.support.paths import Place, basename, relative

_LEGACY = "legacy"
_MODULES = {"SEND": "4", "SDTM": "5"}
_Kinds = dict[str, str | None]  # each file's kind of data, by its name in lower case


def read_study_folder(folders: PackageFinder, found: FoundStudy, settings: StudySettings) -> SequenceWithHistory:
    """Returns a made-up sequence that submits all of the study's files, with the tags that a publisher would give."""
    source = folders.finder.source
    if found.single_dataset:
        packages = [read_package(source, folders.link_resolver(found.path), found.path, [found.single_dataset])]
    else:
        packages = list(map(folders.read, found.packages))
    summaries = {
        file.path: read_and_parse(
            source, folders.link_resolver(package.folder), file.path, TS_LIMIT, read_trial_summary
        )
        for package in packages
        for file in package.datasets
        if is_trial_summary(file.path)
    }
    readable_summaries = [summary for summary in summaries.values() if isinstance(summary, TrialSummary)]
    kinds_by_folder = _classify_packages(packages, found.other_data, folders.root)
    section = (
        settings.section or folders.usual_section(*found.packages) or _infer_module(folders, found, readable_summaries)
    )
    study_id = settings.id or _find_study_id(readable_summaries, packages)
    name = study_id or basename(found.path)

    sequence = ParsedSequence(found.path, UNPUBLISHED)
    tabulation_folders = (folder for folder, kinds in kinds_by_folder.items() if TABULATION in kinds.values())
    stf = Stf(
        key=(sequence.backbone, ""),
        study_id=name,
        title="",
        place=Place(next(iter(summaries), None) or next(tabulation_folders, found.packages[0])),
        file=found.path,
        section=section,
        appends_to=(),
        entries=(),
    )
    record = StudyRecord(section, name, found.path, set())
    files = []
    for folder, kinds in sorted(kinds_by_folder.items()):
        file_names = [found.single_dataset] if found.single_dataset else folders.file_names(folder)
        for file_name in file_names:
            leaf = _make_leaf(sequence, f"{folder}/{file_name}", section)
            file = StudyFile(
                leaf, _choose_tags(leaf.file_name, kinds.get(leaf.file_name), module=section[0]), stf, tag_line=0
            )
            files.append(file)
            record.add(file)
    study = record.build_current_study(stf, files, found.path, {sequence.backbone: 1})
    study = study._replace(packages=tuple(packages), has_id=bool(study_id))
    return SequenceWithHistory(
        sequence=sequence,
        lifecycle=LifecycleResult(
            (study,),
            unreferenced_leaves=(),
            facts=(),
            references_to_missing_history=(),
            leaves_without_target=frozenset(),
        ),
        earlier=EarlierSequences(envelopes=(), v4_units=(), unreadable=()),
        trial_summaries=summaries,
        unmarked_stfs=(),
        uncommitted_files=(),
        checksums_of_files_read=ChecksumResults(frozenset(), mismatches=(), unreadable_files=()),
        packaging=Packaging(is_to_be_sent=True, mounted=None),
    )


def _find_study_id(summaries: list[TrialSummary], packages: list[Package]) -> str | None:
    """Returns the first usable STUDYID in the trial summaries, or else in the datasets' first rows, or None."""
    in_summaries = (study_id for summary in summaries for study_id in summary.study_ids)
    in_datasets = (file.study_id for package in packages for file in package.datasets if file.study_id)
    return next(filter(is_an_id, (*in_summaries, *in_datasets)), None)


def _make_leaf(sequence: ParsedSequence, path: str, section: str) -> Leaf:
    """Returns a leaf for a study folder's file. It has no path within a sequence, so no rule goes by its folders."""
    href = relative(path, sequence.folder)
    name = basename(path).lower()
    location = Location("present", real_path=path)
    return Leaf(
        sequence.backbone,
        href,
        0,
        section,
        href=href,
        sequence_folder=sequence.folder,
        file_name=name,
        location=location,
    )


def _classify_packages(packages: list[Package], other_data: tuple[str, ...], root: str | None) -> dict[str, _Kinds]:
    """Returns, for each package's folder, whether each data file in it is tabulation, analysis or legacy data.

    Files whose standard nothing shows are tabulations, unless they are extras beside standardized data.
    """
    by_folder: dict[str, _Kinds] = {}
    for package in packages:
        kinds = classify_files(package, layout.standard_from_folder_name(package.folder, root))
        if package.folder in other_data or layout.is_not_standardized(package.folder, root):
            kinds = dict.fromkeys(kinds, _LEGACY)
        by_folder[package.folder] = kinds
    has_standardized = any(is_analysis_only(kinds) or TABULATION in kinds.values() for kinds in by_folder.values())
    default = _LEGACY if has_standardized else TABULATION
    return {folder: {name: kind or default for name, kind in kinds.items()} for folder, kinds in by_folder.items()}


def _infer_module(folders: PackageFinder, study: FoundStudy, summaries: list[TrialSummary]) -> str:
    """Returns "4" or "5" by the first clear evidence: define.xml, an m4 or m5 folder, the TS, or a folder's standard.

    A ts.xpt with the other module's parameter is a fault, so the first two outrank it. Without evidence it is "5".
    """
    with_define = filter(folders.has_define, study.packages)
    define_standards = {standard_from_define(folders.read(folder)) for folder in with_define}
    folder_standards = {layout.standard_from_folder_name(folder, folders.root) for folder in study.packages}
    path_module = layout.module_from_path(study.packages[0], folders.root)
    parameters = {row.parameter.upper() for summary in summaries for row in summary.rows}
    evidence = (
        {module for standard, module in _MODULES.items() if standard in define_standards},
        {path_module} if path_module else set(),
        {module for module, parameter in START_PARAMETERS.items() if parameter in parameters},
        {module for standard, module in _MODULES.items() if standard in folder_standards},
    )
    return next((min(modules) for modules in evidence if len(modules) == 1), "5")


def _choose_tags(name: str, kind: str | None, module: str) -> tuple[str, ...]:
    """Returns the file-tags that a publisher would rightly give to a file with this name and kind of data."""
    if kind is None:
        return ()
    if kind == _LEGACY:
        return () if name == DEFINE else (tags.TABULATION_LEGACY,)
    return (tags.standard_tag_for(kind, name == DEFINE, module),)
