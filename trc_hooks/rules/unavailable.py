"""unavailable: something that the verdict depends on could not be read. Other rules and the engine report it."""

from collections.abc import Iterable

from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import Rule, RuleFinding
from trc_hooks.rules.shared.running import On
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place, basename


def cannot_check(place: Place, name: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    message = f"{name} {problem.cause}."
    return RuleFinding(
        "unavailable", problem.reason, "unchecked", place, message, problem.fix, subject=name, blocks=frozenset(blocks)
    )


def unfinished(path: str, reason: str, message: str, fix: str) -> RuleFinding:
    """The run itself stopped short."""
    return RuleFinding("unavailable", reason, "unchecked", Place(path), message, fix, blocks=EVERY_RULE)


def crashed(path: str, error: Exception) -> RuleFinding:
    if isinstance(error, MemoryError):
        return unfinished(path, "past-limit", "The check ran out of memory.", "Check again with more memory.")
    return unfinished(
        path,
        "internal-error",
        f"The check stopped on an unexpected {type(error).__name__}: {error}",
        "This is a fault in trc-hooks, not a verdict. Run again with TRC_HOOKS_DEBUG=1 and report the output.",
    )


def unread(rule: Rule, path: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    """An error of `rule` if the file is at fault; else no verdict."""
    place, name = Place(path, problem.line), basename(path)
    if isinstance(problem, Unavailable):
        return cannot_check(place, name, problem, {rule.id, *blocks})
    finding = rule.error(problem.reason, place, f"{name} {problem.cause}.", problem.fix, name)
    return finding._replace(blocks=frozenset(blocks))


def no_sequence(path: str, shown: str) -> RuleFinding:
    fix = "Name a folder that holds sequences, such as nda123456/0001, or a study's .xpt files and define.xml."
    return unfinished(path, "no-sequence", f"No eCTD sequence or study folder was found in {shown}.", fix)


RULE = Rule(
    id="unavailable",
    title="Everything needed could be read",
    severity="no verdict",
    what="Each file that the verdict depends on could be read. This cannot be waived or ignored.",
    applies_to="It applies to every run.",
    why="What could not be checked must not pass.",
    causes={
        "lfs-pointer": "the file is a Git LFS pointer whose content is not at hand",
        "unreadable": "the system refused to open it",
        "past-limit": "it is past a limit on size or nesting",
        "not-in-clone": "a partial clone could not fetch it",
        "conflict": "it has a merge conflict",
        "submodule": "it lies in a git submodule",
        "link": "a symbolic link that is not followed stands in the place of a sequence or a needed file",
        "no-sequence": "no sequence or study folder was found, or `--final` has nothing to judge at a PATH",
        "no-backbone": "a folder that was named, or that is to be sent, has no backbone",
        "no-datasets": "a study folder that was named or listed holds no `.xpt` file",
        "not-in-git": "a git option was given, but git does not hold the PATH",
        "archive": "an archive cannot be opened, or a file in it is damaged, encrypted or there twice",
        "usage": "the command line could not be carried out",
        "internal-error": "trc-hooks itself failed",
    },
    fix="Follow the finding's fix. For Git LFS it is the command that fetches the file. An ignored or waived error "
    "that keeps other rules from running appears here, with its own reason.",
    waivable=False,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
)
