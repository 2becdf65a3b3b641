"""The one guard behind every remedy. It compares the model before and after an edit, and knows no remedy."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from trc_hooks.ectd.lifecycle.owners import are_alike
from trc_hooks.ectd.model import CurrentStudy, LeafKey, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.engine.judge import TargetResult
from trc_hooks.repair.context import Options, RepairContext
from trc_hooks.repair.start_dates import contradiction
from trc_hooks.rules import fda_1306
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES
from trc_hooks.rules.shared.file_tags import is_study_data, kind_by_folder, right_tags
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.sources.base import Source
from trc_hooks.support.file_names import TS, is_adam_name, is_dataset, is_domain_name
from trc_hooks.support.paths import basename
from trc_hooks.support.text import quoted

_StudyKey = tuple[str, str]  # section and id
_FindingKey = tuple[str | None, str | None]  # the same of a finding, which may name neither


class Objection(NamedTuple):
    study: str | None  # by its id before the edit
    why: str  # completes "The edit was not made, because it would"


class Model(NamedTuple):
    """Every sequence that a check judges, as the planned files would be."""

    source: Source
    judged: list[TargetResult]


def objections(before: Model, after: Model, options: Options, renamed: Mapping[str, str]) -> list[Objection]:
    """`renamed` holds the ids that this edit corrects at the user's word."""
    later = {each.report.path: each for each in after.judged}
    found: list[Objection] = []
    for old in (each for each in before.judged if not each.report.is_study_folder):
        if (new := later.get(old.report.path)) is None:
            found.append(Objection(None, f"keep sequence {basename(old.report.path)} from being checked"))
        else:
            found += _Comparison(old, RepairContext(after.source, new.submission, options), new, renamed).objections()
    return found


class _Comparison:
    def __init__(
        self, old: TargetResult, context: RepairContext, new: TargetResult, renamed: Mapping[str, str]
    ) -> None:
        self._old, self._new, self._context, self._renamed = old, new, context, renamed
        self._after = context.studies
        self._before = old.submission.studies
        # An STF that could not be read hid its study, which is no new one when it comes to light.
        self._hidden = {leaf.section for leaf, _ in old.submission.sequence.unread}

    def objections(self) -> Iterator[Objection]:
        yield from self._other_studies()
        for study in self._before:
            if successor := self._after.get(self._key(study)):
                yield from (Objection(study.id, why) for why in self._other_meaning(study, successor))
        yield from self._moved_files()
        yield from self._added_errors()

    def _key(self, study: CurrentStudy) -> _StudyKey:
        """Which it has after the edit. An STF outside the edited sequences keeps its id."""
        key = study.section, self._renamed.get(study.id, study.id)
        return key if key in self._after else (study.section, study.id)

    def _other_studies(self) -> Iterator[Objection]:
        groups: dict[_StudyKey, list[CurrentStudy]] = {}
        for study in self._before:
            groups.setdefault(self._key(study), []).append(study)
        for key in sorted(self._after.keys() - groups.keys()):
            if key[0] not in self._hidden:
                yield Objection(None, f"make a new study, {quoted(key[1])}")
        for key, studies in groups.items():
            successor = self._after.get(key)
            for study in studies:
                if successor is None:
                    yield Objection(study.id, f"take away the study {quoted(study.id)}")
                elif successor.first_time and not study.first_time:
                    yield Objection(study.id, f"part study {quoted(study.id)} from its earlier sequences")
                elif (
                    study.id != key[1]
                    and self._joins(study, studies, successor)
                    and not self._is_a_slip(study, successor)
                ):
                    why = f"join the studies {quoted(study.id)} and {quoted(key[1])}, which nothing shows to be one"
                    yield Objection(study.id, why)

    def _joins(self, study: CurrentStudy, together: list[CurrentStudy], successor: CurrentStudy) -> bool:
        own = {file.leaf.key for file in (*study.key_files, *study.submitted)}
        gains_files = any(file.leaf.key not in own for file in successor.key_files)
        return len(together) > 1 or gains_files or (study.first_time and not successor.first_time)

    def _is_a_slip(self, study: CurrentStudy, successor: CurrentStudy) -> bool:
        """Its datasets' STUDYID decides. Without any, the two ids must be alike."""
        files = [file for file in study.submitted if is_dataset(file.leaf.name) and file.leaf.present]
        own = {self._context.identity(file.leaf.path)[1] for file in files} - {""}
        theirs = Assessment(successor, self._new.submission).summaries
        is_its_own = (ts for ts in theirs if ts.file.leaf.key not in {file.leaf.key for file in study.key_files})
        known = {successor.id, *(each for ts in is_its_own for each in ts.summary.study_ids)}
        return own <= known if own else are_alike(study.id, successor.id)

    def _other_meaning(self, study: CurrentStudy, successor: CurrentStudy) -> Iterator[str]:
        now = {file.leaf.key: file for file in (*successor.key_files, *successor.submitted)}
        for file in (*study.key_files, *study.submitted):
            if (same := now.get(file.leaf.key)) and _is_another_dataset(file, same):
                yield f"change what {basename(file.leaf.relative_path)} is to FDA"
        old, new = Assessment(study, self._old.submission), Assessment(successor, self._new.submission)
        own = {each for ts in new.summaries for each in ts.summary.study_ids}
        if successor.id != study.id and own and study.id in self._context.known_ids(successor) - own:
            yield f"file the datasets of study {quoted(study.id)} under the id of a {TS} that is not theirs"
        if old.start_day and new.start_day != old.start_day:
            yield f"change the start date of study {quoted(study.id)} from {old.start_day} to {new.start_day or 'none'}"
        elif _summaries(study) != _summaries(successor):
            if study.named(TS) and not successor.named(TS):
                yield f"take the {TS} away from study {quoted(study.id)}"
            elif why := contradiction(self._context, new, () if study.named(TS) else study.withdrawn):
                yield why

    def _moved_files(self) -> Iterator[Objection]:
        old, new = (_owners(studies) for studies in (self._before, tuple(self._after.values())))
        for key, (file, studies) in old.items():
            now = {(study.section, study.id) for study in new[key][1]} if key in new else set()
            if now != set(map(self._key, studies)) and file.leaf.section not in self._hidden:
                yield Objection(studies[0].id, f"move {basename(file.leaf.relative_path)} to another study")

    def _added_errors(self) -> Iterator[Objection]:
        ids: dict[_FindingKey, str] = {(study.section, study.id): self._key(study)[1] for study in self._before}
        former: dict[_FindingKey, str | None] = {(section, new): old for (section, old), new in ids.items()}
        old = (f._replace(study=ids.get((f.section, f.study), f.study)) for f in self._old.findings)
        known = Counter(_kind(finding) for finding in old if _fails(finding))
        for finding in filter(_fails, self._new.findings):
            known[_kind(finding)] -= 1
            study = former.get((finding.section, finding.study))
            if known[_kind(finding)] < 0 and not self._was_hidden(finding, study):
                where = basename(self._new.report.path)
                yield Objection(
                    study, f"add an error of rule {finding.rule} to sequence {where}: {finding.message[:-1]}"
                )

    def _was_hidden(self, finding: RuleFinding, study: str | None) -> bool:
        """FDA does not take a study through a rule while it fails an earlier one, so that error was there already."""
        if finding.section in self._hidden:
            return True
        reports = (each for each in self._old.report.studies if (each.section, each.id) == (finding.section, study))
        statuses = {outcome.rule: outcome.status for each in reports for outcome in each.outcomes}
        will_be_mended = finding.reason == "ts-missing" and finding.study in self._context.options.start_dates
        was_stopped = not {statuses.get("1789"), statuses.get("1734")}.isdisjoint(("failed", "waived"))
        return statuses.get(finding.rule) == "skipped" and (was_stopped or will_be_mended)


