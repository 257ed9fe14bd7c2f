"""Series: lists of exact values, whose length may differ from row to row."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, take
from unc.runtime.arithmetic.faults import Cause, Fault, flag, merge, only_where, sound
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import Function, Operand, Value, as_operand, nearest_whole, pick, select


class Series(Operand):
    """`items` has the shape (longest, rows), and means nothing past a row's `count`.

    The fault of an item stays with it, so that `where` can drop it. `fault` is that of the series as a whole.
    """

    __slots__ = ("count", "fault", "items")
    rank = 2

    def __init__(self, items: Value, count: Array, fault: Fault = None) -> None:
        self.items, self.count, self.fault = items, count, fault
        if not len(items.v):
            self.items = Value(np.zeros((1, 1), items.v.dtype))  # so that a reduction always has an axis

    @property
    def longest(self) -> int:
        return len(self.items.v)

    @property
    def present(self) -> Array:
        return np.arange(self.longest)[:, None] < self.count

    @property
    def worst_fault(self) -> Fault:
        of_items = only_where(self.present, self.items.fault)
        return merge(self.fault, None if of_items is None else only_where(sound(self.fault), of_items.max(axis=0)))

    @property
    def width(self) -> int:
        parts = self.items.v, self.items.e, self.items.fault, self.count, self.fault
        return max(np.shape(part)[-1] if np.ndim(part) else 1 for part in parts)

    def padded(self, longest: int) -> Value:
        if longest == self.longest:
            return self.items
        places = np.minimum(np.arange(longest), self.longest - 1)
        return self.items.rearranged(lambda part: part[places] if np.ndim(part) == 2 else part)

    def reordered(self, order: Array) -> Value:
        """The items at the places of `order`, which has a column for each row or one for all."""
        shape = self.longest, max(self.width, order.shape[-1])
        return self.items.rearranged(lambda part: np.take_along_axis(np.broadcast_to(part, shape), order, axis=0))

    def item(self, place: Array) -> Value:
        """The item at a place counted from 0, which may differ from row to row."""
        order = np.clip(np.reshape(place, (1, -1)), 0, self.longest - 1)
        return self.reordered(order).rearranged(lambda part: part[0])

    def take(self, rows: Array) -> Series:
        return Series(self.items.take(rows), take(self.count, rows), take(self.fault, rows))

    def with_faults(self, change: Callable[[Fault], Fault]) -> Series:
        return Series(self.items.with_fault(change(self.items.fault)), self.count, change(self.fault))

    def apply(self, function: Function, operands: Sequence[Any]) -> Series:
        if function is select and not isinstance(operands[0], Series):
            return _select_whole(*operands)
        series = [operand for operand in operands if isinstance(operand, Series)]
        longest = max(each.longest for each in series)
        items = function.on_values(*(x.padded(longest) if isinstance(x, Series) else x for x in operands))
        return Series(items.in_range(), self.count, alike(*series))  # a median could pass over an overflow


def alike(first: Series, *others: Series) -> Fault:
    """The faults of series that must be of one length."""
    fault = merge(first.fault, *(other.fault for other in others))
    for other in others:
        fault = flag(fault, other.count != first.count, Cause.LENGTHS_DIFFER)
    return fault


def stack(values: Sequence[Value]) -> Value:
    """Values side by side along a new first axis."""

    def stacked(parts: list[Array]) -> Array:
        width = max((np.size(part) for part in parts), default=1)
        dtype = np.result_type(*{np.asarray(part).dtype for part in parts}) if parts else float
        table = np.empty((len(parts), width), dtype)
        for place, part in enumerate(parts):
            table[place] = part
        return table

    faulty = any(value.fault is not None for value in values)
    faults = stacked([np.int64(0) if each.fault is None else each.fault for each in values]) if faulty else None
    return Value(stacked([each.v for each in values]), stacked([each.e for each in values]), faults)


def empty(fault: Fault = None) -> Series:
    return Series(stack([]), np.int64(0), fault)


def _select_whole(condition: Value, a: Series, b: Series) -> Series:
    longest = max(a.longest, b.longest)
    count = select(condition, Value(a.count, 0.0, a.fault), Value(b.count, 0.0, b.fault))
    return Series(pick(condition.v, a.padded(longest), b.padded(longest)), count.v, count.fault)


@stepwise
def series(*items: Any) -> Series:
    return Series(stack([as_operand(item) for item in items]), np.int64(len(items)))


@stepwise
def index(xs: Series, position: Value) -> Value:
    whole, is_whole = nearest_whole(position)
    inside = is_whole & (whole >= 1) & (whole <= xs.count)
    fault = flag(merge(xs.fault, position.fault), ~inside, Cause.NO_SUCH_POSITION, xs.count)
    item = xs.item(np.where(inside, whole - 1, 0).astype(int))
    return item.with_fault(merge(fault, only_where(sound(fault), item.fault)))


@stepwise
def where(xs: Series, condition: Series | Value | bool) -> Series:
    if not isinstance(condition, Series):
        return _select_whole(as_operand(condition), xs, Series(xs.items, np.int64(0)))
    fault = merge(alike(xs, condition), condition.worst_fault)
    kept = condition.padded(xs.longest).v.astype(bool) & xs.present
    count = kept.sum(axis=0)
    order = np.argsort(~kept, axis=0, kind="stable")[: max(1, count.max())]
    return Series(xs.reordered(order), count, fault)


@stepwise
def only(xs: Series) -> Value:
    fault = flag(xs.worst_fault, xs.count == 0, Cause.NO_MATCH)
    return xs.item(0).with_fault(flag(fault, xs.count > 1, Cause.SEVERAL_MATCHES, xs.count))


@stepwise
def of_length(xs: Series, length: int) -> Series:
    return Series(xs.items, xs.count, flag(xs.fault, xs.count != length, Cause.WRONG_LENGTH, length))
