"""From values in SI to the plain numbers that a user reads in a unit, and back."""

from fractions import Fraction
from typing import TypeVar

import numpy as np

from unc.runtime.arithmetic.arrays import Array, blend
from unc.runtime.arithmetic.deferred import Deferred
from unc.runtime.arithmetic.extents import Extent
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import ROUNDOFF, Operand, Value, constant

Figure = TypeVar("Figure", bound=Operand)


def in_unit(x: Figure, scale: Fraction) -> Figure:
    return x if scale == 1 else x * constant(1 / scale) if scale < 1 else x / constant(scale)


def from_unit(x: Figure, scale: Fraction) -> Figure:
    return x if scale == 1 else x / constant(1 / scale) if scale < 1 else x * constant(scale)


# By the binary exponent of a tolerance: the reciprocal of a decimal step some thousand times as large.
_DECIMALS = np.floor((1021 - np.arange(2048)) * np.log10(2)) - 3
_GRIDS = np.where(_DECIMALS < 0, np.nan, 10.0 ** np.clip(_DECIMALS, 0, 22))


def _nearest_decimal(v: Array, tolerance: Array) -> Array:
    grid = _GRIDS[np.asarray(tolerance, dtype=float).view(np.int64) >> 52]
    return np.rint(v * grid) / grid


def _shortened(x: Value) -> Array:
    if isinstance(x, Deferred) and x.extent.floor > 0 and _seldom_short(x):
        rows, numbers = _near_a_decimal(x.v, x.extent).nonzero()[0], x.v.copy()
        numbers[rows] = _shortened(x.take(rows))
        return numbers
    tolerance = x.tolerance
    decimal = _nearest_decimal(x.v, tolerance)
    return np.add(np.where(abs(decimal - x.v) <= tolerance, decimal, x.v), 0.0)  # no −0


def _near_a_decimal(v: Array, extent: Extent) -> Array:
    """No row has a finer grid than this one, so the rows that are far from it stay as they are."""
    return abs(_nearest_decimal(v, ROUNDOFF * extent.floor) - v) <= 2 * extent.tolerance


def _seldom_short(x: Deferred) -> bool:
    return bool(_near_a_decimal(x.v[:: len(x.v) // 64], x.extent).mean() < 0.25)


def plain(x: Operand, scale: Fraction = Fraction(1), short: bool = True) -> Array:
    """The numbers that a user sees, in a unit, with NaN for a fault. `short` gives 0.3 where the bound allows it."""
    return _numbers(in_unit(x, scale), short)


@stepwise
def _numbers(x: Value, short: bool) -> Array:
    numbers = _shortened(x) if short else x.v
    return numbers if x.fault is None else blend(x.fault == 0, numbers, np.nan)
