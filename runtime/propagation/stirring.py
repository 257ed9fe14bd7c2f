"""Plans a quick look at whether moving some sources can change a quantity at all, without computing by how much."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import (
    ZERO,
    Function,
    Operand,
    Value,
    add,
    divide,
    multiply,
    negative,
    select,
    square,
    subtract,
)
from unc.runtime.arithmetic.varied import BrokenLine, Variation
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.moving import move

# The state of a value in a row is made of these bits. A factor of 0 undoes a move, but not a failure.
STILL, MOVES, MAY_FAIL = np.arange(3, dtype=np.int8)


class _Stirred(NamedTuple):
    state: Any
    estimate: Operand


class _Stirring(Variation):
    def lift(self, value: Operand) -> _Stirred:
        return _Stirred(STILL, value)

    def apply(self, function: Function, operands: Sequence[_Stirred]) -> _Stirred:
        states, estimates = zip(*operands, strict=True)
        if function is select:
            state = _chosen(estimates[0], *states[1:])
        elif function is multiply:
            state = _worst(_scaled(operands[0], operands[1]), _scaled(operands[1], operands[0]))
        elif function in (add, subtract, negative, square):
            state = _worst(*states)
        elif function is divide:
            state = _worst(states[0], _risky(states[1]))
        else:
            state = _risky(_worst(*states))
        return _Stirred(state, function(*estimates))

    def solve(self, residual: Callable[[Any], Any], root: Value, low: Value, high: Value) -> _Stirred:
        return _Stirred(MAY_FAIL, root)

    def along(self, line: BrokenLine, x: _Stirred, estimate: Operand) -> _Stirred:
        return _Stirred(_risky(x.state), estimate)


def _worst(*states: Any) -> Any:
    return functools.reduce(stepwise(operator.or_), [state for state in states if state is not STILL] or [STILL])


def _scaled(factor: _Stirred, other: _Stirred) -> Any:
    return STILL if factor.state is STILL else _unless_cancelled(factor.state, other.state, other.estimate)


@stepwise
def _unless_cancelled(state: Array, other_state: Array, other: Value) -> Array:
    if not anywhere(state) or not anywhere(nought := other.is_nought):
        return state
    return state & (MAY_FAIL | other_state | MOVES * ~nought)


@stepwise
def _risky(state: Array) -> Array:
    return MAY_FAIL * (state != STILL)


@stepwise
def _chosen(condition: Value, a: Array, b: Array) -> Array:
    return (a - b) * condition.v + b


def stirred(target: Node, states: Mapping[SourceNode, Any]) -> Any:
    """The plan of a quantity's state, from those of the sources that may move."""

    def deviation(source: SourceNode) -> _Stirred | None:
        return _Stirred(states[source], ZERO) if source in states else None

    return move(target.graph.value, target, _Stirring(), deviation).state
