"""What only the last check before sending reads: forms, DTDs, the headers of datasets, and that files are whole."""

from trc_hooks.ectd.contents.forms import read_forms
from trc_hooks.ectd.contents.study_packages import packages_of
from trc_hooks.ectd.contents.validity import validate
from trc_hooks.ectd.model import ParsedSequence
from trc_hooks.ectd.stages import Arrival, Contents, Hashed
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Resolver
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import parent


def read_contents(source: Source, arrival: Arrival) -> Contents:
    sequence, studies = arrival.sequence, arrival.laid.studies
    if sequence.failure:
        return Contents((), studies)
    resolver = Resolver(source, parent(parent(sequence.folder)) if source.root is None else source.root)
    return Contents(
        (*read_forms(source, sequence), *(validate(source, resolver, sequence) if sequence.version.has_stfs else ())),
        tuple(study._replace(packages=tuple(packages_of(source, resolver, study))) for study in studies),
    )


def unsound_files(source: Source, sequence: ParsedSequence, hashed: Hashed) -> dict[str, Unavailable]:
    """Every file is sent, so one that was not hashed must be whole and no Git LFS pointer all the same."""
    if sequence.failure:
        return {}
    return dict(source.unsound(sequence.folder, hashed.paths.union(leaf.path for leaf, _ in hashed.unread)))
