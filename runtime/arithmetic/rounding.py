"""Rounding to a step or to significant digits."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.deferred import Deferred
from unc.runtime.arithmetic.faults import Cause
from unc.runtime.arithmetic.values import ONE, ZERO, Function, Value, add, nearest_whole, pick, rounded
from unc.runtime.arithmetic.varied import Varied, value

# Each takes a number of steps, and how far below or above a boundary still counts as on it.
_DIRECTIONS: dict[str, Callable[[Array, Array], Array]] = {
    "nearest": lambda steps, slack: np.copysign(np.floor(abs(steps) + slack + 0.5), steps),
    "up": lambda steps, slack: np.ceil(steps - slack),
    "down": lambda steps, slack: np.floor(steps + slack),
}
_TENS = np.array([float(f"1e{power}") for power in range(-323, 309)])


def ten_to(exponent: Array) -> Value:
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
    steps = count_steps(x, ten_to(exponent), direction)
    carried = steps.size >= ten_to(digits).v
    return Value(np.where(carried, steps.v / 10, steps.v), steps.e, steps.fault), exponent + carried


def _rounding(direction: str) -> Callable[..., Any]:
    def to_step(x: Value, step: Value) -> Value:
        step = step.flagged(step.is_not_positive, Cause.STEP)
        return count_steps(x, step, direction) * step

    def to_digits(x: Value, digits: Value, unit: Value) -> Value:
        count, whole = nearest_whole(digits)
        steps, exponent = significant(x / unit, np.clip(count, 1, 17), direction)
        return (steps * ten_to(exponent) * unit).also(digits.flagged(~whole | (count < 1), Cause.STEP).fault)

    by_step, by_digits = Function("round", to_step), Function("round", to_digits)

    def apply(x: Any, step: Any = None, *, digits: Any = None, unit: Any = ONE) -> Any:
        result = by_step(value(x), step) if digits is None else by_digits(value(x), digits, unit)
        if not isinstance(x, Varied):
            return result
        shift = x.variation.lift(result - x.estimate)
        return Varied(result, x.variation.apply(add, [x.moved, shift]), x.variation)

    return apply


round_nearest, round_up, round_down = map(_rounding, _DIRECTIONS)
