"""The node of a source of uncertainty."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from unc.runtime import definitions as d
from unc.runtime.arithmetic.steps import planned, stepwise
from unc.runtime.distributions import DISTRIBUTIONS, Law
from unc.runtime.nodes.base import BoundArguments, Lookup, Node, placed
from unc.runtime.units import Unit


class SourceNode(Node):
    """A source of uncertainty. Its value is its mean."""

    definition: d.Quantity
    is_source = True

    def __init__(self, stated: Node, source: d.Source) -> None:
        super().__init__(stated.graph, stated.definition, stated.point)
        self.stated, self.source = stated, source

    @property
    def name(self) -> str:
        owner = self.graph.qualified(self.definition.name, self.point)
        return f"{owner}.{self.source.name}" if self.source.name else owner

    @property
    def unit(self) -> Unit:
        unit = self.definition.kind.unit
        return unit if self.definition.declared else Unit.coherent(unit.dimension)

    @planned
    def arguments(self) -> BoundArguments:
        return BoundArguments(self, self.source.arguments, self.stated)

    @planned
    def needs(self) -> Sequence[Node]:
        return self.arguments.operands

    def _law(self, **arguments: Any) -> Law:
        law = DISTRIBUTIONS[self.source.distribution].law(arguments)
        law = law if self.name not in self.graph.imposed else law.scaled_to(self.graph.imposed[self.name])
        return law.with_u(placed(law.u, self.place))

    @planned
    def law(self) -> Law:
        """Its planned figures."""
        return self._law(**self.arguments(self.graph.value))

    @planned
    def known_law(self) -> Any:
        """The step that gives the law with its samplers."""
        return stepwise(SourceNode._law)(self, **self.arguments(self.graph.value))

    def plan(self, lookup: Lookup) -> Any:
        return self.law.mean
