"""Statistics of a series, of its groups, or of several values."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import Cause, code, flag, merge
from unc.runtime.arithmetic.functions import larger, smaller, sqrt, total
from unc.runtime.arithmetic.series import Series, alike, empty, stack
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import Value


def _count(xs: Series) -> Value:
    return Value(np.asarray(xs.count, dtype=float), 0.0, xs.worst_fault)


def at_least(xs: Series, least: int) -> Series:
    return Series(xs.items, xs.count, flag(xs.worst_fault, xs.count < least, Cause.TOO_FEW_VALUES, least))


def _sum(xs: Series) -> Value:
    """A sum with one rounding. The leading parts of the terms, cut to a common grid, add up exactly."""
    present = xs.present
    terms = np.where(present, xs.items.v, 0.0)
    pivot = np.ldexp(1.0, np.frexp(abs(terms).max(axis=0) * xs.count)[1] + 1)
    leading = (terms + pivot) - pivot
    v = _in_order(leading) + _in_order(terms - leading)
    return Value(v, _in_order(np.where(present, xs.items.e, 0.0)) + abs(v), xs.worst_fault)


def _in_order(terms: Array) -> Array:
    """`sum` picks its order by the shape, which would let a row's last bit depend on its batch."""
    return np.add.accumulate(terms, axis=0)[-1]


def _mean(xs: Series) -> Value:
    xs = at_least(xs, 1)
    return _sum(xs) / _count(xs)


def sum_of_squares(xs: Series) -> Value:
    return _sum((xs - _mean(xs)) ** 2)


def _stdev(xs: Series) -> Value:
    xs = at_least(xs, 2)
    result: Value = sqrt(sum_of_squares(xs) / (_count(xs) - 1))
    return result


def _extreme(xs: Series, sign: float) -> Value:
    xs = at_least(xs, 1)
    return xs.item(np.where(xs.present, sign * xs.items.v, -np.inf).argmax(axis=0)).with_fault(xs.fault)


def _median(xs: Series) -> Value:
    xs = at_least(xs, 1)
    ordered = Series(xs.reordered(np.argsort(np.where(xs.present, xs.items.v, np.inf), axis=0)), xs.count)
    return ((ordered.item((xs.count - 1) // 2) + ordered.item(xs.count // 2)) / 2).with_fault(xs.fault)


def row_of(xs: Series, row: int) -> Series:
    """One row's series, without padding."""
    one = xs.take(slice(row, row + 1))
    count = at(one.count, 0)
    shape = one.longest, 1
    return Series(one.items.rearranged(lambda part: np.broadcast_to(part, shape)[:count]), np.int64(count), one.fault)


def label_groups(keys: Series) -> Array:
    """For one row's keys, the number of each one's group, counted in order of first appearance."""
    labels = keys.items.v[: keys.count, 0]
    if labels.dtype.kind == "f":
        order = np.argsort(labels)
        tolerance = np.broadcast_to(keys.items.tolerance, keys.items.v.shape)[order, 0]
        apart = np.diff(labels[order]) > tolerance[1:] + tolerance[:-1]
        labels = np.zeros(len(order), int)
        labels[order[1:]] = np.cumsum(apart)
    seen: dict[Any, int] = {}
    return np.array([seen.setdefault(label, len(seen)) for label in labels.tolist()], dtype=int)


def of_groups(statistic: Callable[[Series], Value], xs: Series, groups: Array) -> Series:
    """A statistic of each group of one row's series. Groups of one size are computed together, as rows."""
    sizes = np.bincount(groups)
    order, starts = np.argsort(groups, kind="stable"), np.cumsum(sizes) - sizes
    v, e, faults = np.zeros((len(sizes), 1)), np.zeros((len(sizes), 1)), np.zeros((len(sizes), 1), np.int64)
    for size in np.unique(sizes):
        members = np.flatnonzero(sizes == size)
        places = order[starts[members] + np.arange(size)[:, None]]
        result = statistic(Series(xs.reordered(places), size))
        v[members, 0], e[members, 0] = result.v, result.e
        if result.fault is not None:
            lone = result.fault == code(Cause.TOO_FEW_VALUES, 2)
            faults[members, 0] = np.where(lone, code(Cause.GROUP_OF_ONE, places[0] + 1), result.fault)
    return Series(Value(v, e, faults if faults.any() else None), np.int64(len(sizes)), xs.fault)


def by_groups(statistic: Callable[[Series], Value], xs: Series, keys: Series) -> Series:
    xs = Series(xs.items, xs.count, merge(alike(xs, keys), keys.worst_fault))
    rows = []
    for row in range(max(xs.width, keys.width)):
        one = row_of(xs, row)
        usable = one.fault is None or not one.fault.any()
        rows.append(of_groups(statistic, one, label_groups(row_of(keys, row))) if usable else empty())
    longest = max(one.longest for one in rows)
    items = stack([one.padded(longest).rearranged(np.ravel) for one in rows]).rearranged(np.transpose)
    return Series(items, np.array([one.count for one in rows]), xs.fault)


def _statistic(of_series: Callable[[Series], Value], of_values: Callable[..., Any] | None = None) -> Callable[..., Any]:
    @stepwise
    def of_one(operand: Any, by: Series | None = None) -> Any:
        if of_values and not isinstance(operand, Series):
            return of_values([operand])
        return of_series(operand) if by is None else by_groups(of_series, operand, by)

    def apply(*operands: Any, **grouping: Any) -> Any:
        return of_values(operands) if of_values and len(operands) > 1 else of_one(*operands, **grouping)

    return apply


count = _statistic(_count)
sum_ = _statistic(_sum, total)
mean = _statistic(_mean, lambda values: total(values) / len(values))
median = _statistic(_median)
stdev = _statistic(_stdev)
min_ = _statistic(lambda xs: _extreme(xs, -1), lambda values: functools.reduce(smaller, values))
max_ = _statistic(lambda xs: _extreme(xs, 1), lambda values: functools.reduce(larger, values))
spread = _statistic(lambda xs: _extreme(xs, 1) - _extreme(xs, -1))
rss = _statistic(lambda xs: sqrt(_sum(at_least(xs, 1) ** 2)), lambda values: sqrt(total(x**2 for x in values)))
