"""A quick look at whether moving some sources can change a quantity at all, without computing by how much.

Each row of each value is in one of four states, and the worse of two is the larger.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.faults import Array
from unc.runtime.nodes import Node, SourceNode
from unc.runtime.propagation.moving import move
from unc.runtime.values import Function, Value, add, divide, multiply, negative, select, square, subtract
from unc.runtime.varied import Variation

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation

_NOUGHT, _STILL, _MOVES, _MAY_FAIL = np.arange(4, dtype=np.int8)


class _Stirring(Variation):
    def lift(self, value: Value) -> Array:
        return (value.v != 0) * _STILL if value.fault is None else ((value.v != 0) | (value.fault != 0)) * _STILL

    def apply(self, function: Function, operands: Sequence[Any]) -> Array:
        if function is select:
            return np.where(*operands)
        worst = functools.reduce(np.maximum, operands)
        if function in (add, subtract, negative, square):
            return worst
        if function is multiply:
            return worst * ((operands[0] * operands[1] != _NOUGHT) | (worst == _MAY_FAIL))
        if function is divide:
            return np.where(operands[1] == _STILL, operands[0], _MAY_FAIL)
        return np.where(worst <= _STILL, _STILL, _MAY_FAIL)

    def solve(self, residual: Callable[[Any], Any], root: Value, low: Value, high: Value) -> Array:
        return _MAY_FAIL

    def along(self, segment: Callable[[Array], Sequence[Value]], x: Any) -> Array:
        return np.where(x <= _STILL, _STILL, _MAY_FAIL)


def may_change(evaluation: Evaluation, target: Node, moved: Mapping[SourceNode, Array]) -> Array:
    """The rows in which it may. `moved` gives those in which each source is moved."""
    states = move(evaluation, target, _Stirring(), lambda source: moved[source] * _MOVES if source in moved else None)
    return states >= _MOVES
