"""The results of many rows."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.steps import EVALUATION, READINGS, Step, attribute, schedule, spent_after, stepwise
from unc.runtime.decisions.verdicts import words
from unc.runtime.definitions import Check, Quantity
from unc.runtime.evaluation import Evaluation
from unc.runtime.graph import Graph
from unc.runtime.inputs.cells import is_empty
from unc.runtime.inputs.supplies import Supplies
from unc.runtime.results import figures
from unc.runtime.results.chunks import Chunks
from unc.runtime.results.reasons import reasons
from unc.runtime.results.result import ByPoint, Result

if TYPE_CHECKING:
    import polars as pl

_Field: TypeAlias = tuple[str, str]  # a definition, and one of its figures
_VERDICT: _Field = ("", "verdict")
_REASON: _Field = ("", "reason")
_TYPES = {"verdict": np.int8, "reason": object}
_OF_MEASURANDS = ("value", "u", "U", "k", "dof", "low", "high", "expectation")
_OF_CHECKS = ("verdict", "p_conform", "low", "high", "accept_low", "accept_high")
_OF_CHECKS_ON_A_PROCESS = ("consumer_risk", "producer_risk", "process_conform")


class Columns:
    """The figures of one measurand or check, as attributes: an array each, with NaN for what was not computed."""

    def __init__(self, batch: Batch, name: str, fields: Sequence[str]) -> None:
        self._batch, self._name, self._fields = batch, name, fields

    def __getattr__(self, field: str) -> Array:
        if field.startswith("_") or field not in self._fields:
            raise AttributeError(field)
        return self._batch._column((self._name, field))

    def __dir__(self) -> Sequence[str]:
        return self._fields


class Batch:
    """A figure is computed for all the rows when it is first read, and the usual ones together."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks, self._count, graph = chunks, len(chunks), chunks.graph_for(0)
        self._columns: dict[_Field, Array] = {}
        outer = [each for each in graph.model.definitions.values() if not each.per_point]
        checks = [each for each in outer if isinstance(each, Check)]
        self.measurands = {
            each.name: Columns(self, each.name, _OF_MEASURANDS)
            for each in outer
            if isinstance(each, Quantity) and each.role == "measurand"
        }
        self.checks = {
            each.name: Columns(self, each.name, _OF_CHECKS + _OF_CHECKS_ON_A_PROCESS)
            for each in checks
            if not each.required
        }
        self.requirements = {each.name: Columns(self, each.name, ["verdict"]) for each in checks if each.required}
        # Trials are too dear to draw again for another figure.
        dear = "monte_carlo" in graph.methods
        fields = [(name, field) for name in self.measurands for field in _OF_MEASURANDS[: None if dear else 3]]
        fields += [(each.name, field) for each in checks for field in _OF_CHECKS[: None if dear else 1]]
        self._usual = [_VERDICT, *fields, *[_REASON] * dear]

    def _gather(self, fields: Sequence[_Field]) -> None:
        numeric = [field for field in fields if field[1] not in _TYPES]
        columns = {field: np.empty(self._count, _TYPES[field[1]]) for field in fields if field[1] in _TYPES}
        columns |= zip(numeric, np.empty((len(numeric), self._count)), strict=True)
        for places, evaluation in self._chunks:
            wanted, steps, spent = evaluation.graph.kept(tuple(fields), partial(_plan, evaluation.graph, fields))
            evaluation.follow(steps, spent)
            for field, figure in zip(fields, wanted, strict=True):
                columns[field][places] = evaluation[figure]
        self._columns.update(columns)

    def _column(self, field: _Field) -> Array:
        if field not in self._columns:
            self._gather(self._usual if field in self._usual else [field])
        if self._columns[field].dtype == np.int8:
            self._columns[field] = words(self._columns[field])
        return self._columns[field]

    @property
    def verdict(self) -> Array:
        return self._column(_VERDICT)

    @property
    def reason(self) -> Array:
        return self._column(_REASON)

    def to_polars(self) -> pl.DataFrame:
        """The table that `unc run` writes as CSV: a row an item, or with `each` a row a point."""
        from unc.runtime.exports.frames import frame_of

        return frame_of(self).data

    def to_pandas(self) -> Any:
        """The table of `to_polars`."""
        from unc.runtime.exports.frames import as_pandas, frame_of

        return as_pandas(frame_of(self))

    def _repr_html_(self) -> str:
        from unc.runtime.exports.notebook import batch_html

        return batch_html(self, self._chunks.graph_for(0).model.language)

    def __len__(self) -> int:
        return self._count

    def _result(self, evaluation: Evaluation, row: int, place: int) -> Result:
        extra = {name: native(cells[place]) for name, cells in self._chunks.extra.items()}
        return Result(evaluation, row, self._chunks.first_row + place, extra)

    def __getitem__(self, place: int) -> Result:
        place = range(self._count)[operator.index(place)]
        for places, supplies in self._chunks.groups:
            for row in [place] if isinstance(places, slice) else np.flatnonzero(places == place).tolist():
                evaluation = Evaluation(self._chunks.graph_for(supplies.points), supplies.take(slice(row, row + 1)))
                return self._result(evaluation, 0, place)
        raise IndexError(place)

    def __iter__(self) -> Iterator[Result]:
        def rows_of(supplies: Supplies) -> Iterator[tuple[Evaluation, int]]:
            return ((each, row) for _, each in self._chunks.of_group(supplies) for row in range(each.readings.rows))

        group_of = np.zeros(self._count, int)
        for number, (places, _) in enumerate(self._chunks.groups):
            group_of[places] = number
        rows = [rows_of(supplies) for _, supplies in self._chunks.groups]
        for place, group in enumerate(group_of.tolist()):
            evaluation, row = next(rows[group])
            yield self._result(evaluation, row, place)

    def __repr__(self) -> str:
        counts = zip(*np.unique(self.verdict, return_counts=True), strict=True)
        return f"<Batch of {self._count}: {', '.join(f'{count} {verdict}' for verdict, count in counts)}>"


def computed(chunks: Chunks) -> Batch:
    """A batch whose usual figures are there already."""
    batch = Batch(chunks)
    batch._gather(batch._usual)
    return batch


def chunks_of(batch: Batch) -> Chunks:
    """For the package's own writers. A method would be taken for part of the public interface."""
    return batch._chunks


def _plan(graph: Graph, fields: Sequence[_Field]) -> tuple[list[Any], list[Step], list[list[Step]]]:
    """The figures, their steps, and what each step frees. The nodes' values are kept, since sources may be moved."""
    overall = {_VERDICT: attribute(graph.outcome(), "codes"), _REASON: _reasons(EVALUATION)}
    wanted = [figures.figure(graph.find(name), field) if name else overall[name, field] for name, field in fields]
    steps = schedule(wanted, (READINGS, EVALUATION))
    return wanted, steps, spent_after(steps, [*wanted, *graph.values])


@stepwise
def _reasons(evaluation: Evaluation) -> Array:
    texts, which = reasons(evaluation)
    return np.array(texts, object)[which]


def native(cell: Any) -> Any:
    """A carried cell, as JSON holds it."""
    cell = cell.astype("datetime64[us]") if isinstance(cell, np.datetime64) else cell
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, str | int | ByPoint):
        return cell
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return None if is_empty(cell) else str(cell.to_list() if hasattr(cell, "to_list") else cell)