def _fails(finding: RuleFinding) -> bool:
    # No edit makes a stray file, but giving one a leaf can turn one finding on a folder into several.
    return finding.severity in ("error", "unchecked") and finding.rule != fda_1306.RULE.id


def _kind(finding: RuleFinding) -> tuple[object, ...]:
    """Without lines and paths, which an edit moves."""
    if finding.rule not in STUDY_DATA_RULES:
        return (finding.rule,)
    return finding.rule, finding.reason, finding.section, finding.study, finding.subject * (finding.rule == "1736")


def _summaries(study: CurrentStudy) -> set[tuple[LeafKey, bool]]:
    return {(file.leaf.key, file.leaf.present) for file in study.trial_summaries}


def _is_another_dataset(old: StudyFile, new: StudyFile) -> bool:
    """FDA knows a dataset by its name, its folder and its tag."""
    if not (is_study_data(old.leaf) or is_study_data(new.leaf)):
        return False
    keeps_its_tag = set(right_tags(old)) <= set(new.tags)
    if is_adam_name(old.leaf.name):  # where its name and its tag agree, it is the folder that is wrong
        keeps_its_tag &= tags.ADAM in new.tags or tags.ADAM not in old.tags
    elif is_domain_name(old.leaf.name) and not {tags.SDTM, tags.SEND}.isdisjoint(old.tags):
        keeps_its_tag &= tags.ADAM not in new.tags
    return (old.leaf.name, kind_by_folder(old.leaf)) != (new.leaf.name, kind_by_folder(new.leaf)) or not keeps_its_tag


def _owners(studies: tuple[CurrentStudy, ...]) -> dict[LeafKey, tuple[StudyFile, list[CurrentStudy]]]:
    owners: dict[LeafKey, tuple[StudyFile, list[CurrentStudy]]] = {}
    for study in studies:
        for file in study.submitted:
            owners.setdefault(file.leaf.key, (file, []))[1].append(study)
    return owners
