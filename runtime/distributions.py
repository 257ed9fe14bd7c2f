"""The distributions of sources (JCGM 101, 6.4). A new one needs an entry here, and its words in `reports.glossary`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unc.runtime.arithmetic import statistics as stats
from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import Cause
from unc.runtime.arithmetic.functions import PI, special, sqrt, student_quantile
from unc.runtime.arithmetic.series import Series
from unc.runtime.arithmetic.steps import Step, also, stepwise
from unc.runtime.arithmetic.values import INFINITY, ONE, ZERO, Value, as_operand
from unc.runtime.parameters import HIGH_OFFSET, LOW_OFFSET, POSITIVE, PROBABILITY, SERIES, WIDTH, Parameter, Signature

ROOT_2, ROOT_3, ROOT_6 = (sqrt(as_operand(n)) for n in (2, 3, 6))


@dataclass(frozen=True, eq=False)
class Law:
    """A source's distribution for given arguments. The two samplers serve one row, and are centred on the mean.

    A distribution's function is also called with steps, to plan its figures: only the samplers may read `.v`.
    """

    u: Value
    quantile: Callable[[Array], Array]
    sample: Callable[[np.random.Generator, int], Array] | None = None  # where it beats inverting the quantile
    mean: Value = ZERO
    dof: Value = INFINITY
    stated: Value | None = None  # the half-width or U that a budget divides to get u
    is_t: bool = False
    readings: Series | None = None

    def with_u(self, u: Value) -> Law:
        return self if u is self.u else replace(self, u=u)

    def scaled_to(self, u: Value) -> Law:
        """The same shape and mean with another u, for one row. What has no width becomes normal."""
        if isinstance(self.u, Step) or self.u.fault is not None or not at(self.u.v, 0):
            return replace(_normal(u), mean=self.mean, dof=self.dof, readings=self.readings)
        factor = u.v / self.u.v
        return replace(
            self,
            u=u,
            quantile=lambda q: factor * self.quantile(q),
            sample=lambda random, count: factor * self.draw(random, count),
            stated=None,
        )

    def light(self) -> Law:
        """The same u, without the tails of a t."""
        return _normal(self.u) if self.is_t else self

    def draw(self, random: np.random.Generator, count: int) -> Array:
        return self.sample(random, count) if self.sample else self.quantile(random.random(count))


def _standard(u: Value | None, U: Value | None, k: Value | None, p: Value | None, dof: Value) -> Value:
    if U is None:
        assert u is not None
        return u
    if k is None:
        assert p is not None
        k = student_quantile((1 + p) / 2, dof)
    return U / k


def _normal(u: Value | None = None, U: Value | None = None, k: Value | None = None, p: Value | None = None) -> Law:
    s = _standard(u, U, k, p, INFINITY)
    return Law(s, lambda q: s.v * special().ndtri(q), lambda random, n: s.v * random.standard_normal(n), stated=U)


def _student(
    dof: Value, u: Value | None = None, U: Value | None = None, k: Value | None = None, p: Value | None = None
) -> Law:
    s = _standard(u, U, k, p, dof)

    def sample(random: np.random.Generator, n: int) -> Array:
        return s.v * (random.standard_t(at(dof.v, 0), n) if at(dof.v, 0) < np.inf else random.standard_normal(n))

    return Law(s, lambda q: s.v * student_quantile(Value(q), dof).v, sample, dof=dof, stated=U, is_t=True)


def _bounded(divisor: Value, shape: Callable[[Array], Array]) -> Callable[..., Law]:
    """A distribution whose quantile function is `shape` when its limits are −1 and 1."""

    def law(half_width: Any = None, width: Any = None, low: Any = None, high: Any = None) -> Law:
        a = half_width if half_width is not None else width / 2 if width is not None else (high - low) / 2
        mean = ZERO if low is None else (low + high) / 2
        return Law(a / divisor, lambda q: a.v * shape(q), mean=mean, stated=a)

    return law


def _trapezium(q: Array, top: Array) -> Array:
    tail = np.minimum(q, 1 - q)
    sloping = 1 - np.sqrt(2 * tail * (1 - top * top))
    return np.copysign(np.where(sloping > top, sloping, (0.5 - tail) * (1 + top)), q - 0.5)


@stepwise
def _within(part: Value, half_width: Value) -> Value:
    return part.flagged((part > half_width).v & (half_width.v >= 0), Cause.TOO_WIDE)


_flat = _bounded(ROOT_3, lambda q: 2 * q - 1)


def _rectangular(inexact: Value | None = None, **limits: Value) -> Law:
    law = _flat(**limits)
    if inexact is None:
        return law
    a = limits["half_width"]
    d = _within(inexact, a)

    def quantile(q: Array) -> Array:
        outer, inner = at(a.v + d.v, 0), max(at(a.v - d.v, 0), 0.0)
        if inner == outer:
            return law.quantile(q)
        x = np.linspace(inner, outer, 4097)[1 if inner == 0 else 0 :]
        held = (x - inner + x * np.log(outer / x)) / (outer - inner)  # P(|X| ≤ x)
        return np.copysign(np.interp(abs(2 * q - 1), np.r_[0, held], np.r_[0, x]), q - 0.5)

    def sample(random: np.random.Generator, n: int) -> Array:
        return (a.v + d.v * random.uniform(-1, 1, n)) * random.uniform(-1, 1, n)

    return Law(sqrt(a**2 / 3 + d**2 / 9), quantile, sample, stated=a)


def _trapezoidal(half_width: Value, top: Value) -> Law:
    a, b = half_width, _within(top, half_width)
    return Law(sqrt((a**2 + b**2) / 6), lambda q: a.v * _trapezium(q, np.nan_to_num(b.v / a.v)), stated=a)


def _half_normal(sigma: Value, side: str = "above") -> Law:
    scale = sigma if side == "above" else -sigma
    mean = scale * sqrt(2 / PI)
    return Law(
        sigma * sqrt(1 - 2 / PI),
        lambda q: scale.v * special().ndtri((1 + (q if side == "above" else 1 - q)) / 2) - mean.v,
        lambda random, n: scale.v * abs(random.standard_normal(n)) - mean.v,
        mean=mean,
    )


def _type_a(series: Series, n: Value | None = None) -> Law:
    count = stats.count(stepwise(stats.at_least)(series, 2))
    law = _student(count - ONE, u=stats.stdev(series) / sqrt(count if n is None else n))
    return replace(law, readings=series)


@dataclass(frozen=True)
class Distribution:
    signature: Signature
    build: Callable[..., Law]
    owns_dof: bool = False  # else a stated `dof` only tells how well u is known

    def law(self, arguments: Mapping[str, Any]) -> Law:
        checked = self.signature.checked(arguments)
        dof = None if self.owns_dof else checked.pop("dof", None)
        law = self.build(**checked)
        if dof is not None:
            law = replace(law, dof=dof)
        return law.with_u(also(law.u, law.dof))


_EXPANDED = {"u": WIDTH, "U": WIDTH, "k": POSITIVE, "p": PROBABILITY}
_LIMITS = {"half_width": WIDTH, "width": WIDTH, "low": LOW_OFFSET, "high": HIGH_OFFSET}
_LIMIT_FORMS = ("half_width", "width", "low high")
_DOF = {"dof": POSITIVE}

DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": Distribution(Signature(_EXPANDED | _DOF, ("u", "U k", "U p")), _normal),
    "student": Distribution(Signature(_EXPANDED | _DOF, ("u dof", "U k dof", "U p dof")), _student, owns_dof=True),
    "rectangular": Distribution(
        Signature(_LIMITS | {"inexact": WIDTH} | _DOF, (*_LIMIT_FORMS, "half_width inexact")), _rectangular
    ),
    "triangular": Distribution(Signature(_LIMITS | _DOF, _LIMIT_FORMS), _bounded(ROOT_6, lambda q: _trapezium(q, 0))),
    "arcsine": Distribution(Signature(_LIMITS | _DOF, _LIMIT_FORMS), _bounded(ROOT_2, lambda q: -np.cos(np.pi * q))),
    "trapezoidal": Distribution(
        Signature({"half_width": WIDTH, "top": WIDTH} | _DOF, ("half_width top",)), _trapezoidal
    ),
    "half_normal": Distribution(
        Signature(
            {"sigma": WIDTH, "side": Parameter("word", words=("above", "below"), usual="above")} | _DOF, ("sigma",)
        ),
        _half_normal,
    ),
    "resolution": Distribution(Signature({"q": WIDTH} | _DOF, ("q",), positional="q"), lambda q: _flat(width=q)),
    "type_a": Distribution(Signature({"series": SERIES, "n": POSITIVE}, ("series",), positional="series"), _type_a),
    "negligible": Distribution(Signature({}), lambda: Law(ZERO, np.zeros_like)),
}
