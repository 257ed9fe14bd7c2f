"""OpenDocument spreadsheets, from their XML, which holds each cell's value and the text that it shows."""

import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.formats.looks import look_of
from unc.runtime.readings.formats.workbooks import MOST_CELLS, TOO_MANY_CELLS, Grid, Worksheet
from unc.runtime.readings.sheets import MOST_COLUMNS, UNCOMPUTED, Sheet

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_IS_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type", "error"
_SHOWN = re.compile(r"((?:.*[=:])?\D*?)([.,]?\d(?:[\d.,'’/]|\s(?=\d))*(?:[eE][-+]?\d+)?)(.*)")  # before, figures, after
# Its name and its content. The sections of the style N5 are the styles N5P0, N5P1 and so on.
_NUMBER_STYLE = re.compile(rb'<number:\w+-style style:name="(\w+?)(?:P\d+)?"(.*?)</number:\w+-style>', re.DOTALL)
_SCALED = re.compile(rb'display-factor="(?!1")')
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}


class _Sheet(Worksheet):
    def __init__(self, file: str, name: str, hidden: bool) -> None:
        super().__init__(file, name, hidden)
        self.grid = Grid()

    def read(self) -> Grid:
        return self.grid


def _text(element: Element) -> str:
    own = _SPACES.get(element.tag, "") * min(int(element.get(_TEXT + "c", 1)), 100) + (element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)


def _number(value: float, text: str, percent: bool) -> str:
    before, figures, after = found.groups() if (found := _SHOWN.fullmatch(text[:200])) else ("", "", "")
    digits = len(figures) if figures.isdigit() and figures.startswith("0") else 0
    return (look_of(before.replace("%", ""), "%", 2, 0) if percent else look_of(before, after, 0, digits))(value)


def _shown(cell: Element) -> str:
    text, kind = "\n".join(map(_text, cell.findall(_TEXT + "p"))), cell.get(_OFFICE + "value-type")
    if _IS_ERROR in cell.items():
        return text or "#N/A"
    if kind in ("float", "percentage", "currency"):
        return _number(float(cell.attrib[_OFFICE + "value"]), text, kind == "percentage")
    if kind == "date":
        return cell.attrib[_OFFICE + "date-value"].replace("T", " ").removesuffix(" 00:00:00")
    if kind == "boolean":
        return cell.attrib[_OFFICE + "boolean-value"].upper()
    if kind is None and _TABLE + "formula" in cell.attrib and cell.find(_TEXT + "p") is None:
        return UNCOMPUTED
    return text or cell.get(_OFFICE + "string-value", "")


def _cells(row: Element, line: int, grid: Grid) -> list[str]:
    cells: list[str] = []
    place = 0
    for cell in row:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        if cell.tag == _TABLE + "table-cell" and (text := _shown(cell)):
            if place + repeats > MOST_COLUMNS:
                raise ReadingError(TOO_MANY_CELLS)
            cells += [""] * (place - len(cells)) + [text] * repeats
            if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                grid.merges += [(each, line, line + span - 1) for each in range(place, place + repeats)]
        place += repeats
    return cells


def _shows_thousands(archive: zipfile.ZipFile) -> bool:
    """Whether a style in use shows 3198 as `3.2 m`. Which cells have it is not worked out."""
    xml = b"".join(archive.read(name) for name in ("styles.xml", "content.xml") if name in archive.namelist())
    if b"display-factor" not in xml:
        return False
    scaled = {found[1] for found in _NUMBER_STYLE.finditer(xml) if _SCALED.search(found[2])}
    return not scaled.isdisjoint(re.findall(rb'data-style-name="([^"]*)"', xml))


def ods_sheets(file: str, archive: zipfile.ZipFile) -> list[Sheet]:
    if _shows_thousands(archive):
        raise ReadingError(Phrase("a format of this workbook shows numbers in thousands: save it as XLSX"))
    sheets: list[_Sheet] = []
    hidden, line, count = set(), 1, 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == _TABLE + "table":
                name, style = element.get(_TABLE + "name", ""), element.get(_TABLE + "style-name")
                sheets.append(_Sheet(file, name, style in hidden))
                line = 1
            elif event == "end" and element.tag == _STYLE + "style":
                if any(part.get(_TABLE + "display") == "false" for part in element):
                    hidden.add(element.get(_STYLE + "name"))
            elif event == "end" and element.tag == _TABLE + "table-row":
                repeats, grid = int(element.get(_TABLE + "number-rows-repeated", 1)), sheets[-1].grid
                if cells := _cells(element, line, grid):
                    if (count := count + repeats * len(cells)) > MOST_CELLS:
                        raise ReadingError(TOO_MANY_CELLS)
                    grid.rows.update((each, list(cells)) for each in range(line, line + repeats))
                line += repeats
                element.clear()
    return list(sheets)
