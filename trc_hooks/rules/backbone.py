"""The rule `backbone` checks that a sequence's table of contents can be read and is consistent."""

from collections.abc import Iterator

from trc_hooks.ectd.facts import BadModification, DuplicateLeafId, NoStudyKeyword, NotValidated, UnitMessage
from trc_hooks.ectd.v4.message import STUDY_KEYWORD_TYPE
from trc_hooks.ectd.v4.vocabulary import KEYWORD_TYPES_BY_HEADING
from trc_hooks.ectd.vocabulary.sections import NEED_STUDY_KEYWORDS, is_under
from trc_hooks.rules import rule_ids_where
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, rules_blocked_without
from trc_hooks.rules.shared.findings import report_dtd_violations, unreadable_file_finding
from trc_hooks.rules.shared.interrupted_repair import explain_interrupted_repair
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, Needs, RejectionGround, Rule, RuleFinding, RunsWhen, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import format_list, quoted


def check(submission: Submission) -> Findings:
    """Reports a backbone that cannot be read, or else everything that is inconsistent in it."""
    sequence = submission.sequence
    if sequence.backbone_failure:
        finding = unreadable_file_finding(
            RULE, sequence.backbone, sequence.backbone_failure, blocks=rule_ids_where(lambda rule: rule.shown)
        )
        finding = _mention_interrupted_repair(finding, submission)  # 1306 would, but cannot run without the backbone
        if finding.severity == "error":
            finding = finding.with_fda_codes("059" if finding.reason == "missing" else "001")
        yield finding
        yield from _check_misplaced_backbones(submission, "063", "It must lie at the top of the sequence's folder.")
        return
    yield from _check_regional_backbone(submission)
    yield from _check_type_is_known(submission)
    yield from _check_escaping_hrefs(submission)
    yield from _check_duplicate_ids(submission)
    if not submission.version.has_message:  # in v4.0, the rule `message` reports these
        for modification in submission.facts(BadModification):
            yield _bad_modification_finding(modification, submission.version.leaf_term)
    yield from _check_misplaced_backbones(submission, "061", "A sequence may hold only one.")
    yield from report_dtd_violations(RULE, submission, in_stfs=False)
    yield from _check_study_keyword_names(submission)
    yield from _check_files_without_study(submission)


def _mention_interrupted_repair(finding: RuleFinding, submission: Submission) -> RuleFinding:
    """Returns the finding with advice on recovering from an interrupted `trc-hooks fix`, if there was one."""
    if explanation := explain_interrupted_repair(submission):
        return finding._replace(message=f"{finding.message} {explanation.message}", fix=explanation.fix)
    return finding


def _check_regional_backbone(submission: Submission) -> Findings:
    """Yields a finding if us-regional.xml is missing or could not be read."""
    if submission.sequence.regional_failure:
        path, problem = submission.sequence.regional_failure
        blocks = rule_ids_where(lambda rule: rule.needs is Needs.REGIONAL) if isinstance(problem, Unavailable) else ()
        finding = unreadable_file_finding(RULE, path, problem, blocks)
        yield _mention_interrupted_repair(finding, submission) if finding.reason == "missing" else finding


def _check_type_is_known(submission: Submission) -> Findings:
    """Warns if nothing gives the application's type, so that it was assumed to be an NDA."""
    if submission.type_source is None:
        application = submission.sequence.envelope.primary_application
        place = application.number.place if application else Place(submission.sequence.backbone)
        message = "Nothing gives the application's type, so it was judged as an NDA."
        fix = "State the type in the sequence, or set `type` for the application in .trc.yaml."
        yield RULE.warning("type-assumed", place, message, fix)


def _check_escaping_hrefs(submission: Submission) -> Findings:
    """Yields an error for each href that was not followed because it leads out of the checked tree or into a loop."""
    version = submission.version
    for leaf in submission.sequence.leaves:
        if leaf.location.state == "escapes":
            detail = leaf.location.detail
            cause = "is absolute, so it leads out of the checked tree" if detail == "absolute" else detail
            message = f"The {version.href_term} {quoted(leaf.href)} {cause}, so it was not followed."
            is_regional = leaf.backbone != submission.sequence.backbone
            start = "the folder of us-regional.xml" if is_regional else "the sequence's folder"
            fix = f"Put the file itself in the sequence, and write the {version.href_term} relative to {start}."
            yield RULE.error("escapes", leaf, message, fix)._replace(blocks=rules_blocked_without(leaf, submission))


