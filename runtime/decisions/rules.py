"""Decision rules (JCGM 106, ILAC G8). A new one needs an entry in RULES, and its words in `reports.glossary`.

A rule works on planned figures: it has the arithmetic and the comparisons of a formula, and `either` for verdicts.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from unc.runtime.arithmetic.faults import Cause, merge, sound
from unc.runtime.arithmetic.logic import all_of
from unc.runtime.arithmetic.roots import refine
from unc.runtime.arithmetic.steps import attribute, planned, stepwise
from unc.runtime.arithmetic.values import INFINITY, ONE, TRUE, ZERO, Operand, Value, pick, rounded
from unc.runtime.decisions.risks import Process, guard_band_for
from unc.runtime.decisions.verdicts import Verdict, either
from unc.runtime.parameters import GUARD_BAND, GUARD_FACTOR, PROBABILITY, Parameter, Signature
from unc.runtime.propagation.uncertainty import Spread, Uncertainty

_ROUNDINGS = 16


@dataclass(frozen=True)
class Limits:
    low: Operand | None
    high: Operand | None
    strict_low: bool = False
    strict_high: bool = False

    @property
    def stated(self) -> list[Operand]:
        return [end for end in (self.low, self.high) if end is not None]

    @property
    def ends(self) -> tuple[Operand, Operand]:
        return -INFINITY if self.low is None else self.low, INFINITY if self.high is None else self.high

    def moved(self, inwards: Operand) -> Limits:
        low, high = None if self.low is None else self.low + inwards, None if self.high is None else self.high - inwards
        return Limits(low, high, self.strict_low, self.strict_high)

    def hold(self, y: Operand) -> Any:
        sides = []
        if self.low is not None:
            sides.append(y > self.low if self.strict_low else y >= self.low)
        if self.high is not None:
            sides.append(y < self.high if self.strict_high else y <= self.high)
        return all_of(*sides)


@dataclass(frozen=True)
class Case:
    """What a rule decides on."""

    uncertainty: Uncertainty
    limits: Limits
    process: Process | None
    as_reported: bool = False

    @property
    def y(self) -> Any:
        return attribute(self.uncertainty.reported, "value") if self.as_reported else self.uncertainty.value

    @property
    def expanded(self) -> Any:
        return attribute(self.uncertainty.reported, "expanded") if self.as_reported else self.uncertainty.expanded

    @planned
    def p_conform(self) -> Any:
        of, (low, high) = self.uncertainty, self.limits.ends
        return _probability_between(of.spread, of.u, self.limits.hold(of.value), low - of.value, high - of.value)


@stepwise
def _probability_between(spread: Spread, u: Value, inside: Value, *gaps: Value) -> Value:
    # On a limit, the departure is 0 and not what rounding left of it.
    departures = [np.where(gap.is_zero & np.isfinite(gap.v), 0.0, gap.v) for gap in gaps]
    p, certain = rounded(spread.probability(*departures), _ROUNDINGS), Value(np.asarray(inside.v, dtype=float))
    return pick(u.is_zero, certain, p).with_fault(merge(inside.fault, u.fault))


@dataclass(frozen=True)
class Decision:
    verdict: Operand
    acceptance: Callable[[], Limits]  # the estimates that pass


def _binary(case: Case, inwards: Operand) -> Decision:
    accepted = case.limits.moved(inwards)
    return Decision(either(accepted.hold(case.y), Verdict.PASS, Verdict.FAIL), lambda: accepted)


def _band(case: Case, r: Operand = ONE, w: Operand | None = None) -> Operand:
    return r * case.expanded if w is None else w


def _guarded_acceptance(case: Case, consumer_risk: Operand | None = None, **band: Operand) -> Decision:
    if consumer_risk is None:
        return _binary(case, _band(case, **band))
    return _binary(case, guard_band_for(case.process, consumer_risk, case.uncertainty.u, *case.limits.ends))


def _non_binary(case: Case, **band: Operand) -> Decision:
    w = _band(case, **band)
    inner, plain, outer = (case.limits.moved(inwards).hold(case.y) for inwards in (w, ZERO, -w))
    beyond = either(plain, Verdict.CONDITIONAL_PASS, either(outer, Verdict.CONDITIONAL_FAIL, Verdict.FAIL))
    return Decision(either(inner, Verdict.PASS, beyond), lambda: case.limits.moved(w))


def _probability(case: Case, accept: Operand, reject: Operand | None = None) -> Decision:
    p, of = case.p_conform, case.uncertainty
    fails = TRUE if reject is None else 1 - p >= reject
    verdict = either(p >= accept, Verdict.PASS, either(fails, Verdict.FAIL, Verdict.INCONCLUSIVE))

    def limit(side: int, stated: Operand | None) -> Any:
        return None if stated is None else _likely_enough(side, of.spread, of.value, of.u, accept, *case.limits.ends)

    return Decision(verdict, lambda: Limits(limit(0, case.limits.low), limit(1, case.limits.high)))


@stepwise
def _likely_enough(side: int, spread: Spread, y: Value, u: Value, accept: Value, *ends: Value) -> Value:
    """The lower (0) or upper (1) estimate at which the probability of conformity falls to `accept`."""
    stated, p, (low, high) = ends[side], accept.v, (end.v for end in ends)
    if np.all(np.isinf(ends[1 - side].v)):
        found = stated.v - spread.departure(p if side else 1 - p)
    else:
        best, outside = (low + high) / 2 - spread.densest(p), stated.v - spread.departure(p / 2 if side else 1 - p / 2)
        found = refine(lambda y: spread.probability(low - y, high - y) - p, best, outside)
    fault = merge(y.fault, u.fault)
    moved = rounded(found, _ROUNDINGS).flagged(np.isnan(found) & sound(fault), Cause.NOTHING_ACCEPTED)
    return pick(u.is_zero, stated, moved).also(stated.fault, fault, accept.fault)


@dataclass(frozen=True)
class Rule:
    signature: Signature
    decide: Callable[..., Decision]


_FIGURES = {"figures": Parameter("word", words=("reported", "unrounded"), usual="unrounded")}
_BAND = {"r": GUARD_FACTOR, "w": GUARD_BAND} | _FIGURES

RULES: dict[str, Rule] = {
    "simple_acceptance": Rule(Signature(_FIGURES), lambda case: _binary(case, ZERO)),
    "guarded_acceptance": Rule(
        Signature(_BAND | {"consumer_risk": PROBABILITY}, ("r", "w", "consumer_risk", "")), _guarded_acceptance
    ),
    "guarded_rejection": Rule(
        Signature(_BAND, ("r", "w", "")), lambda case, **band: _binary(case, -_band(case, **band))
    ),
    "non_binary": Rule(Signature(_BAND, ("r", "w", "")), _non_binary),
    "probability": Rule(Signature({"accept": PROBABILITY, "reject": PROBABILITY}, ("accept",)), _probability),
}
