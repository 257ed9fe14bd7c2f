"""The one evaluation loop. It serves a single call, a chunk of a batch, an example and a page alike."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.deferred import LONG, Deferred, deferring
from unc.runtime.arithmetic.steps import EVALUATION, READINGS, Step, follow, quietly, schedule
from unc.runtime.decisions.outcome import Outcome
from unc.runtime.definitions import Formula
from unc.runtime.distributions import Law
from unc.runtime.nodes.base import Lookup
from unc.runtime.nodes.quantities import column_of
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.sample import Sample

if TYPE_CHECKING:
    from unc.runtime.graph import Graph
    from unc.runtime.inputs.supplies import Supplies


class Evaluation:
    """The figures of a graph for some rows. Each is computed when it is first asked for."""

    def __init__(self, graph: Graph, readings: Supplies) -> None:
        self.graph, self.readings = graph, readings
        # Without a cycle, the arrays are freed as soon as the evaluation is.
        self._results: dict[Step, Any] = {READINGS: readings, EVALUATION: weakref.proxy(self)}

    def __deepcopy__(self, memo: Any) -> Evaluation:
        """Its figures never change, and a plan knows its steps by identity."""
        return self

    def __getitem__(self, figure: Any) -> Any:
        """The result of a step, or a node's value. What was known when it was planned comes back as it is."""
        figure = self.graph.value(figure)
        if type(figure) is not Step:
            return figure
        if figure not in self._results:
            self.follow(schedule([figure], self._results))
        return self._results[figure]

    @quietly
    def follow(self, steps: Sequence[Step], spent: Iterable[Sequence[Step]] = ()) -> None:
        """`spent` names, for each step, the earlier ones whose columns may be dropped once it is taken."""
        results, spent = self._results, iter(spent)
        if self.readings.rows < LONG:
            return follow(steps, results)
        for step in steps:
            follow([step], results)
            results[step] = deferring(results[step])
            for earlier in next(spent, ()):
                if type(results[earlier]) is Deferred:
                    del results[earlier]

    @quietly
    def of(self, formula: Formula, point: int | None = None) -> Any:
        """The value of a formula that no definition holds, such as an example's."""
        return self.graph.bind(formula, point)(self.__getitem__)

    def law(self, source: SourceNode) -> Law:
        law: Law = self[source.known_law]
        return law

    def outcome(self, point: int | None = None) -> Outcome:
        steps = self.graph.to_verdict
        if point is None and steps[-1] not in self._results:
            self.follow(steps)
        outcome: Outcome = self._results[steps[-1]] if point is None else self[self.graph.outcome(point)]
        return outcome

    def in_rows(self, rows: Array) -> Lookup:
        """Gives figures for some of its rows only, with their bounds. Each is taken once."""
        return functools.cache(lambda figure: self[figure].take(rows))

    def row(self, row: int) -> Evaluation:
        """One of its rows, alone."""
        return Evaluation(self.graph, self.readings.take(slice(row, row + 1)))

    def of_other_rows(self, readings: Supplies) -> Evaluation:
        """It starts with all that follows from the columns that are the same, such as the study of a table."""
        columns = readings.columns.items()
        shared = {column_of(name): column for name, column in columns if column is self.readings.columns[name]}
        for step, result in self._results.items():
            if step.operands and all(operand in shared for operand in step.operands if type(operand) is Step):
                shared[step] = result
        other = Evaluation(self.graph, readings)
        other._results |= shared
        return other

    def release(self) -> None:
        """Drops the trials of Monte Carlo. They are drawn again, the same, if a later question needs them."""
        for result in self._results.values():
            if type(result) is Sample:
                result.release()
