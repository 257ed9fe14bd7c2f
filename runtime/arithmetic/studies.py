"""Studies: computations on series that give several named results."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from unc.runtime.arithmetic import statistics as stats
from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.faults import Cause, Fault, flag, merge
from unc.runtime.arithmetic.functions import improbable, larger, special, sqrt
from unc.runtime.arithmetic.series import Series, alike
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import ZERO, Value, nearest_whole, rounded

_FIT_ROUNDINGS = 64


@dataclass(frozen=True, eq=False)
class Study:
    results: dict[str, Value]
    data: dict[str, Series] = dataclasses.field(default_factory=dict)  # by argument, for charts

    def __getitem__(self, name: str) -> Value:
        return self.results[name]

    def take(self, rows: Array) -> Study:
        return Study({name: result.take(rows) for name, result in self.results.items()})

    def with_faults(self, change: Callable[[Fault], Fault]) -> Study:
        return Study(
            {name: result.with_fault(change(result.fault)) for name, result in self.results.items()}, self.data
        )


@stepwise
def field(study: Study, name: str) -> Value:
    return study[name]


def _root(variance: Value) -> Value:
    result: Value = sqrt(larger(variance, ZERO))
    return result


@stepwise
def pooled_stdev(xs: Series, *, by: Series) -> Value:
    dof = stats.count(xs) - stats.count(stats.count(xs, by=by))
    within = stats.sum_(stats.by_groups(stats.sum_of_squares, xs, by))
    return _root(within / dof.flagged(dof.v < 1, Cause.NO_REPEATS))


@stepwise
def stdev_interval(s: Value, n: Value, p: Value) -> Study:
    count, whole = nearest_whole(n)
    fault = flag(merge(s.fault, n.fault, p.fault), s.is_negative, Cause.NEGATIVE_WIDTH)
    fault = flag(flag(fault, ~whole, Cause.NOT_WHOLE), count < 2, Cause.TOO_FEW_VALUES, 2)
    fault = flag(fault, improbable(p), Cause.PROBABILITY)
    tails = {"low": (1 - p.v) / 2, "high": (1 + p.v) / 2}
    factors = {end: np.sqrt((count - 1) / special().chdtri(count - 1, tail)) for end, tail in tails.items()}
    return Study({end: (s * rounded(factor, 16)).with_fault(fault) for end, factor in factors.items()})


def _as_fitted(result: Value) -> Value:
    """The rounding of the data moves a fit's results together, so it cancels where they are combined.

    Bounds that each held all of it would instead be multiplied by the distance to the origin.
    """
    zero = result.is_zero & np.isfinite(result.e)
    return Value(np.where(zero, 0.0, result.v), np.minimum(result.e, _FIT_ROUNDINGS * result.size), result.fault)


@stepwise
def line_fit(xs: Series, ys: Series) -> Study:
    """Ordinary least squares (GUM H.3), about the centroid so that data far from the origin keep their digits."""
    xs = stats.at_least(Series(xs.items, xs.count, alike(xs, ys)), 3)
    n, centre, level = stats.count(xs), stats.mean(xs), stats.mean(ys)
    dx, dy = xs - centre, ys - level
    sxx = stats.sum_(dx**2)
    sxx = sxx.flagged(sxx.is_zero, Cause.NO_SPREAD)
    slope = stats.sum_(dx * dy) / sxx
    s = sqrt(stats.sum_((dy - slope * dx) ** 2) / (n - 2))
    lever = sqrt(1 / n + centre**2 / sxx)
    results = {
        "slope": slope,
        "s": s,
        "dof": n - 2,
        "u_intercept": s * lever,
        "u_slope": s / sqrt(sxx),
        # The correlation r of the two, and √(1 − r²) without the cancellation.
        "shared": -centre / sqrt(sxx) / lever,
        "apart": sqrt(1 / n) / lever,
    }
    results = {name: _as_fitted(result) for name, result in results.items()}
    results["intercept"] = level - results["slope"] * centre
    return Study({name: result.also(s.fault) for name, result in results.items()}, {"xs": xs, "ys": ys})


@stepwise
def precision(xs: Series, *, lab: Series) -> Study:
    """ISO 5725-2, 7.4, for any numbers of results a laboratory."""
    sizes, means = stats.count(xs, by=lab), stats.mean(xs, by=lab)
    labs, n, mean = stats.count(sizes), stats.count(xs), stats.mean(xs)
    others = (labs - 1).flagged(labs.v < 2, Cause.TOO_FEW_GROUPS)
    s_r = pooled_stdev(xs, by=lab)
    between = stats.sum_(sizes * (means - mean) ** 2) / others
    s_l = _root((between - s_r**2) / ((n - stats.sum_(sizes**2) / n) / others))
    results = {"mean": mean, "s_r": s_r, "s_L": s_l, "s_R": stats.rss(s_r, s_l)}
    return Study({name: result.with_fault(s_l.fault) for name, result in results.items()}, {"series": xs, "lab": lab})
