"""From what the browser sent to results."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

from flask import Request

from unc.compiler.form.fields import Control, Grid, Layout
from unc.runtime.cells import ReadingError
from unc.runtime.columns import Reader
from unc.runtime.phrases import Phrase
from unc.runtime.readings import DATE_ORDERS, DECIMAL_MARKS, Options, open_readings, read_table
from unc.runtime.results import Result


class Mistyped(Exception):
    """Every control that cannot be read: its key, its place among those with that key, and why."""

    def __init__(self, faults: list[tuple[str, int, Phrase]]) -> None:
        self.faults = faults


class Submission:
    """Uploads are kept in `folder`, which must last until the results have been read."""

    def __init__(self, layout: Layout, request: Request, folder: Path) -> None:
        self._model, self._request, self._folder = layout.model, request, folder
        self._faults: list[tuple[str, int, Phrase]] = []
        self._warnings: list[Phrase] = []
        self._uploads: list[Path] = []
        self._layout = layout

    def _chosen(self, key: str, among: Any) -> str | None:
        return chosen if (chosen := self._request.form.get(key, "")) in among else None

    def _upload(self, key: str) -> Path | None:
        upload = self._request.files.get(key)
        if upload is None or not upload.filename:
            return None
        # Messages name the file, so it keeps what is harmless of its name.
        name = re.sub(r"[^\w .()-]", "_", upload.filename)[-60:].strip(". ") or "readings"
        path = self._folder / str(len(self._uploads)) / name
        path.parent.mkdir()
        upload.save(path)
        self._uploads.append(path)
        return path

    def say(self, phrase: Phrase) -> str:
        text = self._layout.voice.say(phrase)
        for path in self._uploads:
            text = text.replace(str(path), path.name)
        return text

    def _typed(self, control: Control, text: str, place: int, name: str) -> str | None:
        kind, text = control.field.kind, text.strip()
        if self._model.language == "fr" and kind.base == "number":
            # The French form says that a comma is decimal, so `1,234` is not in doubt.
            text = re.sub(r"(?<![\d.,])(\d+),(\d+)(?![\d.,])", r"\1.\2", text)
        try:
            if text:
                Reader(name, kind, self._model.units).one(text)
            elif control.field.required:
                raise ReadingError(Phrase("{name}: {why}", name=name, why=Phrase("this cell is empty")))
        except ReadingError as error:
            self._faults.append((control.key, place, error.phrase))
        return text or None

    def _rows(self, grid: Grid, options: Options) -> list[dict[str, Any]]:
        columns = [self._request.form.getlist(control.key) for control in grid.controls]
        rows = []
        for place, texts in enumerate(zip_longest(*columns, fillvalue="")):
            if any(map(str.strip, texts)):
                names = [
                    self._layout.voice.say("{name}, row {row}", name=c.title, row=place + 1) for c in grid.controls
                ]
                cells = zip(grid.controls, texts, names, strict=True)
                rows.append({each.field.name: self._typed(each, text, place, name) for each, text, name in cells})
        if (path := self._upload(grid.file_key)) is None:
            return rows
        if rows:
            raise ReadingError(Phrase("{name} has both typed rows and a file: keep one", name=grid.title))
        fields = [control.field for control in grid.controls]
        return read_table(path, fields, self._model.units, options, grid.name, self._warnings)

    def read(self) -> None:
        form = self._request.form
        marks = {
            "decimal": self._chosen("decimal", DECIMAL_MARKS),
            "date_order": self._chosen("date_order", DATE_ORDERS),
        }
        given: dict[str, Any] = {
            each.field.name: self._typed(each, form.get(each.key, ""), 0, each.title) for each in self._layout.controls
        }
        given |= {grid.name: self._rows(grid, Options(**marks)) for grid in self._layout.grids}
        if self._faults:
            raise Mistyped(self._faults)
        self._given = {name: cell for name, cell in given.items() if cell}
        options = Options(by=form.get("by", "").strip() or None, sheet=form.get("sheet", "").strip() or None, **marks)
        path = self._upload("readings")
        self._readings = open_readings(self._model, path, self._given, options) if path else None

    @property
    def fingerprint(self) -> str | None:
        return self._readings.sha256 if self._readings else None

    @property
    def warnings(self) -> list[str]:
        return [self.say(each) for each in (*self._warnings, *(self._readings.warnings if self._readings else ()))]

    def results(self) -> Iterator[Result]:
        return self._readings.results() if self._readings else iter([self._model.evaluate(self._given)])
