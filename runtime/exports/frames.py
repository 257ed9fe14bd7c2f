"""A batch as one flat table: a row an item, or with `each` a row a point. Every tabular format starts from it."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from unc.runtime import figures
from unc.runtime.batch import Batch, native
from unc.runtime.columns import unique
from unc.runtime.definitions import Kind, Quantity
from unc.runtime.evaluation import Evaluation
from unc.runtime.exports.reported import reported_texts
from unc.runtime.faults import Array, sound
from unc.runtime.functions import DAY
from unc.runtime.graph import Graph
from unc.runtime.nodes import Node
from unc.runtime.reasons import reasons
from unc.runtime.results import ByPoint
from unc.runtime.rounding import plain
from unc.runtime.series import Series
from unc.runtime.steps import quietly
from unc.runtime.verdicts import Verdict, words

_WORDS = pl.Series(words(np.arange(len(Verdict))).tolist())
_TYPES: dict[str, Any] = {"number": pl.Float64, "boolean": pl.Boolean, "date": pl.Date, "text": pl.String}


@dataclass(frozen=True)
class Frame:
    """The table, and what each of its columns is: its role, and the name in the spec that it is about."""

    data: pl.DataFrame
    roles: dict[str, tuple[str, str]]

    def titles(self, *roles: str) -> list[str]:
        return [title for title, (role, _) in self.roles.items() if role in roles]


def with_unit(title: str, kind: Kind) -> str:
    return f"{title} [{kind.unit.text}]" if kind.unit.text else title


def _kind(node: Node) -> Kind:
    assert isinstance(node.definition, Quantity)
    return node.definition.kind


class _Chunk:
    """The columns of one evaluation. A column of one cell holds for all the rows."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._rows = evaluation, evaluation.readings.rows

    def _typed(self, data: Array, base: str = "number", valid: Array = np.True_) -> pl.Series:
        data = np.ravel(data)
        if base == "number":
            valid = valid & np.isfinite(data)
        data, valid = np.broadcast_arrays(data.astype(float, copy=False) if base == "number" else data, np.ravel(valid))
        data = (data // DAY).astype(np.int32) if base == "date" else data.tolist() if base == "text" else data
        cells = pl.Series(data) if base == "number" else pl.Series(data).cast(_TYPES[base])
        return cells if valid.all() else cells.scatter(np.flatnonzero(~valid), None)

    def _verdicts(self, codes: Array) -> pl.Series:
        codes = np.ravel(codes)
        return _WORDS.gather((codes[:1] if codes.min() == codes.max() else codes).astype(np.uint32))

    def _supplied(self, node: Node) -> pl.Series:
        column, kind = self._evaluation.readings.column(node), _kind(node)
        data, fault = column.data, column.fault
        default = None
        if getattr(node.definition, "formula", None) and np.any(column.empty):
            default = self._evaluation[getattr(node, "stated", node)]
        if kind.series and kind.base == "number" and default is None and data.shape[-1] == self._rows and data.size:
            counts = pl.lit(pl.Series(np.broadcast_to(column.count, self._rows)))
            lists = pl.lit(pl.Series(np.ascontiguousarray(data.T))).arr.to_list().list.head(counts)
            return pl.select(pl.when(pl.Series(np.broadcast_to(sound(fault), self._rows))).then(lists)).to_series()
        if kind.series:
            empty = np.broadcast_to(column.empty, self._rows)
            cells = [
                figures.datum(default, kind, row) if default is not None and empty[row] else column.cell(row)
                for row in range(self._rows)
            ]
            return pl.Series(cells, dtype=pl.List(pl.String if kind.base == "date" else _TYPES[kind.base]))
        if default is not None and not isinstance(default, Series):
            data = np.where(column.empty, plain(default, kind.unit.scale) if kind.base == "number" else default.v, data)
            fault = np.where(column.empty, ~sound(default.fault), fault)
        return self._typed(data, kind.base, sound(fault))

    def _defaulted(self, nodes: list[Node]) -> pl.Series:
        texts, which = [""], np.zeros(1, np.int64)
        for node in nodes:
            if np.any(empty := self._evaluation.readings.column(node).empty):
                kinds, which = np.unique(2 * which + empty, return_inverse=True)
                texts = [f"{texts[kind // 2]} {node.definition.name * (kind % 2)}".strip() for kind in kinds.tolist()]
        return pl.Series([text or None for text in texts], dtype=pl.String).gather(which)

    def columns(self, point: int | None) -> Iterator[tuple[str, str, str, pl.Series]]:
        """Each with its title, role and name."""
        evaluation, graph = self._evaluation, self._evaluation.graph
        prefix = "" if point is None else f"{graph.model.points_name} "
        for role in "record", "input":
            for node in graph.quantities(role, point=point):
                yield with_unit(node.definition.name, _kind(node)), role, node.definition.name, self._supplied(node)
        yield prefix + "verdict", "verdict", prefix, self._verdicts(evaluation.outcome(point).codes)
        texts, which = reasons(evaluation, point)
        yield prefix + "reason", "reason", prefix, pl.Series(texts, dtype=pl.String).gather(which)
        for node in graph.quantities("measurand", point=point):
            name, kind = node.definition.name, _kind(node)
            yield (
                f"reported({name})",
                "reported",
                name,
                reported_texts(evaluation[graph.uncertainty(node).reported], kind.unit.text),
            )
            titles = {"value": name, "u": f"u({name})", "k": f"k({name})", "U": f"U({name})"}
            if graph.settings(node).method == "monte_carlo":  # its interval is not y ± U
                titles |= {"low": f"low({name})", "high": f"high({name})"}
            for figure, title in titles.items():
                numbers = self._typed(evaluation[figures.figure(node, figure)])
                yield title if figure == "k" else with_unit(title, kind), figure, name, numbers
        for node in graph.quantities("let", point=point):
            if node.definition.label is not None and _kind(node).is_number:
                name, unit = node.definition.name, graph.uncertainty(node).unit
                numbers = self._typed(evaluation[figures.figure(node, "value")])
                yield with_unit(name, Kind(unit=unit)), "value", name, numbers
        for check in graph.checks(point):
            name = check.definition.name
            yield name, "check", name, self._verdicts(evaluation[figures.figure(check, "verdict")])
            if check.measurand:
                chances = self._typed(evaluation[figures.figure(check, "p_conform")])
                yield f"p_conform({name})", "p_conform", name, chances
        if optional := [
            each for each in graph.quantities("input", point=point) if getattr(each.definition, "formula", 0)
        ]:
            yield prefix + "defaulted", "defaulted", prefix, self._defaulted(optional)


@quietly
def _tables(evaluation: Evaluation, places: Array, pattern: Evaluation | None) -> Iterator[Frame]:
    """One for each point. `pattern` lends its columns to items that have no point."""
    chunk, graph, name = _Chunk(evaluation), evaluation.graph, evaluation.graph.model.points_name
    outer = [("row", "row", "", pl.Series(places)), *chunk.columns(None)]
    for point in range(graph.points or 1):
        columns = list(outer)
        if name and graph.points:
            columns += [(name, "point", name, pl.Series([point + 1])), *chunk.columns(point)]
        elif name and pattern:
            inner = [(name, "point", name, pl.Series([0])), *_Chunk(pattern).columns(0)]
            columns += [(title, role, about, cells.clear(1)) for title, role, about, cells in inner]
        # The table's own titles come first, so that an input called `verdict` cannot pass for the verdict.
        titles: dict[int, str] = {}
        for place in sorted(
            range(len(columns)), key=lambda place: columns[place][1] not in ("row", "verdict", "reason")
        ):
            titles[place] = unique(columns[place][0], titles.values())
        data = {
            titles[place]: cells if len(cells) == len(places) else cells.new_from_index(0, len(places))
            for place, (*_, cells) in enumerate(columns)
        }
        yield Frame(pl.DataFrame(data), {titles[place]: each[1:3] for place, each in enumerate(columns)})


def _pattern(graph: Graph, points: int) -> Evaluation:
    """An item of which nothing is known."""
    name = graph.model.points_name
    evaluation: Evaluation = graph.model.evaluation({name: [{}] * points} if name else {})  # type: ignore[attr-defined]
    return evaluation


def _carried(cells: Any, places: pl.Series, points: pl.Series | None) -> pl.Series:
    if isinstance(cells, list):
        if points is not None and any(isinstance(cell, ByPoint) for cell in cells):
            pairs = ((cells[place], point) for place, point in zip(places, points, strict=True))
            return pl.Series([cell[point - 1] if isinstance(cell, ByPoint) else cell for cell, point in pairs])
        plain_cells = [cell if type(cell) is datetime.date else native(cell) for cell in cells]
        cells = pl.Series(plain_cells, strict=False)
        cells = cells.cast(pl.String) if cells.dtype == pl.Null else cells
    elif np.ma.isMaskedArray(cells):
        cells = pl.Series(cells.data).scatter(np.flatnonzero(cells.mask), None)
    elif isinstance(cells, np.ndarray) and cells.dtype.kind == "M":
        cells = cells.astype("datetime64[us]")
    return pl.Series(cells) if points is None else pl.Series(cells).gather(places)


def frame_of(batch: Batch) -> Frame:
    graph, frames = batch._graph_for(0), list[Frame]()
    for places, evaluation in batch._evaluations():
        places = np.arange(places.start, places.stop) if isinstance(places, slice) else places
        bare = graph.model.points_name and not evaluation.graph.points
        frames += _tables(evaluation, places, _pattern(graph, 1) if bare else None)
    if not frames:
        frames = [Frame(each.data.clear(), each.roles) for each in _tables(_pattern(graph, 1), np.arange(1), None)]
    data, roles = pl.concat([each.data for each in frames], rechunk=False), frames[0].roles
    point = next(iter(frames[0].titles("point")), None)
    data = data.sort("row", point) if point else data
    extra: dict[str, pl.Series] = {}
    for title, cells in batch._extra.items():
        extra[unique(title, {*roles, *extra})] = _carried(cells, data["row"], data[point] if point else None)
    roles = {"row": roles["row"]} | {title: ("extra", title) for title in extra} | roles
    columns = data.to_dict() | extra | {"row": data["row"] + batch._first_row}
    return Frame(pl.DataFrame({title: columns[title] for title in roles}), roles)


def as_pandas(frame: Frame) -> Any:
    """Column by column, so that pyarrow is not needed."""
    import pandas as pd

    def converted(cells: pl.Series) -> Any:
        if cells.dtype in (pl.String, pl.Boolean):
            return pd.array(cells.to_list(), dtype="string" if cells.dtype == pl.String else "boolean")
        if cells.dtype.is_integer() and (cells.name in frame.titles("point") or cells.has_nulls()):
            return pd.array(cells.to_list(), dtype="Int64")
        return pd.Series(cells.to_list(), dtype=object) if cells.dtype.is_nested() else cells.to_numpy(writable=True)

    return pd.DataFrame({cells.name: converted(cells) for cells in frame.data})
