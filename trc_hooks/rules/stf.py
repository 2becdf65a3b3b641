"""The rule `stf` checks that each study tagging file (STF) can be read, and says what it was meant to say."""

from collections.abc import Iterator

from trc_hooks.ectd.facts import DanglingReference, LeafInOtherSection, SimilarStudyId
from trc_hooks.ectd.model import CurrentStudy, Stf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.references import backbone_display_name
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.cut_offs import find_cut_off, rules_blocked_without
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.findings import report_dtd_violations, unreadable_file_finding
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding, RunsOn, RunsWhen, Shown, run_study_rules
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import closest_match, quoted


def check(submission: Submission) -> Findings:
    """Reports each STF that cannot be read, and the wrong or doubtful paths, tags, references and ids in the others."""
    for leaf, problem in submission.sequence.unreadable_stfs:
        if leaf.has_file:
            blocks = rules_blocked_without(leaf, submission) | ({"1789"} if isinstance(problem, Unavailable) else set())
            yield unreadable_file_finding(RULE, leaf.path, problem, blocks)._replace(
                section=leaf.section, subject=leaf.href
            )
    for stf, finding in (*_check_paths_and_tags(submission), *_check_references_and_ids(submission)):
        yield finding._replace(study=stf.study_id, section=stf.section)
    yield from report_dtd_violations(RULE, submission, in_stfs=True)
    for study in submission.studies:
        yield from _check_untagged_reports(study, submission)
        if study.as_new_study:
            finding = _corrected_id_finding(study, study.as_new_study, submission)
            yield finding._replace(study=study.id, section=study.section)


def _check_paths_and_tags(submission: Submission) -> Iterator[tuple[Stf, RuleFinding]]:
    """Yields (STF, warning) for each path to index.xml with the wrong number of ../, and each unknown file-tag."""
    for stf in submission.sequence.stfs:
        for written, intended, line in stf.miscounted_paths:
            message = (
                f"The path {quoted(written.strip())} in {basename(stf.file).lower()} does not lead to an index.xml; "
                f"it was read as {intended}."
            )
            fix = f'Begin these references with "{intended}#".'
            yield stf, RULE.warning("wrong-depth", Place(stf.file, line), message, fix, written)
        for tag, line in stf.tags_used or ():
            if tag not in tags.VALID:
                message = f"{quoted(tag)} is not one of the file-tags that ICH and FDA allow."
                fix = "Use a tag from valid-values.xml."
                if guess := closest_match(tag, sorted(tags.VALID)):
                    fix = f'Did you mean "{guess}"? Change it wherever this STF uses it.'
                yield stf, RULE.warning("unknown-tag", Place(stf.file, line), message, fix, tag)


def _check_references_and_ids(submission: Submission) -> Iterator[tuple[Stf, RuleFinding]]:
    """Yields (STF, finding) for each bad reference, and each study id that nearly equals an earlier one.

    A reference is bad if its leaf does not exist or lies in another section.
    """
    for stf, entry in submission.facts(DanglingReference):
        message = (
            f"{basename(stf.file)} references the leaf {quoted(entry.leaf_id)}, "
            f"which {backbone_display_name(entry.backbone)} lacks."
        )
        fix = 'End the href in "index.xml#" and the ID of a leaf of this or an earlier sequence, or remove the entry.'
        yield stf, RULE.error("no-such-leaf", Place(stf.file, entry.line), message, fix, entry.leaf_id)
    for stf, entry, leaf in submission.facts(LeafInOtherSection):
        message = (
            f"{basename(stf.file)} is in section {stf.section} but references {leaf.href} in section {leaf.section}."
        )
        fix = "Put an STF's leaf under the same heading as the leaves it references, with one STF for each heading."
        yield stf, RULE.warning("other-section", Place(stf.file, entry.line), message, fix, leaf.section)
    for stf, other, sequence in submission.facts(SimilarStudyId):
        message = f"The study id {quoted(stf.study_id)} differs from {quoted(other)} in sequence {basename(sequence)} "
        message += "only in case or punctuation, so they count as two studies."
        yield stf, RULE.warning("ids-alike", stf.place, message, f"If they are one, write {quoted(other)}.", other)


