"""Propagation of distributions (JCGM 101). An evaluation that uses it holds one row."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime.arithmetic.faults import merge, sound
from unc.runtime.arithmetic.plain import from_unit, in_unit
from unc.runtime.arithmetic.rounding import significant
from unc.runtime.arithmetic.steps import EVALUATION, Step, planned, stepwise
from unc.runtime.arithmetic.values import Operand, Value, pick, rounded
from unc.runtime.phrases import Phrase
from unc.runtime.propagation.sample import Sample
from unc.runtime.propagation.uncertainty import Uncertainty, student_factor

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation


@dataclass(frozen=True)
class Validation:
    """JCGM 101, clause 8: the first-order interval beside that of the trials. Its figures are planned."""

    first_order: tuple[Operand, Operand]
    monte_carlo: tuple[Operand, Operand]
    tolerance: Operand
    validated: Operand


class MonteCarlo(Uncertainty):
    method = "monte_carlo"

    @planned
    def spread(self) -> Any:
        return Step(Sample, (EVALUATION, self.node, self.settings))

    @planned
    def u(self) -> Any:
        return _figure(self.spread, "deviation")

    @planned
    def expanded(self) -> Any:
        return self.k * self.u if self.settings.p is None else _half_length(self.spread)

    @planned
    def k(self) -> Any:
        if self.settings.p is None:
            return self.settings.k
        return _factor(self.u, self.expanded, student_factor(self.settings.p, self.dof))

    @planned
    def interval(self) -> tuple[Any, Any]:
        if self.settings.p is None:
            return self.value - self.expanded, self.value + self.expanded
        return self.value + _figure(self.spread, "low"), self.value + _figure(self.spread, "high")

    @planned
    def expectation(self) -> Any:
        return self.value + _figure(self.spread, "mean")

    @planned
    def validation(self) -> Validation:
        first, scale = Uncertainty(self.node, self.settings), self.unit.scale
        tolerance = from_unit(_half_a_digit(in_unit(self.u, scale), self.settings.digits), scale)
        gaps = [a - b for a, b in zip(first.interval, self.interval, strict=True)]
        validated = _agreed(self.value, self.u, first.u, tolerance, *gaps)
        return Validation(first.interval, self.interval, tolerance, validated)

    def warnings(self, evaluation: Evaluation) -> list[Phrase]:
        sample: Sample = evaluation[self.spread]
        return [
            Phrase(
                "{source} has 2 degrees of freedom or fewer, and so no variance: "
                "of {name}, only the interval is meaningful, and not u or k",
                source=source.name,
                name=self.node.name,
            )
            for source in (sample.heavy() if sample.fault is None else ())
        ]


@stepwise
def _figure(sample: Sample, name: str) -> Value:
    return rounded(np.float64(getattr(sample, name)), fault=sample.fault)


@stepwise
def _half_length(sample: Sample) -> Value:
    return rounded(np.float64(sample.high - sample.low) / 2, fault=sample.fault)


@stepwise
def _factor(u: Value, expanded: Value, without_spread: Value) -> Value:
    return pick(u.is_zero, without_spread, expanded / u)


@stepwise
def _half_a_digit(u: Value, digits: int) -> Value:
    return rounded(0.5 * 10.0 ** significant(u, digits, "nearest")[1], 2, u.fault)


@stepwise
def _agreed(y: Value, u: Value, first_order_u: Value, tolerance: Value, low_gap: Value, high_gap: Value) -> Value:
    close = (low_gap.size <= tolerance.v) & (high_gap.size <= tolerance.v)
    return Value(close & sound(first_order_u.fault), 0.0, merge(y.fault, u.fault))
