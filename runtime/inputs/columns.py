"""The readings of one input, for every row."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, at, take
from unc.runtime.arithmetic.deferred import reading
from unc.runtime.arithmetic.faults import Cause, Fault, code, decode, only_where
from unc.runtime.arithmetic.functions import DAY
from unc.runtime.arithmetic.series import Series
from unc.runtime.arithmetic.values import Value, rounded
from unc.runtime.definitions import Kind
from unc.runtime.inputs.cells import Unreadable, as_date
from unc.runtime.phrases import Phrase

MISSING, NOT_FINITE, UNREADABLE = code(Cause.MISSING), code(Cause.NOT_FINITE), code(Cause.UNREADABLE)


@dataclass(slots=True, eq=False)
class Column:
    """`data` is in the declared unit. It has one value a row, or for a series the shape (longest, rows)."""

    kind: Kind
    data: Array
    fault: Fault = None
    count: Array = None
    problems: Sequence[Phrase] = ()  # of the unreadable cells, whose codes hold a place in this list

    @property
    def empty(self) -> Array:
        return np.False_ if self.fault is None else self.fault == MISSING

    @property
    def unreadable(self) -> Fault:
        if not self.problems or self.fault is None:
            return None
        return only_where((self.fault >= UNREADABLE) & (self.fault < UNREADABLE + len(self.problems)), self.fault)

    def take(self, rows: Array) -> Column:
        if all(np.shape(part)[-1:] in ((), (1,)) for part in (self.data, self.fault, self.count)):
            return self
        fault = take(self.fault, rows)
        fault = fault if anywhere(fault) else None
        return Column(self.kind, take(self.data, rows), fault, take(self.count, rows), self.problems)

    def operand(self) -> Value | Series:
        """In the declared unit."""
        is_number = self.kind.base == "number"
        if not self.kind.series:
            return reading(self.data, self.fault) if is_number else Value(self.data, 0.0, self.fault)
        items = rounded(np.nan_to_num(self.data)) if is_number else Value(self.data)  # padding must be harmless
        return Series(items, self.count, self.fault)

    def cell(self, row: int) -> Any:
        """A row's reading as JSON holds it."""
        if self.fault is not None and at(self.fault, row):
            return None
        data = np.ravel(take(self.data, row)).tolist()
        data = [as_date(each) for each in data] if self.kind.base == "date" else data
        return data[: at(self.count, row)] if self.kind.series else data[0]

    def cells(self) -> list[Any]:
        """The rows again, as a Reader takes them."""
        data = (
            (self.data // DAY).astype(np.int64).astype("datetime64[D]").astype(str)
            if self.kind.base == "date"
            else self.data
        )
        cells: list[Any] = data.T.tolist()
        if self.kind.series:
            cells = [items[:count] for items, count in zip(cells, self.count.tolist(), strict=True)]
        for row in () if self.fault is None else np.flatnonzero(self.fault):
            cause, _, detail = decode(int(self.fault[row]))
            if cause is Cause.GAP:
                cells[row][detail - 1] = None
            elif cause is Cause.UNREADABLE:
                cells[row] = Unreadable(self.problems[detail])
            else:
                cells[row] = None if cause is Cause.MISSING else math.nan
        return cells


def side_by_side(columns: Sequence[Column], kind: Kind) -> Column:
    """The series whose first values are one column, its second the next, and so on."""
    data = np.stack([column.data for column in columns])
    faults, problems = np.zeros(data.shape, np.int64), list[Phrase]()
    for place, column in enumerate(columns):
        if column.fault is not None:
            faults[place] = column.fault + len(problems) * (column.fault >= UNREADABLE)
            problems += column.problems
    empty, positions = faults == MISSING, np.arange(1, len(data) + 1)[:, None]
    count = (positions * ~empty).max(axis=0)
    gaps = empty & (positions < count)
    fault = np.where(gaps.any(axis=0), code(Cause.GAP, gaps.argmax(axis=0) + 1), np.where(count, 0, MISSING))
    other = (faults * ~empty).max(axis=0)
    return Column(kind, data[: count.max()], only_where(True, np.where(other, other, fault)), count, problems)
