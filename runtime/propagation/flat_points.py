"""First order cannot see a source whose slope is 0. This moves such sources, to learn whether they matter."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, everywhere, take
from unc.runtime.arithmetic.faults import Cause, Fault, code, is_error, is_placed, merge, stamp
from unc.runtime.arithmetic.roots import refine
from unc.runtime.arithmetic.steps import EVALUATION, Step, stepwise
from unc.runtime.arithmetic.values import ZERO, Function, Value, pick
from unc.runtime.arithmetic.varied import Variation
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.first_order import Linear
from unc.runtime.propagation.moving import move
from unc.runtime.propagation.stirring import MAY_FAIL, MOVES, STILL, stirred

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation

_CELLS = 1 << 13  # moves times rows at once


class _Probe(Variation):
    """Moved values keep their bounds and faults, so that a tie with u is decided exactly."""

    def lift(self, value: Value) -> Value:
        return value

    def apply(self, function: Function, operands: Sequence[Any]) -> Any:
        return function.compute(*operands)

    def solve(self, residual: Callable[[Value], Value], root: Value, low: Value, high: Value) -> Value:
        v = refine(lambda x: residual(Value(x)).v, low.v, high.v)
        return Value(v, 2 * root.e + 4 * abs(v)).flagged(np.isnan(v), Cause.NO_ROOT)


def unless_flat(linear: Linear) -> Any:
    """The first-order u, with a fault in the rows where it misses a source that matters."""
    slopes = _may_be_zero(linear).values()
    return _unless_flat(EVALUATION, linear, linear.u, *slopes) if slopes else linear.u


def _may_be_zero(linear: Linear) -> dict[SourceNode, Any]:
    return {source: slope for source, slope in linear.slopes.items() if type(slope) is Step or not np.all(slope.v)}


@stepwise
def _state(slope: Value, u: Value) -> Array:
    """A source is moved where it has a u and no slope."""
    if not anywhere(flat := slope.is_nought):
        return STILL
    moved = MOVES * (u.v != 0.0)
    return flat * (moved if u.fault is None else np.where(u.fault == 0, moved, MAY_FAIL))


def _plan_states(linear: Linear) -> tuple[Any, dict[SourceNode, Any]]:
    states = {source: _state(slope, source.law.u) for source, slope in _may_be_zero(linear).items()}
    return stirred(linear.node, states), states


@stepwise
def _unless_flat(evaluation: Evaluation, linear: Linear, u: Value, *slopes: Value) -> Value:
    if not any(anywhere(slope.is_nought) for slope in slopes):
        return u
    own, states = evaluation.graph.kept((_plan_states, linear), lambda: _plan_states(linear))
    suspect = evaluation[own] != STILL
    if not anywhere(suspect) or (u.fault is not None and not anywhere(suspect := suspect & (u.fault == 0))):
        return u
    rows = np.flatnonzero(np.broadcast_to(suspect, evaluation.readings.rows))
    flat = {source: take(evaluation[state], rows) != STILL for source, state in states.items()}
    flat = {source: mask for source, mask in flat.items() if anywhere(mask)}
    if not flat or not anywhere(found := _Probing(evaluation, linear.node, u, flat, rows).faults()):
        return u
    faults = np.zeros(evaluation.readings.rows, np.int64)
    faults[rows] = found
    return u.also(faults)


class _Probing:
    """Move 2i raises source i and move 2i + 1 lowers it. The last two moves take all of them together."""

    def __init__(self, evaluation: Evaluation, node: Node, u: Value, flat: dict[SourceNode, Array], rows: Array):
        self._node, self._u, self._flat, self._rows = node, u, flat, rows
        self._places = {source: place for place, source in enumerate(flat)}
        self._known = evaluation.in_rows(rows)
        self._estimate: Value = evaluation[node]

    def faults(self) -> Fault:
        moves = np.arange(2 * len(self._flat) + 2 * (len(self._flat) > 1))
        at_once = max(1, _CELLS // len(self._rows))
        return merge(*(self._try(moves[start : start + at_once, None]) for start in range(0, len(moves), at_once)))

    def _deviation(self, moves: Array, source: SourceNode) -> Value | None:
        if source not in self._places:
            return None
        chosen = (moves // 2 == self._places[source]) | (moves // 2 == len(self._places))
        step = self._known(source.law.u) * Value(1.0 - 2 * (moves % 2))
        return pick(chosen & self._flat[source], step, ZERO) if chosen.any() else None

    def _try(self, moves: Array) -> Fault:
        moved: Value = move(self._known, self._node, _Probe(), functools.partial(self._deviation, moves))
        moved = moved.in_range()
        within = abs(moved.v - take(self._estimate.v, self._rows)) <= take(self._u.v, self._rows)
        if not everywhere(within):
            shift, u = moved - self._known(self._node), self._u.take(self._rows)
            within = shift.size - u.v <= shift.tolerance + u.tolerance
        flat = stamp(code(Cause.FLAT), self._node.place)
        found = np.where(within, 0, flat)
        if moved.fault is not None:
            # A fault with a place is a source's own, such as a width that is missing. Any other comes of the move.
            own = is_placed(moved.fault) & is_error(moved.fault)
            found = np.where(moved.fault == 0, found, np.where(own, moved.fault, flat))
        return np.atleast_2d(found).max(axis=0)
