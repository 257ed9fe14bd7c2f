"""The names that built modules import. They are part of the module format: add to them, and never change one."""

from unc.runtime.arithmetic.functions import PI as pi
from unc.runtime.arithmetic.functions import absolute as abs
from unc.runtime.arithmetic.functions import (
    acos,
    add_months,
    asin,
    atan,
    atan2,
    celsius,
    cos,
    date,
    exp,
    f_quantile,
    kelvin,
    ln,
    log10,
    normal_quantile,
    sin,
    sqrt,
    student_quantile,
    tan,
)
from unc.runtime.arithmetic.gauge_studies import gauge_rr
from unc.runtime.arithmetic.interpolation import interpolate, slope_of_interpolation
from unc.runtime.arithmetic.logic import all_of, among, any_of, cases, negate, within
from unc.runtime.arithmetic.rounding import round_down, round_up
from unc.runtime.arithmetic.rounding import round_nearest as round
from unc.runtime.arithmetic.series import index, only, series, where
from unc.runtime.arithmetic.slopes import chain, sign, slope_of_max, slope_of_min
from unc.runtime.arithmetic.statistics import count, mean, median, rss, spread, stdev
from unc.runtime.arithmetic.statistics import max_ as max
from unc.runtime.arithmetic.statistics import min_ as min
from unc.runtime.arithmetic.statistics import sum_ as sum
from unc.runtime.arithmetic.studies import field, line_fit, pooled_stdev, precision, stdev_interval
from unc.runtime.arithmetic.values import equal
from unc.runtime.arithmetic.varied import value
from unc.runtime.declarations import process, rule, source
from unc.runtime.model import Model

__all__ = [
    "Model", "abs", "acos", "add_months", "all_of", "among", "any_of", "asin", "atan", "atan2", "cases", "celsius",
    "chain", "cos", "count", "date", "equal", "exp", "f_quantile", "field", "gauge_rr", "index", "interpolate",
    "kelvin", "line_fit", "ln", "log10", "max", "mean", "median", "min", "negate", "normal_quantile", "only", "pi",
    "pooled_stdev", "precision", "process", "round", "round_down", "round_up", "rss", "rule", "series", "sign", "sin",
    "slope_of_interpolation", "slope_of_max", "slope_of_min", "source", "spread", "sqrt", "stdev", "stdev_interval",
    "student_quantile", "sum", "tan", "value", "where", "within",
]  # fmt: skip
