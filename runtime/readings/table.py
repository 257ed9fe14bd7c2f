"""A file as a table: its header, the fields that it feeds, its other columns, and its rows of readings."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.definitions import Kind
from unc.runtime.inputs.cells import Unreadable
from unc.runtime.inputs.columns import Column
from unc.runtime.inputs.names import unique
from unc.runtime.phrases import Phrase
from unc.runtime.readings import cautions
from unc.runtime.readings.conventions import DateOrder, DecimalMarks
from unc.runtime.readings.fields import Field, Options
from unc.runtime.readings.headers import Header, feeds_by_field, find_header, with_units
from unc.runtime.readings.sheets import Block, Row, Sheet
from unc.runtime.readings.titles import Names, folded
from unc.runtime.readings.values import Values
from unc.runtime.readings.wording import in_cell, no_column_for
from unc.runtime.units import Units

_NO_ROWS = Phrase("there is no row below the header")


@dataclass(frozen=True)
class Part:
    """Some rows of a table, read."""

    block: Block
    columns: dict[str, Column]
    extra: dict[str, pl.Series]


def _is_blank(cells: pl.Series) -> Array:
    blank = cells.str.strip_chars().fill_null("") == "" if cells.dtype == pl.String else cells.is_null()
    return blank.to_numpy()


def _matches(cells: pl.Series, pattern: str) -> Array:
    return cells.str.contains(pattern).fill_null(False).to_numpy()


def _all_figures(cells: pl.Series) -> bool:
    """Whether every cell starts as a number does. Such texts sort between `-` and `:`."""
    return not cells.has_nulls() and str(cells.min()) >= "-" and str(cells.max()) < ":"


def _without_empty_rows(block: Block) -> Block:
    """Nor comments."""
    first, *others = map(_is_blank, block.columns)
    comment = _matches(block.columns[0], r"^(#( |$)|```)")
    return block.only(~np.logical_and.reduce([comment | (first & ~block.is_spoiled), *others]))


class Table:
    """`given` names the fields that need no column. Warnings are added to `warnings` as they are found."""

    def __init__(
        self,
        sheets: Sequence[Sheet],
        fields: Sequence[Field],
        units: Units,
        options: Options,
        warnings: list[Phrase],
        given: Collection[str] = (),
    ) -> None:
        self.names, self._warnings = Names(fields, units), warnings
        self._header = find_header(sheets, options.sheet, self.names, warnings)
        self.sheet, self.titles = self._header.sheet, self._header.titles
        self._with_units = with_units(self._header, self.sheet.row_below(self._header.line), self.names)
        self.feeds = feeds_by_field(self._with_units, self.names)
        feeds = [feed for own in self.feeds.values() for feed in own]
        self._fed = {feed.place for feed in feeds}
        self._numbers = [feed.place for feed in feeds if feed.is_number]
        marks = DecimalMarks(self.sheet, feeds, self._blocks, options.decimal)
        self._values = Values(self.feeds, units, marks, DateOrder(self.sheet, feeds, self._blocks, options.date_order))

        unfed = [field for field in fields if field.name not in self.feeds and field.name not in given]
        unread = [title for place, title in enumerate(self.titles) if place not in self._fed]
        numbered = [own[0].field for own in self.feeds.values() if own[0].position is not None]
        self.warn(cautions.misspelt_titles(unread, unfed, numbered))
        self.warn(cautions.values_above(self._header, self.names, unfed))

    @property
    def is_empty(self) -> bool:
        return next(self._blocks(), None) is None

    def warn(self, phrases: Iterable[Phrase]) -> None:
        self._warnings.extend(map(self.sheet.about, phrases))

    def _repeats_header(self, row: Row) -> bool:
        """Files that were joined repeat their header and its units. Below one that differs, rows would be misread."""
        header, other = self._header, Header.of(self.sheet, row, self.names)
        if len(other.fields & header.fields) > len(header.fields) / 2:
            if not other.reads_as(header):
                raise other.differs_from(header)
            return all(folded(a) == folded(b) for a, b in zip(other.titles, header.titles, strict=False))
        if self._with_units.reads_as(header) or (other := with_units(header, row, self.names)).reads_as(header):
            return False
        if not other.reads_as(self._with_units):
            raise other.differs_from(self._with_units)
        return True

    def _without_headers(self, block: Block) -> Block:
        if self._numbers:
            figures = [_matches(block.columns[place], r"^\W*\d") for place in self._numbers]
            suspect = ~np.logical_or.reduce([_is_blank(block.columns[self._numbers[0]]), *figures])
        else:
            place = self._header.feeds[-1].place
            suspect = (block.columns[place].fill_null("") == self.titles[place]).to_numpy()
        kept, rows = np.ones(len(block.lines), bool), np.flatnonzero(suspect)
        for row, *cells in zip(rows, *(each.gather(rows).fill_null("") for each in block.columns), strict=True):
            kept[row] = not self._repeats_header((block.lines[row], cells))
        return block.only(kept)

    def _blocks(self) -> Iterator[Block]:
        """The rows of readings, and no others."""
        for block in self.sheet.blocks(self._with_units.line, len(self.titles)):
            if not self.sheet.has_schema and not any(_all_figures(block.columns[place]) for place in self._numbers):
                block = self._without_headers(_without_empty_rows(block))
            if len(block.lines):
                yield block

    def _other_titles(self, block: Block) -> dict[int, str]:
        titles: dict[int, str] = {}
        for place, cells in enumerate(block.columns):
            title = self.titles[place].strip() if place < len(self.titles) else ""
            if place not in self._fed and (title or not _is_blank(cells).all()):
                titles[place] = unique(title or f"column {place + 1}", titles.values())
        return titles

    def parts(self) -> Iterator[Part]:
        titles, block = None, None
        for block in self._blocks():
            titles = self._other_titles(block) if titles is None else titles
            extra = {title: block.columns[place] for place, title in titles.items()}
            if not self.sheet.has_schema:
                extra = {title: cells.fill_null("") for title, cells in extra.items()}
            yield Part(block, self._values.columns(block), extra)
        if block is None:
            raise self.sheet.fault(_NO_ROWS)
        self.warn(cautions.sums_below(block))

    def _required(self, field: Field, cell: Any, line: int) -> Any:
        if isinstance(cell, Unreadable):
            raise self.sheet.fault(cell.why)
        if cell is None and field.required:
            raise self.sheet.fault(in_cell(line, self.feeds[field.name][0].title, Phrase("the cell is empty")))
        return cell

    def rows(self) -> list[dict[str, Any]]:
        """As `evaluate` takes a table. Here one bad cell is a fault of the whole file."""
        fields = self.names.fields
        if missing := [field.name for field in fields if field.required and field.name not in self.feeds]:
            raise self.sheet.fault(no_column_for(missing, self.titles))
        if self.is_empty:
            self.warn([_NO_ROWS])
            return []
        rows = []
        for part in self.parts():
            lines, read = part.block.lines, {name: column.cells() for name, column in part.columns.items()}
            columns = [(field, read.get(field.name, [None] * len(lines))) for field in fields]
            for row, line in enumerate(lines):
                rows.append({field.name: self._required(field, cells[row], line) for field, cells in columns})
        for field in fields:
            if field.kind == Kind("text"):
                self.warn(cautions.look_alikes(row[field.name] for row in rows if row[field.name]))
        return rows
