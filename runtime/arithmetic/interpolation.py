"""Straight lines between the points of a table."""

from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.faults import Cause, Fault, flag, merge
from unc.runtime.arithmetic.series import Series, alike
from unc.runtime.arithmetic.statistics import at_least
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import Function, Value
from unc.runtime.arithmetic.varied import BrokenLine, Varied, value


class _Curve:
    def __init__(self, xs: Series, ys: Series) -> None:
        xs = at_least(Series(xs.items, xs.count, merge(alike(xs, ys), ys.worst_fault)), 2)
        self.xs, self.ys = xs, ys
        falling = (np.diff(xs.items.v, axis=0) <= 0) & xs.present[1:]
        self.fault: Fault = flag(xs.fault, falling.any(axis=0), Cause.NOT_RISING)

    def _item(self, of: Series, place: Array) -> Value:
        if np.ndim(place) < 2:
            return of.item(place)
        return of.reordered(np.clip(place, 0, of.longest - 1))

    def sides(self, x: Array, tolerance: Array) -> tuple[Array, Array]:
        """The places of the segments just before `x` and just after it."""
        slack = tolerance + self.xs.items.tolerance.max(axis=0) if np.ndim(self.xs.items.e) else tolerance
        return self._place(np.nextafter(x - slack, -np.inf)), self._place(x + slack)

    def segment(self, x: Array, tolerance: Array, lean: Array = 0) -> tuple[Value, Value, Value]:
        """The start and the slope of the segment that holds `x`. At a point: that of `lean`, else a sloping one."""
        before, after = self.sides(x, tolerance)
        level = (self._item(self.ys, after + 1) - self._item(self.ys, after)).is_zero
        place: Array = np.where((lean < 0) | (level & (lean == 0)), before, after)
        x0, y0 = self._item(self.xs, place), self._item(self.ys, place)
        slope = (self._item(self.ys, place + 1) - y0) / (self._item(self.xs, place + 1) - x0)
        return x0, y0, slope.with_fault(self.fault)

    def _place(self, x: Array) -> Array:
        knots = np.where(self.xs.present, self.xs.items.v, np.inf)
        if knots.shape[1] == 1:
            passed: Array = np.searchsorted(knots[:, 0], x, side="right")
        else:
            passed = sum(knot <= x for knot in knots)
        return np.clip(passed - 1, 0, np.maximum(self.xs.count - 2, 0))

    def at(self, x: Value) -> Value:
        x0, y0, slope = self.segment(x.v, x.tolerance)
        outside = (x < self.xs.item(0)).v | (x > self.xs.item(self.xs.count - 1)).v
        return (y0 + slope * (x - x0)).flagged(outside, Cause.OUTSIDE_TABLE)


@stepwise
def _on_curve(x: Value | Series, xs: Series, ys: Series) -> Any:
    return Function("interpolate", _Curve(xs, ys).at)(x)


def interpolate(x: Any, xs: Series, ys: Series) -> Any:
    estimate = _on_curve(value(x), xs, ys)
    if not isinstance(x, Varied):
        return estimate
    line = BrokenLine(
        lambda level: _Curve(xs, ys).segment(level, x.estimate.tolerance), lambda: _on_a_corner(x.estimate, xs, ys)
    )
    return Varied(estimate, x.variation.along(line, x.moved, estimate), x.variation)


@stepwise
def _on_a_corner(x: Value, xs: Series, ys: Series) -> Value:
    curve = _Curve(xs, ys)
    before, after = curve.sides(x.v, x.tolerance)
    return Value(before != after, 0.0, merge(x.fault, curve.fault))


@stepwise
def slope_of_interpolation(x: Value | Varied, xs: Series, ys: Series) -> Value:
    at = value(x)
    lean = x.variation.level(x.moved) - at.v if isinstance(x, Varied) else 0
    return _Curve(xs, ys).segment(at.v, at.tolerance, lean)[2].also(at.fault)
