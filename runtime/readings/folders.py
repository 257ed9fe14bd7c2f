"""A folder of Parquet files as one file of readings."""

import hashlib
import re
from collections.abc import Callable, Generator, Sequence
from pathlib import Path

from unc.runtime import progress
from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.items import Readings, sha256_of
from unc.runtime.results.batch import Batch


def _parquet_files(folder: Path) -> list[Path]:
    """With part.2 before part.10."""
    files = [path for path in folder.glob("*.parquet") if path.is_file() and path.name[0] not in "._"]
    if not files:
        raise ReadingError(Phrase("there is no Parquet file in {folder}", folder=folder))
    return sorted(files, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name))


class Folder:
    def __init__(self, path: Path, open_file: Callable[[Path], Readings]) -> None:
        self.name, self.open_file = path.resolve().name, open_file
        self.files = [file.resolve() for file in _parquet_files(path)]
        self.sha256 = "sha256:" + hashlib.sha256("\n".join(map(sha256_of, self.files)).encode()).hexdigest()
        self.warnings: list[Phrase] = []
        self._homes: dict[str, Path] = {}

    def note(self, path: Path, warnings: Sequence[Phrase], keys: Sequence[str]) -> None:
        """What reading one of the files has shown."""
        if not self.warnings:  # the files are alike, and so would their warnings be
            self.warnings += warnings
        for key in keys:
            if (home := self._homes.setdefault(key, path)) != path:
                why = "the rows of `{key}` are in {one} and in {other}: an item must lie in one file"
                raise ReadingError(Phrase(why, key=key, one=home.name, other=path.name))

    def batches(self) -> Generator[Batch, None, None]:
        first = 1
        with progress.task(self.name, len(self.files)) as advance:
            for path in self.files:
                readings = self.open_file(path)
                for batch in readings.batches(first):
                    yield batch
                    first += len(batch)
                self.note(path, readings.warnings, readings.keys)
                advance(1)
