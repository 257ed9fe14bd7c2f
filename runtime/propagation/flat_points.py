"""First order cannot see a source whose slope is 0. This moves such sources, to learn whether they matter."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.faults import Array, Cause, Fault, anywhere, code, is_error, is_placed, merge, sound, stamp
from unc.runtime.nodes import Node, SourceNode
from unc.runtime.propagation.first_order import Linear
from unc.runtime.propagation.moving import move
from unc.runtime.propagation.stirring import may_change
from unc.runtime.roots import refine
from unc.runtime.steps import EVALUATION, is_sound, stepwise
from unc.runtime.values import ZERO, Function, Operand, Value, pick, take
from unc.runtime.varied import Variation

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
    slopes = {source: slope for source, slope in linear.slopes.items() if _may_be_zero(slope)}
    if not slopes:
        return linear.u
    return _unless_flat(EVALUATION, linear.node, tuple(slopes), linear.u, *slopes.values())


def _may_be_zero(slope: Operand) -> bool:
    return not (is_sound(slope) and isinstance(slope, Value) and np.all(slope.v))


@stepwise
def _unless_flat(evaluation: Evaluation, node: Node, sources: Sequence[SourceNode], u: Value, *slopes: Value) -> Value:
    flat, unknown = {}, np.False_
    for source, slope in zip(sources, slopes, strict=True):
        if anywhere(level := slope.v == 0.0):
            own = evaluation[source.law.u]
            unusable = np.False_ if own.fault is None else level & (own.fault != 0)
            if anywhere(mask := level & (own.v != 0.0) | unusable):
                flat[source], unknown = mask, unknown | unusable
    if not flat:
        return u
    count = evaluation.readings.rows
    suspect = functools.reduce(operator.or_, flat.values()) & sound(u.fault)
    if not anywhere(suspect):
        return u
    if np.size(suspect) == 1 or 8 * np.count_nonzero(suspect) > count:  # few rows are as quickly probed
        suspect = suspect & (may_change(evaluation, node, flat) | unknown)
    if not anywhere(suspect):
        return u
    rows = np.flatnonzero(np.broadcast_to(suspect, count))
    found = _Probing(
        evaluation, node, u.take(rows), {key: take(mask, rows) for key, mask in flat.items()}, rows
    ).faults()
    if not anywhere(found):
        return u
    faults = np.zeros(count, np.int64)
    faults[rows] = found
    return u.also(faults)


@dataclass(frozen=True)
class _Probing:
    """Move 2i raises source i and move 2i + 1 lowers it. The last two moves take all of them together."""

    evaluation: Evaluation
    node: Node
    u: Value
    flat: dict[SourceNode, Array]
    rows: Array

    def faults(self) -> Fault:
        moves = np.arange(2 * len(self.flat) + 2 * (len(self.flat) > 1))
        at_once = max(1, _CELLS // len(self.rows))
        return merge(*(self._try(moves[start : start + at_once, None]) for start in range(0, len(moves), at_once)))

    def _try(self, moves: Array) -> Fault:
        places = {source: place for place, source in enumerate(self.flat)}

        def deviation(source: SourceNode) -> Value | None:
            if (
                source not in places
                or not (chosen := (moves // 2 == places[source]) | (moves // 2 == len(places))).any()
            ):
                return None
            step = self.evaluation[source.law.u].take(self.rows) * Value(1.0 - 2 * (moves % 2))
            return pick(chosen & self.flat[source], step, ZERO)

        moved: Value = move(self.evaluation, self.node, _Probe(), deviation, self.rows)
        shift, flat = moved - self.evaluation[self.node].take(self.rows), stamp(code(Cause.FLAT), self.node.place)
        found = np.where(shift.size - self.u.v <= shift.tolerance + self.u.tolerance, 0, flat)
        if moved.fault is not None:
            # A fault with a place is a source's own, such as a width that is missing. Any other comes of the move.
            own = is_placed(moved.fault) & is_error(moved.fault)
            found = np.where(moved.fault == 0, found, np.where(own, moved.fault, flat))
        return np.atleast_2d(found).max(axis=0)
