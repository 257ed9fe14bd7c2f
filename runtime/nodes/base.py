"""What every node has, and the binding of a module's formulas to nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from unc.runtime import definitions as d
from unc.runtime.arithmetic.faults import Cause, code, first_of, stamp
from unc.runtime.arithmetic.steps import in_order, is_sound, planned, stepwise
from unc.runtime.arithmetic.values import Operand, Value, as_operand
from unc.runtime.arithmetic.varied import Variation, value

if TYPE_CHECKING:
    from unc.runtime.graph import Graph
    from unc.runtime.nodes.sources import SourceNode


# Gives the value of a node, or of a planned figure.
Lookup: TypeAlias = Callable[[Any], Any]


class Bound:
    """A formula, and the nodes that its parameters name."""

    __slots__ = ("formula", "operands")

    def __init__(self, formula: d.Formula, operands: Sequence[Node]) -> None:
        self.formula, self.operands = formula, operands

    def __call__(self, lookup: Lookup) -> Any:
        return as_operand(self.formula(*map(lookup, self.operands)))

    def at_estimates(self, lookup: Lookup) -> Any:
        """Whatever moved values `lookup` gives beside them."""
        return self(lambda node: value(lookup(node)))


class BoundArguments:
    def __init__(self, node: Node, arguments: d.Arguments, own: Node | None = None) -> None:
        self._words = {name: word for name, word in arguments.items() if isinstance(word, str)}
        self._bound = {name: node.bind(each, own) for name, each in arguments.items() if not isinstance(each, str)}
        self.operands = [operand for each in self._bound.values() for operand in each.operands]

    def __call__(self, lookup: Lookup) -> dict[str, Any]:
        return self._words | {name: each(lookup) for name, each in self._bound.items()}


class Node:
    """`graph.value` plans each node once, after its `needs`."""

    is_source = False

    def __init__(self, graph: Graph, definition: d.Definition, point: int | None) -> None:
        self.graph, self.definition, self.point = graph, definition, point
        self.place = len(graph.nodes)
        graph.nodes.append(self)

    def __deepcopy__(self, memo: Any) -> Node:
        """A copied result keeps its evaluation, which knows nodes by identity."""
        return self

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
        sources: list[Any] = [node for node in self.ancestry if node.is_source]
        return sorted(sources, key=lambda source: source.place)

    @planned
    def partials(self) -> list[Operand]:
        return self.partials_at(self.graph.value)

    def partials_at(self, lookup: Lookup) -> list[Operand]:
        """The partial derivative by each of `links`."""
        slopes, own = map(value, self.slopes(lookup)), value(lookup(self))
        return [slope if is_sound(slope) else _checked_slope(slope, own, self.place) for slope in slopes]

    def plan(self, lookup: Lookup) -> Any:
        raise NotImplementedError

    def slopes(self, lookup: Lookup) -> Iterable[Operand]:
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


@stepwise
def placed(result: Any, place: int) -> Any:
    """A node's value, with the node as the place of any fault that has none yet."""
    if not isinstance(result, Value):
        return result.with_faults(lambda fault: stamp(fault, place))
    result = result.in_range()
    return result if result.fault is None else result.with_fault(stamp(result.fault, place))
