"""The trials of one quantity in one row, and what JCGM 101, clause 7, reads from them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import Cause, Fault, code, merge, sound, stamp
from unc.runtime.arithmetic.values import ROUNDOFF, Value
from unc.runtime.definitions import Settings
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.moving import takes_part
from unc.runtime.propagation.trials import Trials

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation

FEWEST_IN_THE_TAILS = 10  # trials outside the coverage interval
_UNKNOWN = np.float64(np.nan)


def fewest_trials(p: float) -> int:
    return int(np.ceil(round(FEWEST_IN_THE_TAILS / (1 - p), 6)))


class Sample:
    """`mean`, `deviation`, `low` and `high` are of the trials' departures from the estimate, and NaN on a `fault`."""

    mean = deviation = low = high = np.nan

    def __init__(self, evaluation: Evaluation, node: Node, settings: Settings) -> None:
        self._evaluation, self._node, self._settings = evaluation, node, settings
        self._estimate: Value = evaluation[node]
        self._trials = Trials(evaluation, node, settings.trials, settings.seed)
        self._drawn: Array = None
        self._in_order = False
        self.fault: Fault = stamp(self._obstacle(), node.place)
        if self.fault is None:
            self._summarise()

    def heavy(self) -> list[SourceNode]:
        """The sources drawn as a t that has no variance."""
        evaluation, heavy = self._evaluation, []
        for source in self._node.sources_behind:
            law, group = evaluation.law(source), evaluation.graph.groups.get(source)
            dof = group.trial_dof(evaluation, source) if group else law.dof
            if law.is_t and at((dof <= 2).v & (law.u.v > 0), 0) and takes_part(evaluation, self._node, source, 0):
                heavy.append(source)
        return heavy

    def _obstacle(self) -> Fault:
        evaluation, estimate, settings = self._evaluation, self._estimate, self._settings
        if not at(sound(estimate.fault), 0):
            return estimate.fault
        for source in self._node.sources_behind:
            group = evaluation.graph.groups.get(source)
            fault = merge(evaluation.law(source).u.fault, group and group.fault(evaluation, source))
            if not at(sound(fault), 0) and takes_part(evaluation, self._node, source, 0):
                return stamp(fault, source.place)
        if settings.p is None:
            if heavy := self.heavy():
                return stamp(code(Cause.NO_VARIANCE), heavy[0].place)
        elif settings.trials < (fewest := fewest_trials(at(settings.p.v, 0))):
            return code(Cause.TOO_FEW_TRIALS, fewest)
        u: Value = evaluation[evaluation.graph.linear(self._node).u]
        lost = sound(u.fault) & ~u.is_zero & (u.v < 10 * (estimate.tolerance + ROUNDOFF * estimate.size))
        return code(Cause.TOO_FEW_DIGITS) if at(lost, 0) else None

    def _summarise(self) -> None:
        self._drawn, mean, deviation = self._trials.draw()
        if not np.isfinite(mean):
            failed = np.flatnonzero(~np.isfinite(self._drawn))
            origin = self._trials.origin_of_failure(int(failed[0])) if failed.size else self._node
            self.fault = stamp(code(Cause.TRIAL, failed.size), origin.place)
        elif deviation <= at(self._estimate.tolerance, 0):
            self.mean = self.deviation = self.low = self.high = 0.0  # nothing but rounding moves it
        else:
            self.mean, self.deviation = mean, deviation
            if self._settings.p is not None:
                self.low, self.high = self._ends(at(self._settings.p.v, 0), self._settings.interval)

    def release(self) -> None:
        self._drawn = None

    @property
    def _departures(self) -> Array:
        if self._drawn is None:
            self._drawn, self._in_order = self._trials.draw()[0], False
        return self._drawn

    @property
    def _ordered(self) -> Array:
        departures = self._departures
        if not self._in_order:
            departures.sort()
            self._in_order = True
        return departures

    def _ends(self, p: float, interval: str) -> tuple[float, float]:
        """JCGM 101, 7.7."""
        departures, count = self._departures, self._settings.trials
        inside = min(int(p * count + 0.5), count - 1)
        if interval == "shortest":
            first = int((self._ordered[inside:] - self._ordered[: count - inside]).argmin())
        else:
            first = max(0, (count - inside + 1) // 2 - 1)
        if not self._in_order:  # two places are found sooner than all
            departures.partition(first + inside)
            departures[: first + inside + 1].partition(first)
            return float(departures[first]), float(departures[first : first + inside + 1].max())
        return float(departures[first]), float(departures[first + inside])

    def histogram(self, bins: int) -> tuple[Array, Array]:
        """The counts and the edges of the trials, less the outermost thousandth."""
        counts, edges = np.histogram(self._ordered, bins, self._ends(0.999, "symmetric"))
        return counts, edges + at(self._estimate.v, 0)

    def probability(self, low: Array, high: Array) -> Array:
        if self.fault is not None:
            return _UNKNOWN
        ordered = self._ordered
        return (np.searchsorted(ordered, high, "right") - np.searchsorted(ordered, low, "left")) / len(ordered)

    def departure(self, p: Array) -> Array:
        if self.fault is not None:
            return _UNKNOWN
        count = self._settings.trials
        return self._ordered[np.clip(np.nan_to_num(p * count).astype(int), 0, count - 1)]

    def densest(self, p: Array) -> Array:
        if self.fault is not None or not 0 < at(p, 0) < 1:
            return _UNKNOWN
        return sum(self._ends(at(p, 0), "shortest")) / 2
