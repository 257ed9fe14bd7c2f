"""The law of propagation of uncertainty (GUM 5.1 and 5.2), from each definition's own partial derivatives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from unc.runtime.arithmetic.arrays import anywhere
from unc.runtime.arithmetic.faults import Cause, first_of, sound, stamp
from unc.runtime.arithmetic.functions import sqrt, total
from unc.runtime.arithmetic.slopes import chain
from unc.runtime.arithmetic.steps import planned, stepwise
from unc.runtime.arithmetic.values import INFINITY, ONE, ZERO, Operand, Value, pick
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.groups import Group, Terms, independent, weight_of
from unc.runtime.propagation.kinks import Kinks

_SMALLEST_VARIANCE = 1e-290


class Linear:
    """The plan of a quantity to first order in its sources."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.value: Operand = node.graph.value(node)

    @planned
    def kinks(self) -> Kinks:
        return Kinks(self.node)

    def slope(self, node: Node) -> Any:
        return _without_residue(self.kinks.slope(node))

    @planned
    def slopes(self) -> dict[SourceNode, Any]:
        return {source: self.slope(source) for source in self.node.sources_behind}

    @planned
    def terms(self) -> Terms:
        """Sensitivity times u, by source. A source with no slope need not have a u."""
        return {source: _term(slope, source.law.u) for source, slope in self.slopes.items()}

    def _by_group(self, terms: Terms) -> dict[Group | None, dict[SourceNode, Operand]]:
        parts: dict[Group | None, dict[SourceNode, Operand]] = {}
        for source, term in terms.items():
            parts.setdefault(self.node.graph.groups.get(source), {})[source] = term
        return parts

    @planned
    def _grouped(self) -> dict[Group | None, dict[SourceNode, Operand]]:
        return self._by_group(self.terms)

    def covariance(self, a: Terms, b: Terms) -> Any:
        first, second = (self._grouped if terms is self.terms else self._by_group(terms) for terms in (a, b))
        return total(
            (group.covariance if group else independent)(part, second[group])
            for group, part in first.items()
            if group in second
        )

    def _own(self, figure: Operand) -> Any:
        return _after_estimate(figure, self.value, self.node.place)

    @planned
    def variance(self) -> Any:
        return self._own(_unless_lost(self.covariance(self.terms, self.terms), *self.terms.values()))

    @planned
    def u(self) -> Any:
        return self._own(sqrt(self.variance))

    @planned
    def dof(self) -> Any:
        """Welch–Satterthwaite (GUM G.4.1)."""
        weights = []
        for group, terms in self._grouped.items():
            if group:
                weights += group.weights(terms, self.variance)
            else:
                finite = [source for source in terms if source.law.dof is not INFINITY]
                weights += [weight_of(terms[source] ** 2, source.law.dof, self.variance) for source in finite]
        return _effective(total(weights), self.variance)

    def _of(self, sources: Iterable[SourceNode]) -> Terms:
        return {source: self.terms[source] for source in sources if source in self.terms}

    def sensitivity(self, node: Node) -> Any:
        return self._own(self.slope(node))

    def contribution(self, node: Node) -> Any:
        part = self._of(node.sources_behind)
        return self._own(sqrt(self.covariance(part, part)))

    def share(self, node: Node) -> Any:
        return self._own(self.covariance(self._of(node.sources_behind), self.terms) / self.variance)

    def correlation(self, node: Node) -> Any:
        other = self.node.graph.linear(node)
        return self.covariance(self.terms, other.terms) / (self.u * other.u)


@stepwise
def _without_residue(slope: Value) -> Value:
    """A slope that only rounding keeps from 0 is 0."""
    if not anywhere(zero := slope.is_zero) or not anywhere(residue := zero & (slope.v != 0.0)):
        return slope
    return pick(residue & sound(slope.fault) & slope.is_finite, ZERO, slope)


@stepwise
def _term(slope: Value, u: Value) -> Value:
    term: Value = chain.compute(slope, u)
    return term if slope.fault is None else term.also(slope.fault)


@stepwise
def _after_estimate(figure: Value, estimate: Value, place: int) -> Value:
    """A quantity's figure has the fault of its estimate before any of its own."""
    fault = figure.in_range().fault
    return figure if fault is estimate.fault else figure.with_fault(first_of(estimate.fault, stamp(fault, place)))


@stepwise
def _unless_lost(variance: Value, *terms: Value) -> Value:
    """A term whose square is too small to hold must not pass for none."""
    if anywhere(small := variance.v < _SMALLEST_VARIANCE):
        for term in terms:
            lost = small & (term.v != 0) & (term.v * term.v < _SMALLEST_VARIANCE)
            variance = variance.flagged(lost, Cause.OUT_OF_RANGE)
    return variance


@stepwise
def _effective(weight: Value, variance: Value) -> Value:
    return pick((weight.v == 0) | variance.is_zero, INFINITY, ONE / weight).with_fault(variance.fault)
