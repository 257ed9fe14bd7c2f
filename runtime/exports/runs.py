"""One run of a model over its readings, as the writers see it. It is gone through once, and counts its verdicts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

from unc.runtime.model import Model
from unc.runtime.results.batch import Batch
from unc.runtime.results.result import Result

if TYPE_CHECKING:
    from unc.runtime.exports.frames import Frame


class Run:
    def __init__(
        self, model: Model, batches: Iterable[Batch], name: str | None = None, sha256: str | None = None
    ) -> None:
        self.model, self.name, self.sha256 = model, name, sha256
        self._batches = iter(batches)
        self.verdicts: Counter[str] = Counter()
        self.first_error: tuple[int, str] | None = None  # its row and its reason

    def has_one_item(self) -> bool:
        """To be asked before the run is gone through."""
        ahead = list(islice(self._batches, 2))
        self._batches = chain(ahead, self._batches)
        return sum(map(len, ahead)) == 1

    def tabulate(self) -> Iterator[Frame]:
        """Where `frames` gets them from."""
        from unc.runtime.exports.frames import frame_of

        return map(frame_of, self._batches)

    def results(self) -> Iterator[Result]:
        for result in chain.from_iterable(self._batches):
            self.verdicts[result.verdict] += 1
            if result.verdict == "error" and not self.first_error:
                self.first_error = result.row, result.reason or ""
            yield result

    def frames(self) -> Iterator[Frame]:
        for frame in self.tabulate():
            items = frame.data.select("row", "verdict", "reason")
            items = items.filter(items["row"].is_first_distinct()) if frame.titles("point") else items
            self.verdicts.update(dict(items["verdict"].value_counts().iter_rows()))
            if self.verdicts["error"] and not self.first_error:
                row, _, reason = items.filter(verdict="error").row(0)
                self.first_error = row, reason or ""
            yield frame
