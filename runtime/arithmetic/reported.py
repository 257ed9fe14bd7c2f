"""The figures of a reported result."""

from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from unc.runtime.arithmetic.arrays import anywhere, at
from unc.runtime.arithmetic.faults import merge
from unc.runtime.arithmetic.plain import from_unit, in_unit
from unc.runtime.arithmetic.rounding import count_steps, significant, ten_to
from unc.runtime.arithmetic.values import Value, pick

_DIGITS_WITHOUT_UNCERTAINTY = 12
ALL_DIGITS = Context(prec=28)  # the caller's own context may round


class Reported:
    """A value and its expanded uncertainty, rounded for a report (GUM 7.2.6): whole steps of ten to `exponent`."""

    def __init__(self, estimate: Value, expanded: Value, scale: Fraction, digits: int, direction: str) -> None:
        estimate, self._scale = in_unit(estimate, scale), scale
        self.expanded_steps, exponent = significant(in_unit(expanded, scale), digits, direction)
        self._exact = self.expanded_steps.v == 0
        self.value_steps, self.exponent = count_steps(estimate, ten_to(exponent), "nearest"), exponent
        if anywhere(self._exact):
            alone, own_exponent = significant(estimate, _DIGITS_WITHOUT_UNCERTAINTY, "nearest")
            self.value_steps = pick(self._exact, alone, self.value_steps)
            self.exponent = np.where(self._exact, own_exponent, exponent)
        self.fault = merge(estimate.fault, expanded.fault)

    @property
    def value(self) -> Value:
        return self._restored(self.value_steps)

    @property
    def expanded(self) -> Value:
        return self._restored(self.expanded_steps)

    def _restored(self, steps: Value) -> Value:
        return from_unit(steps * ten_to(self.exponent), self._scale).also(self.fault)

    def figures(self, row: int) -> tuple[str, str]:
        exponent = int(at(self.exponent, row))
        estimate, expanded = (
            Decimal(repr(at(steps.v, row)).removesuffix(".0")).scaleb(exponent, ALL_DIGITS)
            for steps in (self.value_steps, self.expanded_steps)
        )
        if at(self._exact, row):
            return f"{estimate.normalize(ALL_DIGITS):f}", "0"
        return f"{estimate:.{max(0, -exponent)}f}", f"{expanded:f}"

    def text(self, row: int, unit: str) -> str:
        both = " ± ".join(self.figures(row))
        return f"({both}) {unit}" if unit else both
