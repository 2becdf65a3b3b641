"""Tells from its name what a file is. No other module tests for a dataset's extension.

These names are here, below every other layer, because a commit that touches no sequence must recognize them without
importing the readers. Each function takes a name or a path, in any letter case, unless it says otherwise.
"""

import re
from functools import lru_cache

DATASET_SUFFIXES = (".xpt",)  # the formats in which FDA accepts a dataset
JSON_SUFFIXES = (".json", ".ndjson")  # Dataset-JSON, which it does not

# The files that 1734 and 1736 ask for, as messages name them.
TS, DM, ADSL, DEFINE = "ts.xpt", "dm.xpt", "adsl.xpt", "define.xml"
BACKBONES = ("index.xml", "submissionunit.xml")
CHECKSUM_FILES = ("index-md5.txt", "sha256.txt")
MODULES = frozenset(("m1", "m2", "m3", "m4", "m5"))

_KEY_FILES = {
    DEFINE: DEFINE,
    **{name.partition(".")[0] + suffix: name for name in (TS, DM, ADSL) for suffix in DATASET_SUFFIXES},
}
# These are left to be compiled on first use, which a commit that touches no sequence never reaches.
_SUFFIX_PATTERN = "|".join(map(re.escape, DATASET_SUFFIXES))
_LIKE_TS = rf"(?s)ts(?:[\W_\d].*)?|trial[\W_]?summary.*|(?:.*[\W_]ts|ts.*)(?:{_SUFFIX_PATTERN})"
_BACKUP_WORD = "(?<![a-z])(archived?|backups?|bak|copy|old|previous|rejected|superseded)(?![a-z])"

# Several rules ask about every leaf, and the same few names recur in every study.
_remembered = lru_cache(maxsize=4096)


def _lowercase_name(path: str) -> str:
    """Returns the file's name without its folder, in lower case."""
    return path.rpartition("/")[2].lower()


@_remembered
def is_dataset(path: str) -> bool:
    """Returns whether the file has the extension of a dataset that FDA accepts."""
    return path.lower().endswith(DATASET_SUFFIXES)


def dataset_name(path: str) -> str | None:
    """Returns the name that a dataset in this file should have, such as "dm", or None if the file is no dataset."""
    return _lowercase_name(path).rpartition(".")[0] if is_dataset(path) else None


def dataset_file_names(name: str) -> list[str]:
    """Returns the file names that a dataset such as "dm" may have."""
    return [name + suffix for suffix in DATASET_SUFFIXES]


@_remembered
def key_file_name(path: str) -> str | None:
    """Returns TS, DM, ADSL or DEFINE if the file is one of those, and otherwise None."""
    return _KEY_FILES.get(_lowercase_name(path))


@_remembered
def is_trial_summary(path: str) -> bool:
    """Returns whether the file has exactly the trial summary's name, ts.xpt, in any letter case."""
    return key_file_name(path) == TS


def looks_like_trial_summary(path: str) -> bool:
    """Returns whether the file is the trial summary or may be meant as it, as ts_v2.xpt and ts.json may."""
    return re.fullmatch(_LIKE_TS, _lowercase_name(path)) is not None


@_remembered
def looks_like_key_file(name: str) -> bool:
    """Returns whether a name, without its folder and in lower case, is a key file's or may be meant as ts.xpt."""
    return name in _KEY_FILES or looks_like_trial_summary(name)


@_remembered
def is_dataset_or_define(path: str) -> bool:
    return is_dataset(path) or _lowercase_name(path) == DEFINE


def is_data_file(path: str) -> bool:
    """Returns whether the file is a define.xml, or holds data in any common format, whether or not FDA accepts it."""
    return is_dataset_or_define(path) or path.lower().endswith((".json", ".csv", ".sas7bdat", ".xlsx", ".xls"))


def is_adam_name(path: str) -> bool:
    """Returns whether the name is an analysis dataset's, such as adae.xpt. With two letters, ad.xpt is a domain."""
    return re.fullmatch(r"ad\w+", dataset_name(path) or "") is not None


def is_domain_name(path: str) -> bool:
    """Returns whether the name is that of an SDTM or SEND dataset other than the trial summary, such as ae.xpt."""
    return re.fullmatch(r"(?!ts$)[a-z]{2}|supp\w+|relrec", dataset_name(path) or "") is not None


@_remembered
def is_stf_name(name: str) -> bool:
    """Returns whether a file's name, without its folder and in lower case, marks it as a study tagging file."""
    return name.startswith("stf-") and name.endswith(".xml")


def is_backup_name(name: str) -> bool:
    """Returns whether a folder's name or path has a word that marks an old copy, such as "old" or "superseded"."""
    return re.search(_BACKUP_WORD, name.lower()) is not None
