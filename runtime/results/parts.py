"""The parts of a result: a measurand with its budget, a check, a requirement. Each is computed when it is read."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.plain import plain
from unc.runtime.arithmetic.reported import Reported
from unc.runtime.arithmetic.steps import also
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import word
from unc.runtime.definitions import Kind
from unc.runtime.evaluation import Evaluation
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.phrases import Phrase
from unc.runtime.propagation.moving import takes_part
from unc.runtime.propagation.uncertainty import Uncertainty
from unc.runtime.result_functions import OF_A_PROCESS
from unc.runtime.results import figures, reasons
from unc.runtime.translations import say

N = TypeVar("N", bound=Node)


@dataclass(frozen=True)
class BudgetLine:
    source: str
    distribution: str
    u: float | None
    unit: str
    dof: float | None
    sensitivity: float | None
    contribution: float | None
    share: float | None


@dataclass(frozen=True)
class QuantityResult:
    value: float | None
    unit: str
    u: float | None


class OfARow:
    def __init__(self, evaluation: Evaluation, row: int) -> None:
        self._evaluation, self._row = evaluation, row

    def _say(self, phrase: Phrase) -> str:
        return say(phrase, self._evaluation.graph.model.language)


class _Part(OfARow, Generic[N]):
    _FIELDS: tuple[str, ...]

    def __init__(self, evaluation: Evaluation, node: N, row: int) -> None:
        super().__init__(evaluation, row)
        self._node = node

    def _figure(self, name: str) -> float | None:
        return figures.number(self._evaluation[figures.figure(self._node, name)], self._row)

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._FIELDS}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in self._FIELDS)})"


class _Figure:
    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, part: _Part[Any], owner: type) -> float | None:
        return part._figure(self._name) if part is not None else None


class MeasurandResult(_Part[Node]):
    """Numbers are unrounded and in `unit`. What is infinite, absent or not computed is None."""

    _FIELDS = ("value", "unit", "u", "dof", "k", "U", "low", "high", "reported", "method", "expectation")
    value, u, dof, k, U = _Figure(), _Figure(), _Figure(), _Figure(), _Figure()
    low, high, expectation = _Figure(), _Figure(), _Figure()

    @property
    def _uncertainty(self) -> Uncertainty:
        return self._node.graph.uncertainty(self._node)

    @property
    def unit(self) -> str:
        return self._uncertainty.unit.text

    @property
    def method(self) -> str:
        return self._uncertainty.method

    @property
    def reported(self) -> str | None:
        reported: Reported = self._evaluation[self._uncertainty.reported]
        return reported.text(self._row, self.unit) if at(sound(reported.fault), self._row) else None

    @cached_property
    def budget(self) -> list[BudgetLine]:
        """A source with a slope of 0 is in it, but not one of a branch that was not chosen."""
        evaluation, node, row = self._evaluation, self._node, self._row
        return [
            self._line(source)
            for source, slope in ({} if self.value is None else self._uncertainty.linear.slopes).items()
            if at(evaluation[slope].v, row) or takes_part(evaluation, node, source, row)
        ]

    def _line(self, source: SourceNode) -> BudgetLine:
        def plan() -> list[Any]:
            law, linear, scale = source.law, self._uncertainty.linear, self._uncertainty.unit.scale
            return [
                plain(law.u, source.unit.scale),
                plain(also(law.dof, law.u)),
                plain(linear.sensitivity(source), scale / source.unit.scale),
                plain(linear.contribution(source), scale),
                plain(linear.share(source)),
            ]

        columns = map(self._evaluation.__getitem__, source.graph.kept((BudgetLine, self._node, source), plan))
        u, dof, sensitivity, contribution, share = (figures.number(column, self._row) for column in columns)
        return BudgetLine(
            source.name, source.source.distribution, u, source.unit.text, dof, sensitivity, contribution, share
        )

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"budget": [dict(vars(line)) for line in self.budget]}


class RequirementResult(_Part[CheckNode]):
    _FIELDS: tuple[str, ...] = ("verdict",)

    @property
    def verdict(self) -> str:
        return word(at(self._evaluation[figures.figure(self._node, "verdict")], self._row))

    @property
    def reason(self) -> str | None:
        reason = reasons.of_check(self._evaluation, self._node, self._row)
        return self._say(reason) if reason else None

    @property
    def compared(self) -> list[QuantityResult | str]:
        """For a comparison of exact numbers: its sides, with the signs between them."""
        parts: list[QuantityResult | str] = []
        for sign, formula, unit in self._node.definition.sides:
            side = self._evaluation.of(formula, self._node.point)
            kind = Kind(unit=self._evaluation.graph.model.units.parse(unit))
            parts += [sign, QuantityResult(figures.datum(side, kind, self._row), unit, 0.0)]
        return parts[1:]


class CheckResult(RequirementResult):
    """The limits are in the measurand's unit. A check on exact values has a verdict alone."""

    _FIELDS = ("verdict", "rule", "low", "high", "accept_low", "accept_high", "p_conform", *OF_A_PROCESS)
    low, high, accept_low, accept_high = _Figure(), _Figure(), _Figure(), _Figure()
    p_conform, consumer_risk, producer_risk, process_conform = _Figure(), _Figure(), _Figure(), _Figure()

    @property
    def measurand(self) -> MeasurandResult | None:
        node = self._node.measurand
        return MeasurandResult(self._evaluation, node, self._row) if node else None

    @property
    def rule(self) -> str | None:
        rule = self._node.definition.rule
        return rule.name if rule else None
