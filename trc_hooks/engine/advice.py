"""Adds the advice that no rule can give, since it depends on the run: on git, the center, and what FDA may have."""

from collections import Counter
from collections.abc import Iterable, Iterator

from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.git import Git
from trc_hooks.support.paths import basename, parent, relative, within
from trc_hooks.support.shell import format_option, quote_path
from trc_hooks.support.text import format_count


def may_have_been_submitted(scope: Scope, sequence: str) -> bool:
    """Returns whether FDA may already have the sequence: a later one exists, and submitted-through is not set."""
    sequences = scope.finder.list_for(sequence)
    is_about_to_be_sent = scope.request.final and scope.has_path_inside(sequence)
    if sequences.is_working_copy(sequence) or sequence in scope.tree.mounted_sequences or is_about_to_be_sent:
        return False
    is_set = scope.configs.config_for(sequence).submitted_through(sequence) is not None
    return not is_set and sequence in sequences.folders[:-1] and not sequences.original_of(sequence)


def advise_marking_as_sent(scope: Scope, sequences: Iterable[str]) -> Iterator[str]:
    """Yields one note for each application, which advises `trc-hooks sent` for its `sequences`.

    `sequences` are those that did not pass and that FDA may already have.
    """
    for application, count in Counter(map(parent, sequences)).items():
        *_, last_but_one, newest = scope.finder.list_of(application).folders
        last_sent = relative(scope.tree.original_path(last_but_one), scope.current_folder)
        command = f"trc-hooks sent {quote_path(last_sent, 'SEQUENCE')}"
        if scope.request.config is not None:
            command += f" {format_option('--config', scope.request.config, 'FILE')}"
        yield (
            f"FDA may already have {format_count(count, 'earlier sequence')} of {scope.display_path(application)} that "
            f"did not pass. A sequence that was sent must not be mended, and need not be judged. If FDA has every "
            f"sequence before {basename(newest)}, record that with `{command}`. Otherwise name the last one it has."
        )


def advise_on_absent_files(findings: list[RuleFinding], scope: Scope, sequence: str) -> list[RuleFinding]:
    """Returns the findings, with advice for those on an absent file if git may be what hides it."""
    if not any(finding.is_about_absent_file for finding in findings):
        return findings
    is_sparse = _is_sparse_checkout(scope, sequence)

    def advise(finding: RuleFinding) -> str:
        if is_sparse:
            return (
                "A sparse checkout leaves some of the application's files off the disk. "
                "Run `git sparse-checkout disable`."
            )
        if finding.reason == "absent-history":
            return finding.fix
        return f"{finding.fix} If it is on disk but not in git, add it with `git add`."

    return [finding._replace(fix=advise(finding)) if finding.is_about_absent_file else finding for finding in findings]


def _is_sparse_checkout(scope: Scope, sequence: str) -> bool:
    """Returns whether the run reads the disk, and git keeps some of the files of the sequence's application off it."""
    root = scope.tree.source.root
    if root is None or scope.request.uses_git or scope.tree.source.archive_mounted_at(sequence):
        return False
    application = parent(sequence) if within(parent(sequence), root) else root
    return Git(root).has_files_left_out(relative(application, root))


def mention_assumed_center(for_cder: list[RuleFinding], for_cber: list[RuleFinding]) -> list[RuleFinding]:
    """Returns the findings for CDER, with a remark on each error that would be none if the center were CBER."""

    def identity(finding: RuleFinding) -> tuple[object, ...]:
        return finding.rule, finding.reason, finding.severity, finding.section, finding.study, finding.subject

    remaining = set(map(identity, for_cber))
    remark = (
        " This assumes CDER, and would not stop a submission to CBER. For CBER, check with --center cber, or put "
        f'"center: cber" in {CONFIG_NAME}.'
    )
    return [
        finding
        if finding.severity == "warning" or identity(finding) in remaining
        else finding._replace(message=finding.message + remark)
        for finding in for_cder
    ]
