"""Describes the `envelope` rule. It stands apart from __init__.py so that the checks can import it without a cycle."""

from trc_hooks.rules.shared.rule import Needs, RejectionGround, Rule, Shown

_SPECIFICATION = "FDA's Module 1 specification, known through quotations"
_ANALOGY = "Our belief, by analogy with v4.0"
_RECALLED = "warning, since we recall the allowed combinations and do not hold FDA's list"
RULE = Rule(
    id="envelope",
    title="The sequence and application numbers are right",
    what="The sequence number is the folder's, and no other sequence has it. The application number is six digits. "
    "The types of submission fit together, and `us-regional.xml` does not use the retired DTD 2.01. "
    "No v3.2.2 sequence follows a v4.0 unit.",
    why="A sequence number that was already sent is reported to be FDA's commonest ground for rejection.",
    reasons={
        "not-the-folders": "the sequence number is not the folder's name",
        "number-used": "another sequence of the application has the number",
        "sequence-number": "in v3.2.2, the sequence number is not four digits",
        "application-number": "the application number is not six digits",
        "retired-dtd": "`us-regional.xml` uses DTD 2.01",
        "after-v4": "a v3.2.2 sequence follows a v4.0 unit of the application",
        "group": "the members of a grouped submission differ in type or, in v4.0, in sequence number. In v3.2.2 "
        "that only warns, as does an envelope without exactly one application that contains the files",
        "activity": "in v4.0, the submission's id does not fit the regulatory activity of the unit",
        "copy": "(warning) a folder such as `0001 - Copy` has the number of the sequence that it is named after",
        "archive-differs": "(warning) an archive is not of the sequence that lies beside it under the same name",
        "archive-format": "(warning) with `--final`, an archive is not in the format that its name says",
        "archive-depth": "(warning) with `--final`, the sequence lies more than one folder deep in its archive",
        "other-application": "(warning) the application's number or type is not that of its other sequences or folder",
        "submission-type": "(warning) the submission type or sub-type is unknown to us, or they do not fit together",
        "application-type": "(warning) in v3.2.2, the application type is not in FDA's list, or is one for "
        "cross-references or for FDA's own use",
        "dtd-version": "(warning) the `dtd-version` of `us-regional.xml` is not 3.3",
        "submission-id": "(warning) in v3.2.2, the `submission-id` is not four digits, is later than the sequence, or "
        "names a sequence of another submission type",
        "first-number": "(warning) in v4.0, what looks like the first unit is not number 1",
    },
    fix="Correct the envelope in your publishing tool, and publish the sequence again.",
    open_points=(
        "Only the sequences that are here can show that a number was used.",
        "The allowed combinations of types are recalled, not verified, so they only warn.",
        "We take the sequences to be sent in the order of their numbers. A v3.2.2 sequence after a v4.0 unit only "
        "warns if the files do not show that both are of one application.",
    ),
    grounds=(
        RejectionGround("The sequence number was already used (1)", "error", "FDA's training course", "015"),
        RejectionGround("The sequence number is not the folder's, or not four digits", "error", _SPECIFICATION, "503"),
        RejectionGround("The application number is not six digits", "error", _SPECIFICATION, "510"),
        RejectionGround("`us-regional.xml` uses DTD 2.01", "error", "Two independent accounts"),
        RejectionGround(
            "A v3.2.2 sequence follows a v4.0 unit", "error", "ICH's v4.0 implementation guide 1.6, chapter 8"
        ),
        RejectionGround("The `dtd-version` is not 3.3", "warning", "FDA's DTD; the severity is unknown"),
        RejectionGround(
            "The application type is not in FDA's list, or is not for submissions",
            "warning",
            "FDA's `application-type.xml` 1.1; the severity is unknown",
        ),
        RejectionGround(
            "The `submission-id` is malformed, too late, or of another submission type", "warning", _ANALOGY
        ),
        RejectionGround("A group mixes types, or has not exactly one application with the files", "warning", _ANALOGY),
        RejectionGround("The application's number or type is not that of its other sequences", "warning", "Our belief"),
        RejectionGround(
            "The submission type or sub-type does not fit", "warning", "Second-hand accounts", "502 508", _RECALLED
        ),
        RejectionGround(
            "The first unit is not number 1",
            v4_criteria="014",
            v4_treatment="warning, since earlier units may be elsewhere",
        ),
        RejectionGround("The members of a group differ in type or sequence number", v4_criteria="504 507 509"),
        RejectionGround("A unit continues a regulatory activity that was never begun", v4_criteria="506"),
        RejectionGround(
            "A submission's id does not fit its regulatory activity",
            v4_criteria="561 562 563",
            v4_treatment="warning, since FDA has set no date",
        ),
    ),
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
)
