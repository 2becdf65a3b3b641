"""The file-tags that a file most likely needs, for where the choice is the user's."""

import re

from trc_hooks.ectd.model import DEFINE
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.support.paths import basename

_BY_WORD = {
    "protocol|amend": "protocol-or-amendment",
    "synopsis": "synopsis",
    "acrf|blankcrf|annotated": "annotated-crf",
    r"\bcrf": "sample-case-report-form",
    r"\bsap\b|statistical": "statistical-methods-interim-analysis-plan",
    "adrg": "analysis-data-reviewers-guide",
    "sdrg": "study-data-reviewers-guide",
    r"\.(sas|r)$|program": "analysis-program",
    "signature": "signatures-investigators",
}


def likely_tags(inner: str, module: str) -> list[str]:
    name = basename(inner).lower().replace("_", "-")
    if name == DEFINE or name.endswith(".xsl"):
        return [tags.TABULATION_DEFINE, tags.ANALYSIS_DEFINE]
    if name.endswith(".xpt"):
        if module == "4":
            return [tags.SEND, tags.TABULATION_LEGACY, tags.ANALYSIS_LEGACY]
        tabulations, analysis = [tags.SDTM, tags.TABULATION_LEGACY], [tags.ADAM, tags.ANALYSIS_LEGACY]
        return [*analysis, *tabulations] if name.startswith("ad") else [*tabulations, *analysis]
    named = [tag for words, tag in _BY_WORD.items() if re.search(words, name)]
    reports = ["pre-clinical-study-report"] if module == "4" else ["study-report-body", "legacy-clinical-study-report"]
    return list(dict.fromkeys((*named, *reports, "protocol-or-amendment")))


def tag_line(tag: str) -> str:
    return f'<file-tag name="{tag}" info-type="{tags.REALMS[tag]}"/>'


def how_to_tag(inner: str, module: str) -> str:
    first, *others = likely_tags(inner, module)
    line = tag_line(first)
    rest = ", ".join(f"{tag} (info-type {tags.REALMS[tag]})" for tag in others)
    return (
        f"The likely tags are {first}, {rest}. Write yours into the file's doc-content in the STF, like this: `{line}`."
    )
