"""The overall verdict of an item or of one of its points."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

from unc.runtime.arithmetic.arrays import Array, at, worse
from unc.runtime.arithmetic.faults import Cause, Fault, code, only_where, stamp
from unc.runtime.arithmetic.steps import READINGS, Step, stepwise
from unc.runtime.arithmetic.values import TRUE, Value
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import Verdict, as_value, codes_of, either, word
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.quantities import Estimated, is_absent

if TYPE_CHECKING:
    from unc.runtime.graph import Graph
    from unc.runtime.inputs.supplies import Supplies

_SILENT = as_value(Verdict.NOT_APPLICABLE)


class Outcome:
    """`parts` hold what each measurand, check, requirement and unreadable cell brings: its node, codes and fault."""

    def __init__(self, graph: Graph, point: int | None, readings: Supplies, nodes: Sequence[Node], *verdicts: Value):
        self.parts: list[tuple[Node | None, Array, Fault]] = [
            (node, codes_of(verdict), verdict.fault) for node, verdict in zip(nodes, verdicts, strict=True)
        ]
        for name, unreadable in readings.unreadable():
            node = graph.find(name)
            if point in (None, node.point):
                codes = either(Value(unreadable == 0), _SILENT, Verdict.UNUSABLE).v
                self.parts.append((None, codes, stamp(unreadable, getattr(node, "stated", node).place)))
        if graph.model.points_name and not graph.points:
            self.parts.append((None, as_value(Verdict.UNUSABLE).v, code(Cause.NO_POINTS)))
        self.codes: Array = reduce(worse, [codes for _, codes, _ in self.parts] or [_SILENT.v])

    def word(self, row: int) -> str:
        return word(at(self.codes, row))


def plan_outcome(graph: Graph, point: int | None) -> Step:
    nodes = tuple(graph.judged if point is None else graph.judged_at(point))
    return Step(Outcome, (graph, point, READINGS, nodes, *map(_part, nodes)))


def _part(node: Node) -> Any:
    graph = node.graph
    if isinstance(node, CheckNode):
        return _of_requirement(graph.value(node)) if node.definition.required else graph.value(node)
    uncertainty = graph.uncertainty(node)
    return _of_measurand(uncertainty.value, uncertainty.u, node.present if isinstance(node, Estimated) else TRUE)


@stepwise
def _of_requirement(verdict: Value) -> Any:
    return either(Value(verdict.v == as_value(Verdict.PASS).v), _SILENT, verdict)


@stepwise
def _of_measurand(value: Value, u: Value, present: Value) -> Value:
    fault = value.also(u.fault).fault
    return _SILENT.with_fault(fault if present is TRUE or fault is None else only_where(~is_absent(present), fault))
