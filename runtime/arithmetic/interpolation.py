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


def _to_next(of: Series) -> Value:
    following = np.minimum(np.arange(of.longest) + 1, of.longest - 1)
    return of.reordered(following[:, None]) - of.items


def _item(of: Series, place: Array) -> Value:
    return of.item(place) if np.ndim(place) < 2 else of.reordered(np.clip(place, 0, of.longest - 1))


class _Curve:
    """A segment has the place of the point at which it starts."""

    def __init__(self, xs: Series, ys: Series) -> None:
        self._xs = xs = at_least(Series(xs.items, xs.count, merge(alike(xs, ys), ys.worst_fault)), 2)
        self._ys = Series(ys.padded(xs.longest), xs.count)
        falling = (np.diff(xs.items.v, axis=0) <= 0) & xs.present[1:]
        self.fault: Fault = flag(xs.fault, falling.any(axis=0), Cause.NOT_RISING)
        self._knots = np.where(xs.present, xs.items.v, np.inf)
        self._slack = np.where(xs.present, xs.items.tolerance, 0.0).max(axis=0)
        self._ends = xs.item(0), xs.item(xs.count - 1)
        self._slopes = Series((_to_next(self._ys) / _to_next(xs)).with_fault(None), xs.count)

    def _place(self, x: Array) -> Array:
        if self._knots.shape[1] == 1:
            passed: Array = np.searchsorted(self._knots[:, 0], x, side="right")
        else:
            passed = sum(knot <= x for knot in self._knots)
        return np.maximum(np.minimum(passed - 1, self._xs.count - 2), 0)

    def sides(self, x: Array, tolerance: Array) -> tuple[Array, Array]:
        """The places of the segments just before `x` and just after it."""
        slack = tolerance + self._slack
        return self._place(np.nextafter(x - slack, -np.inf)), self._place(x + slack)

    def _holding(self, x: Array, tolerance: Array, lean: Array = 0) -> Array:
        """At a point, that is the segment on the side of `lean`, or else a sloping one."""
        before, after = self.sides(x, tolerance)
        if np.array_equal(before, after):
            return after
        return np.where((lean < 0) | (_item(self._slopes, after).is_zero & (lean == 0)), before, after)

    def slope(self, x: Value, lean: Array) -> Value:
        return _item(self._slopes, self._holding(x.v, x.tolerance, lean)).also(self.fault, x.fault)

    def segment(self, x: Array, tolerance: Array) -> tuple[Value, Value, Value]:
        """The start and the slope of the segment that holds `x`."""
        place = self._holding(x, tolerance)
        return _item(self._xs, place), _item(self._ys, place), _item(self._slopes, place).with_fault(self.fault)

    def at(self, x: Value) -> Value:
        x0, y0, slope = self.segment(x.v, x.tolerance)
        outside = (x < self._ends[0]).v | (x > self._ends[1]).v
        return (y0 + slope * (x - x0)).flagged(outside, Cause.OUTSIDE_TABLE)


_curve = stepwise(_Curve)


@stepwise
def _on_curve(x: Value | Series, curve: _Curve) -> Any:
    return Function("interpolate", curve.at)(x)


@stepwise
def _on_a_corner(x: Value, curve: _Curve) -> Value:
    before, after = curve.sides(x.v, x.tolerance)
    return Value(before != after, 0.0, merge(x.fault, curve.fault))


@stepwise
def _slope(x: Value | Varied, curve: _Curve) -> Value:
    return curve.slope(value(x), x.variation.level(x.moved) - x.estimate.v if isinstance(x, Varied) else 0)


def interpolate(x: Any, xs: Series, ys: Series) -> Any:
    curve = _curve(xs, ys)
    estimate = _on_curve(value(x), curve)
    if not isinstance(x, Varied):
        return estimate
    line = BrokenLine(lambda level: curve.segment(level, x.estimate.tolerance), lambda: _on_a_corner(x.estimate, curve))
    return Varied(estimate, x.variation.along(line, x.moved, estimate), x.variation)


def slope_of_interpolation(x: Any, xs: Series, ys: Series) -> Any:
    return _slope(x, _curve(xs, ys))
