"""The sequence number that an envelope states, read without the rest of the sequence."""

from trc_hooks.ectd.v3.regional import LOCATED, read_envelope
from trc_hooks.ectd.v4.message import read_message
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, REGIONAL
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.formats.xml import XML_LIMIT, parse
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import number


def stated_number(source: Source, folder: str, version: EctdVersion) -> str | None:
    try:
        file = Resolver(source, folder).file(f"{folder}/{version.backbone if version.has_message else REGIONAL}")
        if file is None:
            return None
        data = source.read(file.path, XML_LIMIT)
        if version.has_message:
            envelope = read_message(data, file.path).envelope
        else:
            envelope = read_envelope(parse(data, "fda-regional", LOCATED, FIXED_NAMESPACES), file.path)
    except (Unreadable, Escape):  # reported when the sequence is judged
        return None
    text = envelope.own.sequence_number.text if envelope.own else ""
    return text if "/" not in text and number(text) is not None else None
