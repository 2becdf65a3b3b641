"""A message's XML, for questions on whether something is there and how it is written."""

from collections.abc import Iterator
from typing import Any

from trc_hooks.ectd.model import EnvelopeValue
from trc_hooks.formats.xml import ParsedXml, parse
from trc_hooks.support.paths import Place


def parse_message(data: bytes) -> ParsedXml:
    """Raises Unreadable."""
    return parse(data, "PORP_IN000001UV", ("contextOfUse", "code", "reference", "displayName", "document"))


class Elements:
    """Made from the bytes when a unit is judged, so that a long history does not keep a tree for each unit."""

    def __init__(self, data: bytes, path: str) -> None:
        self._document, self._path = parse_message(data), path

    def places(self, xpath: str) -> Iterator[Place]:
        return (Place(self._path, self._document.line(element)) for element in self._select(xpath))

    def values(self, xpath: str) -> Iterator[EnvelopeValue]:
        """Of attributes or text, leaving out the blank ones."""
        for value in self._select(xpath):
            if text := value.strip():
                yield EnvelopeValue(text, Place(self._path, self._document.line(value.getparent())))

    def _select(self, xpath: str) -> list[Any]:
        return self._document.root.xpath(xpath)  # type: ignore[return-value]
