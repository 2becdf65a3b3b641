"""A file that is absent from a study folder may only be unwritten yet, or not due at all."""

import json

from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.shared.submission import Listing, Submission
from trc_hooks.settings.request import CONFIG_NAME


def if_not_yet_due(finding: RuleFinding, submission: Submission) -> RuleFinding:
    """For the error that a study has no such file. In a draft it is a warning; else it names the ways on."""
    listing = submission.listing
    if listing is None:
        return finding
    if listing.is_draft:
        message = f"{finding.message} The study is marked as a draft, so this fails only the final check."
        return finding._replace(severity="warning", message=message)
    exempt = "If it is filed in a section that FDA exempts, such as 5.3.5.3 for pooled data"
    ways = [] if submission.is_final else [f"If the study is still being written, {_how(listing, 'draft: true')}."]
    ways.append(f"{exempt}, {_how(listing, 'section: 5.3.5.3')}.")
    ways += ["If that file has `studies` already, add only the entry to it."] * (not listing.has_entry)
    ways.append("If the folder holds only raw data, add it to `exclude` there.")
    return finding._replace(fix=" ".join((finding.fix, *ways)))


def _how(listing: Listing, setting: str) -> str:
    if listing.has_entry:
        return f"add `{setting}` to its entry in {CONFIG_NAME}"
    key = json.dumps(listing.key, ensure_ascii=not listing.key.isprintable())
    return f"put this line in {CONFIG_NAME}: `studies: {{{key}: {{{setting}}}}}`"
