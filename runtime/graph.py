"""A model laid out for a given number of points, with the plans of its figures. `each` gets its nodes once a point."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

from unc.runtime import definitions as d
from unc.runtime.arithmetic.steps import EVALUATION, READINGS, Step, in_order, planned, quietly, schedule
from unc.runtime.arithmetic.values import Value
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.outcome import plan_outcome
from unc.runtime.declarations import Declarations
from unc.runtime.inputs.supplies import Supplies
from unc.runtime.nodes.base import Bound, Node, placed
from unc.runtime.nodes.points import Gathered, NoSuchPoint
from unc.runtime.nodes.quantities import Computed, Estimated, Solved, Supplied
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation import METHODS
from unc.runtime.propagation.first_order import Linear
from unc.runtime.propagation.grouping import find_groups
from unc.runtime.propagation.groups import Group
from unc.runtime.propagation.uncertainty import Uncertainty
from unc.runtime.result_functions import ReaderNode

T = TypeVar("T")


class Graph:
    def __init__(self, model: Declarations, held: Supplies, points: int, imposed: Mapping[str, Value] = {}) -> None:
        """`held` are the tables that the spec holds. `imposed` gives some sources another u than their own."""
        self.model, self.held, self.points, self.imposed = model, held, points, imposed
        self.nodes: list[Node] = []
        self._named: dict[tuple[str, int | None], Node] = {}
        self._values: dict[Node, Any] = {}
        self._kept: dict[Hashable, Any] = {}
        for definition in model.definitions.values():
            for point in range(points) if definition.per_point else [None]:
                self._named[definition.name, point] = self._node(definition, point)

    def _node(self, definition: d.Definition, point: int | None) -> Node:
        if not isinstance(definition, d.Quantity):
            classes = {d.ResultReading: ReaderNode, d.OverPoints: Gathered, d.Check: CheckNode}
            return classes[type(definition)](self, definition, point)
        supplied = definition.role in ("input", "record", "column")
        stated = (Supplied if supplied else Solved if definition.between else Computed)(self, definition, point)
        if not definition.sources and not definition.when:
            return stated
        sources = [SourceNode(stated, source) for source in definition.sources]
        self._named.update({(f"{definition.name}.{node.source.name}", point): node for node in sources})
        return Estimated(stated, sources)

    def qualified(self, name: str, point: int | None) -> str:
        return name if point is None else f"{self.model.points_name}[{point + 1}].{name}"

    def find(self, name: str, point: int | None = None) -> Node:
        """The node of a name, as seen from a point or from outside. The name may be such as `point[2].E`."""
        if node := self._named.get((name, point)) or self._named.get((name, None)):
            return node
        found = re.fullmatch(r"[^.]+\[(\d+)\]\.(.+)", name)
        if not found:
            raise KeyError(name)
        position = int(found[1])
        if (found[2], position - 1) in self._named:
            return self._named[found[2], position - 1]
        return self._named.setdefault((name, None), NoSuchPoint(self, d.Definition(name=name), None))

    def at_every_point(self, name: str) -> list[Node]:
        return [self._named[name, point] for point in range(self.points)]

    def bind(self, formula: d.Formula, point: int | None = None, own: Node | None = None) -> Bound:
        """Within its own sources and its own equation, a quantity's name stands for `own`."""
        identifiers = formula.__code__.co_varnames[: formula.__code__.co_argcount]
        names = [self.model.aliases.get(identifier, identifier) for identifier in identifiers]
        return Bound(
            formula, [own if own and name == own.definition.name else self.find(name, point) for name in names]
        )

    def kept(self, key: Hashable, plan: Callable[[], T]) -> T:
        """What is planned once."""
        result: T = self._kept[key] if key in self._kept else self._kept.setdefault(key, quietly(plan)())
        return result

    def value(self, figure: Any) -> Any:
        """A node's value where no reading can change it, and else the step that gives it. A plan stays as it is."""
        if not isinstance(figure, Node):
            return figure
        if figure not in self._values:
            self._plan(figure)
        return self._values[figure]

    @quietly
    def _plan(self, target: Node) -> None:
        for node in in_order([target], lambda node: node.needs, self._values):
            result = node.plan(self.value)
            is_another = any(result is self._values[other] for other in node.needs)
            self._values.setdefault(node, result if is_another else placed(result, node.place))

    @property
    def values(self) -> list[Any]:
        """Of the nodes that are planned so far."""
        return list(self._values.values())

    def settings(self, node: Node) -> d.Settings:
        name = node.definition.name
        return self.kept((d.Settings, name), lambda: self.model.settings(name))

    def linear(self, node: Node) -> Linear:
        return self.kept((Linear, node), lambda: Linear(node))

    def uncertainty(self, node: Node) -> Uncertainty:
        def propagated() -> Uncertainty:
            settings = self.settings(node)
            plain = isinstance(node, SourceNode) or not node.sources_behind
            return METHODS["first_order" if plain else settings.method](node, settings)

        return self.kept((Uncertainty, node), propagated)

    def outcome(self, point: int | None = None) -> Step:
        """The step that gives the overall verdict of the item, or of one of its points."""
        return self.kept((plan_outcome, point), lambda: plan_outcome(self, point))

    @planned
    def to_verdict(self) -> list[Step]:
        """The steps that every call takes. The last gives the outcome."""
        return schedule([self.outcome()], (READINGS, EVALUATION))

    @planned
    def _by_point(self) -> dict[int | None, list[Node]]:
        by_point: dict[int | None, list[Node]] = {point: [] for point in (None, *range(self.points))}
        for (name, point), node in list(self._named.items()):
            if name == node.definition.name:
                by_point[point].append(node)
        return by_point

    def quantities(self, *roles: str, point: int | None = None) -> list[Node]:
        return [node for node in self._by_point[point] if getattr(node.definition, "role", None) in roles]

    def checks(self, point: int | None = None) -> list[CheckNode]:
        return [node for node in self._by_point[point] if isinstance(node, CheckNode)]

    @planned
    def measurands(self) -> list[Node]:
        """Those outside `each`, then those of every point."""
        return [node for point in self._by_point for node in self.quantities("measurand", point=point)]

    def judged_at(self, point: int | None) -> list[Node]:
        return [*self.quantities("measurand", point=point), *self.checks(point)]

    @planned
    def judged(self) -> list[Node]:
        """The measurands, checks and requirements, of which the overall verdict is made."""
        return [node for point in self._by_point for node in self.judged_at(point)]

    @planned
    def groups(self) -> dict[SourceNode, Group]:
        """The group of each source that is correlated with another."""
        return {member: group for group in find_groups(self) for member in group.members}

    @planned
    def methods(self) -> set[str]:
        return {self.settings(node).method for node in self.nodes}
