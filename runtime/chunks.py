"""The items of a batch, cut into chunks that fit the processor's cache."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from unc.runtime import progress
from unc.runtime.evaluation import Evaluation
from unc.runtime.faults import Array
from unc.runtime.graph import Graph
from unc.runtime.supplies import Supplies

import os
_ROWS = int(os.environ.get("CH", 65536))
_CELLS = 1 << 22  # rows times the nodes, or times the longest series


@dataclass(frozen=True)
class Chunks:
    graph_for: Callable[[int], Graph]  # a number of points
    groups: Sequence[tuple[Array, Supplies]]  # the items that have as many points, and their places in the batch
    extra: Mapping[str, Any] = field(default_factory=dict)  # the columns that are only carried along
    first_row: int = 1

    def __len__(self) -> int:
        return sum(supplies.rows for _, supplies in self.groups)

    def of_group(self, supplies: Supplies) -> Iterator[tuple[slice, Evaluation]]:
        graph, evaluation = self.graph_for(supplies.points), None
        size = max(1, min(_ROWS, _CELLS // max(len(graph.nodes), supplies.longest, 1)))
        size = 1 if "monte_carlo" in graph.methods else size
        for start in range(0, supplies.rows, size):
            rows = slice(start, min(start + size, supplies.rows))
            part = supplies.take(rows)
            evaluation = evaluation.of_other_rows(part) if evaluation else Evaluation(graph, part)
            yield rows, evaluation
            evaluation.release()

    def __iter__(self) -> Iterator[tuple[Array, Evaluation]]:
        """Each chunk, with the places of its rows."""
        with progress.task("rows", len(self)) as advance:
            for places, supplies in self.groups:
                for rows, evaluation in self.of_group(supplies):
                    yield rows if isinstance(places, slice) else places[rows], evaluation
                    advance(evaluation.readings.rows)
