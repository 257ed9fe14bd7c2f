"""The second-order terms of the note to GUM 5.1.2, by Taylor arithmetic on the module's own formulas."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, take
from unc.runtime.arithmetic.faults import Cause, sound, stamp
from unc.runtime.arithmetic.functions import sqrt
from unc.runtime.arithmetic.steps import EVALUATION, planned, stepwise
from unc.runtime.arithmetic.values import Value, rounded
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.kinks import Side
from unc.runtime.propagation.moving import move
from unc.runtime.propagation.taylor import Jet, Taylor, over_sources
from unc.runtime.propagation.uncertainty import Uncertainty

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation


_CELLS = 1 << 20  # of one Hessian
_ROUNDINGS = 16
_ASIDE = 2.0**-14  # of the nudge that found the side of a kink: enough to be there, and too little to show


class SecondOrder(Uncertainty):
    method = "second_order"

    @planned
    def u(self) -> Any:
        return _second_order_u(EVALUATION, self.node, self.linear.variance)


@stepwise
def _second_order_u(evaluation: Evaluation, node: Node, first_order: Value) -> Value:
    sources, rows = node.sources_behind, evaluation.readings.rows
    at_once = max(1, _CELLS // len(sources) ** 2)
    terms = [
        _terms(evaluation, node, np.arange(start, min(rows, start + at_once))) for start in range(0, rows, at_once)
    ]
    variance = first_order + rounded(np.concatenate(terms), _ROUNDINGS)
    groups = [group for source in sources if (group := node.graph.groups.get(source))]
    variance = variance.flagged(len(set(groups)) < len(groups), Cause.CORRELATED)
    variance = variance.flagged(~np.isfinite(variance.v), Cause.SLOPE)
    result: Value = sqrt(variance.flagged(variance.is_negative, Cause.NEGATIVE_VARIANCE))
    return result.with_fault(stamp(result.fault, node.place))


def _terms(evaluation: Evaluation, node: Node, rows: Array) -> Array:
    places = {source: place for place, source in enumerate(node.sources_behind)}
    taylor = Taylor(len(places))
    side: Side | None = evaluation[node.graph.linear(node).kinks.side]

    def deviation(source: SourceNode) -> Jet:
        u = evaluation[source.law.u]
        start = _ASIDE * side.deviation(source, rows) if side else 0.0
        return taylor.step(places[source], take(np.where(sound(u.fault), u.v, np.nan), rows), start)

    jet: Jet = move(evaluation.in_rows(rows), node, taylor, deviation)
    terms = over_sources(over_sources(jet.second**2)) / 2 + over_sources(jet.first * jet.third)
    return np.broadcast_to(terms, len(rows))
