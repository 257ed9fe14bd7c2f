"""The nodes of a quantity: its stated value, however that is found, and its estimate."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from unc.runtime import definitions as d
from unc.runtime.arithmetic import roots
from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.faults import Cause, sound
from unc.runtime.arithmetic.functions import total
from unc.runtime.arithmetic.plain import from_unit
from unc.runtime.arithmetic.series import of_length
from unc.runtime.arithmetic.steps import READINGS, Step, planned, stepwise
from unc.runtime.arithmetic.values import ONE, TRUE, ZERO, Operand, Value, select, undefined
from unc.runtime.arithmetic.varied import Variation, Varied, moved_part
from unc.runtime.inputs.columns import Column
from unc.runtime.nodes.base import Bound, Lookup, Node
from unc.runtime.nodes.sources import SourceNode

if TYPE_CHECKING:
    from unc.runtime.inputs.supplies import Supplies


class Computed(Node):
    """The stated value of a quantity."""

    definition: d.Quantity

    @planned
    def formula(self) -> Bound:
        assert self.definition.formula
        return self.bind(self.definition.formula, self)

    @planned
    def needs(self) -> Sequence[Node]:
        return self.formula.operands if self.definition.formula else ()

    @planned
    def links(self) -> Sequence[Node]:
        return [self.graph.find(name, self.point) for name in self.definition.partials]

    def plan(self, lookup: Lookup) -> Any:
        return self._of_kind(self.formula(lookup))

    def _of_kind(self, result: Any) -> Any:
        length = self.definition.kind.length
        return result if length is None else of_length(result, length)

    def slopes(self, lookup: Lookup) -> Iterable[Operand]:
        return [self.bind(partial, self)(lookup) for partial in self.definition.partials.values()]

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        return self.formula(lookup)


class Supplied(Computed):
    """An input or a column: what the lab gave, else the default."""

    @planned
    def _defaulted(self) -> Any:
        return _is_empty(column_of(self.name))

    def plan(self, lookup: Lookup) -> Any:
        column, kind = self.graph.held.columns.get(self.name) or column_of(self.name), self.definition.kind
        given = stepwise(Column.operand)(column)
        given = from_unit(given, kind.unit.scale) if kind.base == "number" else given
        return self._of_kind(select(self._defaulted, self.formula(lookup), given) if self.definition.formula else given)

    def slopes(self, lookup: Lookup) -> Iterable[Operand]:
        return [select(lookup(self._defaulted), slope, ZERO) for slope in super().slopes(lookup)]

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        return select(lookup(self._defaulted), self.formula(lookup), lookup(self))


def column_of(name: str) -> Step:
    step: Step = _column(READINGS, name)
    return step


@stepwise
def _column(readings: Supplies, name: str) -> Column:
    return readings.columns[name]


@stepwise
def _is_empty(column: Column) -> Value:
    return Value(column.empty)


class Solved(Computed):
    """The root of an implicit model."""

    @planned
    def bounds(self) -> list[Bound]:
        return [self.bind(bound) for bound in self.definition.between or ()]

    @planned
    def needs(self) -> Sequence[Node]:
        return [node for each in (self.formula, *self.bounds) for node in each.operands if node is not self]

    def _residual(self, lookup: Lookup, candidate: Any) -> Any:
        return self.formula(lambda node: candidate if node is self else lookup(node))

    def plan(self, lookup: Lookup) -> Any:
        return self._root(*map(lookup, self.needs))

    @stepwise
    def _root(self, *needed: Any) -> Value:
        lookup = dict(zip(self.needs, needed, strict=True)).__getitem__
        low, high = (bound(lookup) for bound in self.bounds)
        return roots.solve(lambda candidate: self._residual(lookup, candidate), low, high)

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        root = lookup(self)
        low, high = (bound.at_estimates(lookup) for bound in self.bounds)

        def residual(moved: Any) -> Any:
            return moved_part(self._residual(lookup, Varied(root, moved, variation)), variation)

        return Varied(root, variation.solve(residual, root, low, high), variation)


class Estimated(Node):
    """A quantity's estimate: its stated value plus its sources, where its condition holds."""

    definition: d.Quantity

    def __init__(self, stated: Computed, sources: Sequence[SourceNode]) -> None:
        super().__init__(stated.graph, stated.definition, stated.point)
        self.stated, self.sources = stated, sources

    @planned
    def when(self) -> Bound | None:
        return self.bind(self.definition.when) if self.definition.when else None

    @planned
    def links(self) -> Sequence[Node]:
        return [self.stated, *self.sources]

    @planned
    def needs(self) -> Sequence[Node]:
        return [*(self.when.operands if self.when else ()), *self.links]

    @planned
    def present(self) -> Any:
        return TRUE if self.when is None else self.when(self.graph.value)

    def plan(self, lookup: Lookup) -> Any:
        return select(self.present, self._sum(lookup), undefined(Cause.ABSENT))

    def _sum(self, lookup: Lookup) -> Any:
        return lookup(self.stated) + total(map(lookup, self.sources))

    def slopes(self, lookup: Lookup) -> Iterable[Operand]:
        return [ONE] * len(self.links)

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        return self._sum(lookup)


def is_absent(present: Value) -> Array:
    return np.logical_not(present.v) & sound(present.fault)
