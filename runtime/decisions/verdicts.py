"""Verdicts as small integers, ordered so that the worst of several is the largest."""

from enum import IntEnum

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.faults import is_error, merge
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import Value


class Verdict(IntEnum):
    NOT_APPLICABLE = 0
    PASS = 1
    CONDITIONAL_PASS = 2
    INCONCLUSIVE = 3
    CONDITIONAL_FAIL = 4
    FAIL = 5
    INVALID = 6
    ERROR = 7
    UNMET = 8  # a failed requirement, which is `invalid` and outranks an error
    UNUSABLE = 9  # no points, or a cell that cannot be read: an error that outranks a failed requirement


WORDS = tuple(verdict.name.lower() for verdict in Verdict if verdict <= Verdict.ERROR)
_WORDS = np.array([*WORDS, "invalid", "error"], dtype=object)


def word(code: int) -> str:
    return str(_WORDS[code])


def words(codes: Array) -> Array:
    return np.asarray(_WORDS[codes], dtype=object)


def _either(mask: Array, yes: Array, no: Array) -> Array:
    if type(mask) is not np.ndarray:
        return yes if mask else no
    return (yes - no) * mask.view(np.int8) + no  # `where` would branch


_CODES = [Value(np.int8(verdict)) for verdict in Verdict]


def as_value(verdict: Verdict | Value) -> Value:
    return verdict if isinstance(verdict, Value) else _CODES[verdict]


@stepwise
def either(condition: Value, yes: Verdict | Value, no: Verdict | Value) -> Value:
    """One verdict where a condition holds and another elsewhere, with the faults of all three."""
    yes, no = as_value(yes), as_value(no)
    return Value(_either(condition.v, yes.v, no.v), 0.0, merge(condition.fault, yes.fault, no.fault))


def codes_of(verdict: Value) -> Array:
    """Its codes, but `invalid` or `error` where it has a fault."""
    if verdict.fault is None:
        return verdict.v
    spoilt = _either(is_error(verdict.fault), _CODES[Verdict.ERROR].v, _CODES[Verdict.INVALID].v)
    return _either(verdict.fault == 0, verdict.v, spoilt)
