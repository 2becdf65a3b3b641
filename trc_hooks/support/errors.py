"""The exceptions for a request that cannot be carried out, and for a file that cannot be read."""


class UsageError(Exception):
    """The request cannot be carried out as given. The message says why."""


class Unreadable(Exception):
    """A file gave no content. `cause` completes a sentence that begins with the file's name."""

    def __init__(self, reason: str, cause: str, fix: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.reason = reason
        self.cause = cause
        self.fix = fix
        self.line = line


class Malformed(Unreadable):
    """The file itself is at fault: FDA could not read it either."""


class Unavailable(Unreadable):
    """The file may be fine, but it cannot be read here."""


def cannot_read(error: OSError) -> Unavailable:
    """Returns the exception for a file that the operating system failed to read."""
    return Unavailable(
        "unreadable",
        f"cannot be read ({error.strerror or error})",
        "Close any program that holds it, make sure that you may read it, and check again.",
    )


def past_limit(limit: str) -> Unavailable:
    """Returns the exception for a file that exceeds a limit, given in words such as "256 levels of nesting"."""
    return Unavailable(
        "past-limit",
        f"is past the limit of {limit}",
        "Make sure that this is the file you meant to send: no ordinary file of its kind comes near the limit.",
    )


def too_large(limit: int) -> Unavailable:
    """Returns the exception for a file that is larger than `limit` bytes."""
    return past_limit(f"{limit >> 20} MiB")


def needs_download(problem: Unreadable) -> bool:
    """Returns whether a file is unreadable only because git or Git LFS has not downloaded its content."""
    return problem.reason in ("lfs-pointer", "not-in-clone")
