"""Describes the `envelope` rule. It stands apart from __init__.py so that the checks can import it without a cycle."""

from trc_hooks.rules.shared.rule import Needs, RejectionGround, Rule, Shown

_SPECIFICATION = "FDA's Module 1 specification"
_ANALOGY = "Our belief, by analogy with v4.0"
_UNVERIFIED = "warning, because our list of the allowed combinations is not verified"
RULE = Rule(
    id="envelope",
    title="The sequence and application numbers are right",
    what="The sequence number in the envelope must be the name of the sequence's folder, and no other sequence of "
    "the application may have it. The application number must be six digits. The submission type and sub-type must "
    "fit together. `us-regional.xml` must not use the retired DTD 2.01, and a v3.2.2 sequence must not follow a "
    "v4.0 sequence. The final check also looks at how the sequence is packed in its archive.",
    why="FDA files a sequence by the numbers in its envelope. A sequence number that was already used is reported "
    "to be FDA's most common ground for rejection.",
    reasons={
        "not-the-folders": "The sequence number in the envelope differs from the name of the sequence's folder. In "
        "the final check, this includes the folder inside an archive.",
        "number-used": "The sequence number in the envelope was already used. Another sequence of the application "
        "has it, or `submitted-through` in the settings covers it.",
        "sequence-number": "The sequence number of a v3.2.2 sequence is not four digits.",
        "application-number": "The application number in the envelope is not six digits.",
        "retired-dtd": "`us-regional.xml` uses DTD 2.01, which FDA has retired.",
        "after-v4": "A v3.2.2 sequence follows a v4.0 sequence of the same application.",
        "group": "The applications of a grouped submission differ in type or, in v4.0, in sequence number. In "
        "v3.2.2 this is only a warning, because it rests on our belief. A v3.2.2 envelope also gets that warning "
        "unless it marks exactly one application as containing the files.",
        "activity": "The submission id of a v4.0 sequence does not fit its regulatory activity. It is an error if "
        "the sequence continues an activity that was never begun, and otherwise a warning.",
        "copy": "(warning) A folder such as `0001 - Copy` has the same sequence number as the sequence that it is "
        "named after, so only one of the two can be sent.",
        "archive-differs": "(warning) An archive and the folder beside it have the same name and sequence number, "
        "but different backbones.",
        "archive-format": "(warning) An archive is not in the format that its name says, such as a tar file whose "
        "name ends in `.zip`. Only the final check reports this. It is a warning because we do not know whether FDA "
        "accepts it.",
        "archive-depth": "(warning) The sequence lies several folders deep in its archive. Only the final check "
        "reports this. It is a warning because we do not know whether FDA accepts it.",
        "other-application": "(warning) The application's number or type in the envelope differs from that in the "
        "earlier sequences, or the number differs from the one in the name of the application's folder. It is a "
        "warning because we believe, but cannot show, that FDA may reject it.",
        "submission-type": "(warning) We do not know the submission type or sub-type in the envelope, or "
        "the two do not fit together. It is a warning because our list of the allowed combinations is not verified.",
        "application-type": "(warning) The application type of a v3.2.2 sequence is not in FDA's list, or is meant "
        "only for cross-references or for FDA's own use. It is a warning because we do not know whether FDA rejects "
        "it.",
        "dtd-version": "(warning) The `dtd-version` in `us-regional.xml` is not 3.3. It is a warning because we do "
        "not know whether FDA rejects it.",
        "submission-id": "(warning) The `submission-id` of a v3.2.2 sequence is not four digits, is higher than the "
        "sequence's own number, or names a sequence of another submission type. It is a warning because we believe, "
        "but cannot show, that FDA may reject it.",
        "first-number": "(warning) A v4.0 sequence seems to be the first of its application, but its number is not 1.",
    },
    fix="Correct the envelope in your publishing tool, and publish the sequence again.",
    more_advice={
        "not-the-folders": "Give the envelope and the folder the same number, which must be one that the "
        "application has not used. If there is an archive, make it again.",
        "number-used": "Give the sequence the application's next unused number, in its envelope and in its folder's "
        "name.",
        "sequence-number": "Write the sequence number with leading zeros, such as 0003.",
        "application-number": "Write only the digits of the application number, with leading zeros, such as 012345.",
        "retired-dtd": "Publish the sequence with DTD 3.3. If FDA already has it, mark it as sent with `trc-hooks "
        "sent SEQUENCE`.",
        "after-v4": "Publish the sequence in v4.0. If FDA never received the v4.0 sequence, move that one out of "
        "the application's folder.",
        "group": "Make the applications of the group agree, or send them separately. In v3.2.2, set "
        "`application-containing-files` to true for exactly one of them.",
        "activity": "Use the id of the activity that the sequence continues. If it begins a new activity, use a new "
        "id.",
        "copy": "If FDA already has the original, give the copy the next unused number. If you do not need the "
        "copy, move it out of the application's folder.",
        "archive-differs": "If the archive is out of date, make it again. If FDA already has the sequence in the "
        "folder, use the next unused number.",
        "archive-format": "Give the archive's name the ending of its real format, or make the archive again.",
        "archive-depth": "Make the archive again from the sequence's folder alone.",
        "other-application": "Correct the envelope, or move the sequence to the folder of its own application.",
        "submission-type": "Look up both codes in FDA's current lists of types, and correct the envelope if they "
        "are wrong.",
        "dtd-version": "Publish the sequence with DTD 3.3, unless FDA has announced a later one.",
        "submission-id": "Give the number of the sequence that began this regulatory activity. If this sequence "
        "begins one, give its own number.",
        "first-number": "If it is the first, number it 1. If FDA has earlier sequences, put them beside it, or set "
        "`partial-history: true` in `.trc.yaml`.",
    },
    open_points=(
        "trc-hooks knows a sequence by the number in its envelope, whatever its folder or archive is called. It can "
        "tell that a number was used only from the sequences that it can see and from `submitted-through`.",
        "A gap in the sequence numbers is not a fault. We know of no FDA criterion against it.",
        "We assume that sequences are sent in the order of their numbers. A v3.2.2 sequence after a v4.0 sequence "
        "is only a warning if the files do not show that both belong to the same application.",
    ),
    grounds=(
        RejectionGround("The sequence number was already used (1)", "error", "FDA's training course", "015"),
        RejectionGround(
            "The sequence number is not the folder's name, or is not four digits", "error", _SPECIFICATION, "503"
        ),
        RejectionGround("The application number is not six digits", "error", _SPECIFICATION, "510"),
        RejectionGround("`us-regional.xml` uses DTD 2.01", "error", "Two independent accounts"),
        RejectionGround(
            "A v3.2.2 sequence follows a v4.0 sequence", "error", "ICH's v4.0 implementation guide 1.6, chapter 8"
        ),
        RejectionGround("The `dtd-version` is not 3.3", "warning", "FDA's DTD, which gives no severity"),
        RejectionGround(
            "The application type is not in FDA's list, or is not for submissions",
            "warning",
            "FDA's `application-type.xml` 1.1, which gives no severity",
        ),
        RejectionGround(
            "The `submission-id` is malformed, is too high, or names a sequence of another submission type",
            "warning",
            _ANALOGY,
        ),
        RejectionGround(
            "A grouped submission mixes types, or does not mark exactly one application as containing the files",
            "warning",
            _ANALOGY,
        ),
        RejectionGround(
            "The application's number or type differs from that in its other sequences", "warning", "Our belief"
        ),
        RejectionGround(
            "The submission type or sub-type is unknown, or the two do not fit together",
            "warning",
            "Accounts by others",
            "502 508",
            _UNVERIFIED,
        ),
        RejectionGround(
            "The first sequence is not number 1",
            v4_criteria="014",
            v4_treatment="warning, because earlier sequences may be kept elsewhere",
        ),
        RejectionGround(
            "The applications of a grouped submission differ in type or sequence number", v4_criteria="504 507 509"
        ),
        RejectionGround("A sequence continues a regulatory activity that was never begun", v4_criteria="506"),
        RejectionGround(
            "A submission's id does not fit its regulatory activity",
            v4_criteria="561 562 563",
            v4_treatment="warning, because FDA has set no date from which it applies these criteria",
        ),
    ),
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
)
