"""Long columns, which put off their rows' bounds.

One extent stands for all the bounds, and shows that most rows are far from any tie or fault. The others get their own
from the functions that a single call uses, so a row's result does not depend on its batch.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from unc.runtime.arithmetic import extents
from unc.runtime.arithmetic.arrays import Array, blend, take
from unc.runtime.arithmetic.extents import Extent
from unc.runtime.arithmetic.faults import Fault, merge
from unc.runtime.arithmetic.steps import Step, follow, schedule, unknown
from unc.runtime.arithmetic.values import (
    Function,
    Value,
    add,
    at_most,
    chosen_fault,
    equal,
    less,
    multiply,
    rounded,
    select,
    subtract,
)

LONG = 512  # rows
_ROWS = unknown("the rows whose bounds are wanted")
_TRUTH = Extent(0.0, 1.0, 0.0)


class Deferred(Value):
    """`bounded` is the plan that gives some rows with their bounds. The extent leaves out NaN, which has a fault."""

    __slots__ = ("bounded", "extent")
    rank = 1

    def __init__(self, v: Array, extent: Extent, bounded: Step, fault: Fault) -> None:
        self.v = v
        self.extent = extent
        self.bounded = bounded
        self.fault = fault
        self.exact = None

    @property
    def e(self) -> Array:
        results: dict[Step, Any] = {_ROWS: slice(None)}
        steps = schedule([self.bounded], results)
        follow(steps, results)
        for step in steps:  # what is known for all rows is not computed again
            step.compute, step.operands = Value.take, (results[step], _ROWS)
        return results[self.bounded].e

    def take(self, rows: Array) -> Value:
        return _taken([self], rows)[0]

    @property
    def is_zero(self) -> Array:
        tolerance = self.extent.tolerance
        if self.extent.floor > tolerance:
            return np.False_
        near = (self.v <= tolerance) & (self.v >= -tolerance)
        rows = near.nonzero()[0]
        if (rows := rows[self.v[rows] != 0]).size:
            near[rows] = self.take(rows).is_zero
        return near

    @property
    def is_nought(self) -> Array:
        return np.False_ if self.extent.floor > 0 else self.v == 0.0

    @property
    def is_negative(self) -> Array:
        return np.False_ if self.extent.low >= 0 else (self.v < 0) & ~self.is_zero

    @property
    def is_not_positive(self) -> Array:
        return np.False_ if self.extent.low > self.extent.tolerance else (self.v < 0) | self.is_zero

    @property
    def is_finite(self) -> Array:
        return np.True_

    def in_range(self) -> Value:
        return self

    def with_fault(self, fault: Fault) -> Value:
        return self if fault is self.fault else Deferred(self.v, self.extent, self.bounded, fault)

    def apply(self, function: Function, operands: Sequence[Any]) -> Value:
        """Where extents cannot serve, a rule gives None, and every row gets its bound."""
        rule = _compare if function in (less, at_most, equal) else _select if function is select else _calculate
        result = rule(function, *operands)
        return function.on_values(*operands) if result is None else result


def _is_long(part: Array) -> bool:
    return type(part) is np.ndarray and part.ndim == 1 and len(part) >= LONG


def reading(v: Array, fault: Fault) -> Value:
    """Numbers as they were read, with NaN where one has a fault."""
    if not _is_long(v) or not (span := extents.measured(v, 0.0)):
        return rounded(v, 1, fault)
    return Deferred(v, Extent(span.low, span.high, span.top), Step(_as_read, (Value(v), _ROWS)), fault)


def _as_read(column: Value, rows: Array) -> Value:
    return rounded(column.v[rows])


def deferring(result: Any) -> Any:
    """A long column whose bounds are known, such that what follows from it puts off its own."""
    if type(result) is not Value or not _is_long(result.v):
        return result
    extent = _TRUTH if result.v.dtype.kind == "b" else _extent(result)
    return Deferred(result.v, extent, _bounded(result), result.fault) if extent else result


def _extent(value: Value) -> Extent | None:
    if isinstance(value, Deferred):
        return value.extent if value.extent is not _TRUTH else None
    if value.v.dtype.kind != "f" or value.v.ndim > 1:
        return None
    if type(value.v) is not np.ndarray:
        return extents.measured(value.v, float(value.e)) if type(value.e) is not np.ndarray else None
    bounds = value.e + 0 * value.v  # not finite where a row has overflowed
    bounds = bounds if value.fault is None else np.where(value.fault == 0, bounds, 0.0)
    return extents.measured(value.v, float(bounds.max()))


def _bounded(value: Value) -> Any:
    """As an operand in the plan of bounds, to which faults are of no use."""
    if isinstance(value, Deferred):
        return value.bounded
    sound = value.with_fault(None)
    return Step(Value.take, (sound, _ROWS)) if type(value.v) is np.ndarray else sound


def _taken(values: Sequence[Value], rows: Array) -> list[Value]:
    """Some rows, with their own bounds."""
    plans = [value.bounded if isinstance(value, Deferred) else None for value in values]
    results: dict[Any, Any] = {_ROWS: rows}
    follow(schedule(plans, results), results)
    return [
        value.take(rows) if plan is None else Value(value.v[rows], results[plan].e, take(value.fault, rows))
        for value, plan in zip(values, plans, strict=True)
    ]


def _patched(fault: Fault, rows: Array, found: Fault, count: int) -> Fault:
    """With the faults that were found in some rows. If none is new it is the same array, which spares a merge."""
    if found is None or not np.any(found != (0 if fault is None else take(fault, rows))):
        return fault
    patched = np.zeros(count, np.int64) if fault is None else np.broadcast_to(fault, count).copy()
    patched[rows] = found
    return patched


def _is_exactly_zero(value: Value) -> bool:
    return type(value.v) is not np.ndarray and not value.v and not value.e


def _calculate(function: Function, *operands: Value) -> Value | None:
    if function not in extents.RULES or None in (known := list(map(_extent, operands))):
        return None
    fault = merge(*[operand.fault for operand in operands])
    if function is multiply and any(map(_is_exactly_zero, operands)):
        return Value(np.float64(0), 0.0, fault)
    bounded = Step(function.on_values, tuple(map(_bounded, operands)))
    if not (extent := extents.RULES[function](*known)):
        return _calculate_apart(function, operands, bounded, fault)
    if function in (add, subtract) and _is_exactly_zero(operands[1]):
        return Deferred(operands[0].v, extent, bounded, fault)
    assert function.on_trials
    return Deferred(function.on_trials(*[operand.v for operand in operands]), extent, bounded, fault)


def _calculate_apart(function: Function, operands: Sequence[Value], bounded: Step, fault: Fault) -> Value | None:
    """The rows at the edge of the function's domain are computed on their own."""
    *others, last = operands
    if function not in extents.EDGES or not isinstance(last, Deferred):
        return None
    rows, inside = np.flatnonzero(extents.EDGES[function](last.v, last.extent.tolerance)), last.v.copy()
    inside[rows] = np.nan
    if not (rest := extents.measured(inside, last.extent.e)):
        return None
    rest.floor = rest.floor or float(np.fmin.reduce(abs(inside)))
    if not (extent := extents.RULES[function](*map(_extent, others), rest)):
        return None
    assert function.on_trials
    v = function.on_trials(*[other.v for other in others], inside)
    if rows.size:
        edge = function.on_values(*_taken(operands, rows))
        sound = np.broadcast_to(True if edge.fault is None else edge.fault == 0, rows.shape)
        if sound.any():
            if not (own := _extent(edge.take(sound))):
                return None
            v[rows[sound]], extent = edge.v[sound], extents.either(extent, own)
        fault = _patched(fault, rows, edge.fault, len(v))
    return Deferred(v, extent, bounded, fault)