def _check_duplicate_ids(submission: Submission) -> Findings:
    """Yields an error for each leaf whose ID an earlier leaf of the same backbone already has."""
    version = submission.version
    for (leaf,) in submission.facts(DuplicateLeafId):
        message = f"The ID {quoted(leaf.id)} names more than one {version.leaf_term} in {basename(leaf.backbone)}."
        fix = f"Give each {version.leaf_term} an ID of its own, and update whatever refers to it."
        yield RULE.error("duplicate-id", leaf.place, message, fix, f"{leaf.id} {leaf.href}").with_fda_codes("021")


def notes(submission: Submission) -> Iterator[str]:
    """Yields a note that names the XML files which were not validated because util/dtd has no usable DTD for them."""
    if names := [basename(path) for (path,) in submission.facts(NotValidated)]:
        where = submission.display_folder
        yield f"Not validated in {where}, because its util/dtd has no usable DTD for them: {format_list(names, 3)}."


def _check_misplaced_backbones(submission: Submission, criterion: str, remark: str) -> Findings:
    """Yields an error for each submissionunit.xml in a subfolder, with this v4.0 criterion and closing remark."""
    if not submission.version.has_message:
        return
    sequence = submission.sequence
    name = submission.version.backbone_name
    files_with_leaf = (leaf.relative_path for leaf in sequence.leaves if leaf.sequence_folder == sequence.folder)
    for relative_path in (*sequence.files_without_leaf, *files_with_leaf):
        if relative_path.lower().endswith(f"/{name}"):
            place = Place(f"{sequence.folder}/{relative_path}")
            message = f"There is a {name} at {relative_path}. {remark}"
            fix = "Keep one, at the top, and publish the unit again."
            yield RULE.error("misplaced", place, message, fix, relative_path).with_fda_codes(criterion)


def _bad_modification_finding(modification: BadModification, word_for_leaf: str) -> RuleFinding:
    """Returns the warning for a leaf that is to replace, delete or append to a leaf that no earlier sequence has."""
    leaf, target_id, in_own_sequence = modification
    if target_id is None:
        message = f"The leaf {quoted(leaf.id)} has the operation {quoted(leaf.operation)} but no modified-file."
        fix = 'Name the earlier leaf in modified-file, as "../0001/index.xml#ID", or use operation="new".'
    else:
        cycle = " of its own sequence, which could make a cycle; that was not followed."
        message = f"This {word_for_leaf} is to {leaf.operation} {quoted(target_id)}"
        message += cycle if in_own_sequence else ", which no earlier sequence has."
        fix = f"Name a {word_for_leaf} that an earlier sequence submitted."
    return RULE.warning("modifies-no-leaf", leaf, message, fix)


def _check_study_keyword_names(submission: Submission) -> Findings:
    """Yields an error for each v4.0 study keyword whose display name is not of the form studyID_$studyTitle."""
    for keyword in (keyword for unit in submission.facts(UnitMessage) for keyword in unit.message.keyword_definitions):
        if keyword.type == STUDY_KEYWORD_TYPE and not all(keyword.study_id_and_title):
            message = f"The study keyword {quoted(keyword.display_name)} is not of the form studyID_$studyTitle."
            fix = 'Write its displayName as the study id, then "_$", then the title. Neither may be empty.'
            finding = RULE.error("study-keyword-format", keyword.place, message, fix, keyword.code.code)
            yield finding.with_fda_codes("073")


