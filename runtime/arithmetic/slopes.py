"""What a module's partial derivatives are written with.

On a kink, each function has a usual side. Given operands that have moved, it takes the side that they moved to.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, anywhere, everywhere
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import ZERO, Function, Operand, Value, as_operand, equal, multiply, pick, select
from unc.runtime.arithmetic.varied import Varied


def _level(operand: Any) -> Array:
    return operand.variation.level(operand.moved) if isinstance(operand, Varied) else as_operand(operand).v


def _compared(holds: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """A strict comparison of estimates, whose ties are settled by where they have moved."""
    usual = holds(a, b)
    if not isinstance(a, Varied) and not isinstance(b, Varied):
        return usual
    return Value(np.where(equal(a, b).v, holds(_level(a), _level(b)), usual.v), 0.0, usual.fault)


@stepwise
def sign(a: Value | Varied) -> Value:
    """The slope of `abs`. Its usual side is the right."""
    if isinstance(a, Varied):
        return Value(1.0 - 2.0 * _compared(operator.lt, a, ZERO).v, 0.0, a.estimate.fault)
    return Value(1.0 - 2.0 * a.is_negative, 0.0, a.fault)


def _slope_of_extreme(beats: Callable[[Any, Any], Any]) -> Callable[..., Value]:
    def slope(*candidates: tuple[Value, Value]) -> Value:
        """The slope of the leading one of the pairs (value, slope). Its usual side is that of the first."""
        best, chosen = candidates[0]
        for rival, rival_slope in candidates[1:]:
            wins = _compared(beats, rival, best)
            best, chosen = select(wins, rival, best), select(wins, rival_slope, chosen)
        return chosen

    return slope


slope_of_min, slope_of_max = _slope_of_extreme(operator.lt), _slope_of_extreme(operator.gt)


def _chain(outer: Value, inner: Value) -> Value:
    product: Value = multiply.compute(outer, inner)
    overflows = not everywhere(product.is_finite)
    if product.fault is None and not overflows:
        return product
    for factor, other in (outer, inner), (inner, outer):
        spoils = overflows or (other.fault is not None and other.fault is not factor.fault)
        if spoils and anywhere(zero := factor.is_nought):
            product = pick(zero & sound(factor.fault) & ~sound(product.in_range().fault), ZERO, product)
    return product


def _constant_chain(outer: Operand, inner: Operand) -> Any:
    if outer.exact == 0 or inner.exact == 0:
        return ZERO
    return outer * inner if 1 in (outer.exact, inner.exact) or None not in (outer.exact, inner.exact) else None


# A product of slopes. Where one is 0, as along an unchosen branch, the other need not exist.
chain = Function("chain", _chain, None, _constant_chain)
