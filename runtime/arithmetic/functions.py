"""Functions of one value at a time, each with its domain and the rounding error that it passes on."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere
from unc.runtime.arithmetic.faults import Cause, flag, merge, sound
from unc.runtime.arithmetic.values import ONE, ZERO, Function, Operand, Value, constant, nearest_whole, rounded, select

DAY = 86400
PI = rounded(np.float64(np.pi))
_ICE_POINT = constant(Fraction("273.15"))
_QUANTILE_ROUNDINGS = 16
_SHARP = 1e-3  # a number with a wider tolerance is not taken for exactly 1


def special() -> Any:
    """SciPy's special functions. They are slow to import, and many specs need none."""
    import scipy.special

    return scipy.special


def _sqrt(a: Value) -> Value:
    v = np.sqrt(a.v)
    e = a.e / (2.0 * v) + v
    if not anywhere(low := a.is_not_positive):
        return Value(v, e, a.fault)
    fault = flag(a.in_range().fault, low & ~a.is_zero, Cause.ROOT_OF_NEGATIVE)
    return Value(np.where(low, 0.0, v), np.where(low, np.sqrt(a.e), e), fault)


def _smooth(
    name: str,
    ufunc: np.ufunc,
    slope: Callable[[Array, Array], Array],
    outside: Callable[[Value], Array] | None = None,
    cause: Cause = Cause.DOMAIN,
) -> Function:
    def on_values(a: Value) -> Value:
        v = ufunc(a.v)
        fault = a.fault if outside is None else flag(a.fault, outside(a), cause)
        return Value(v, abs(slope(a.v, v)) * a.e + 2 * abs(v), fault)

    return Function(name, on_values, ufunc)


def _inverse_wave(name: str, ufunc: np.ufunc) -> Function:
    def on_values(a: Value) -> Value:
        end = (abs(a.size - 1) <= a.tolerance) & (a.tolerance < _SHARP)
        v = ufunc(np.where(end, np.sign(a.v), a.v))
        e = np.where(end, 0.0, a.e / np.sqrt(1 - a.v * a.v)) + 2 * abs(v)
        return Value(v, e, flag(a.in_range().fault, (a.size > 1) & ~end, Cause.DOMAIN))

    return Function(name, on_values, ufunc)


def _atan2(y: Value, x: Value) -> Value:
    v = np.arctan2(np.where(y.is_zero, 0.0, y.v), x.v)
    e = (x.size * y.e + y.size * x.e) / (x.v * x.v + y.v * y.v) + 2 * abs(v)
    return Value(v, e, flag(merge(y.fault, x.fault), y.is_zero & x.is_zero, Cause.DOMAIN))


def _extreme(name: str, ufunc: np.ufunc) -> Function:
    def on_values(a: Value, b: Value) -> Value:
        v = ufunc(a.v, b.v)
        close = ~(abs(a.v - b.v) > a.tolerance + b.tolerance)
        e = np.where(close, np.maximum(a.e, b.e), np.where(v == a.v, a.e, b.e))
        return Value(v, e, merge(a.fault, b.fault))

    return Function(name, on_values, ufunc)


def not_positive(a: Value) -> Array:
    return a.is_not_positive


sqrt = Function("sqrt", _sqrt, np.sqrt)
absolute = Function(
    "abs", lambda a: Value(a.size, a.e, a.fault), np.abs, lambda a: None if a.exact is None else constant(abs(a.exact))
)
exp = _smooth("exp", np.exp, lambda x, y: y)
ln = _smooth("ln", np.log, lambda x, y: 1 / x, not_positive, Cause.LOGARITHM)
log10 = _smooth("log10", np.log10, lambda x, y: 1 / (x * np.log(10)), not_positive, Cause.LOGARITHM)
sin = _smooth("sin", np.sin, lambda x, y: np.cos(x))
cos = _smooth("cos", np.cos, lambda x, y: np.sin(x))
tan = _smooth("tan", np.tan, lambda x, y: 1 + y * y, lambda a: abs(np.cos(a.v)) <= a.tolerance)
asin = _inverse_wave("asin", np.arcsin)
acos = _inverse_wave("acos", np.arccos)
atan = _smooth("atan", np.arctan, lambda x, y: 1 / (1 + x * x))
atan2 = Function("atan2", _atan2, np.arctan2)
smaller = _extreme("min", np.minimum)
larger = _extreme("max", np.maximum)


def kelvin(t: Any) -> Any:
    return t + _ICE_POINT


def celsius(temperature: Any) -> Any:
    return temperature - _ICE_POINT


def improbable(p: Value) -> Array:
    return (p.v <= p.tolerance) | (p.v >= 1 - p.tolerance)


def _quantile(name: str, inverse: Callable[..., Array]) -> Function:
    def on_values(p: Value, *dofs: Value) -> Value:
        fault = flag(merge(p.fault, *(dof.fault for dof in dofs)), improbable(p), Cause.PROBABILITY)
        for dof in dofs:
            fault = flag(fault, not_positive(dof), Cause.NOT_POSITIVE)
        return rounded(inverse(*(dof.v for dof in dofs), p.v), _QUANTILE_ROUNDINGS, fault)

    return Function(name, on_values)


def t_quantile(dof: Array, p: Array) -> Array:
    finite = np.isfinite(dof)
    return np.where(finite, special().stdtrit(np.where(finite, dof, 1.0), p), special().ndtri(p))


def t_probability(dof: Array, x: Array) -> Array:
    # Even on a million rows, the standard library's erfc takes less time than importing SciPy.
    tails = np.fromiter(map(math.erfc, np.ravel(x / -math.sqrt(2)).tolist()), float, np.size(x))
    normal, finite = tails.reshape(np.shape(x)) / 2, np.isfinite(dof)
    return np.where(finite, special().stdtr(np.where(finite, dof, 1.0), x), normal) if anywhere(finite) else normal


normal_quantile = _quantile("normal_quantile", lambda p: special().ndtri(p))
student_quantile = _quantile("student_quantile", t_quantile)
f_quantile = _quantile("f_quantile", lambda first, second, p: special().fdtri(first, second, p))


def date(text: str) -> Value:
    return Value(np.datetime64(text, "D").astype(np.float64) * DAY)


def _add_months(start: Value, months: Value) -> Value:
    count, whole = nearest_whole(months)
    fault = flag(merge(start.fault, months.fault), ~whole, Cause.NOT_WHOLE)
    fault = flag(fault, abs(count) > 120_000, Cause.OUT_OF_RANGE)
    day = np.where(sound(fault), start.v // DAY, 0).astype(int).astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    target = month + np.where(sound(fault), count, 0).astype(int).astype("timedelta64[M]")
    last = (target + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    moved = np.minimum(target.astype("datetime64[D]") + (day - month.astype("datetime64[D]")), last)
    return Value(moved.astype(float) * DAY, 0.0, fault)


add_months = Function("add_months", _add_months)


def total(terms: Any) -> Any:
    """A sum in pairs, which keeps the bound on its rounding error small."""
    terms = list(terms) or [ZERO]
    while len(terms) > 1:
        terms = [functools.reduce(lambda a, b: a + b, terms[start : start + 2]) for start in range(0, len(terms), 2)]
    return terms[0]


def indicator(condition: Operand) -> Any:
    return select(condition, ONE, ZERO)
