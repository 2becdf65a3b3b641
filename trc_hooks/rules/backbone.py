"""backbone: the table of contents can be read, and is consistent."""

from trc_hooks.ectd.facts import BadModification, DuplicateId, MalformedStudyKeyword, NoStudyKeyword
from trc_hooks.ectd.model import Leaf
from trc_hooks.rules import rules_that
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, hidden_by
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.unavailable import unread
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import quoted


def check(submission: Submission) -> Findings:
    sequence, words = submission.sequence, submission.version
    if sequence.failure:
        yield unread(RULE, sequence.backbone, sequence.failure, rules_that(lambda rule: rule.shown_for))
        return
    if failure := sequence.regional_failure:
        unknown = rules_that(lambda rule: rule.needs_regional) if isinstance(failure[1], Unavailable) else ()
        yield unread(RULE, *failure, unknown)
    if submission.type_from is None:
        message = "Nothing gives the application's type, so it was judged as an NDA."
        fix = "State the type in the sequence, or set `type` for the application in .trc.yaml."
        yield RULE.warning("type-assumed", sequence.envelope.place or Place(sequence.backbone), message, fix)
    for leaf in sequence.leaves:
        if leaf.location.state == "escapes":
            how = leaf.location.detail
            how_said = "is absolute, so it leads out of the checked tree" if how == "absolute" else how
            message = f"The {words.href} {quoted(leaf.href)} {how_said}, so it was not followed."
            fix = f"Put the file itself in the sequence, and write the {words.href} relative to the sequence's folder."
            yield RULE.error("escapes", leaf, message, fix)._replace(blocks=hidden_by(leaf, submission))
    for (leaf,) in submission.facts(DuplicateId):
        message = f"The ID {quoted(leaf.id)} names more than one {words.leaf} in {basename(leaf.backbone)}."
        fix = f"Give each {words.leaf} an ID of its own, and update whatever refers to it."
        yield RULE.error("duplicate-id", leaf.place, message, fix, f"{leaf.id} {leaf.href}")
    yield from (_modifies_no_leaf(*fact, words.leaf) for fact in submission.facts(BadModification))
    yield from _study_keywords(submission)


def _modifies_no_leaf(leaf: Leaf, target_id: str | None, in_own_sequence: bool, noun: str) -> RuleFinding:
    if target_id is None:
        message = f"The leaf {quoted(leaf.id)} has the operation {quoted(leaf.operation)} but no modified-file."
        fix = 'Name the earlier leaf in modified-file, as "../0001/index.xml#ID", or use operation="new".'
    else:
        cycle = " of its own sequence, which could make a cycle; that was not followed."
        message = f"This {noun} is to {leaf.operation} {quoted(target_id)}"
        message += cycle if in_own_sequence else ", which no earlier sequence has."
        fix = f"Name a {noun} that an earlier sequence submitted."
    return RULE.warning("modifies-no-leaf", leaf, message, fix)


def _study_keywords(submission: Submission) -> Findings:
    for place, code, display in submission.facts(MalformedStudyKeyword):
        message = f"The study keyword {quoted(display)} is not of the form studyID_$studyTitle."
        fix = 'Write its displayName as the study id, then "_$", then the title.'
        yield RULE.error("study-keyword-format", place, message, fix, code)
    for place, leaf, undefined in submission.facts(NoStudyKeyword):
        message = f"{leaf.href or 'A context of use'} is in a study section but has no study keyword."
        if undefined is not None:
            message += f" Its keyword {quoted(undefined)} has no definition in its code system."
        fix = "Give its context of use the study's keyword, one defined with the type ich_keyword_type_8."
        finding = RULE.error("no-study-keyword", place, message, fix, leaf.href)
        yield finding._replace(section=leaf.section, blocks=frozenset(STUDY_DATA_RULES))


RULE = Rule(
    id="backbone",
    title="The backbone can be read",
    what="`index.xml` and `us-regional.xml`, or `submissionunit.xml`, are present, well-formed and consistent.",
    why="Nothing else can be said of a sequence whose table of contents is unreadable.",
    causes={
        "missing": "the file is not there",
        "malformed": "it is not well-formed XML, or not in the encoding it declares",
        "wrong-root": "it is another kind of XML file",
        "entity": "it uses entities of its own, which are never expanded",
        "duplicate-id": "two leaves share an ID",
        "escapes": "an href or a symbolic link leads out of the checked tree, or round in a loop",
        "no-study-keyword": "in v4.0, a file in a study section has no study keyword",
        "study-keyword-format": "in v4.0, a study keyword is not `studyID_$studyTitle`",
        "modifies-no-leaf": "(warning) `modified-file` names no leaf of an earlier sequence",
        "type-assumed": "(warning) nothing gives the application's type",
    },
    fix="Mend the line that the finding names, or publish the sequence again.",
    check=check,
    shown_for=("sequence",),
    needs_backbone=False,
)
