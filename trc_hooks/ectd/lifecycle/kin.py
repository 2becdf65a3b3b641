"""Which study ids share a lifecycle, so that what is sent under one can bear on a study with another."""

from collections.abc import Iterable

from trc_hooks.ectd.model import Key, Tagging


def with_kin(study_ids: Iterable[str], taggings: Iterable[Tagging]) -> set[str]:
    """The ids, and all that are joined to them by one tagging following another. Errs toward more."""
    links: dict[str | Key, list[str | Key]] = {}
    for tagging in taggings:
        for key in (tagging.key, *tagging.follows):
            links.setdefault(key, []).append(tagging.study_id)
            links.setdefault(tagging.study_id, []).append(key)
    reached: set[str | Key] = set()
    pending: list[str | Key] = list(study_ids)
    while pending:
        if (each := pending.pop()) not in reached:
            reached.add(each)
            pending += links.get(each, ())
    return {each for each in reached if isinstance(each, str)}
