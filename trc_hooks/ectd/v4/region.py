"""Which region a v4.0 message is for."""

import re
from collections.abc import Sequence

from trc_hooks.ectd.v4.code_lists import US_OID

_REGIONS_OID = "2.16.840.1.113883.3.989.5."


def other_region(guides: Sequence[str], application_code: str) -> str | None:
    """None for the United States. `guides` are the OIDs in the header.

    A unit with one of FDA's application codes is judged whatever its header says, since a slip in the OID must not
    get it skipped.
    """
    code = application_code.lower()
    if code.startswith("us_") or any(guide.startswith(f"{US_OID}.") for guide in guides):
        return None
    prefix = re.match("(?!fda_|ich_)([a-z]{2,4})_", code)
    return prefix[1] if prefix else next((guide for guide in guides if guide.startswith(_REGIONS_OID)), None)
