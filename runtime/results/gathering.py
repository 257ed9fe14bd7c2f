"""Gathers a figure over all the chunks of a batch, when it is first read. The usual ones are gathered together."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.steps import EVALUATION, READINGS, Step, attribute, schedule, spent_after, stepwise
from unc.runtime.decisions.verdicts import words
from unc.runtime.evaluation import Evaluation
from unc.runtime.graph import Graph
from unc.runtime.results import figures
from unc.runtime.results.chunks import Chunks
from unc.runtime.results.reasons import reasons

OF_MEASURANDS = ("value", "u", "U", "k", "dof", "low", "high", "expectation")
OF_CHECKS = ("verdict", "p_conform", "low", "high", "accept_low", "accept_high")
_TYPES = {"verdict": np.int8, "reason": object}
_ROWS = 1 << 17  # of a chunk, which may be long here because its columns are dropped as they are spent


class Field(NamedTuple):
    definition: str  # empty for the item as a whole
    figure: str


VERDICT, REASON = Field("", "verdict"), Field("", "reason")


class Gathering:
    def __init__(self, chunks: Chunks) -> None:
        self._chunks, graph = chunks, chunks.graph_for(0)
        self._columns: dict[Field, Array] = {}
        dear = "monte_carlo" in graph.methods  # trials are not drawn again for another figure
        self._usual = (
            VERDICT,
            *(Field(node.name, each) for node in graph.measurands for each in OF_MEASURANDS[: None if dear else 3]),
            *(Field(node.name, each) for node in graph.checks() for each in OF_CHECKS[: None if dear else 1]),
            *[REASON] * dear,
        )

    def gather(self, field: Field = VERDICT) -> None:
        fields = self._usual if field in self._usual else (field,)
        columns = {each: np.empty(len(self._chunks), _TYPES.get(each.figure, float)) for each in fields}
        for places, evaluation in self._chunks.cut(_ROWS):
            wanted, steps, spent = evaluation.graph.kept(fields, partial(_plan, evaluation.graph, fields))
            evaluation.follow(steps, spent)
            for each, figure in zip(fields, wanted, strict=True):
                columns[each][places] = evaluation[figure]
        self._columns.update(columns)

    def __getitem__(self, field: Field) -> Array:
        if field not in self._columns:
            self.gather(field)
        if self._columns[field].dtype == np.int8:
            self._columns[field] = words(self._columns[field])
        return self._columns[field]


def _plan(graph: Graph, fields: Sequence[Field]) -> tuple[list[Any], list[Step], list[list[Step]]]:
    """The figures, their steps, and what each step frees. The nodes' values are kept, since sources may be moved."""
    overall = {"verdict": attribute(graph.outcome(), "codes"), "reason": _reasons(EVALUATION)}
    wanted = [figures.figure(graph.find(name), figure) if name else overall[figure] for name, figure in fields]
    steps = schedule(wanted, (READINGS, EVALUATION))
    return wanted, steps, spent_after(steps, [*wanted, *graph.values])


@stepwise
def _reasons(evaluation: Evaluation) -> Array:
    texts, which = reasons(evaluation)
    return np.array(texts, object)[which]
