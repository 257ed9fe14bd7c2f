"""Exactly on a kink, a quantity has a set of slopes for each side.

Each function's usual side will do for one kink, unless it hides a source. For two, the usual sides may not meet at all:
`max(x, 0) + min(x, 0)` would count x twice. In such rows the sources are nudged, every function follows the nudge, and
the steepest of the sides that are reached gives the slopes.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, take
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.functions import absolute, larger, smaller
from unc.runtime.arithmetic.steps import EVALUATION, in_order, planned, stepwise
from unc.runtime.arithmetic.values import FALSE, ZERO, Function, Operand, Value, equal, pick
from unc.runtime.arithmetic.varied import BrokenLine, Variation, Varied
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.quantities import Computed
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.chain_rule import chained
from unc.runtime.propagation.moving import Arrays, move

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation

_NUDGE = 2.0**-6  # of a source's u
_LEAST = 2.0**-40  # of its quantity, so that the nudge is not lost in rounding
_FAINT = 2.0**-4  # of a nudge: enough to part the ties that the leading source does not reach
_CELLS = 1 << 13  # nudges times rows at once

Nudges = Callable[[int], Array]  # by the place of a source: how far it goes in each row, in nudges


class _Ties(Variation):
    """Nothing moves. It notes, for each kink that a formula passes, the plan of whether a row is on it."""

    def __init__(self) -> None:
        self.found: list[Operand] = []

    def lift(self, value: Operand) -> Operand:
        return value

    def apply(self, function: Function, operands: Sequence[Any]) -> Any:
        if function in (absolute, smaller, larger):
            self.found.append(equal(operands[0], ZERO if function is absolute else operands[1]))
        return function(*operands)

    def solve(self, residual: Callable[[Any], Any], root: Value, low: Value, high: Value) -> Operand:
        residual(root)
        return root

    def along(self, line: BrokenLine, x: Any, estimate: Operand) -> Operand:
        self.found.append(line.on_a_corner())
        return estimate


def _ties_of(node: Node) -> list[Operand]:
    ties, known = _Ties(), node.graph.value
    if isinstance(node, Computed) and node.links:
        varied = {link: Varied(known(link), known(link), ties) for link in node.links}
        node.vary(lambda figure: varied[figure] if figure in varied else known(figure), ties)
    return [tie for tie in ties.found if tie is not FALSE]


@dataclass(frozen=True, eq=False)
class Side:
    """Of the rows that are `chosen`. Its arrays hold those alone, and `places` says where each row is in them."""

    chosen: Array
    places: Array
    deviations: Mapping[SourceNode, Array]  # that lead there
    slopes: Mapping[Node, Any]

    def deviation(self, source: SourceNode, rows: Array) -> Array:
        return np.where(self.chosen[rows], take(self.deviations.get(source, 0.0), self.places[rows]), 0.0)


class Kinks:
    """The plan of a quantity's slopes, with regard to the kinks behind it."""

    def __init__(self, node: Node) -> None:
        self.node, self._usual = node, chained(node, lambda each: each.partials)
        ties = {each: node.graph.kept((_ties_of, each), functools.partial(_ties_of, each)) for each in node.ancestry}
        self._ties = [tie for found in ties.values() for tie in found]
        links = [link for each, found in ties.items() if found for link in each.links]
        self._behind = set(in_order(links, lambda each: each.links))
        self.sources = [source for source in node.sources_behind if source in self._behind]

    @planned
    def side(self) -> Any:
        """It gives a `Side`, or None where the usual slopes will do in every row."""
        if not self.sources:
            return None
        slopes = [self._usual[source] for source in self.sources]
        return _side(EVALUATION, self, _count(*self._ties), self.node.graph.value(self.node), *slopes)

    def slope(self, node: Node) -> Any:
        usual = self._usual.get(node, ZERO)
        return _on_side(usual, self.side, node) if node in self._behind else usual


@stepwise
def _count(*ties: Value) -> Array:
    return sum((tie.v & sound(tie.fault) for tie in ties if anywhere(tie.v)), 0)


