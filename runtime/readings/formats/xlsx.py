"""Excel's workbooks, through openpyxl, which also tells each cell's format."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from unc.runtime.readings.formats.looks import shown_by_code
from unc.runtime.readings.formats.workbooks import MOST_CELLS, TOO_MANY_CELLS, Grid, Worksheet
from unc.runtime.readings.sheets import UNCOMPUTED, Sheet

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)(?!\s*<(?:\w+:)?v>[^<])")
_NEVER_COMPUTED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')  # a program wrote it, perhaps with 0 for each formula
_LAST_LINE = 1 << 20


def _load(content: bytes, values: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # of the features that openpyxl would drop on saving
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def xlsx_sheets(path: Path, book: bytes) -> list[Sheet]:
    """`book` is the archive's workbook.xml."""
    content, computed = path.read_bytes(), not _NEVER_COMPUTED.search(book)
    return [_Sheet(path.name, content, sheet, computed) for sheet in _load(content, values=True).worksheets]


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, bool):
        return {None: "", True: "TRUE", False: "FALSE"}[value]
    if isinstance(value, int | float):
        return shown_by_code(value, cell.number_format)
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)


class _Sheet(Worksheet):
    def __init__(self, file: str, content: bytes, sheet: Any, computed: bool) -> None:
        super().__init__(file, sheet.title, sheet.sheet_state != "visible")
        self._content, self._sheet, self._computed = content, sheet, computed

    def _cells(self, sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()  # some programs state them wrongly
        count = 0
        for line, row in enumerate(sheet.iter_rows()):
            if (count := count + len(row)) > MOST_CELLS or line > _LAST_LINE:
                raise self.fault(TOO_MANY_CELLS)
            yield row

    def _lacks_value(self, cell: Any) -> bool:
        """Of a cell that holds a formula."""
        return cell.data_type == "n" and (cell.value is None or (cell.value == 0 and not self._computed))

    def read(self) -> Grid:
        # openpyxl's streaming reader tells neither merges nor formulas that have no value.
        with self._sheet._get_source() as source:
            xml = source.read()
        merges = [(column_index_from_string(c.decode()) - 1, int(a), int(b)) for c, a, b in _MERGE.findall(xml)]
        grid, formulas = Grid(merges=merges), None
        if (_FORMULA_WITHOUT_VALUE if self._computed else _FORMULA).search(xml):
            formulas = self._cells(_load(self._content, values=False)[self.name])
        with warnings.catch_warnings(action="ignore"):
            for line, row in enumerate(self._cells(self._sheet), 1):
                cells = [_shown(cell) for cell in row]
                for place, cell in enumerate(next(formulas) if formulas else ()):
                    if cell.data_type == "f" and self._lacks_value(row[place]):
                        cells[place] = UNCOMPUTED
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    grid.rows[line] = cells
        return grid
