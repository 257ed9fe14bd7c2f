"""A value beside what it becomes when the sources move.

Monte Carlo, second order and the tests for flat points all run the module's own formulas on such pairs.
Conditions read the estimate, so `cases` keeps its branch.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.values import Function, Operand, Value, add, multiply, subtract


class BrokenLine(NamedTuple):
    segment: Callable[[Array], Sequence[Value]]  # the start and the slope of the piece that holds a level
    on_a_corner: Callable[[], Operand]  # whether the estimate is


class Variation:
    """One way of moving the sources, and the arithmetic of what has moved."""

    def lift(self, value: Value) -> Any:
        """A value that does not move."""
        raise NotImplementedError

    def apply(self, function: Function, operands: Sequence[Any]) -> Any:
        raise NotImplementedError

    def solve(self, residual: Callable[[Any], Any], root: Value, low: Value, high: Value) -> Any:
        """The moved root of an equation whose root at the estimates is known."""
        raise NotImplementedError

    def level(self, moved: Any) -> Array:
        """Where the moved value stands, as plain numbers."""
        return moved.v

    def along(self, line: BrokenLine, x: Any, estimate: Value) -> Any:
        """The moved value of a broken line."""
        x0, y0, slope = map(self.lift, line.segment(self.level(x)))
        return self.apply(add, [y0, self.apply(multiply, [slope, self.apply(subtract, [x, x0])])])


class Varied(Operand):
    __slots__ = ("estimate", "moved", "variation")
    rank = 4

    def __init__(self, estimate: Value, moved: Any, variation: Variation) -> None:
        self.estimate, self.moved, self.variation = estimate, moved, variation

    def apply(self, function: Function, operands: Sequence[Any]) -> Operand:
        estimate: Value = function(*map(value, operands))
        if function.on_trials is None:
            return estimate
        moved = [moved_part(operand, self.variation) for operand in operands]
        return Varied(estimate, self.variation.apply(function, moved), self.variation)


def moved_part(operand: Value | Varied, variation: Variation) -> Any:
    return operand.moved if isinstance(operand, Varied) else variation.lift(operand)


def value(operand: Any) -> Any:
    """The estimate alone."""
    return operand.estimate if isinstance(operand, Varied) else operand
