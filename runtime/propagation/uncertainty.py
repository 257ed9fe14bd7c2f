"""A quantity's standard uncertainty and coverage interval. Other methods replace the parts that they do otherwise."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.functions import student_quantile, t_probability, t_quantile
from unc.runtime.arithmetic.reported import Reported
from unc.runtime.arithmetic.steps import also, planned, stepwise
from unc.runtime.arithmetic.values import Value
from unc.runtime.definitions import Settings
from unc.runtime.nodes.base import Node
from unc.runtime.phrases import Phrase
from unc.runtime.propagation.flat_points import unless_flat
from unc.runtime.units import NUMBER, Unit

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation


class Spread(Protocol):
    """The distribution of a quantity's departure from its estimate."""

    def probability(self, low: Array, high: Array) -> Array:
        """That it is between `low` and `high`."""

    def departure(self, p: Array) -> Array:
        """Below which it lies with probability `p`."""

    def densest(self, p: Array) -> Array:
        """The middle of the shortest interval of probability `p`."""


@dataclass(frozen=True, eq=False)
class _Student:
    u: Value
    dof: Value

    def probability(self, low: Array, high: Array) -> Array:
        dof, low, high = self.dof.v, low / self.u.v, high / self.u.v
        far = low > 0  # work in the lower tail, which keeps its digits
        return t_probability(dof, np.where(far, -low, high)) - t_probability(dof, np.where(far, -high, low))

    def departure(self, p: Array) -> Array:
        return self.u.v * t_quantile(self.dof.v, p)

    def densest(self, p: Array) -> Array:
        return 0.0


class Uncertainty:
    """Its figures are planned: an evaluation gives their values."""

    method = "first_order"

    def __init__(self, node: Node, settings: Settings) -> None:
        self.node, self.settings = node, settings
        self.linear = node.graph.linear(node)
        self.value = self.linear.value

    @property
    def unit(self) -> Unit:
        kind = getattr(self.node.definition, "kind", None)
        return kind.unit if kind else NUMBER

    @planned
    def u(self) -> Any:
        return unless_flat(self.linear)

    @planned
    def dof(self) -> Any:
        return also(self.linear.dof, self.u)

    @planned
    def k(self) -> Any:
        return student_factor(self.settings.p, self.dof) if self.settings.k is None else self.settings.k

    @planned
    def expanded(self) -> Any:
        return self.k * self.u

    @planned
    def interval(self) -> tuple[Any, Any]:
        return self.value - self.expanded, self.value + self.expanded

    @planned
    def expectation(self) -> Any:
        return self.value

    @planned
    def reported(self) -> Any:
        settings = self.settings
        return stepwise(Reported)(self.value, self.expanded, self.unit.scale, settings.digits, settings.direction)

    @planned
    def spread(self) -> Any:
        return stepwise(_Student)(self.u, self.dof)

    def warnings(self, evaluation: Evaluation) -> list[Phrase]:
        return []


@stepwise
def student_factor(p: Value, dof: Value) -> Any:
    whole = np.maximum(np.floor(dof.v + dof.tolerance), 1)  # GUM G.4.1, note 1
    distinct, places = np.unique(whole, return_inverse=True)  # a quantile is dear, and rows share few
    return student_quantile((1 + p) / 2, Value(distinct)).rearranged(lambda part: part[places]).also(dof.fault)
