"""What XLSX and ODS share: a zip archive of bounded size, and sheets that are read whole.

calamine reads both formats, but gives no cell's format: `85%` comes as 0.85, `3.2 m` as 3.2 and a padded `007` as 7.
It also gives `#DIV/0!` as an empty cell, which would take the input's default (python-calamine 0.11).
"""

import zipfile
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.sheets import BLOCK_ROWS, TOP, Block, Row, Sheet

MOST_UNPACKED = 256  # MB
MOST_CELLS = 10_000_000
TOO_MANY_CELLS = Phrase("the workbook has more than {count} cells: save it as CSV", count=MOST_CELLS)


@contextmanager
def unless_damaged(sheet: Sheet | None = None) -> Iterator[None]:
    try:
        yield
    except (ReadingError, MemoryError):
        raise
    except Exception:  # zip, zlib, XML and openpyxl each fail in ways of their own
        why = Phrase("the file is damaged, or cut short")
        raise (sheet.fault(why) if sheet else ReadingError(why)) from None


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    with unless_damaged(), zipfile.ZipFile(path) as archive:
        # zipfile never unpacks more than an entry declares.
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED * 10**6:
            raise ReadingError(Phrase("the workbook unpacks to over {size} MB: save it as CSV", size=MOST_UNPACKED))
        manifest = archive.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in archive.namelist() else b""
        if b"encryption-data" in manifest or any(entry.flag_bits & 1 for entry in archive.infolist()):
            raise ReadingError(Phrase("the workbook has a password: save it with none"))
        yield archive


@dataclass
class Grid:
    """The cells of a sheet as they are shown, by line."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)  # a column, its first line and its last

    def unmerge(self) -> None:
        """A cell that is merged downwards holds for each of its rows."""
        end = max(self.rows, default=0)
        for place, first, last in self.merges:
            if place < len(self.rows.get(first, ())):
                for line in range(first + 1, min(last, end) + 1):
                    if cells := self.rows.get(line):
                        cells.extend([""] * (place + 1 - len(cells)))
                        cells[place] = self.rows[first][place]


class Worksheet(Sheet):
    """It is read when it is first looked at."""

    def __init__(self, file: str, name: str, hidden: bool) -> None:
        super().__init__(file)
        self.name, self.hidden = name, hidden

    @abstractmethod
    def read(self) -> Grid: ...

    @cached_property
    def _rows(self) -> list[Row]:
        with unless_damaged(self):
            grid = self.read()
        grid.unmerge()
        return [(line, cells) for line, cells in grid.rows.items() if any(cell.strip() for cell in cells)]

    @property
    def top(self) -> Sequence[Row]:
        return self._rows[:TOP]

    @property
    def work(self) -> int:
        return len(self._rows)

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        rows = [row for row in self._rows if row[0] > after]
        width = max([width, *(len(cells) for _, cells in rows)])
        for start in range(0, len(rows), BLOCK_ROWS):
            yield Block.of(rows[start : start + BLOCK_ROWS], width)
