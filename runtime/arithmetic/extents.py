"""What holds for a whole column at once: how far its values reach, and the largest bound on their rounding errors.

Each rule gives the extent of an operation's result, or None where some row may be outside its domain.
"""

import math
from collections.abc import Callable

import numpy as np

from unc.runtime.arithmetic import functions, values
from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.values import ROUNDOFF, Function

_LARGEST = 1e150  # so that no product of two overflows unseen
_LIBRARY = 1e-14  # how far, in proportion, NumPy's functions may be from rising where they should


class Extent:
    __slots__ = ("e", "floor", "high", "low", "top")

    def __init__(self, low: float, high: float, e: float) -> None:
        self.low = low
        self.high = high
        self.e = e
        self.top = high if high > -low else -low  # the greatest size
        self.floor = low if low > 0 else -high if high < 0 else 0.0  # the least

    @property
    def tolerance(self) -> float:
        return 1.001 * ROUNDOFF * self.e  # a little more than any row's, whatever the order of the roundings


def measured(v: Array, e: float) -> Extent | None:
    """Of the rows that are not NaN."""
    if type(v) is np.ndarray:
        low, high = float(np.fmin.reduce(v, axis=None)), float(np.fmax.reduce(v, axis=None))
    else:
        low = high = float(v)
    return Extent(low, high, e) if -_LARGEST < low <= high < _LARGEST and e < _LARGEST else None


def rounded(low: float, high: float, carried: float, roundings: int = 1) -> Extent | None:
    """The extent of a result that adds roundings of its own."""
    extent = Extent(low, high, carried)
    extent.e += roundings * extent.top
    return extent if extent.e < _LARGEST else None


def either(a: Extent, b: Extent) -> Extent:
    return Extent(min(a.low, b.low), max(a.high, b.high), max(a.e, b.e))


def _multiplied(a: Extent, b: Extent) -> Extent | None:
    corners = a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high
    return rounded(min(corners), max(corners), a.e * b.top + b.e * a.top)


def _divided(a: Extent, b: Extent) -> Extent | None:
    if b.floor <= b.tolerance:
        return None
    top = a.top / b.floor
    corners = (-top, top) if b.low < 0 < b.high else (a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high)
    return rounded(min(corners), max(corners), (a.e + top * b.e) / b.floor)


def _rooted(a: Extent) -> Extent | None:
    if a.low <= a.tolerance:
        return None
    return rounded(math.sqrt(a.low), math.sqrt(a.high), a.e / (2 * math.sqrt(a.low)))


def _smooth(low: float, high: float, carried: float) -> Extent | None:
    return rounded(low - _LIBRARY * abs(low), high + _LIBRARY * abs(high), carried, 2)


def _exponential(a: Extent) -> Extent | None:
    return _smooth(math.exp(a.low), math.exp(a.high), math.exp(a.high) * a.e) if a.top < 300 else None


def _logarithm(log: Callable[[float], float]) -> Callable[[Extent], Extent | None]:
    return lambda a: _smooth(log(a.low), log(a.high), log(math.e) * a.e / a.low) if a.low > a.tolerance else None


RULES: dict[Function, Callable[..., Extent | None]] = {
    values.add: lambda a, b: rounded(a.low + b.low, a.high + b.high, a.e + b.e),
    values.subtract: lambda a, b: rounded(a.low - b.high, a.high - b.low, a.e + b.e),
    values.multiply: _multiplied,
    values.divide: _divided,
    values.negative: lambda a: Extent(-a.high, -a.low, a.e),
    values.square: lambda a: rounded(a.floor * a.floor, a.top * a.top, 2 * a.e * a.top),
    functions.sqrt: _rooted,
    functions.absolute: lambda a: Extent(a.floor, a.top, a.e),
    functions.smaller: lambda a, b: Extent(min(a.low, b.low), min(a.high, b.high), max(a.e, b.e)),
    functions.larger: lambda a, b: Extent(max(a.low, b.low), max(a.high, b.high), max(a.e, b.e)),
    functions.exp: _exponential,
    functions.ln: _logarithm(math.log),
    functions.log10: _logarithm(math.log10),
    functions.sin: lambda a: _smooth(-1, 1, a.e),
    functions.cos: lambda a: _smooth(-1, 1, a.e),
}

# The rows in which a function's last operand may be outside its domain, given the largest tolerance.
EDGES: dict[Function, Callable[[Array, float], Array]] = {
    values.divide: lambda v, tolerance: abs(v) <= tolerance,
    **dict.fromkeys((functions.sqrt, functions.ln, functions.log10), lambda v, tolerance: v <= tolerance),
}
