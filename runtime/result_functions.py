"""The functions that read results, such as `u(y)` and `verdict(c)`. What they give is exact."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from unc.runtime import definitions as d
from unc.runtime.arithmetic.arrays import at, worse
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.reported import Reported
from unc.runtime.arithmetic.steps import also, attribute, planned, stepwise
from unc.runtime.arithmetic.values import ZERO, Value
from unc.runtime.decisions.checks import Assessment, CheckNode
from unc.runtime.decisions.outcome import Outcome
from unc.runtime.decisions.verdicts import Verdict, codes_of, words
from unc.runtime.nodes.base import Lookup, Node
from unc.runtime.nodes.points import NoSuchPoint
from unc.runtime.propagation.first_order import Linear


@stepwise
def _reported_text(reported: Reported, unit: str) -> Value:
    usable = sound(reported.fault)
    rows = np.broadcast(reported.value_steps.v, reported.expanded_steps.v, usable).size
    texts = [reported.text(row, unit) if at(usable, row) else "" for row in range(rows)]
    return Value(np.array(texts, dtype=object), 0.0, reported.fault)


@stepwise
def _overall_verdict(outcome: Outcome) -> Value:
    return Value(words(outcome.codes))


@stepwise
def _worst_verdict(*verdicts: Value) -> Value:
    return Value(words(reduce(worse, map(codes_of, verdicts)) if verdicts else Verdict.ERROR))


OF_A_QUANTITY: dict[str, Callable[[Any], Any]] = {
    "value": lambda of: of.value,
    "u": lambda of: of.u,
    "dof": lambda of: of.dof,
    "k": lambda of: also(of.k, of.value, of.u),
    "U": lambda of: of.expanded,
    "low": lambda of: of.interval[0],
    "high": lambda of: of.interval[1],
    "expectation": lambda of: of.expectation,
    "U_rounded": lambda of: attribute(of.reported, "expanded"),
    "reported": lambda of: _reported_text(of.reported, of.unit.text),
    "validated": lambda of: of.validation.validated,
}
OF_TWO: dict[str, Callable[[Linear, Node], Any]] = {
    "sensitivity": Linear.sensitivity,
    "contribution": Linear.contribution,
    "share": Linear.share,
    "correlation": Linear.correlation,
}
OF_A_CHECK: dict[str, Callable[[Assessment], Any]] = {
    "p_conform": lambda of: of.case.p_conform,
    "accept_low": lambda of: of.acceptance.ends[0],
    "accept_high": lambda of: of.acceptance.ends[1],
}
OF_A_PROCESS: dict[str, Callable[[Assessment], Any]] = {
    "process_conform": lambda of: of.process_conform,
    "consumer_risk": lambda of: of.risk("consumer"),
    "producer_risk": lambda of: of.risk("producer"),
}


class ReaderNode(Node):
    definition: d.ResultReading

    @planned
    def needs(self) -> Sequence[Node]:
        function, targets = self.definition.function, self.definition.targets
        if function == "worst_verdict":
            return self.graph.at_every_point(targets[0])
        return [self.graph.find(name, self.point) for name in targets] or self.graph.judged

    def plan(self, lookup: Lookup) -> Any:
        function, targets = self.definition.function, self.needs
        if lacking := [lookup(node) for node in targets if isinstance(node, NoSuchPoint)]:
            return also(ZERO, *lacking)
        if function in OF_A_QUANTITY:
            return OF_A_QUANTITY[function](self.graph.uncertainty(targets[0]))
        if function in OF_TWO:
            return OF_TWO[function](self.graph.linear(targets[0]), targets[1])
        if not self.definition.targets:
            return _overall_verdict(self.graph.outcome())
        if function in ("verdict", "worst_verdict"):
            return _worst_verdict(*map(lookup, targets))
        assert isinstance(targets[0], CheckNode) and targets[0].assessment
        return (OF_A_CHECK | OF_A_PROCESS)[function](targets[0].assessment)
