"""The rule `unavailable` says that something which the verdict depends on could not be read.

It has no check of its own. Other rules and the engine make its findings, with the functions in shared/findings.py.
"""

from trc_hooks.rules.shared.rule import Rule, RunsOn

RULE = Rule(
    id="unavailable",
    title="Everything needed could be read",
    severity="no verdict",
    what="trc-hooks must be able to read every file that the verdict depends on. You cannot waive or ignore this "
    "rule. If you waive or ignore an error that keeps other rules from running, it is reported under this rule "
    "instead, with its own reason.",
    applies_to="It applies to every check.",
    why="A sequence that could not be checked must not look as if it had passed.",
    reasons={
        "lfs-pointer": "A file that is needed is only a Git LFS pointer, and its content has not been downloaded.",
        "unreadable": "The operating system refused to open a file or folder that is needed.",
        "past-limit": "A file is too large or too deeply nested for trc-hooks to read, or the check ran out of time "
        "or memory.",
        "not-in-clone": "A file that is needed is not in this partial git clone, and could not be fetched.",
        "conflict": "A file that is needed has an unresolved merge conflict in git.",
        "submodule": "A file that is needed is in a git submodule, which this check did not read.",
        "link": "A sequence or a file that is needed is a symbolic link that trc-hooks does not follow.",
        "no-sequence": "No sequence or study folder was found in the path that you gave, or the final check found "
        "nothing to judge there.",
        "no-backbone": "A folder that you named, or that is to be sent, has neither `index.xml` nor "
        "`submissionunit.xml`.",
        "no-datasets": "A study folder that you named, or that the settings list, has no `.xpt` file.",
        "not-in-git": "You gave a git option, but the path that you named is not in git.",
        "archive": "An archive cannot be opened, or a file in it is damaged, is encrypted, or occurs twice.",
        "usage": "The command could not be carried out with the options and paths that you gave.",
        "internal-error": "The check stopped because of a fault in trc-hooks itself. This says nothing about your "
        "sequence.",
    },
    fix="Follow the advice in the finding, which depends on what could not be read. Then check again.",
    more_advice={
        "lfs-pointer": "Download the file with the command that the finding gives, and check again.",
        "unreadable": "Close any program that has the file open, make sure that you are allowed to read it, and "
        "check again.",
        "conflict": "Resolve the conflict, add the file to git, and check again.",
        "no-sequence": "Name a folder that holds a sequence, such as nda123456/0001, or one that holds a study's "
        "datasets.",
        "not-in-git": "Add the files to git, or leave out the git option to check them as they are on disk.",
        "internal-error": "Run the command again with the environment variable TRC_HOOKS_DEBUG set to 1, and report "
        "the output.",
    },
    waivable=False,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
)
