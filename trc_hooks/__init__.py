"""Predicts FDA's Technical Rejection Criteria verdict on eCTD sequences.

The names in `__all__` are the public API. Every submodule is private.
"""

from typing import TYPE_CHECKING

from trc_hooks.engine.api import check
from trc_hooks.support.errors import UsageError

if TYPE_CHECKING:
    from trc_hooks.engine.public import Finding, History, NotJudged, Result, Sequence, Study, StudyFolder
else:

    def __getattr__(name: str) -> object:
        # Imported on use: dataclasses would slow every commit that touches no sequence.
        if name in __all__:
            from trc_hooks.engine import public

            return getattr(public, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__version__ = "0.3.0"
__all__ = ["Finding", "History", "NotJudged", "Result", "Sequence", "Study", "StudyFolder", "UsageError", "check"]
