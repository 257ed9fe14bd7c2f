"""The results as an XLSX workbook: real numbers, units in the headers, and coloured verdicts."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import openpyxl
import polars as pl
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from unc.runtime.exports.frames import Frame
from unc.runtime.exports.runs import Run
from unc.runtime.exports.spreadsheet import BOLD, cell, fill, fit_to_page, heading, set_widths
from unc.runtime.exports.tabular import flat_columns, identity
from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.translations import say

MOST_ROWS = (1 << 20) - 1
_COLOURS = {
    "pass": "C6EFCE",
    "conditional_pass": "E6F2C2",
    "inconclusive": "FFEB9C",
    "conditional_fail": "FCD9B6",
    "fail": "FFC7CE",
    "invalid": "D9D9D9",
    "error": "E1C9F0",
}
_FILLS = {verdict: fill(colour) for verdict, colour in _COLOURS.items()}
_OF_TEXT, _OF_NUMBERS = Alignment(horizontal="left", indent=1, wrap_text=True), Alignment(horizontal="right", indent=2)
_FACTS = {
    "title": "Spec",
    "version": "Version",
    "fingerprint": "Fingerprint of the spec",
    "readings": "Fingerprint of the readings",
    "runtime": "Version of unc",
}


def _width(title: str, cells: pl.Series) -> int:
    longest = max((len(text) for text in cells.head(1000) if text), default=0) if cells.dtype == pl.String else 9
    return min(60, max(len(title) + 5, longest + 3))


def _styled(sheet: Any, role: str, value: Any) -> Any:
    if isinstance(value, str):
        colour = {"fill": _FILLS[value]} if role in ("verdict", "check") and value in _FILLS else {}
        return cell(sheet, value, alignment=_OF_TEXT, **colour)
    if isinstance(value, bool):
        return cell(sheet, value, number_format='"TRUE";"TRUE";"FALSE"')  # or LibreOffice shows 1 and 0
    if value and role in ("u", "k", "U"):  # shown to three digits, and kept whole
        decimals = 2 - math.floor(math.log10(abs(value)))
        code = "0" if decimals < 1 else "0." + "0" * decimals if decimals < 9 else "0.00E+00"
        return cell(sheet, value, number_format=code)
    return cell(sheet, value, number_format="0.00%") if role == "p_conform" else cell(sheet, value)


def _rows(sheet: Any, frame: Frame) -> Iterator[list[Any]]:
    roles = [role for role, _ in frame.roles.values()]
    for row in pl.DataFrame(flat_columns(frame)).iter_rows():
        yield [_styled(sheet, role, value) for role, value in zip(roles, row, strict=True)]


def _add_results(sheet: Any, frames: Sequence[Frame], count: int) -> None:
    columns = dict(zip(frames[0].data.columns, flat_columns(frames[0]), strict=True))
    set_widths(sheet, [_width(title, cells) for title, cells in columns.items()])
    sheet.page_setup.orientation, sheet.print_title_rows = "landscape", "1:1"
    sheet.freeze_panes, sheet.auto_filter.ref = "B2", f"A1:{get_column_letter(len(columns))}{count + 1}"
    sheet.append(
        [
            heading(sheet, title, _OF_TEXT if cells.dtype == pl.String else _OF_NUMBERS)
            for title, cells in columns.items()
        ]
    )
    for frame in frames:
        for row in _rows(sheet, frame):
            sheet.append(row)


def _add_about(sheet: Any, run: Run, frame: Frame) -> None:
    """What ties the results to the spec and the readings, and the label of each name."""
    set_widths(sheet, [30, 80])
    fit_to_page(sheet)
    for key, text in identity(run).items():
        sheet.append([cell(sheet, say(Phrase(_FACTS[key]), run.model.language), font=BOLD), cell(sheet, text)])
    sheet.append([])
    for name in dict.fromkeys(name for role, name in frame.roles.values() if role != "extra"):
        if (definition := run.model.definitions.get(name)) and definition.label:
            sheet.append([cell(sheet, name, font=BOLD), cell(sheet, definition.label)])


def write_workbook(run: Run, file: BinaryIO) -> None:
    language, frames, count = run.model.language, [], 0
    for frame in run.frames():
        frames.append(frame)
        if (count := count + frame.data.height) > MOST_ROWS:
            raise ReadingError(Phrase("a workbook holds {count} rows at most: write CSV or Parquet", count=MOST_ROWS))
    book = openpyxl.Workbook(write_only=True)
    _add_results(book.create_sheet(say(Phrase("Results"), language)), frames, count)
    _add_about(book.create_sheet(say(Phrase("About"), language)), run, frames[0])
    book.save(file)