def _check_untagged_reports(study: CurrentStudy, submission: Submission) -> Findings:
    """Warns of each untagged document of a nonclinical study that submits no file tagged as its report.

    The document may be the report, and without its tag it does not trigger 1734.
    """
    if study.module != "4" or not find_cut_off(submission, study.section):
        return
    if any(file.is_report for file in study.submitted):
        return
    for file in study.submitted:
        if not file.tags and not is_study_data(file.leaf):
            name = submission.display_path(file.leaf)
            message = f"{name} has no file-tag. It may be the study report, for which FDA requires a ts.xpt."
            fix = (
                f"Give it its file-tag. That of a nonclinical report is {tags.REPORTS[0]}. "
                "If it is the report and the study has none, add a ts.xpt."
            )
            finding = RULE.warning("untagged", file.tag_place, message, fix, name)
            yield finding._replace(study=study.id, section=study.section)


def _corrected_id_finding(study: CurrentStudy, as_separate_study: CurrentStudy, submission: Submission) -> RuleFinding:
    """Returns the warning for an appended STF that changes its study's id.

    FDA may see a new study instead, so the warning names the rules that `as_separate_study` would fail.
    """
    findings, _ = run_study_rules(
        Assessment(as_separate_study, submission._replace(selected_rules=EVERY_RULE, waivers=[]))
    )
    failed = sorted({finding.rule for finding in findings if finding.severity == "error"})
    outcome = f"the new one would fail {' and '.join(failed)}" if failed else "the new one would pass by itself"
    message = (
        f"This STF appends to study {quoted(study.former_id or '')}, and so changes its id to {quoted(study.id)}. "
        f"FDA may see two studies instead, and then {outcome}."
    )
    fix = (
        'For another study, give the STF\'s leaf operation="new". For a correction, '
        "ts.xpt must match the new id, and this warning stays."
    )
    return RULE.warning("id-corrected", study.place, message, fix, study.former_id or "")


RULE = Rule(
    id="stf",
    title="The study tagging file is sound",
    what="Each study tagging file (STF) must be well-formed XML, give a study id, and reference only leaves that "
    "exist.",
    applies_to="It applies to every eCTD v3.2.2 sequence.",
    why="If an STF cannot be read, none of its references count, so all of its study's files fail 1789.",
    reasons={
        "malformed": "The STF is not well-formed XML. A common cause is a bare `&` in the study's title.",
        "wrong-root": "A file that is marked as an STF is some other kind of XML file.",
        "entity": "The STF uses XML entities that it declares itself. trc-hooks never expands these.",
        "no-study-id": "The STF's `study-id` element is missing or blank.",
        "no-such-leaf": "The STF references a leaf that does not exist.",
        "unknown-tag": "(warning) The STF uses a file-tag that is not one of ICH's valid values.",
        "invalid": "(warning) The STF is not valid against the DTD in the sequence's `util/dtd` folder. Only the "
        "final check reports this. It is a warning because we believe, but cannot show, that FDA may reject it.",
        "untagged": "(warning) A nonclinical document has no file-tag. It may be the study report, for which FDA "
        "requires a `ts.xpt`.",
        "wrong-depth": "(warning) The STF's path to `index.xml` has the wrong number of `../` steps.",
        "other-section": "(warning) The STF references a leaf that is under another heading than the STF's own leaf.",
        "id-corrected": "(warning) The STF is appended to an earlier STF, but gives a different study id.",
        "ids-alike": "(warning) Two sequences give study ids that differ only in letter case or punctuation.",
    },
    fix="Correct the STF at the line that the finding names.",
    more_advice={
        "malformed": "Correct the XML at the line that the finding names. Write an ampersand as `&amp;`.",
        "wrong-root": "Put the study's STF in its place.",
        "entity": "Replace each entity with the text that it stands for, and remove its declaration.",
        "no-study-id": "Write the study's id in the STF's `study-id` element.",
        "no-such-leaf": "Correct the reference so that it gives the ID of a leaf in this or an earlier sequence, or "
        "remove the entry.",
        "unknown-tag": "Use a file-tag from ICH's `valid-values.xml`.",
        "untagged": "Give the document its file-tag in the STF.",
        "wrong-depth": "Begin each reference with the path that the finding gives.",
        "other-section": "Put the STF's leaf under the same heading as the leaves that it references. Use one STF "
        "for each heading.",
        "id-corrected": "If this is another study, give the STF's leaf the operation `new`. If you are correcting "
        "the id, make sure that the `ts.xpt` gives the new one.",
        "ids-alike": "If they are the same study, write its id exactly as the earlier sequence does.",
    },
    open_points=(
        "If an appended STF gives another study id, we treat that as a correction of the id, as ICH specifies. FDA "
        "may see two studies instead, so the warning names the rules that the second study would fail.",
    ),
    check=check,
    runs_on=RunsOn.SEQUENCE_WITH_STFS,
    runs_when=RunsWhen.IN_FULL_IF_FINAL,  # their DTD
    shown=Shown.FOR_SEQUENCE,
)
