"""Any file as rows of cells, before anything is known of what they mean."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import polars as pl

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.wording import in_file

TOP = 200  # rows among which the header is looked for
BLOCK_ROWS = 1 << 17
MOST_COLUMNS = 1 << 14  # as in a spreadsheet
UNCOMPUTED = "=…"  # stands for a formula that was saved without its value

Row: TypeAlias = tuple[int, Sequence[str]]  # its line in the file, and its cells


class Typed(str):
    """A number that a workbook holds as one. It is written here with a point, whatever the workbook shows."""


@dataclass(frozen=True)
class Block:
    """Some rows. The columns are text, but for those of Parquet."""

    lines: Array
    columns: Sequence[pl.Series]
    typed: Mapping[int, Array] = field(default_factory=dict)  # for a column, which of its cells are Typed
    spoiled: Mapping[int, Phrase] = field(default_factory=dict)  # by line: why none of its cells can be trusted
    work: int = 0  # its share of the sheet's

    @staticmethod
    def of(rows: Sequence[Row], width: int) -> Block:
        cells = [[row[place] if place < len(row) else "" for _, row in rows] for place in range(width)]
        typed = {place: np.array([type(cell) is Typed for cell in each], bool) for place, each in enumerate(cells)}
        columns = [pl.Series([str(cell) or None for cell in each], dtype=pl.String) for each in cells]
        lines = np.array([line for line, _ in rows], np.int64)
        return Block(lines, columns, {place: mask for place, mask in typed.items() if mask.any()}, work=len(rows))

    @property
    def is_spoiled(self) -> Array:
        return np.isin(self.lines, list(self.spoiled))

    def only(self, kept: Array) -> Block:
        if kept.all():
            return self
        typed = {place: mask[kept] for place, mask in self.typed.items()}
        return replace(self, lines=self.lines[kept], columns=[each.filter(kept) for each in self.columns], typed=typed)

    def text(self, place: int) -> pl.Series:
        return as_text(self.columns[place])

    def is_typed(self, place: int) -> Array:
        dtype = self.columns[place].dtype
        native = (dtype.inner if isinstance(dtype, pl.List | pl.Array) else dtype).is_numeric()
        return self.typed.get(place, np.full(len(self.lines), native))

    def written(self, place: int) -> pl.Series:
        """The cells as text, with a null for each that is a number already."""
        typed = self.is_typed(place)
        return self.text(place).set(pl.Series(typed), None) if typed.any() else self.text(place)


def bare(text: str) -> str:
    """Without unseen signs around it, nor what keeps a cell as text in a spreadsheet: '007 or ="007"."""
    text = text.strip().strip("\u200b\u200e\u200f\ufeff").strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def as_text(cells: pl.Series) -> pl.Series:
    if isinstance(cells.dtype, pl.List | pl.Array) and not cells.dtype.inner.is_nested():
        return cells.cast(pl.List(pl.String)).list.eval(pl.element().fill_null("")).list.join(";")
    if cells.dtype.is_nested() or cells.dtype in (pl.Duration, pl.Binary, pl.Object):
        return pl.Series([None if cell is None else str(cell) for cell in cells.to_list()], dtype=pl.String)
    text = cells.cast(pl.String)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


class Sheet(ABC):
    """One way to see a file as a table: a sheet of a workbook, or a text with one of the separators."""

    name: str | None = None
    hidden = False
    separator: str | None = None
    has_schema = False  # if so, its columns have types, and every row is one of readings

    def __init__(self, file: str) -> None:
        self.file = file

    @property
    @abstractmethod
    def top(self) -> Sequence[Row]:
        """The first rows that are not empty."""

    @property
    @abstractmethod
    def work(self) -> int:
        """Its size, for the progress bar."""

    @abstractmethod
    def blocks(self, after: int, width: int) -> Iterator[Block]:
        """The rows below a line, with at least so many columns."""

    def row_below(self, line: int) -> Row:
        return next((row for row in self.top if row[0] > line), (0, ()))

    def is_called(self, name: str) -> bool:
        # A sheet's name has 31 characters at most.
        return self.name is not None and self.name.strip().casefold() == name.strip()[:31].casefold()

    def about(self, what: Phrase) -> Phrase:
        if self.name is None:
            return in_file(self.file, what)
        return Phrase("{file}, sheet `{sheet}`: {why}", file=self.file, sheet=self.name, why=what)

    def fault(self, why: Phrase) -> ReadingError:
        return ReadingError(self.about(why))
