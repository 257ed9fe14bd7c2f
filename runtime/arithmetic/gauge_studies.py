"""Gauge repeatability and reproducibility (AIAG MSA), by ranges or by analysis of variance."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from unc.runtime.arithmetic import statistics as stats
from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import Cause, Fault, flag, merge
from unc.runtime.arithmetic.functions import improbable, larger, special, sqrt
from unc.runtime.arithmetic.series import Series, alike, stack
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.studies import Study
from unc.runtime.arithmetic.values import ZERO, Value, constant, rounded

_RANGE_ROUNDINGS = 1e4  # d2 and d3 come from quadrature


@functools.cache
def _range_moments(size: int) -> tuple[float, float]:
    """The mean d2 and the root mean square d2* of the range of `size` standard normal values."""
    step = 0.02
    x = np.arange(-9, 9, step)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    w, weights = 8 * (nodes + 1), 8 * weights
    inside = special().ndtr(x + w[:, None]) - special().ndtr(x)
    beyond = 1 - size * step * (np.exp(-x * x / 2) / np.sqrt(2 * np.pi) * inside ** (size - 1)).sum(axis=1)
    return float(weights @ beyond), float(np.sqrt(weights @ (2 * w * beyond)))


@dataclass(frozen=True)
class _Crossed:
    """One row's balanced study: every operator measures every part `repeats` times."""

    xs: Series
    part: Array
    operator: Array
    cell: Array
    parts: int
    operators: int
    repeats: int

    def means(self, groups: Array) -> Series:
        return stats.of_groups(stats.mean, self.xs, groups)


def _by_ranges(study: _Crossed, alpha: Value) -> tuple[Value, Value, Value, Value]:
    def scaled(spread: Value, size: int, moment: int) -> Value:
        return (spread / rounded(np.float64(_range_moments(size)[moment]), _RANGE_ROUNDINGS)) ** 2

    error = scaled(stats.mean(stats.of_groups(stats.spread, study.xs, study.cell)), study.repeats, 0)
    operators = scaled(stats.spread(study.means(study.operator)), study.operators, 1)
    parts = scaled(stats.spread(study.means(study.part)), study.parts, 1)
    return error, operators - error / (study.parts * study.repeats), ZERO, parts


def _by_anova(study: _Crossed, alpha: Value) -> tuple[Value, Value, Value, Value]:
    p, o, r = study.parts, study.operators, study.repeats
    of_parts, of_operators, of_cells = (study.means(groups) for groups in (study.part, study.operator, study.cell))
    ms_part = stats.sum_of_squares(of_parts) * (o * r) / (p - 1)
    ms_operator = stats.sum_of_squares(of_operators) * (p * r) / (o - 1)
    cells = np.arange(p * o)[:, None]
    effects = of_cells.items - of_parts.reordered(cells // o) - of_operators.reordered(cells % o)
    ss_both = stats.sum_of_squares(Series(effects, of_cells.count)) * r
    ss_error = stats.sum_(stats.of_groups(stats.sum_of_squares, study.xs, study.cell))
    dof_both, dof_error = (p - 1) * (o - 1), p * o * (r - 1)
    ms_both, ms_error = ss_both / dof_both, ss_error / dof_error
    ratio = 0.0 if at(ms_both.is_zero, 0) else at(ms_both.v / ms_error.v, 0)
    if special().fdtrc(dof_both, dof_error, ratio) > at(alpha.v, 0):
        ms_both = ms_error = (ss_both + ss_error) / (dof_both + dof_error)
    return ms_error, (ms_operator - ms_both) / (p * r), (ms_both - ms_error) / r, (ms_part - ms_both) / (o * r)


GAUGE_METHODS = {"range": _by_ranges, "anova": _by_anova}
_DEFAULT_ALPHA = constant(Fraction(1, 4))


def _cross(xs: Series, part: Series, operator: Series) -> _Crossed | Fault:
    parts, operators = stats.label_groups(part), stats.label_groups(operator)
    p, o = (int(groups.max(initial=-1)) + 1 for groups in (parts, operators))
    if min(p, o) < 2:
        return flag(None, True, Cause.TOO_FEW_GROUPS)
    cell = parts * o + operators
    _, first, sizes = np.unique(cell, return_index=True, return_counts=True)
    usual = np.bincount(sizes).argmax()
    skipped = np.bincount(parts[first], minlength=p)[parts[first]] < o
    if (odd := first[(sizes != usual) | skipped]).size:
        return flag(None, True, Cause.UNBALANCED, odd.min() + 1)
    if usual < 2:
        return flag(None, True, Cause.NO_REPEATS)
    return _Crossed(xs, parts, operators, cell, p, o, int(usual))


@stepwise
def gauge_rr(
    xs: Series, *, part: Series, operator: Series, method: str = "range", alpha: Value = _DEFAULT_ALPHA
) -> Study:
    """Gauge repeatability and reproducibility (AIAG MSA), as standard deviations."""
    fault = merge(alike(xs, part, operator), xs.worst_fault, part.worst_fault, operator.worst_fault, alpha.fault)
    fault = flag(fault, improbable(alpha), Cause.PROBABILITY)
    rows = []
    for row in range(max(xs.width, part.width, operator.width, np.size(alpha.v), np.size(fault))):
        study = np.int64(0 if fault is None else at(fault, row)) or _cross(
            *(stats.row_of(column, row) for column in (xs, part, operator))
        )
        if isinstance(study, _Crossed):
            rows.append(GAUGE_METHODS[method](study, alpha.take(slice(row, row + 1))))
        else:
            rows.append((ZERO.with_fault(study),) * 4)
    error, operators, both, parts = (
        larger(stack(column).rearranged(np.ravel), ZERO) for column in zip(*rows, strict=True)
    )
    variances = {
        "repeatability": error,
        "reproducibility": operators + both,
        "interaction": both,
        "grr": error + operators + both,
        "part": parts,
        "total": error + operators + both + parts,
    }
    data = {"series": xs, "part": part, "operator": operator}
    return Study({name: sqrt(variance) for name, variance in variances.items()}, data)
