"""Checks and requirements: from a condition, or from a measurand, its limits and its rule, to a verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unc.runtime import definitions as d
from unc.runtime.arithmetic.faults import Cause, first_of, flag, merge
from unc.runtime.arithmetic.logic import cases
from unc.runtime.arithmetic.steps import also, is_sound, planned, stepwise
from unc.runtime.arithmetic.values import FALSE, Operand, Value, select
from unc.runtime.decisions import risks
from unc.runtime.decisions.rules import RULES, Case, Decision, Limits, Rule
from unc.runtime.decisions.verdicts import WORDS, Verdict, as_value, either
from unc.runtime.nodes.base import Bound, BoundArguments, Lookup, Node

_SIMPLE = d.Call("simple_acceptance", {})


@dataclass(frozen=True)
class Assessment:
    """The planned figures behind the verdict of a check on a measurand."""

    case: Case
    rule: Rule
    arguments: Mapping[str, Operand]

    def decide(self, as_reported: bool) -> Decision:
        case = self.case if as_reported == self.case.as_reported else replace(self.case, as_reported=as_reported)
        return self.rule.decide(case, **self.arguments)

    @planned
    def decision(self) -> Decision:
        return self.decide(self.case.as_reported)

    @planned
    def acceptance(self) -> Limits:
        return self.decision.acceptance()

    def risk(self, whose: str) -> Any:
        case = self.case
        accepted = self.decide(as_reported=False).acceptance() if case.as_reported else self.acceptance
        return risks.risk(whose, case.process, case.uncertainty.u, *case.limits.ends, *accepted.ends)

    @property
    def process_conform(self) -> Any:
        return risks.conforming(self.case.process, *self.case.limits.ends)


class CheckNode(Node):
    """Its value is its verdict."""

    definition: d.Check

    @planned
    def _bound(self) -> dict[str | int, Bound]:
        check = self.definition
        formulas: dict[Any, d.Formula | None] = {"when": check.when, "condition": check.condition, **check.limits}
        formulas.update({place: entry[0] for place, entry in enumerate(check.entries)})
        return {key: self.bind(formula) for key, formula in formulas.items() if formula}

    @planned
    def _parts(self) -> dict[str | int, Any]:
        return {key: bound(self.graph.value) for key, bound in self._bound.items()}

    @planned
    def _rule(self) -> BoundArguments:
        return BoundArguments(self, (self.definition.rule or _SIMPLE).arguments)

    @planned
    def _process(self) -> BoundArguments:
        return BoundArguments(self, self.definition.process.arguments if self.definition.process else {})

    @planned
    def measurand(self) -> Node | None:
        return self.graph.find(self.definition.measurand, self.point) if self.definition.measurand else None

    @planned
    def needs(self) -> Sequence[Node]:
        parts: list[Bound | BoundArguments] = [*self._bound.values(), self._rule, self._process]
        return [*([self.measurand] if self.measurand else []), *(node for part in parts for node in part.operands)]

    @planned
    def entry(self) -> Any:
        """Which entry of a check made of `cases` gives the verdict."""
        return cases(*((self._parts[place], Value(np.int64(place))) for place in range(len(self.definition.entries))))

    @planned
    def assessment(self) -> Assessment | None:
        if not self.measurand:
            return None
        graph, process = self.graph, self.definition.process
        rule = RULES[(self.definition.rule or _SIMPLE).name]
        arguments = rule.signature.checked(self._rule(graph.value))
        case = Case(
            graph.uncertainty(self.measurand),
            self._limits(),
            risks.PROCESSES[process.name].process(self._process(graph.value)) if process else None,
            as_reported=arguments.pop("figures", None) == "reported",
        )
        return Assessment(case, rule, arguments)

    def _limits(self) -> Limits:
        parts = self._parts
        low, high = parts.get("at_least", parts.get("above")), parts.get("at_most", parts.get("below"))
        if low is not None and high is not None and (is_reversed := low > high) is not FALSE:
            order = _in_order(low, high, is_reversed)
            low, high = also(low, order), also(high, order)
        return Limits(low, high, "above" in parts, "below" in parts)

    def plan(self, lookup: Lookup) -> Any:
        if of := self.assessment:
            given = [*of.case.limits.stated, of.case.uncertainty.value, of.case.uncertainty.u, *of.arguments.values()]
            given = [each for each in given if not isinstance(each, str) and not is_sound(each)]
            verdict = _unless_spoilt(of.decision.verdict, *given)
        elif self.definition.entries:
            verdict = self._verdict_of(self.entry)
        else:
            failed = Verdict.UNMET if self.definition.required else Verdict.FAIL
            verdict = either(self._parts["condition"], Verdict.PASS, failed)
        when = self._parts.get("when")
        return verdict if when is None else select(when, verdict, as_value(Verdict.NOT_APPLICABLE))

    @stepwise
    def _verdict_of(self, entry: Value) -> Value:
        codes = np.array([WORDS.index(verdict) for _, verdict, _ in self.definition.entries], np.int8)
        return Value(codes[entry.v], 0.0, entry.fault)


@stepwise
def _in_order(low: Value, high: Value, is_reversed: Value) -> Value:
    """It has the faults of both limits."""
    return is_reversed.with_fault(flag(merge(low.fault, high.fault), is_reversed.v, Cause.LIMITS_REVERSED))


@stepwise
def _unless_spoilt(verdict: Value, *given: Value) -> Value:
    """An input or a measurand that is at fault is the cause, and not what the rule made of its stand-in."""
    return verdict.with_fault(first_of(merge(*[each.fault for each in given]), verdict.fault))
