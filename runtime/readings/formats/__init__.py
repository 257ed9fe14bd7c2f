"""Opens a file as sheets. Its content tells its format, and what cannot be opened is named."""

from pathlib import Path

from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.formats.delimited import text_sheets
from unc.runtime.readings.formats.parquet import Parquet
from unc.runtime.readings.sheets import Sheet
from unc.runtime.readings.wording import in_file

_ZIP = b"PK\x03\x04"
_OFFICE = b"\xd0\xcf\x11\xe0"  # holds a workbook of before 2007, or a later one that is encrypted


def sheets_of(path: Path) -> list[Sheet]:
    try:
        return _sheets(path)
    except ReadingError as error:
        why = error.phrase
    except FileNotFoundError:
        why = Phrase("there is no such file")
    except PermissionError:
        why = Phrase("it is locked by another program, or you may not read it")
    except OSError as error:
        why = Phrase("it cannot be read ({why})", why=error.strerror or error)
    raise ReadingError(in_file(path, why))


def _sheets(path: Path) -> list[Sheet]:
    if path.exists() and not path.is_file():
        raise ReadingError(Phrase("this is a folder or a pipe, and not a file"))
    with path.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise ReadingError(Phrase("the file is empty"))
    if start.startswith(_ZIP):
        return _workbook_sheets(path)
    if start.startswith(b"PAR1\x15") or (start.startswith(b"PAR") and path.suffix.lower() == ".parquet"):
        return [Parquet(path)]
    if start.startswith(_OFFICE):
        if path.suffix.lower() == ".xls":
            raise ReadingError(Phrase("this is a workbook in the format of before 2007: save it as XLSX"))
        raise ReadingError(Phrase("the workbook has a password, or an old format: save it as XLSX with no password"))
    return text_sheets(path, start)


def _workbook_sheets(path: Path) -> list[Sheet]:
    """Each reader is imported only for its format: openpyxl is slow to import."""
    from unc.runtime.readings.formats.workbooks import opened

    with opened(path) as archive:
        names = archive.namelist()
        if "content.xml" in names and ("mimetype" not in names or b"spreadsheet" in archive.read("mimetype")):
            from unc.runtime.readings.formats.ods import ods_sheets

            sheets = ods_sheets(path.name, archive)
        elif book := next((name for name in names if name.startswith("xl/") and name.endswith("workbook.xml")), None):
            from unc.runtime.readings.formats.xlsx import xlsx_sheets

            sheets = xlsx_sheets(path, archive.read(book))
        else:
            raise ReadingError(Phrase("this is an archive or a document, and not an XLSX or ODS workbook"))
    if not sheets:
        raise ReadingError(Phrase("the workbook has no sheet that can be read: save it again as a plain XLSX"))
    return sheets
