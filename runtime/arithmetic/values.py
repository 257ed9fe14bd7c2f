"""Values, their arithmetic, and comparisons that decide a tie as exact arithmetic on the decimals would.

Every number carries a running bound on its rounding error. Two numbers are equal when they differ by no more
than their bounds allow. Arithmetic between constants is done in fractions.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, blend, everywhere, take
from unc.runtime.arithmetic.faults import Cause, Fault, first_of, flag, merge, only_where

# NumPy's float, since a comparison of Python's own would give a bool, which `~` does not negate.
ROUNDOFF = np.float64(1.01 * 2.0**-53)
_NO_ERROR = 0.0  # this very object, as a bound, spares the terms that it would multiply
_LONGEST_FRACTION = 2400  # bits; enough for 10^±300, and an end to the growth of a long product


@dataclass(frozen=True, slots=True, eq=False)
class Function:
    """An operation of the language, on any kind of operand."""

    name: str
    on_values: Callable[..., Value]  # gives the estimate, its bound and its faults
    on_trials: Callable[..., Array] | None = None  # the same on plain arrays; None where only estimates are read
    shortcut: Callable[..., Any] | None = None  # gives the result where constants settle it, and else None

    def __call__(self, *operands: Any) -> Any:
        operands = tuple(map(as_operand, operands))
        if self.shortcut and (result := self.shortcut(*operands)) is not None:
            return result
        return self.compute(*operands)

    def compute(self, *operands: Any) -> Any:
        if len(operands) == 2 and type(operands[0]) is type(operands[1]) is Value:
            return self.on_values(operands[0], operands[1])
        for operand in operands:
            if type(operand) is not Value:
                return max(operands, key=_rank).apply(self, operands)
        return self.on_values(*operands)


class Operand:
    """What a formula of a built module computes with. Of several kinds, that of the highest rank applies a function."""

    __slots__ = ()
    rank = 0
    exact: Fraction | None = None

    def apply(self, function: Function, operands: Sequence[Any]) -> Operand:
        raise NotImplementedError

    def __add__(self, other: Operand | int) -> Self:
        return add(self, other)  # type: ignore[no-any-return]

    def __radd__(self, other: int) -> Self:
        return add(other, self)  # type: ignore[no-any-return]

    def __sub__(self, other: Operand | int) -> Self:
        return subtract(self, other)  # type: ignore[no-any-return]

    def __rsub__(self, other: int) -> Self:
        return subtract(other, self)  # type: ignore[no-any-return]

    def __mul__(self, other: Operand | int) -> Self:
        return multiply(self, other)  # type: ignore[no-any-return]

    def __rmul__(self, other: int) -> Self:
        return multiply(other, self)  # type: ignore[no-any-return]

    def __truediv__(self, other: Operand | int) -> Self:
        return divide(self, other)  # type: ignore[no-any-return]

    def __rtruediv__(self, other: int) -> Self:
        return divide(other, self)  # type: ignore[no-any-return]

    def __pow__(self, other: Operand | int) -> Self:
        return power(self, other)  # type: ignore[no-any-return]

    def __rpow__(self, other: int) -> Self:
        return power(other, self)  # type: ignore[no-any-return]

    def __neg__(self) -> Self:
        return negative(self)  # type: ignore[no-any-return]

    def __lt__(self, other: Operand | int) -> Self:
        return less(self, other)  # type: ignore[no-any-return]

    def __le__(self, other: Operand | int) -> Self:
        return at_most(self, other)  # type: ignore[no-any-return]

    def __gt__(self, other: Operand | int) -> Self:
        return less(other, self)  # type: ignore[no-any-return]

    def __ge__(self, other: Operand | int) -> Self:
        return at_most(other, self)  # type: ignore[no-any-return]

    def __bool__(self) -> bool:
        raise TypeError("a value has one truth a row: read `.v`")


_rank = operator.attrgetter("rank")


class Value(Operand):
    """One number, truth or text a row. Numbers are in coherent SI units, and dates in seconds from 1970.

    The rounding error of `v` is at most `e` roundoffs. `e` is not finite once a computation has overflowed.
    """

    __slots__ = ("e", "exact", "fault", "v")

    def __init__(self, v: Array, e: Array = 0.0, fault: Fault = None, exact: Fraction | None = None) -> None:
        self.v = v
        self.e = e
        self.fault = fault
        self.exact = exact

    @property
    def size(self) -> Array:
        return abs(self.v)

    @property
    def tolerance(self) -> Array:
        return ROUNDOFF * self.e

    @property
    def is_zero(self) -> Array:
        return abs(self.v) <= ROUNDOFF * self.e

    @property
    def is_nought(self) -> Array:
        """Where it is 0 to the last bit."""
        return self.v == 0.0

    @property
    def is_negative(self) -> Array:
        return self.v < -ROUNDOFF * self.e

    @property
    def is_not_positive(self) -> Array:
        return self.v <= ROUNDOFF * self.e

    @property
    def is_finite(self) -> Array:
        return self.e < _INFINITE

    def with_fault(self, fault: Fault) -> Value:
        return self if fault is self.fault else Value(self.v, self.e, fault)

    def also(self, *faults: Fault) -> Value:
        return self.with_fault(merge(self.fault, *faults))

    def flagged(self, mask: Array, cause: Cause, detail: Array = 0) -> Value:
        return self.with_fault(flag(self.fault, mask, cause, detail))

    def in_range(self) -> Value:
        """The same value, with a fault in the rows that have overflowed."""
        return self if (finite := self.e < _INFINITE) is np.True_ else self.flagged(~finite, Cause.OUT_OF_RANGE)

    def rearranged(self, move: Callable[[Array], Array]) -> Value:
        return Value(move(self.v), move(self.e), None if self.fault is None else move(self.fault))

    def take(self, rows: Array) -> Value:
        if self.exact is not None:
            return self
        return Value(take(self.v, rows), take(self.e, rows), take(self.fault, rows))


_INFINITE = np.float64(np.inf)


def constant(number: Fraction) -> Value:
    try:
        v = np.float64(number)
    except OverflowError:
        return undefined(Cause.OUT_OF_RANGE)
    short = number.numerator.bit_length() + number.denominator.bit_length() <= _LONGEST_FRACTION
    exact_in_binary = (number.numerator, number.denominator) == v.as_integer_ratio()
    return Value(v, _NO_ERROR if exact_in_binary else abs(v), None, number if short else None)


def rounded(v: Array, roundings: float = 1, fault: Fault = None) -> Value:
    """A number that is right but for a few roundings: a reading, or what a library function returned."""
    return Value(v, abs(v) if roundings == 1 else roundings * abs(v), fault)


def undefined(cause: Cause, detail: int = 0) -> Value:
    return Value(np.float64(0)).flagged(True, cause, detail)


@functools.lru_cache(maxsize=1024, typed=True)
def _literal(literal: bool | int | str) -> Value:
    if isinstance(literal, bool):
        return Value(np.bool_(literal))
    return Value(np.asarray(literal, dtype=object)) if isinstance(literal, str) else constant(Fraction(literal))


def as_operand(operand: Any) -> Any:
    return _literal(operand) if isinstance(operand, (int, str)) else operand


ZERO, ONE, TRUE, FALSE = _literal(0), _literal(1), _literal(True), _literal(False)
INFINITY = Value(_INFINITE)


def nearest_whole(a: Value) -> tuple[Array, Array]:
    """The nearest whole number, and whether `a` is that number and could be no other."""
    nearest, tolerance = np.rint(a.v), a.tolerance
    return nearest, (abs(a.v - nearest) <= tolerance) & (tolerance < 0.5)


def _sum(a: Value, b: Value) -> Value:
    v = a.v + b.v
    return Value(v, abs(v) + a.e + b.e, a.fault if b.fault is None else merge(a.fault, b.fault))


def _difference(a: Value, b: Value) -> Value:
    v = a.v - b.v
    return Value(v, abs(v) + a.e + b.e, a.fault if b.fault is None else merge(a.fault, b.fault))


def _product(a: Value, b: Value) -> Value:
    v = a.v * b.v
    e = abs(v) if a.e is _NO_ERROR else abs(v) + a.e * abs(b.v)
    e = e if b.e is _NO_ERROR else e + b.e * abs(a.v)
    return Value(v, e, a.fault if b.fault is None else merge(a.fault, b.fault))


def _quotient(a: Value, b: Value) -> Value:
    v = a.v / b.v
    size, divisor = abs(v), abs(b.v)
    fault = a.fault if b.fault is None else merge(a.fault, b.fault)
    if anywhere(zero := divisor <= ROUNDOFF * b.e):
        fault = flag(fault, zero, Cause.DIVISION_BY_ZERO)
    return Value(v, (a.e if b.e is _NO_ERROR else a.e + size * b.e) / divisor + size, fault)


def _square(a: Value) -> Value:
    v = a.v * a.v
    return Value(v, 2.0 * a.e * abs(a.v) + v, a.fault)


def _power(a: Value, b: Value) -> Value:
    nearest, whole = nearest_whole(b)
    exponent: Array = np.where(whole, nearest, b.v)
    zero = a.is_zero
    v = np.power(np.where(zero, 0.0, a.v), exponent)
    relative = abs(exponent) * a.e / a.size + np.where(whole, 0.0, abs(np.log(a.size)) * b.e) + 2
    fault = flag(merge(a.in_range().fault, b.in_range().fault), zero & (exponent < 0), Cause.DIVISION_BY_ZERO)
    fault = flag(fault, (a.v < 0) & ~zero & ~whole, Cause.ROOT_OF_NEGATIVE)
    return Value(v, np.where(zero, np.where(exponent == 1, a.e, 0.0), abs(v) * relative), fault)


def _arithmetic(
    name: str, on_values: Callable[..., Value], operation: Callable[..., Any], neutral: int, commutes: bool
) -> Function:
    def shortcut(a: Operand, b: Operand) -> Operand | None:
        if b.exact == neutral:
            return a
        if commutes and a.exact == neutral:
            return b
        if a.exact is None or b.exact is None or (operation is operator.truediv and not b.exact):
            return None
        return constant(operation(a.exact, b.exact))

    return Function(name, on_values, operation, shortcut)


def _whole_power(a: Operand, b: Operand) -> Any:
    if a.exact and b.exact is not None and b.exact.denominator == 1 and abs(b.exact) <= 1000:
        return constant(a.exact**b.exact.numerator)
    return square(a) if b.exact == 2 else None


def _comparison(name: str, holds: Callable[[Any, Any], Any]) -> Function:
    def on_values(a: Value, b: Value) -> Value:
        fault = a.fault if b.fault is None else merge(a.fault, b.fault)
        if a.v.dtype.kind != "f" or b.v.dtype.kind != "f":
            return Value(np.asarray(holds(a.v, b.v), dtype=bool), 0.0, fault)
        difference, tolerance = a.v - b.v, ROUNDOFF * (a.e + b.e)
        if not everywhere(apart := abs(difference) > tolerance):
            difference = np.where(apart, difference, 0.0)
            fault = flag(fault, ~np.isfinite(tolerance), Cause.OUT_OF_RANGE)
            for side in a, b:
                fault = flag(fault, ~apart & (2 * tolerance > side.size) & ~side.is_zero, Cause.TOO_FEW_DIGITS)
        return Value(holds(difference, 0.0), 0.0, fault)

    def shortcut(a: Operand, b: Operand) -> Value | None:
        return None if a.exact is None or b.exact is None else TRUE if holds(a.exact, b.exact) else FALSE

    return Function(name, on_values, None, shortcut)


def chosen_fault(condition: Value, a: Value, b: Value) -> Fault:
    """What is not chosen gives no fault."""
    if a.fault is b.fault:
        return first_of(condition.fault, a.fault)
    chosen = merge(only_where(condition.v, a.fault), only_where(np.logical_not(condition.v), b.fault))
    return first_of(condition.fault, chosen)


def _select(condition: Value, a: Value, b: Value) -> Value:
    mask = condition.v
    if type(mask) is np.ndarray and mask.ndim:
        return Value(blend(mask, a.v, b.v), blend(mask, a.e, b.e), chosen_fault(condition, a, b))
    chosen = a if mask else b
    # One row must not go on in fractions where a batch could not.
    chosen = chosen if chosen.exact is None else Value(chosen.v, chosen.e)
    return chosen if condition.fault is None else chosen.with_fault(first_of(condition.fault, chosen.fault))


def _settled_choice(condition: Operand, a: Operand, b: Operand) -> Operand | None:
    return a if condition is TRUE else b if condition is FALSE else None


add = _arithmetic("add", _sum, operator.add, 0, commutes=True)
subtract = _arithmetic("subtract", _difference, operator.sub, 0, commutes=False)
multiply = _arithmetic("multiply", _product, operator.mul, 1, commutes=True)
divide = _arithmetic("divide", _quotient, operator.truediv, 1, commutes=False)
negative = Function(
    "negative",
    lambda a: Value(-a.v, a.e, a.fault),
    operator.neg,
    lambda a: None if a.exact is None else constant(-a.exact),
)
square = Function("square", _square, np.square)
power = Function("power", _power, operator.pow, _whole_power)
less = _comparison("less", operator.lt)
at_most = _comparison("at_most", operator.le)
equal = _comparison("equal", operator.eq)
select = Function("select", _select, np.where, _settled_choice)


def pick(mask: Array, a: Value, b: Value) -> Value:
    """`a` in the rows of `mask` and `b` in the others, each with its own faults only."""
    result: Value = select.compute(Value(mask), a, b)
    return result
