"""backbone: the table of contents can be read, and is consistent."""

from collections.abc import Iterator

from trc_hooks.ectd.facts import BadModification, DuplicateId, NoStudyKeyword, NotValidated, ReadUnit
from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.v4.message import STUDY_KEYWORD_TYPE
from trc_hooks.ectd.v4.vocabulary import KEYWORD_TYPES
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, under
from trc_hooks.rules import rules_that
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, hidden_by
from trc_hooks.rules.shared.findings import invalid_against_dtd, unread
from trc_hooks.rules.shared.interrupted_repair import interrupted_repair
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, Needs, RejectionGround, Rule, RuleFinding, Shown, When
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename, in_words
from trc_hooks.support.text import listed, quoted


def check(submission: Submission) -> Findings:
    sequence, words = submission.sequence, submission.version
    if sequence.failure:
        finding = unread(RULE, sequence.backbone, sequence.failure, rules_that(lambda rule: rule.shown))
        if advice := interrupted_repair(submission):  # 1306 would say so, but cannot run without the backbone
            finding = finding._replace(message=f"{finding.message} {advice[0]}", fix=advice[1])
        yield finding.coded("059" if finding.reason == "missing" else "001") if finding.severity == "error" else finding
        yield from _other_backbones(submission, "063", "It must lie at the top of the sequence's folder.")
        return
    if failure := sequence.regional_failure:
        unknown = rules_that(lambda rule: rule.needs is Needs.REGIONAL) if isinstance(failure[1], Unavailable) else ()
        finding = unread(RULE, *failure, unknown)
        if finding.reason == "missing" and (advice := interrupted_repair(submission)):
            finding = finding._replace(message=f"{finding.message} {advice[0]}", fix=advice[1])
        yield finding
    if submission.type_from is None:
        message = "Nothing gives the application's type, so it was judged as an NDA."
        fix = "State the type in the sequence, or set `type` for the application in .trc.yaml."
        own = sequence.envelope.own
        yield RULE.warning("type-assumed", own.number.place if own else Place(sequence.backbone), message, fix)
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
        yield RULE.error("duplicate-id", leaf.place, message, fix, f"{leaf.id} {leaf.href}").coded("021")
    if not words.has_message:  # the rule `message` reports these there
        yield from (_modifies_no_leaf(*fact, words.leaf) for fact in submission.facts(BadModification))
    yield from _other_backbones(submission, "061", "A sequence may hold only one.")
    yield from invalid_against_dtd(RULE, submission, in_stfs=False)
    yield from _study_keyword_names(submission)
    yield from _without_a_study(submission)


def notes(submission: Submission) -> Iterator[str]:
    if names := [basename(path) for (path,) in submission.facts(NotValidated)]:
        where = in_words(submission.sequence.folder, submission.here)
        yield f"Not validated in {where}, because its util/dtd has no usable DTD for them: {listed(names, 3)}."


def _other_backbones(submission: Submission, criterion: str, why: str) -> Findings:
    sequence, name = submission.sequence, submission.version.backbone
    if submission.version.has_message:
        files = (
            *sequence.files_without_leaf,
            *(leaf.relative_path for leaf in sequence.leaves if leaf.sequence_folder == sequence.folder),
        )
        for relative_path in (relative_path for relative_path in files if relative_path.lower().endswith(f"/{name}")):
            message, fix = (
                f"There is a {name} at {relative_path}. {why}",
                "Keep one, at the top, and publish the unit again.",
            )
            yield RULE.error(
                "misplaced", Place(f"{sequence.folder}/{relative_path}"), message, fix, relative_path
            ).coded(criterion)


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


def _study_keyword_names(submission: Submission) -> Findings:
    for keyword in (keyword for unit in submission.facts(ReadUnit) for keyword in unit.message.keywords):
        if keyword.type == STUDY_KEYWORD_TYPE and not all(keyword.study):
            message = f"The study keyword {quoted(keyword.display)} is not of the form studyID_$studyTitle."
            fix = 'Write its displayName as the study id, then "_$", then the title. Neither may be empty.'
            yield RULE.error("study-keyword-format", keyword.place, message, fix, keyword.code.code).coded("073")


def _without_a_study(submission: Submission) -> Findings:
    """Reports each v4.0 file that belongs to no study. The rule `message` checks the rest of FDA's criterion 070."""
    for place, leaf, undefined in submission.facts(NoStudyKeyword):
        message = f"{leaf.href or 'A context of use'} is in a study section but has no study keyword."
        if undefined is not None:
            message += f" Its keyword {quoted(undefined)} has no definition in its code system."
        fix = "Give its context of use the study's keyword, one defined with the type ich_keyword_type_8."
        finding = RULE.error("no-study-keyword", place, message, fix, leaf.href)._replace(section=leaf.section)
        if under(leaf.section, NEED_STUDY_KEYWORDS):
            yield finding._replace(blocks=frozenset(STUDY_DATA_RULES)).coded("070")
        elif f"ich_{leaf.section}" not in KEYWORD_TYPES:
            yield finding._replace(severity="warning", message=f"{message} {MAY_REJECT}")


RULE = Rule(
    id="backbone",
    title="The backbone can be read",
    what="`index.xml` and `us-regional.xml`, or `submissionunit.xml`, are present, well-formed and consistent.",
    why="Nothing else can be said of a sequence whose table of contents is unreadable.",
    reasons={
        "missing": "the file is not there",
        "malformed": "it is not well-formed XML, or not in the encoding it declares",
        "wrong-root": "it is another kind of XML file",
        "entity": "it uses entities of its own, which are never expanded",
        "duplicate-id": "two leaves share an ID",
        "escapes": "an href or a symbolic link leads out of the checked tree, or round in a loop",
        "no-study-keyword": "in v4.0, a file in a study section has no study keyword",
        "study-keyword-format": "in v4.0, a study keyword is not `studyID_$studyTitle`",
        "misplaced": "in v4.0, a `submissionunit.xml` lies in a subfolder",
        "invalid": "(warning) with `--final`, it is not valid against the DTD in the sequence's `util/dtd`",
        "modifies-no-leaf": "(warning) `modified-file` names no leaf of an earlier sequence",
        "type-assumed": "(warning) nothing gives the application's type",
    },
    fix="Mend the line that the finding names, or publish the sequence again.",
    check=check,
    notes=notes,
    runs_when=When.IN_FULL_IF_FINAL,  # its DTDs
    needs=Needs.NOTHING,
    shown=Shown.FOR_SEQUENCE,
    grounds=(
        RejectionGround(
            "The backbone is missing or not well-formed", "error", "FDA cannot read such a sequence", "001 059"
        ),
        RejectionGround("A backbone or STF is not valid against its DTD", "warning, with `--final`", "Our belief"),
        RejectionGround("`submissionunit.xml` is in a subfolder, or there are several", v4="061 063"),
        RejectionGround("A study keyword is not `studyID_$studyTitle`", v4="073"),
    ),
)
