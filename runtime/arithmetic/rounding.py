"""Rounding to a step or to significant digits, and the figures of a reported result."""

from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, at, blend
from unc.runtime.arithmetic.deferred import Deferred
from unc.runtime.arithmetic.extents import Extent
from unc.runtime.arithmetic.faults import Cause, merge
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import (
    ONE,
    ROUNDOFF,
    ZERO,
    Function,
    Operand,
    Value,
    add,
    constant,
    nearest_whole,
    pick,
    rounded,
)
from unc.runtime.arithmetic.varied import Varied, value

Figure = TypeVar("Figure", bound=Operand)

# Each takes a number of steps, and how far below or above a boundary still counts as on it.
_DIRECTIONS: dict[str, Callable[[Array, Array], Array]] = {
    "nearest": lambda steps, slack: np.copysign(np.floor(abs(steps) + slack + 0.5), steps),
    "up": lambda steps, slack: np.ceil(steps - slack),
    "down": lambda steps, slack: np.floor(steps + slack),
}
_TENS = np.array([float(f"1e{power}") for power in range(-323, 309)])
_DIGITS_WITHOUT_UNCERTAINTY = 12
ALL_DIGITS = Context(prec=28)  # the caller's own context may round


def _ten_to(exponent: Array) -> Value:
    return rounded(_TENS[np.clip(np.nan_to_num(exponent), -323, 308).astype(int) + 323])


def count_steps(x: Value, step: Value, direction: str) -> Value:
    return _whole(x / step, direction)


def _whole(ratio: Value, direction: str) -> Value:
    if isinstance(ratio, Deferred) and ratio.extent.tolerance < 0.25:
        # Only the rows that the widest bound would move need their own.
        whole = _DIRECTIONS[direction](ratio.v, 0.0) + 0.0
        if (rows := np.flatnonzero(abs(whole - _DIRECTIONS[direction](ratio.v, ratio.extent.tolerance)) > 0)).size:
            whole[rows] = _whole(ratio.take(rows), direction).v
        return Value(whole, 0.0, ratio.fault)
    # Where the bound is a good part of a step, no boundary can be told, and the bound passes on.
    blurred = ~(ratio.tolerance < 0.25)
    steps = _DIRECTIONS[direction](ratio.v, np.where(blurred, 0.0, ratio.tolerance)) + 0.0
    return Value(steps, np.where(blurred, ratio.e, 0.0), ratio.fault)


def significant(x: Value, digits: Array, direction: str) -> tuple[Value, Array]:
    """`x` as a whole number of `digits` digits, and the power of ten of its last one."""
    zero = x.is_zero
    x = pick(zero, ZERO, x).also(x.in_range().fault)
    leading = np.searchsorted(_TENS, np.where(zero, 1.0, x.size), side="right") - 324
    exponent = leading - digits + 1
    steps = count_steps(x, _ten_to(exponent), direction)
    carried = steps.size >= _ten_to(digits).v
    return Value(np.where(carried, steps.v / 10, steps.v), steps.e, steps.fault), exponent + carried


def _rounding(direction: str) -> Callable[..., Any]:
    def to_step(x: Value, step: Value) -> Value:
        step = step.flagged(step.is_not_positive, Cause.STEP)
        return count_steps(x, step, direction) * step

    def to_digits(x: Value, digits: Value, unit: Value) -> Value:
        count, whole = nearest_whole(digits)
        steps, exponent = significant(x / unit, np.clip(count, 1, 17), direction)
        return (steps * _ten_to(exponent) * unit).also(digits.flagged(~whole | (count < 1), Cause.STEP).fault)

    by_step, by_digits = Function("round", to_step), Function("round", to_digits)

    def apply(x: Any, step: Any = None, *, digits: Any = None, unit: Any = ONE) -> Any:
        result = by_step(value(x), step) if digits is None else by_digits(value(x), digits, unit)
        if not isinstance(x, Varied):
            return result
        shift = x.variation.lift(result - x.estimate)
        return Varied(result, x.variation.apply(add, [x.moved, shift]), x.variation)

    return apply


round_nearest, round_up, round_down = map(_rounding, _DIRECTIONS)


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


class Reported:
    """A value and its expanded uncertainty, rounded for a report (GUM 7.2.6): whole steps of ten to `exponent`."""

    def __init__(self, estimate: Value, expanded: Value, scale: Fraction, digits: int, direction: str) -> None:
        estimate, self._scale = in_unit(estimate, scale), scale
        self.expanded_steps, exponent = significant(in_unit(expanded, scale), digits, direction)
        self._exact = self.expanded_steps.v == 0
        self.value_steps, self.exponent = count_steps(estimate, _ten_to(exponent), "nearest"), exponent
        if anywhere(self._exact):
            alone, own_exponent = significant(estimate, _DIGITS_WITHOUT_UNCERTAINTY, "nearest")
            self.value_steps = pick(self._exact, alone, self.value_steps)
            self.exponent = np.where(self._exact, own_exponent, exponent)
        self.fault = merge(estimate.fault, expanded.fault)

    @property
    def value(self) -> Value:
        return self._restored(self.value_steps)

    @property
    def expanded(self) -> Value:
        return self._restored(self.expanded_steps)

    def _restored(self, steps: Value) -> Value:
        return from_unit(steps * _ten_to(self.exponent), self._scale).also(self.fault)

    def figures(self, row: int) -> tuple[str, str]:
        exponent = int(at(self.exponent, row))
        estimate, expanded = (
            Decimal(repr(at(steps.v, row)).removesuffix(".0")).scaleb(exponent, ALL_DIGITS)
            for steps in (self.value_steps, self.expanded_steps)
        )
        if at(self._exact, row):
            return f"{estimate.normalize(ALL_DIGITS):f}", "0"
        return f"{estimate:.{max(0, -exponent)}f}", f"{expanded:f}"

    def text(self, row: int, unit: str) -> str:
        both = " ± ".join(self.figures(row))
        return f"({both}) {unit}" if unit else both