def _compare(function: Function, a: Value, b: Value) -> Value | None:
    if not (first := _extent(a)) or not (second := _extent(b)):
        return None
    fault, tolerance = merge(a.fault, b.fault), first.tolerance + second.tolerance
    if max(first.low - second.high, second.low - first.high) > tolerance:
        return Value(np.bool_(function is not equal and first.low < second.low), 0.0, fault)
    below, not_above = _sides(a.v, b.v, tolerance)
    truth = np.zeros_like(below) if function is equal else below
    if (rows := (below != not_above).nonzero()[0]).size:
        close = function.on_values(*_taken([a, b], rows))
        truth[rows], fault = close.v, _patched(fault, rows, close.fault, len(truth))
    return Value(truth, 0.0, fault)


def _sides(a: Array, b: Array, tolerance: float) -> tuple[Array, Array]:
    """Where `a` is below `b` by more than the tolerance, and where it is not above by more."""
    if type(a) is not np.ndarray:
        return b > math.nextafter(a + tolerance, math.inf), b >= math.nextafter(a - tolerance, -math.inf)
    if type(b) is np.ndarray:
        a, b = a - b, 0.0
    return a < math.nextafter(b - tolerance, -math.inf), a <= math.nextafter(b + tolerance, math.inf)


def _select(function: Function, condition: Value, a: Value, b: Value) -> Value | None:
    if not _is_long(condition.v) or not (first := _extent(a)) or not (second := _extent(b)):
        return None
    bounded = Step(function.on_values, (_bounded(condition), _bounded(a), _bounded(b)))
    v = blend(condition.v, a.v, b.v)
    return Deferred(v, extents.either(first, second), bounded, chosen_fault(condition, a, b))
