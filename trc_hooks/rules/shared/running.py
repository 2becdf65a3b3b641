"""What a rule runs on, when, what it needs, and where it is shown."""

from enum import Enum, Flag, auto


class On(Flag):
    """What a rule is given to judge."""

    SEQUENCE_WITH_STFS = auto()  # v3.2.2
    SEQUENCE_WITH_MESSAGE = auto()  # v4.0
    STUDY_FOLDER = auto()
    LONE_TS = auto()  # a ts.xpt that is named alone, which is read as a study folder of one file
    SEQUENCE = SEQUENCE_WITH_STFS | SEQUENCE_WITH_MESSAGE


class When(Enum):
    """Which runs take a sequence through all of a rule. Only those can tell that a waiver of it is unused."""

    ALWAYS = auto()
    ONLY_IF_FINAL = auto()  # a study folder does not wait for --final
    IN_FULL_IF_FINAL = auto()
    IN_FULL_WITH_CHECKSUMS = auto()
    IN_FULL_WITH_GIT = auto()


class Needs(Enum):
    """What must be readable for a rule to give a verdict."""

    NOTHING = auto()
    BACKBONE = auto()
    REGIONAL = auto()  # the backbone, and the application's type or the leaves of us-regional.xml


class Shown(Flag):
    """Where reports list a rule even when it passes."""

    NOWHERE = 0
    FOR_SEQUENCE = auto()
    FOR_STUDY = auto()
    IN_FLOW_CHART = auto()  # as one of the steps that FDA's flow chart takes a study through
