"""The readings of one input, for every row."""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unc.runtime.cells import ReadingError, Unreadable, as_date, is_empty, read_cell, split_series
from unc.runtime.deferred import reading
from unc.runtime.definitions import Kind
from unc.runtime.faults import Array, Cause, Fault, anywhere, code, decode, only_where
from unc.runtime.functions import DAY
from unc.runtime.phrases import Phrase
from unc.runtime.series import Series
from unc.runtime.units import Units
from unc.runtime.values import Value, at, take

_MISSING, _NOT_FINITE, _UNREADABLE = code(Cause.MISSING), code(Cause.NOT_FINITE), code(Cause.UNREADABLE)
_BLANKS: dict[str, tuple[Any, type]] = {
    "number": (np.nan, np.float64),
    "date": (0.0, np.float64),
    "boolean": (False, np.bool_),
    "text": ("", object),
}
_NATIVE = {"number": "fiu", "date": "M", "boolean": "b", "text": ""}  # NumPy's kinds that are read as a whole
_REPEATED = (str, bool, type(None), datetime.date)  # cells that are read once for each distinct one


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
        return np.False_ if self.fault is None else self.fault == _MISSING

    @property
    def unreadable(self) -> Fault:
        if not self.problems or self.fault is None:
            return None
        return only_where((self.fault >= _UNREADABLE) & (self.fault < _UNREADABLE + len(self.problems)), self.fault)

    def take(self, rows: Array) -> Column:
        if all(np.shape(part)[-1:] in ((), (1,)) for part in (self.data, self.fault, self.count)):
            return self
        fault = take(self.fault, rows)
        fault = fault if anywhere(fault) else None
        return Column(self.kind, take(self.data, rows), fault, take(self.count, rows), self.problems)

    def operand(self) -> Value | Series:
        """In the declared unit."""
        fault = None if self.kind.series else self.fault
        items = reading(self.data, fault) if self.kind.base == "number" else Value(self.data, 0.0, fault)
        return Series(items, self.count, self.fault) if self.kind.series else items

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
            else:
                cells[row] = (
                    Unreadable(self.problems[detail])
                    if cause is Cause.UNREADABLE
                    else None
                    if cause is Cause.MISSING
                    else math.nan
                )
        return cells


class Filling:
    """A column of single values, filled in any order."""

    def __init__(self, kind: Kind, rows: int, units: Units) -> None:
        self._reader = Reader("", replace(kind, series=False), units)
        self.data: Array = np.empty(rows, self._reader._dtype)
        self._fault: Fault = None

    def put(self, rows: Array, cell: object) -> None:
        self.data[rows], fault = self._reader._read(cell)
        if fault:
            self._fault = np.zeros(len(self.data), np.int64) if self._fault is None else self._fault
            self._fault[rows] = fault

    def column(self) -> Column:
        return Column(self._reader.kind, self.data, self._fault, None, self._reader._problems)


def side_by_side(columns: Sequence[Column], kind: Kind) -> Column:
    """The series whose first values are one column, its second the next, and so on."""
    data = np.stack([column.data for column in columns])
    faults, problems = np.zeros(data.shape, np.int64), list[Phrase]()
    for place, column in enumerate(columns):
        if column.fault is not None:
            faults[place] = column.fault + len(problems) * (column.fault >= _UNREADABLE)
            problems += column.problems
    empty, positions = faults == _MISSING, np.arange(1, len(data) + 1)[:, None]
    count = (positions * ~empty).max(axis=0)
    gaps = empty & (positions < count)
    fault = np.where(gaps.any(axis=0), code(Cause.GAP, gaps.argmax(axis=0) + 1), np.where(count, 0, _MISSING))
    other = (faults * ~empty).max(axis=0)
    return Column(kind, data[: count.max()], only_where(True, np.where(other, other, fault)), count, problems)


def unique(title: str, taken: Collection[str]) -> str:
    """A column's title, numbered if another has it."""
    titles = (title if number == 1 else f"{title} ({number})" for number in itertools.count(1))
    return next(each for each in titles if each not in taken)


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and not isinstance(thing, Mapping)


def is_sequence(thing: Any) -> bool:
    if isinstance(thing, float | int | str | bytes | Mapping):
        return False
    return isinstance(thing, Iterable) and getattr(thing, "ndim", 1) > 0


def as_cells(cells: Any) -> Any:
    """A column of NumPy, pandas or polars as an array where it holds numbers, truths or dates, and else as a list.

    The nulls among numbers are masked.
    """
    if hasattr(cells, "is_null") and hasattr(cells, "dtype"):  # polars
        if not cells.dtype.is_float() and not cells.dtype.is_integer() and str(cells.dtype) != "Date":
            return _listed(cells)
        cells = (
            np.ma.array(cells.to_numpy(), mask=cells.is_null().to_numpy()) if cells.has_nulls() else cells.to_numpy()
        )
    elif hasattr(cells, "to_pylist"):  # Arrow
        cells = cells.to_pylist()
    elif hasattr(cells, "isna") and not isinstance(cells.dtype, np.dtype):  # pandas, with a type that has nulls
        if cells.dtype.kind not in ("f", "i", "u"):
            return list(cells.to_numpy(object, na_value=None))
        cells = np.ma.array(cells.to_numpy(cells.dtype.numpy_dtype, na_value=0), mask=np.asarray(cells.isna()))
    elif hasattr(cells, "isna") and cells.dtype == object:  # where pandas has no other null than NaN
        cells = cells.to_numpy(na_value=None)
    elif hasattr(cells, "to_numpy"):
        cells = cells.to_numpy()
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiubM":
        return cells if np.ma.is_masked(cells) else np.asarray(cells)
    return list(cells)


