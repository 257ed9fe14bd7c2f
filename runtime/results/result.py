"""The result of one item. Its parts are computed when they are first read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.rounding import Reported, plain
from unc.runtime.arithmetic.steps import also
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import word
from unc.runtime.definitions import Kind, Quantity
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


class _Row:
    def __init__(self, evaluation: Evaluation, row: int) -> None:
        self._evaluation, self._row = evaluation, row

    def _say(self, phrase: Phrase) -> str:
        return say(phrase, self._evaluation.graph.model.language)


class _Part(_Row, Generic[N]):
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


def _quantity(node: Node) -> Quantity:
    assert isinstance(node.definition, Quantity)
    return node.definition


class ByPoint(tuple[str, ...]):
    """The cells of a carried column, where they differ from point to point."""


class PointResult(_Row):
    """What one point of `each` declares. A `Result` holds the same for what stands outside."""

    def __init__(self, evaluation: Evaluation, row: int, point: int | None, extra: Mapping[str, Any]) -> None:
        super().__init__(evaluation, row)
        self._point, self.extra = point, dict(extra)
        self.verdict: str = evaluation.outcome(point).word(row)

    def _nodes(self, role: str) -> dict[str, Node]:
        return {node.definition.name: node for node in self._evaluation.graph.quantities(role, point=self._point)}

    def _checks(self, required: bool) -> dict[str, CheckNode]:
        checks = self._evaluation.graph.checks(self._point)
        return {node.definition.name: node for node in checks if node.definition.required == required}

    @cached_property
    def reason(self) -> str | None:
        return reasons.reason_of(self._evaluation, self._point, self._row)

    @cached_property
    def defaulted(self) -> list[str]:
        columns = self._evaluation.readings.columns
        inputs = self._nodes("input").items()
        return [name for name, node in inputs if _quantity(node).formula and at(columns[node.name].empty, self._row)]

    def _supplied(self, node: Node) -> Any:
        column = self._evaluation.readings.columns[node.name]
        if not at(column.empty, self._row):
            return column.cell(self._row)
        return figures.datum(self._evaluation[getattr(node, "stated", node)], column.kind, self._row)

    @cached_property
    def inputs(self) -> dict[str, Any]:
        return {name: self._supplied(node) for name, node in self._nodes("input").items()}

    @cached_property
    def records(self) -> dict[str, Any]:
        return {name: self._supplied(node) for name, node in self._nodes("record").items()}

    @cached_property
    def quantities(self) -> dict[str, QuantityResult]:
        found = {}
        for name, node in self._nodes("let").items():
            if node.definition.label is not None and _quantity(node).kind.is_number:
                part = MeasurandResult(self._evaluation, node, self._row)
                found[name] = QuantityResult(part.value, part.unit, part.u)
        return found

    @cached_property
    def measurands(self) -> dict[str, MeasurandResult]:
        nodes = self._nodes("measurand")
        return {name: MeasurandResult(self._evaluation, node, self._row) for name, node in nodes.items()}

    @cached_property
    def checks(self) -> dict[str, CheckResult]:
        return {name: CheckResult(self._evaluation, node, self._row) for name, node in self._checks(False).items()}

    @cached_property
    def requirements(self) -> dict[str, RequirementResult]:
        return {name: RequirementResult(self._evaluation, node, self._row) for name, node in self._checks(True).items()}

    @cached_property
    def warnings(self) -> list[str]:
        uncertainties = map(self._evaluation.graph.uncertainty, self._nodes("measurand").values())
        return [self._say(warning) for each in uncertainties for warning in each.warnings(self._evaluation)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            "warnings": list(self.warnings),
            "inputs": dict(self.inputs),
            "defaulted": list(self.defaulted),
            "records": dict(self.records),
            "extra": dict(self.extra),
            "quantities": {name: dict(vars(each)) for name, each in self.quantities.items()},
            "measurands": {name: each.to_dict() for name, each in self.measurands.items()},
            "checks": {name: each.to_dict() for name, each in self.checks.items()},
            "requirements": {name: each.to_dict() for name, each in self.requirements.items()},
        }

    def __repr__(self) -> str:
        shown = [f"{name} = {each.reported}" for name, each in self.measurands.items() if each.reported]
        return f"<{type(self).__name__} {', '.join([self.verdict, *shown, *filter(None, [self.reason])])}>"


class Result(PointResult):
    def __init__(
        self, evaluation: Evaluation, row: int = 0, number: int = 1, extra: Mapping[str, Any] | None = None
    ) -> None:
        extra = extra or {}
        self._by_point = {title: cells for title, cells in extra.items() if isinstance(cells, ByPoint)}
        super().__init__(evaluation, row, None, {key: cell for key, cell in extra.items() if key not in self._by_point})
        self.row = number

    @cached_property
    def points(self) -> list[PointResult]:
        return [
            PointResult(
                self._evaluation, self._row, point, {title: cells[point] for title, cells in self._by_point.items()}
            )
            for point in range(self._evaluation.graph.points)
        ]

    def to_dict(self) -> dict[str, Any]:
        """One entry of "results" in the JSON of `unc run`."""
        return {"row": self.row, **super().to_dict(), "points": [point.to_dict() for point in self.points]}

    def _repr_html_(self) -> str:
        from unc.runtime.exports.notebook import result_html

        return result_html(self)


def origin_of(result: PointResult) -> tuple[Evaluation, int]:
    """Its evaluation and its row there, for the package's own writers. A method would be taken for a public one."""
    return result._evaluation, result._row
