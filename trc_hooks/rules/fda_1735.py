"""1735: standardized datasets and define.xml files carry the right tags."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import Study, StudyFile
from trc_hooks.findings import Finding, Severity
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.kinds import KEY_DATASETS, fitting_tags, is_study_data, kind_by_folder, right_tags


def check(study: Study, case: Case) -> Iterator[Finding]:
    words, nonclinical = case.dialect, study.module == "4"
    has_package = any(right_tags(f) and f.leaf.present for f in study.landmarks if f.leaf.name in KEY_DATASETS)
    for file in study.submitted:
        if not is_study_data(file.leaf):
            continue
        right = right_tags(file)
        if not right and has_package and _is_extra_legacy(file):
            remark = "That passes here as extra data beside a standard package, but FDA's text is not explicit."
            fix = f"If it is standardized data, change its {words.tag}. If not, nothing needs to change."
            yield _finding(file, study, case, "legacy-beside-standard", "warning", remark, fix)
        elif not right:
            wanted = " or ".join(map(words.spell, fitting_tags(file.leaf)))
            helper = f", or run `{case.fix_command}`" if words.repairable and len(fitting_tags(file.leaf)) == 1 else ""
            fix = f"Set its {words.tag} to {wanted}{helper}."
            yield _finding(file, study, case, "wrong-tag", "error", f"FDA expects {wanted}.", fix)
        elif nonclinical and right == (tags.ADAM,):
            fix = "Make sure that FDA expects ADaM data for this nonclinical study."
            remark = "FDA's worksheet allows only SEND in module 4."
            yield _finding(file, study, case, "adam-in-module-4", "warning", remark, fix)


def _is_extra_legacy(file: StudyFile) -> bool:
    legacy = any(tag.endswith("-legacy") or tag.startswith("data-listing-") for tag in file.tags)
    return legacy and kind_by_folder(file.leaf) is None


def _finding(
    file: StudyFile, study: Study, case: Case, reason: str, severity: Severity, remark: str, fix: str
) -> Finding:
    words, name = case.dialect, case.name(file.leaf)
    has = f"the {words.tag} {' and '.join(map(words.spell, file.tags))}" if file.tags else f"no {words.tag}"
    return on_study(study, "1735", reason, severity, file.tag_place, f"{name} has {has}. {remark}", fix, name)
