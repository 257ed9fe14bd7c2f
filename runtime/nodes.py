"""The nodes that a model is evaluated through: one for each definition, source and point."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from unc.runtime import definitions as d
from unc.runtime import roots
from unc.runtime.columns import Column
from unc.runtime.distributions import DISTRIBUTIONS, Law
from unc.runtime.faults import Array, Cause, code, first_of, sound, stamp
from unc.runtime.functions import indicator, total
from unc.runtime.rounding import from_unit
from unc.runtime.series import Series, index, of_length, series
from unc.runtime.steps import READINGS, Step, also, in_order, is_sound, planned, stepwise
from unc.runtime.units import Unit
from unc.runtime.values import ONE, TRUE, ZERO, Operand, Value, as_operand, equal, nearest_whole, select, undefined
from unc.runtime.varied import Variation, Varied, moved_part, value

if TYPE_CHECKING:
    from unc.runtime.graph import Graph
    from unc.runtime.supplies import Supplies

# Gives the value of a node, or of a planned figure.
Lookup: TypeAlias = Callable[[Any], Any]


class Bound:
    """A formula, and the nodes that its parameters name."""

    __slots__ = ("formula", "operands")

    def __init__(self, formula: d.Formula, operands: Sequence[Node]) -> None:
        self.formula, self.operands = formula, operands

    def __call__(self, lookup: Lookup) -> Any:
        return as_operand(self.formula(*map(lookup, self.operands)))


class BoundArguments:
    def __init__(self, node: Node, arguments: d.Arguments, own: Node | None = None) -> None:
        self._words = {name: word for name, word in arguments.items() if isinstance(word, str)}
        self._bound = {name: node.bind(each, own) for name, each in arguments.items() if not isinstance(each, str)}
        self.operands = [operand for each in self._bound.values() for operand in each.operands]

    def __call__(self, lookup: Lookup) -> dict[str, Any]:
        return self._words | {name: each(lookup) for name, each in self._bound.items()}


class Node:
    """`graph.value` plans each node once, after its `needs`."""

    def __init__(self, graph: Graph, definition: d.Definition, point: int | None) -> None:
        self.graph, self.definition, self.point = graph, definition, point
        self.place = len(graph.nodes)
        graph.nodes.append(self)

    @property
    def name(self) -> str:
        """What a message or a budget calls it."""
        return self.graph.qualified(getattr(self.definition, "part_of", None) or self.definition.name, self.point)

    def bind(self, formula: d.Formula, own: Node | None = None) -> Bound:
        return self.graph.bind(formula, self.point, own)

    @planned
    def needs(self) -> Sequence[Node]:
        return ()

    @planned
    def links(self) -> Sequence[Node]:
        """The nodes whose uncertainty reaches this one."""
        return ()

    @planned
    def ancestry(self) -> list[Node]:
        return in_order([self], lambda node: node.links)

    @planned
    def sources_behind(self) -> list[SourceNode]:
        return sorted((node for node in self.ancestry if isinstance(node, SourceNode)), key=lambda node: node.place)

    @planned
    def partials(self) -> list[Operand]:
        """The partial derivative by each of `links`."""
        own = self.graph.value(self)
        return [slope if is_sound(slope) else _checked_slope(slope, own, self.place) for slope in self.slopes()]

    def plan(self, lookup: Lookup) -> Any:
        raise NotImplementedError

    def slopes(self) -> Iterable[Operand]:
        return ()

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        """The node's value where `lookup` gives varied operands."""
        return lookup(self)


@stepwise
def _checked_slope(slope: Value, own: Value, place: int) -> Value:
    """A slope that cannot be computed is the fault, unless the quantity has one of its own."""
    fault = slope.in_range().fault
    if fault is None or fault is own.fault:
        return slope
    cause = stamp(code(Cause.SLOPE), place)
    return slope.with_fault((fault != 0) * first_of(own.fault, cause))


class NoSuchPoint(Node):
    def plan(self, lookup: Lookup) -> Value:
        return undefined(Cause.NO_SUCH_POINT, self.graph.points)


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

    def slopes(self) -> Iterable[Operand]:
        return [self.bind(partial, self)(self.graph.value) for partial in self.definition.partials.values()]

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

    def slopes(self) -> Iterable[Operand]:
        return [select(self._defaulted, slope, ZERO) for slope in super().slopes()]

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
        low, high = (bound(lambda node: value(lookup(node))) for bound in self.bounds)

        def residual(moved: Any) -> Any:
            return moved_part(self._residual(lookup, Varied(root, moved, variation)), variation)

        return Varied(root, variation.solve(residual, root, low, high), variation)


class SourceNode(Node):
    """A source of uncertainty. Its value is its mean."""

    definition: d.Quantity

    def __init__(self, stated: Computed, source: d.Source) -> None:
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

    def slopes(self) -> Iterable[Operand]:
        return [ONE] * len(self.links)

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        return self._sum(lookup)


def is_absent(present: Value) -> Array:
    return np.logical_not(present.v) & sound(present.fault)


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
        if how in ("sum", "count") and not values:
            return undefined(Cause.NO_POINTS)
        if how in ("sum", "count"):
            return total(values) if how == "sum" else also(as_operand(len(values)), *values)
        return _at_point(series(*values), self.position(lookup)) if self.position else _of_points(series(*values))

    def slopes(self) -> Iterable[Operand]:
        if self.position is None:
            return [ONE] * len(self.links)
        position = self.position(self.graph.value)
        return [indicator(equal(position, place + 1)) for place in range(len(self.links))]

    def vary(self, lookup: Lookup, variation: Variation) -> Any:
        if self.position is None:
            return total(map(lookup, self.links))
        position, chosen = self.position(lambda node: value(lookup(node))), lookup(self)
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


@stepwise
def placed(result: Any, place: int) -> Any:
    """A node's value, with the node as the place of any fault that has none yet."""
    if not isinstance(result, Value):
        return result.with_faults(lambda fault: stamp(fault, place))
    result = result.in_range()
    return result if result.fault is None else result.with_fault(stamp(result.fault, place))
