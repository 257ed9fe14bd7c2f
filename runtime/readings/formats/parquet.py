"""Parquet, a slice at a time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl

from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.sheets import BLOCK_ROWS, Block, Row, Sheet

_FAILURES = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)
_DAMAGED = Phrase("the file is damaged, or cut short")


def _plain(cells: pl.Series) -> pl.Series:
    cells = cells.alias("")  # polars takes a title such as `*` for a pattern
    if cells.dtype == pl.Binary:  # older writers do not mark their texts as texts
        with suppress(pl.exceptions.PolarsError):
            return cells.cast(pl.String)
    return cells


class Parquet(Sheet):
    has_schema = True

    def __init__(self, path: Path) -> None:
        super().__init__(path.name)
        try:
            self._frame = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
            self._names = self._frame.collect_schema().names()
            self._count = int(self._frame.select(pl.len()).collect().item())
        except _FAILURES:
            raise ReadingError(_DAMAGED) from None

    @property
    def top(self) -> Sequence[Row]:
        return [(0, self._names)]

    @property
    def work(self) -> int:
        return self._count

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        for start in range(0, self._count, BLOCK_ROWS):
            try:
                frame = self._frame.slice(start, BLOCK_ROWS).collect()
            except _FAILURES:
                raise self.fault(_DAMAGED) from None
            yield Block(np.arange(frame.height) + start + 1, [*map(_plain, frame)], work=frame.height)
