"""Recognizes archives by their names. Every commit needs this, so it imports none of the archive readers."""

READABLE = (".zip", ".tar.gz", ".tgz", ".tar")
ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".cab", ".iso")


def stem(name: str) -> str:
    """Returns the name without its archive suffix, which may be in any letter case: 0001.tar.gz gives 0001."""
    for suffix in ARCHIVES:
        if name[-len(suffix) :].lower() == suffix:
            rest = name[: -len(suffix)]
            return rest[:-4] if rest[-4:].lower() == ".tar" else rest
    return name
