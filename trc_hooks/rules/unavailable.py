"""The rule `unavailable` says that something which the verdict depends on could not be read.

It has no check of its own. Other rules and the engine make its findings, with the functions in shared/findings.py.
"""

from trc_hooks.rules.shared.rule import Rule, RunsOn

RULE = Rule(
    id="unavailable",
    title="Everything needed could be read",
    severity="no verdict",
    what="Each file that the verdict depends on could be read. This cannot be waived or ignored.",
    applies_to="It applies to every run.",
    why="What could not be checked must not pass.",
    reasons={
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
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
)