def _listed(cells: Any) -> list[Any]:
    """A list of Float32 keeps its type, since each stands for its own shortest decimal form."""
    return list(cells) if "Float32" in str(cells.dtype) else list(cells.to_list())


class Reader:
    """Reads the cells of one input. What it cannot read raises an error that names the input."""

    def __init__(self, name: str, kind: Kind, units: Units) -> None:
        self.name, self.kind, self.units = name, kind, units
        self._blank, self._dtype = _BLANKS[kind.base]
        self._problems: list[Phrase] = []

    def _read(self, cell: object) -> tuple[Any, Any]:
        if type(cell) is float and self.kind.base == "number":
            return (cell, 0) if math.isfinite(cell) else (self._blank, _NOT_FINITE)
        if isinstance(cell, Unreadable):
            self._problems.append(cell.why)
            return self._blank, _UNREADABLE + len(self._problems) - 1
        if is_empty(cell):
            return self._blank, _MISSING
        if isinstance(cell, float) and math.isnan(cell):
            return self._blank, _NOT_FINITE
        try:
            datum = read_cell(cell, self.kind, self.units)
        except ReadingError as error:
            raise self._named(error.phrase) from None
        return (self._blank, _NOT_FINITE) if isinstance(datum, float) and not math.isfinite(datum) else (datum, 0)

    def _named(self, why: Phrase) -> ReadingError:
        return ReadingError(Phrase("{name}: {why}", name=self.name, why=why))

    def _array(self, cells: Array, empty: Array) -> tuple[Array, Fault]:
        """The data are a copy, which the caller cannot change."""
        if self.kind.base == "date":
            cells, empty = cells.astype("datetime64[D]").astype(np.int64) * float(DAY), empty | np.isnat(cells)
        single = cells.dtype.kind == "f" and cells.dtype.itemsize < 8
        data = (cells.astype(str) if single else cells).astype(self._dtype)
        finite = np.isfinite(data)
        if finite.all() and not empty.any():
            return data, None
        spoilt = np.flatnonzero(empty | ~finite)
        faults = np.zeros(len(data), np.int64)
        data[spoilt], faults[spoilt] = self._blank, np.where(take(empty, spoilt), _MISSING, _NOT_FINITE)
        return data, faults

    def _many(self, cells: Any) -> tuple[Array, Fault]:
        cells = as_cells(cells)
        if isinstance(cells, list) and all(type(cell) is float for cell in cells):
            cells = np.array(cells, dtype=float)
        if isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in _NATIVE[self.kind.base]:
            return self._array(np.ma.getdata(cells), np.ma.getmask(cells))
        known: dict[Any, tuple[Any, Any]] = {}
        read = [
            known.get(cell) or known.setdefault(cell, self._read(cell)) if type(cell) in _REPEATED else self._read(cell)
            for cell in cells
        ]
        faults = np.array([fault for _, fault in read], np.int64)
        return np.array([datum for datum, _ in read], self._dtype), faults if faults.any() else None

    def _series(self, cell: Any) -> tuple[Array, Any]:
        if isinstance(cell, Unreadable) or is_empty(cell):
            return np.empty(0, self._dtype), self._read(cell)[1]
        try:
            cells = split_series(cell) if isinstance(cell, str) else cell if is_sequence(cell) else [cell]
        except ReadingError as error:
            raise self._named(error.phrase) from None
        data, faults = self._many(cells)
        if faults is None:
            return data, 0
        length = np.flatnonzero(faults != _MISSING).max(initial=-1) + 1
        faults = faults[:length]
        gaps = np.flatnonzero(faults == _MISSING)
        other = faults[faults != _MISSING].max(initial=0)
        return data[:length], other or (code(Cause.GAP, gaps[0] + 1) if gaps.size else 0 if length else _MISSING)

    def one(self, cell: object) -> Column:
        """The same reading for every row."""
        if self.kind.series:
            return self.rows([cell])
        datum, fault = self._read(cell)
        data = np.asarray(datum, object) if self._dtype is object else self._dtype(datum)
        return Column(self.kind, data, fault or None, None, self._problems)

    def rows(self, cells: Any) -> Column:
        if isinstance(cells, Column):
            return cells
        if not self.kind.series:
            data, fault = self._many(cells)
            return Column(self.kind, data, fault, None, self._problems)
        cells = as_cells(cells)
        if isinstance(cells, np.ndarray) and cells.ndim == 2 and cells.size:
            return side_by_side([Column(self.kind, *self._many(values)) for values in cells.T], self.kind)
        read = [self._series(cell) for cell in cells]
        count = np.array([len(items) for items, _ in read], np.int64)
        data = np.full((count.max(initial=0), len(read)), self._blank, self._dtype)
        for row, (items, _) in enumerate(read):
            data[: len(items), row] = items
        faults = np.array([fault for _, fault in read], np.int64)
        return Column(self.kind, data, faults if faults.any() else None, count, self._problems)

    def of_a_table(self, cells: Any) -> Column:
        data, faults = self._many(cells)
        if faults is not None and (gaps := np.flatnonzero(faults == _MISSING)).size:
            raise self._named(Phrase("the cell of row {row} is empty", row=gaps[0] + 1))
        fault = None if faults is None else faults.max()
        return Column(replace(self.kind, series=True), data[:, None], fault, np.int64(len(data)), self._problems)
