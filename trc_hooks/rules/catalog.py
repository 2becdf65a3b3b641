"""What each rule means. `explain`, docs/rules.md and SARIF's help are all written from this."""

from __future__ import annotations

from typing import NamedTuple

from trc_hooks.ectd.dialects import V4
from trc_hooks.rules.scope import SECTIONS


class Rule(NamedTuple):
    id: str
    title: str
    severity: str
    what: str
    applies_to: str
    why: str
    causes: dict[str, str]  # by reason
    fix: str
    open_points: tuple[str, ...] = ()

    @property
    def is_fdas(self) -> bool:
        return self.id.isdigit()

    @property
    def v4_code(self) -> str | None:
        return V4.rule_codes.get(self.id)


_EVERY_SEQUENCE = "Every sequence."
_STANDARDIZED = "A study that passes 1734 with a start date after its cut-off."

_RULES = (
    Rule(
        "1789",
        "Every study file is in a study tagging file",
        "error",
        "Each leaf that a sequence submits in module 4 or 5 is referenced by a study tagging file (STF).",
        "Every type of application, in eCTD v3.2.2. Sections 4.3, 5.2, 5.3.6 and 5.4 are exempt.",
        "The STF is how FDA's systems learn which study a file belongs to.",
        {
            "not-in-stf": "the leaf was left out of the study's STF",
            "no-stf": "the sequence has no STF for the study",
            "stf-unmarked": "the STF's name does not begin with `stf-`, and its leaf does not say `STF version`",
            "stf-unreadable": "the STF is missing or broken, so it references nothing",
        },
        "Add a `doc-content` for the leaf to the study's STF. `trc-hooks fix` does it where only one study fits.",
        ("A `delete` leaf and an STF's own leaf need no reference.", "The tags of a replaced or deleted STF lapse."),
    ),
    Rule(
        "1734",
        "The study has a ts.xpt with its start date",
        "error",
        "The study has a current `ts.xpt`, from this or an earlier sequence, that carries its id and its start date.",
        f"A study in section {', '.join(SECTIONS)} for which the sequence submits an `.xpt` file or, in module 4, "
        "a study report. NDAs, ANDAs and BLAs; commercial INDs in module 4 only.",
        "The start date decides whether standardized data is due. Even an old study sent as a PDF needs one.",
        {
            "ts-missing": "no file named `ts.xpt` is among the study's, or its file is absent",
            "ts-unreadable": "it is not XPORT version 5, is truncated or empty, or lacks STUDYID, TSPARMCD or TSVAL",
            "study-id-mismatch": "the study id is neither its STUDYID nor the value of a SPREFID row",
            "start-date-missing": "there is no STSTDTC (module 4) or SSTDTC (module 5) row; the date is blank "
            "without TSVALNF `NA`; or TSVALNF holds anything else",
            "start-date-invalid": "the value is not a real date written `YYYY-MM-DD`",
        },
        "Submit the study's `ts.xpt`. For a study that started by the cut-off, `trc-hooks make-ts` writes a simplified "
        "one, and `trc-hooks fix --start-date` also puts it into the sequence.",
        (
            "Only a study for which the sequence submits a dataset or a nonclinical report is judged. "
            "That follows FDA's flow chart; its prose is broader.",
            "Module 4 at CBER is judged, with the cut-off 2023-03-15. FDA's August 2021 text exempts CBER; "
            "its May 2021 webinar says that the exemption ends on that day.",
            "Of several `ts.xpt`, those of the newest sequence count. All must pass, and the latest date decides. "
            "Several start-date rows are treated alike.",
            "XPORT version 8 fails.",
            "A time after the date passes, with a `ts-content` warning.",
            "A date together with TSVALNF `NA` counts as the date, since FDA's sample script writes both.",
            "An id mismatch fails, although FDA later gave it the medium rule 1738. "
            "`study-id-mismatch: warning` makes it that warning.",
        ),
    ),
    Rule(
        "1735",
        "Datasets and define.xml have the right file-tags",
        "error",
        "A tabulation dataset is tagged `data-tabulation-dataset-send` (module 4) or `data-tabulation-dataset-sdtm` "
        "(module 5), and its define.xml `data-tabulation-data-definition`. An analysis dataset is tagged "
        "`analysis-dataset-adam`, and its define.xml `analysis-data-definition`.",
        _STANDARDIZED,
        "FDA tells tabulation from analysis data, and datasets from their definitions, by the tag alone.",
        {
            "wrong-tag": "the file has no fitting tag; most often define.xml has the datasets' tag",
            "legacy-beside-standard": "(warning) legacy or listing data lies beside a standard package",
            "adam-in-module-4": "(warning) FDA's worksheet allows only SEND there",
        },
        "Change the `file-tag` in the STF. `trc-hooks fix` does it where the file's kind is known.",
        (
            "A file's kind comes from the nearest folder named `sdtm`, `send` or `adam`, else from the names "
            "`dm.xpt` and `adsl.xpt`. If neither tells, the tags of either kind fit.",
            "A legacy or listing tag only warns outside those folders, in a study with a rightly tagged "
            "`dm.xpt` or `adsl.xpt`.",
            "A mistagged define.xml that comes without a dataset only warns.",
        ),
    ),
    Rule(
        "1736",
        "The study has DM or ADSL, and define.xml",
        "error",
        "Among the study's current files, earlier sequences included, SEND and SDTM each have `dm.xpt` and a "
        "`define.xml`, and ADaM has `adsl.xpt` and a `define.xml`, all rightly tagged. Module 4 needs SEND. Module 5 "
        "needs ADaM if any dataset is tagged so, and SDTM if any but `ts.xpt` is tagged so or none is ADaM.",
        _STANDARDIZED,
        "Without the subjects and the metadata, FDA cannot load the rest.",
        {
            "dm-missing": "there is no `dm.xpt` with the standard's tag",
            "adsl-missing": "there is no `adsl.xpt` tagged as ADaM",
            "define-missing": "the standard has no `define.xml` with its tag; a mistagged one also fails 1735",
            "adam-only": "(warning) the study has only ADaM data, and a `ts.xpt` tagged as SDTM",
        },
        "Submit the missing file, or correct its tag.",
        ("An ADaM-only study whose `ts.xpt` is tagged SDTM passes, as FDA's example 9 suggests.",),
    ),
    Rule(
        "1737",
        "A dataset is submitted as new only once",
        "warning",
        "No dataset is submitted as `new` with the file name and title of another current dataset of the study.",
        "Every study in modules 4 and 5.",
        "Reviewers cannot tell which of two current copies holds.",
        {"duplicate-dataset": "an updated dataset was sent as `new` instead of `replace`"},
        "Replace the earlier leaf, or give the two datasets different titles.",
        ("FDA's 2016 text compares names alone, and only in 1734's sections. This follows the later wording.",),
    ),
    Rule(
        "1738",
        "The id in ts.xpt is the study's",
        "warning",
        "A submitted `ts.xpt` has the study's id as STUDYID or SPREFID.",
        "Every study, where 1734 does not report the mismatch. In eCTD v4.0 a mismatch is always this warning.",
        "The id ties the datasets to the study's documents.",
        {"study-id-mismatch": "a contract lab's id, or other case or punctuation"},
        "Make the ids the same, or add a SPREFID row with the sponsor's id.",
    ),
    Rule(
        "1306",
        "Every file has a leaf",
        "error",
        "Each file in the sequence's folder is named by one of the sequence's leaves.",
        _EVERY_SEQUENCE,
        "FDA has rejected sequences for this since March 2022.",
        {
            "stray-file": "a note, a backup or a file such as `Thumbs.db` was left behind",
            "not-in-git": "(warning) with a git option, an ignored or untracked file lies in the sequence on disk",
            "git-file": "(warning) `.gitattributes`, `.gitignore`, `.gitkeep` or `.gitmodules` lies in the sequence",
        },
        "Take the file out of the sequence, or give it a leaf.",
        ("`index.xml`, `index-md5.txt`, `submissionunit.xml`, `sha256.txt` and `util/` are exempt.",),
    ),
    Rule(
        "1323",
        "Every leaf has its file",
        "error",
        "The file that a leaf names exists, in this sequence, an earlier one or a sibling application.",
        _EVERY_SEQUENCE,
        "FDA has rejected sequences for this since March 2022.",
        {"file-missing": "the file was renamed, deleted or never added to git"},
        "Add the file, correct the href, or remove the leaf.",
    ),
    Rule(
        "backbone",
        "The backbone can be read",
        "error",
        "`index.xml` and `us-regional.xml`, or `submissionunit.xml`, are present, well-formed and consistent.",
        _EVERY_SEQUENCE,
        "Nothing else can be said of a sequence whose table of contents is unreadable.",
        {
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
        "Mend the line that the finding names, or publish the sequence again.",
    ),
    Rule(
        "stf",
        "The study tagging file is sound",
        "error",
        "Each STF is well-formed, gives a study id and references leaves that exist.",
        "Every eCTD v3.2.2 sequence.",
        "A broken STF references nothing, so all of its files fail 1789.",
        {
            "malformed": "it is not well-formed XML; often a bare `&` in the title",
            "wrong-root": "it is another kind of XML file",
            "entity": "it uses entities of its own, which are never expanded",
            "no-study-id": "`study-id` is absent or blank",
            "no-such-leaf": "a reference names a leaf that does not exist",
            "unknown-tag": "(warning) a file-tag is not one of ICH's valid values",
            "wrong-depth": "(warning) the path to index.xml has the wrong number of `../`",
            "other-section": "(warning) the STF and its leaves are under different headings",
            "id-corrected": "(warning) an appended STF changes the study's id",
            "ids-alike": "(warning) ids in two sequences differ only in case or punctuation",
        },
        "Mend the line that the finding names.",
        (
            "An appended STF with another id corrects the study's id, as ICH specifies. "
            "FDA may see two studies, so the warning names the rules that the new one would fail.",
        ),
    ),
    Rule(
        "ts-content",
        "The ts.xpt raises no questions",
        "warning",
        "A `ts.xpt` that passes 1734 also says what a reviewer expects.",
        "A study that passes 1734.",
        "The gateway is not known to reject these, but they depart from FDA's guidance.",
        {
            "time-in-date": "the start date has a time",
            "simplified-ts": "the TS is a simplified one, but a full one is due",
            "no-date-with-data": "the start date is `NA`, yet the study has standardized datasets",
            "several-dates": "the study's TS files or rows give different dates",
        },
        "Correct the dataset and export it again.",
    ),
    Rule(
        "file-name",
        "Files are named and placed as FDA asks",
        "warning",
        "File names are in lower case, hrefs spell them exactly, and datasets lie in `m4/datasets/<study>/` or "
        "`m5/datasets/<study>/` (v3.2.2 only).",
        _EVERY_SEQUENCE,
        "What opens on Windows may not be found on FDA's systems.",
        {
            "upper-case": "a file's name has capitals",
            "inexact-href": "an href works only by ignoring case, turning `\\`, decoding `%20` or dropping `#...`",
            "dataset-folder": "a dataset lies outside FDA's folder layout",
        },
        "Rename or move the file, and update its href.",
        ("An inexact href counts as finding its file. Names are compared without case: FDA's examples pass `DM.xpt`.",),
    ),
    Rule(
        "checksum",
        "The files that were hashed match their checksums",
        "warning",
        "A file's MD5 (SHA-256 in v4.0) is the one stated for it.",
        "The backbones, STFs and `ts.xpt` files, which are read anyway; every file with `--checksums`.",
        "A wrong checksum means that the file changed after it was published.",
        {
            "wrong-checksum": "the file was edited, or its checksum is absent",
            "line-endings": "git or an editor converted its line endings",
        },
        "Restore the file or publish the sequence again. Mark the application `-text` in `.gitattributes`.",
    ),
    Rule(
        "history",
        "Submitted sequences are present and unchanged",
        "error",
        "No change touches a sequence at or below `submitted-through`, and the sequences that a study's lifecycle "
        "points to are here when the verdict needs them.",
        "Changes: runs with a git option. Adding a whole sequence is no change. Absence: every run.",
        "The repository must hold what FDA holds, or later verdicts are wrong.",
        {
            "submitted-changed": "a file of a submitted sequence was added, edited or deleted",
            "absent-history": "(no verdict; a warning with `partial-history`) a needed sequence or application "
            "is absent or unreadable",
        },
        "Undo the change and send it in a new sequence. Add an absent sequence, or set `partial-history: true`.",
    ),
    Rule(
        "config",
        "The settings are valid and in use",
        "warning",
        "`.trc.yaml` is valid, and each waiver for a judged sequence matches a finding.",
        "Every run that finds a `.trc.yaml`.",
        "A mistyped setting must not pass unseen, and a stale waiver can hide a later fault.",
        {
            "invalid": "(no verdict) bad YAML, or an unknown key or value",
            "unreadable": "(no verdict) the file cannot be read",
            "unused-waiver": "a waiver matches nothing",
        },
        "Correct or remove the line that the finding names.",
    ),
    Rule(
        "unavailable",
        "Everything needed could be read",
        "no verdict",
        "Each file that the verdict depends on could be read. This cannot be waived or ignored.",
        "Every run.",
        "What could not be checked must not pass.",
        {
            "lfs-pointer": "the file is a Git LFS pointer whose content is not at hand",
            "unreadable": "the system refused to open it",
            "past-limit": "it is past a limit on size or nesting",
            "not-in-clone": "a partial clone could not fetch it",
            "conflict": "it has a merge conflict",
            "submodule": "it lies in a git submodule",
            "link": "a symbolic link stands in the place of a sequence",
            "no-sequence": "no sequence was found",
            "usage": "the command line could not be carried out",
            "internal-error": "trc-hooks itself failed",
        },
        "Follow the finding's fix; for Git LFS it is the command that fetches the file. An ignored or waived error "
        "that keeps other rules from running appears here, with its own reason.",
    ),
)

CATALOG = {rule.id: rule for rule in _RULES}
