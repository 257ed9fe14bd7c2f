"""What the outside sees of the points of `each`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from unc.runtime import definitions as d
from unc.runtime.arithmetic.faults import Cause, code
from unc.runtime.arithmetic.functions import indicator, total
from unc.runtime.arithmetic.series import Series, index, series
from unc.runtime.arithmetic.steps import also, planned, stepwise
from unc.runtime.arithmetic.values import ONE, Operand, Value, as_operand, equal, nearest_whole, select, undefined
from unc.runtime.arithmetic.varied import Variation
from unc.runtime.nodes.base import Bound, Lookup, Node


class NoSuchPoint(Node):
    def plan(self, lookup: Lookup) -> Value:
        return undefined(Cause.NO_SUCH_POINT, self.graph.points)


class Gathered(Node):
    """A quantity of `each`, seen from outside."""

    definition: d.OverPoints

    @planned
    def members(self) -> list[Node]:
        return self.graph.at_every_point(self.definition.target)

    @planned
    def position(self) -> Bound | None:
        return self.bind(self.definition.position) if self.definition.position else None

    @planned
    def needs(self) -> Sequence[Node]:
        return [*self.members, *(self.position.operands if self.position else ())]

    @planned
    def links(self) -> Sequence[Node]:
        return self.members if self.definition.how in ("sum", "at") else ()

    def plan(self, lookup: Lookup) -> Any:
        values, how = list(map(lookup, self.members)), self.definition.how
        if how == "sum":
            return total(values) if values else undefined(Cause.NO_POINTS)
        if how == "count":
            return also(as_operand(len(values)), *values) if values else undefined(Cause.NO_POINTS)
        return _at_point(series(*values), self.position(lookup)) if self.position else _of_points(series(*values))

    def slopes(self, lookup: Lookup) -> Iterable[Operand]:
        if self.position is None:
            return [ONE] * len(self.links)
        position = self.position.at_estimates(lookup)
        return [indicator(equal(position, place + 1)) for place in range(len(self.links))]

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        if self.position is None:
            return total(map(lookup, self.links))
        position, chosen = self.position.at_estimates(lookup), lookup(self)
        for place, member in enumerate(self.members, 1):
            chosen = select(equal(position, place), lookup(member), chosen)
        return chosen


@stepwise
def _of_points(xs: Series) -> Series:
    return Series(xs.items, xs.count, xs.worst_fault if xs.count else code(Cause.NO_POINTS))


@stepwise
def _at_point(xs: Series, position: Value) -> Any:
    whole, is_whole = nearest_whole(position)
    inside = is_whole & (whole >= 1) & (whole <= xs.count)
    return index(xs, position.flagged(~inside, Cause.NO_SUCH_POINT, xs.count))
