"""The rule `file-name` reports file names and locations that work here but may not work at FDA."""

import posixpath
import re

from trc_hooks.ectd.facts import DocumentPath
from trc_hooks.ectd.model import FOUND_AS_WRITTEN
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, RejectionGround, Rule, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.paths import Place, basename, relative
from trc_hooks.support.text import format_list, quoted

_MAX_NAME_LENGTH = 64
_MAX_PATH_LENGTH = 180
_LENIENCIES = {
    "backslashes": "reading \\ as /",
    "percent-escapes": "decoding its % escapes",
    "fragment": "dropping what follows #",
    "letter-case": "ignoring letter case",
}


def check(submission: Submission) -> Findings:
    """Reports upper-case names, inexact hrefs, misplaced datasets, and v4.0 paths that break FDA's limits."""
    version = submission.version
    folder = submission.sequence.folder
    for correct_name, path in submission.sequence.miscased_paths.items():
        message = f"{relative(path, folder)} must be spelt {correct_name}, in lower case."
        finding = RULE.warning("upper-case", Place(path), message, f"Rename it to {correct_name}.", correct_name)
        if version.has_message:
            finding = finding._replace(severity="error").with_fda_codes(
                "059" if correct_name == version.backbone_name else "060"
            )
        yield finding
    for place, href in submission.facts(DocumentPath):
        yield from _check_v4_path(place, href, folder)
    for leaf in submission.sequence.leaves:
        if leaf.location is not FOUND_AS_WRITTEN and leaf.location.leniencies:
            leniencies = " and ".join(_LENIENCIES[leniency] for leniency in leaf.location.leniencies)
            message = f"The {version.href_term} {quoted(leaf.href)} finds its file only by {leniencies}."
            fix = f"Write the {version.href_term} exactly as the file's path is spelt, with / between the names."
            yield RULE.warning("inexact-href", leaf, message, fix)
        if leaf.sequence_folder != folder:  # a file that FDA already has cannot be renamed
            continue
        if not leaf.relative_path.endswith(leaf.file_name) and leaf.has_file:  # `file_name` is in lower case
            message = f"The file name {basename(leaf.relative_path)} has upper-case letters."
            yield RULE.warning("upper-case", leaf, message, f"Use lower case in the name and the {version.href_term}.")
        if (
            version.dataset_folder
            and is_dataset(leaf.file_name)
            and leaf.section.startswith(("4", "5"))
            and leaf.has_file
        ):
            layout = f"m{leaf.section[0]}/{version.dataset_folder}/"
            if not (leaf.relative_path.lower().startswith(layout) and "/" in leaf.relative_path[len(layout) :]):
                message = f"The dataset {leaf.relative_path} is outside FDA's folder for datasets."
                fix = f"Move the study's datasets to {layout}<study>/ and update each {version.href_term}."
                yield RULE.warning("dataset-folder", leaf, message, fix)


def _check_v4_path(place: Place, href: str, sequence_folder: str) -> Findings:
    """Reports a v4.0 document's path if it or one of its names is too long, or if it has a forbidden character."""
    *folders, name = href.split("/")
    # FDA counts from the application's folder, such as NDA123456.
    path_length = len(posixpath.normpath(f"NDA123456/{basename(sequence_folder)}/{href}"))
    lengths = (
        ("065", "file name", len(name), _MAX_NAME_LENGTH),
        ("066", "longest folder name", max(map(len, folders), default=0), _MAX_NAME_LENGTH),
        ("067", "path, counted from the application's folder,", path_length, _MAX_PATH_LENGTH),
    )
    for criterion, part, length, limit in lengths:
        if length > limit:
            message = f"The {part} of {href} has {length} characters, and FDA allows {limit}."
            fix = "Shorten it. Then publish the sequence again."
            yield RULE.error("too-long", place, message, fix, href).with_fda_codes(criterion)
    if forbidden := sorted(set(re.findall(r"[^A-Za-z0-9./$_+!'()-]", href))):
        message = f"The path {quoted(href)} has {format_list(map(quoted, forbidden))}."
        fix = (
            "Use only letters, digits and . $ - _ + ! ' ( ) in names, with / between them. "
            "Then publish the sequence again."
        )
        # FDA's own samples have blanks, and its text does not say whether an accented letter is a letter.
        if all(character == " " or character.isalnum() for character in forbidden):
            yield RULE.warning("bad-character", place, f"{message} {MAY_REJECT}", fix, href).with_fda_codes("074")
        else:
            yield RULE.error("bad-character", place, message, fix, href).with_fda_codes("074")


RULE = Rule(
    id="file-name",
    title="Files are named and placed as FDA asks",
    severity="warning",
    what="File names must be in lower case, and each href must spell its file's path exactly. In eCTD v3.2.2, "
    "datasets must be in `m4/datasets/<study>/` or `m5/datasets/<study>/`. In v4.0, FDA also limits the length of "
    "names and the characters in them.",
    why="Windows tolerates differences in a path that other systems do not. A link that opens on your computer may "
    "not open at FDA.",
    reasons={
        "upper-case": "A file's name has capital letters. This is an error if the file is `submissionunit.xml` or "
        "`sha256.txt`.",
        "too-long": "(error) In a v4.0 sequence, a file or folder name is longer than 64 characters, or a path is "
        "longer than 180.",
        "bad-character": "(error) In a v4.0 sequence, a path has a character that FDA forbids. A blank is only a "
        "warning.",
        "inexact-href": "An href does not spell its file's path exactly. It has the wrong letter case, a backslash, "
        "an escape such as `%20`, or a part that begins with `#`.",
        "dataset-folder": "A dataset is not in the folder where FDA asks for it, which is `m4/datasets/<study>/` or "
        "`m5/datasets/<study>/`.",
    },
    fix="Rename or move the file, and update its href.",
    more_advice={
        "upper-case": "Rename the file in lower case, and update its href.",
        "too-long": "Shorten the name or the path, and update the reference to the file.",
        "bad-character": "Use only letters, digits and the characters . $ - _ + ! ' ( ) in names, and update the "
        "reference to the file.",
        "inexact-href": "Write the href exactly as the file's path is spelt, with / between the names.",
        "dataset-folder": "Move the study's datasets to that folder, and update their hrefs.",
    },
    open_points=(
        "A file counts as present even if its href is inexact, so it does not fail 1323.",
        "The other rules ignore the letter case of a file's name, because `DM.xpt` passes in FDA's examples.",
    ),
    check=check,
    shown=Shown.FOR_SEQUENCE,
    grounds=(
        RejectionGround("A file name, folder name or path is too long", v4_criteria="065 066 067"),
        RejectionGround(
            "A path has a forbidden character",
            v4_criteria="074",
            v4_treatment="error, except that a blank is only a warning, because FDA's own samples have blanks",
        ),
    ),
)
