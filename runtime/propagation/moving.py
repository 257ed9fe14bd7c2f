"""Runs the definitions behind a quantity again, with its sources moved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.roots import refine
from unc.runtime.arithmetic.steps import EVALUATION, stepwise
from unc.runtime.arithmetic.values import ZERO, Function, Value, add
from unc.runtime.arithmetic.varied import Variation, Varied, moved_part
from unc.runtime.nodes.base import Lookup, Node
from unc.runtime.nodes.sources import SourceNode

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation


class Arrays(Variation):
    """Moved values as plain arrays. One that cannot be computed is not finite."""

    def lift(self, value: Value) -> Array:
        return value.v

    def apply(self, function: Function, operands: Sequence[Any]) -> Array:
        assert function.on_trials
        return function.on_trials(*operands)

    def level(self, moved: Array) -> Array:
        return moved

    def solve(self, residual: Callable[[Array], Array], root: Value, low: Value, high: Value) -> Array:
        return refine(residual, low.v, high.v)


def move(
    known: Lookup,
    target: Node,
    variation: Variation,
    deviation: Callable[[SourceNode], Any],
    trace: dict[Node, Any] | None = None,
) -> Any:
    """What `target` becomes. `known` gives estimates; `deviation`, a source's departure from its mean, or None."""
    varied: dict[Node, Any] = {}
    uses = Counter(link for node in target.ancestry for link in node.links)

    def lookup(figure: Any) -> Any:
        return varied[figure] if figure in varied else known(figure)

    for node in target.ancestry:
        if isinstance(node, SourceNode):
            mean, moved = lookup(node), deviation(node)
            if moved is not None:
                moved = moved if mean is ZERO else variation.apply(add, [variation.lift(mean), moved])
                varied[node] = Varied(mean, moved, variation)
        elif any(link in varied for link in node.links):
            varied[node] = node.vary(lookup, variation)
        if trace is not None and node in varied:
            trace[node] = moved_part(varied[node], variation)
        for link in node.links:
            uses[link] -= 1
            if not uses[link]:
                varied.pop(link, None)
    return moved_part(lookup(target), variation)


def takes_part(evaluation: Evaluation, target: Node, source: SourceNode, row: int) -> bool:
    """Whether a source does, and not only in a branch that is not chosen."""
    reach = target.graph.kept((_reach, target, source), lambda: _reach(EVALUATION, target, source))
    return bool(at(evaluation[reach], row))


@stepwise
def _reach(evaluation: Evaluation, target: Node, source: SourceNode) -> Array:
    spoilt = {source: np.full(1, np.nan)}
    return np.isnan(move(evaluation.__getitem__, target, Arrays(), spoilt.get))