@stepwise
def _side(evaluation: Evaluation, kinks: Kinks, ties: Array, estimate: Value, *usual: Value) -> Side | None:
    if not anywhere(ties):
        return None
    hidden = [slope.is_zero for slope in usual]
    doubtful = (ties > 1) | ((ties == 1) & functools.reduce(np.logical_or, hidden))
    for figure in estimate, *usual:
        doubtful = doubtful & sound(figure.fault)
    if not anywhere(doubtful):
        return None
    chosen = np.broadcast_to(doubtful, evaluation.readings.rows).copy()
    rows, places = np.flatnonzero(chosen), np.maximum(np.cumsum(chosen) - 1, 0)
    search = _Search(evaluation, kinks, rows)
    deviations = search.deviations(search.steepest())
    slopes = search.slopes(deviations)
    shown = [take(was, rows) & ~slopes[source].is_zero for source, was in zip(kinks.sources, hidden, strict=True)]
    chosen[rows] = functools.reduce(np.logical_or, shown, take(ties, rows) > 1)
    return Side(chosen, places, deviations, slopes)


@stepwise
def _on_side(usual: Value, side: Side | None, node: Node) -> Value:
    return usual if side is None else pick(side.chosen, side.slopes[node].take(side.places), usual)


class _Search:
    """Nudges 4i and 4i + 1 raise source i and the next two lower it, while the others faintly rise, or fall."""

    def __init__(self, evaluation: Evaluation, kinks: Kinks, rows: Array) -> None:
        self._node, self._count = kinks.node, len(rows)
        self._known = evaluation.in_rows(rows)
        self._widths = {source: self._size(source.law.u) for source in kinks.sources}
        self._lengths = {
            source: np.maximum(_NUDGE * u, _LEAST * self._size(source.stated) * (u > 0))
            for source, u in self._widths.items()
        }
        # In no simple ratio, so that sources which move together do not stay in a tie.
        self._weights = 2 / np.log(np.arange(len(kinks.sources)) + 7)

    def _size(self, figure: Any) -> Array:
        found: Value = self._known(figure)
        return np.where(sound(found.fault), found.size, 0.0)

    def steepest(self) -> Nudges:
        """The best of those nudges, or that in which every source goes its own steeper way."""
        nudges, at_once = np.arange(4 * len(self._widths))[:, None], max(1, _CELLS // self._count)
        parts = [nudges[start : start + at_once] for start in range(0, len(nudges), at_once)]
        alone = np.concatenate([self._steepness(self._alone(part), len(part)) for part in parts])
        either = np.maximum(alone[::2], alone[1::2])
        together = np.where(either[::2] >= either[1::2], 1, -1) * self._weights[:, None]
        is_better = self._steepness(together.__getitem__, 1)[0] >= alone.max(axis=0)
        best = self._alone(alone.argmax(axis=0))
        return lambda place: np.where(is_better, together[place], best(place))

    def _alone(self, nudges: Array) -> Nudges:
        own, others = 1 - 2 * (nudges // 2 % 2), _FAINT * (1 - 2 * (nudges % 2))
        return lambda place: np.where(nudges // 4 == place, own, others * self._weights[place])

    def _steepness(self, nudges: Nudges, count: int) -> Array:
        """The variance that the sources would give if they were independent, or −1 where a slope has a fault."""
        slopes, variance = self.slopes(self.deviations(nudges)), np.zeros((count, self._count))
        for source, u in self._widths.items():
            variance += np.where(sound(slopes[source].fault), (slopes[source].v * u) ** 2, np.nan)
        return np.nan_to_num(variance, nan=-1.0)

    def deviations(self, nudges: Nudges) -> dict[SourceNode, Array]:
        return {source: length * nudges(place) for place, (source, length) in enumerate(self._lengths.items())}

    def slopes(self, deviations: Mapping[SourceNode, Array]) -> dict[Node, Any]:
        """At the estimates, on the side to which the deviations lead."""
        arrays, moved = Arrays(), dict[Node, Array]()
        move(self._known, self._node, arrays, deviations.get, trace=moved)

        def lookup(figure: Any) -> Any:
            return Varied(self._known(figure), moved[figure], arrays) if figure in moved else self._known(figure)

        return chained(self._node, lambda node: node.partials_at(lookup))
