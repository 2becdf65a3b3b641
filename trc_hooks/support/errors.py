"""What can go wrong short of a verdict."""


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
    return Unavailable(
        "unreadable",
        f"cannot be read ({error.strerror or error})",
        "Close any program that holds it, make sure that you may read it, and check again.",
    )


def past_limit(limit: str) -> Unavailable:
    return Unavailable(
        "past-limit",
        f"is past the limit of {limit}",
        "Make sure that this is the file you meant to send: no ordinary file of its kind comes near the limit.",
    )


def too_large(limit: int) -> Unavailable:
    return past_limit(f"{limit >> 20} MiB")


def is_elsewhere(problem: Unreadable) -> bool:
    """Whether only a download would give the content."""
    return problem.reason in ("lfs-pointer", "not-in-clone")