def _check_files_without_study(submission: Submission) -> Findings:
    """Reports each v4.0 file that belongs to no study. The rule `message` checks the rest of FDA's criterion 070."""
    for place, leaf, undefined in submission.facts(NoStudyKeyword):
        message = f"{leaf.href or 'A context of use'} is in a study section but has no study keyword."
        if undefined is not None:
            message += f" Its keyword {quoted(undefined)} has no definition in its code system."
        fix = "Give its context of use the study's keyword, one defined with the type ich_keyword_type_8."
        finding = RULE.error("no-study-keyword", place, message, fix, leaf.href)._replace(section=leaf.section)
        if is_under(leaf.section, NEED_STUDY_KEYWORDS):
            yield finding._replace(blocks=frozenset(STUDY_DATA_RULES)).with_fda_codes("070")
        elif f"ich_{leaf.section}" not in KEYWORD_TYPES_BY_HEADING:
            yield finding.as_warning(MAY_REJECT)


RULE = Rule(
    id="backbone",
    title="The backbone can be read",
    what="The backbone files must be present, well-formed and consistent. They are `index.xml` and "
    "`us-regional.xml` in eCTD v3.2.2, and `submissionunit.xml` in v4.0.",
    why="The backbone is the sequence's table of contents. If it cannot be read, neither FDA nor trc-hooks can tell "
    "what the sequence contains.",
    reasons={
        "missing": "A backbone file is missing from the sequence.",
        "malformed": "A backbone file is not well-formed XML, or is not in the character encoding that it declares.",
        "wrong-root": "A file has the name of a backbone, but is some other kind of XML file.",
        "entity": "A backbone file uses XML entities that it declares itself. trc-hooks never expands these.",
        "duplicate-id": "Two leaves in the backbone have the same ID.",
        "escapes": "An href or a symbolic link leads outside the folders that are being checked, or goes round in a "
        "loop.",
        "no-study-keyword": "A file in a study section of a v4.0 sequence has no study keyword.",
        "study-keyword-format": "A study keyword in a v4.0 sequence is not written as `studyID_$studyTitle`.",
        "misplaced": "A v4.0 sequence has a `submissionunit.xml` in a subfolder.",
        "invalid": "(warning) A backbone file is not valid against the DTD in the sequence's `util/dtd` folder. "
        "Only the final check reports this. It is a warning because we believe, but cannot show, that FDA may "
        "reject it.",
        "modifies-no-leaf": "(warning) A leaf is meant to replace, append to or delete an earlier leaf, but its "
        "`modified-file` does not name a leaf of an earlier sequence.",
        "type-assumed": "(warning) Neither the sequence nor the settings give the type of the application, so it "
        "was judged as an NDA.",
    },
    fix="Correct the backbone at the line that the finding names, or publish the sequence again.",
    more_advice={
        "missing": "Restore the file, or publish the sequence again.",
        "malformed": "Correct the XML at the line that the finding names. Write an ampersand as `&amp;`.",
        "wrong-root": "Restore the backbone, or publish the sequence again.",
        "entity": "Replace each entity with the text that it stands for, and remove its declaration.",
        "duplicate-id": "Give each leaf an ID of its own, and update whatever refers to it.",
        "escapes": "Put the file itself in the sequence, and write its href as a relative path.",
        "no-study-keyword": "Give the file's context of use the keyword of its study.",
        "study-keyword-format": "Write the keyword's display name as the study id, then `_$`, then the study's title.",
        "misplaced": "Keep only one `submissionunit.xml`, at the top of the sequence, and publish the sequence again.",
        "modifies-no-leaf": "Name the earlier leaf in `modified-file`, or give this leaf the operation `new`.",
        "type-assumed": "State the type in the envelope, or set `type` for the application in `.trc.yaml`.",
    },
    check=check,
    notes=notes,
    runs_when=RunsWhen.IN_FULL_IF_FINAL,  # its DTDs
    needs=Needs.NOTHING,
    shown=Shown.FOR_SEQUENCE,
    grounds=(
        RejectionGround(
            "The backbone is missing or not well-formed",
            v3_treatment="error",
            evidence="FDA cannot read such a sequence",
            v4_criteria="001 059",
        ),
        RejectionGround(
            "A backbone or STF is not valid against its DTD",
            v3_treatment="warning, with `--final`",
            evidence="Our belief",
        ),
        RejectionGround("`submissionunit.xml` is in a subfolder, or there are several", v4_criteria="061 063"),
        RejectionGround("A study keyword is not written as `studyID_$studyTitle`", v4_criteria="073"),
    ),
)
