"""Why a row could not be computed, as one integer a row, so that faults travel with the values.

0 is no fault. Otherwise the bits hold, from the top: whether the verdict is `error` (else `invalid`), the place or that
there is none yet, the cause, and a count or position for the message. The larger of two codes is the one to report.
"""

from enum import IntEnum, auto
from typing import Any, TypeAlias

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, worse

# An Array of codes, or None where no row has a fault.
Fault: TypeAlias = Any


class Cause(IntEnum):
    NOT_COVERED = auto()
    NO_MATCH = auto()
    OUTSIDE_TABLE = auto()
    # Those above make the verdict `invalid`; those below, `error`.
    MISSING = auto()
    NOT_FINITE = auto()
    UNREADABLE = auto()
    GAP = auto()
    WRONG_LENGTH = auto()
    ABSENT = auto()
    NO_POINTS = auto()
    NO_SUCH_POINT = auto()
    DIVISION_BY_ZERO = auto()
    ROOT_OF_NEGATIVE = auto()
    LOGARITHM = auto()
    DOMAIN = auto()
    OUT_OF_RANGE = auto()
    TOO_FEW_DIGITS = auto()
    STEP = auto()
    NOT_WHOLE = auto()
    NO_SUCH_POSITION = auto()
    LENGTHS_DIFFER = auto()
    TOO_FEW_VALUES = auto()
    GROUP_OF_ONE = auto()
    TOO_FEW_GROUPS = auto()
    NO_REPEATS = auto()
    UNBALANCED = auto()
    SEVERAL_MATCHES = auto()
    NOT_RISING = auto()
    NO_SPREAD = auto()
    NO_ROOT = auto()
    SEVERAL_ROOTS = auto()
    POLE = auto()
    NEGATIVE_WIDTH = auto()
    TOO_WIDE = auto()
    OFFSETS = auto()
    NOT_POSITIVE = auto()
    PROBABILITY = auto()
    COEFFICIENT = auto()
    MATRIX = auto()
    NOT_READ_TOGETHER = auto()
    SLOPE = auto()
    FLAT = auto()
    NEGATIVE_VARIANCE = auto()
    CORRELATED = auto()
    TRIAL = auto()
    NO_VARIANCE = auto()
    TOO_FEW_TRIALS = auto()
    TOO_FEW_SETS = auto()
    LIMITS_REVERSED = auto()
    NEGATIVE_GUARD_BAND = auto()
    NOTHING_ACCEPTED = auto()


_CAUSE, _UNPLACED, _PLACE, _ERROR = 28, 36, 37, 62
_PLACES = (1 << (_ERROR - _PLACE)) - 1


def code(cause: Cause, detail: Array = 0) -> Array:
    kind = np.int64((cause >= Cause.MISSING) << _ERROR | 1 << _UNPLACED | cause << _CAUSE)
    return kind + np.minimum(np.maximum(detail, 0), (1 << _CAUSE) - 1)


def merge(*faults: Fault) -> Fault:
    worst = None
    for fault in faults:
        if fault is not None and fault is not worst:
            worst = fault if worst is None else worse(worst, fault)
    return worst


def flag(fault: Fault, mask: Array, cause: Cause, detail: Array = 0) -> Fault:
    """Adds a cause where `mask` holds. A row that has a fault keeps it: its values mean nothing."""
    if not anywhere(mask):
        return fault
    return first_of(fault, mask * code(cause, detail))


def first_of(fault: Fault, later: Fault) -> Fault:
    """`later` counts only in the rows that have no fault yet."""
    if fault is None or later is None or later is fault:
        return later if fault is None else fault
    return fault + (fault == 0) * later


def only_where(mask: Array, fault: Fault) -> Fault:
    if fault is None:
        return None
    kept = mask * fault
    return kept if anywhere(kept) else None


def sound(fault: Fault) -> Array:
    return np.True_ if fault is None else fault == 0


def stamp(fault: Fault, place: int) -> Fault:
    """Gives a place to the faults that have none yet. Earlier places get larger codes."""
    if fault is None or not np.bitwise_or.reduce(fault, axis=None) >> _UNPLACED & 1:
        return fault
    return fault + (fault >> _UNPLACED & 1) * ((_PLACES - place << _PLACE) - (1 << _UNPLACED))


def is_placed(fault: Array) -> Array:
    return fault >> _PLACE & _PLACES != 0


def is_error(fault: Array) -> Array:
    return fault >= 1 << _ERROR


def decode(fault: int) -> tuple[Cause, int | None, int]:
    """The cause, the place and the detail."""
    place = fault >> _PLACE & _PLACES
    return Cause(fault >> _CAUSE & 0xFF), _PLACES - place if place else None, fault & ((1 << _CAUSE) - 1)
