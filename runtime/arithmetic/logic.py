"""Conditions and `cases`. Every branch is computed; what is not chosen gives neither its value nor its fault."""

import functools
from typing import Any

import numpy as np

from unc.runtime.arithmetic.faults import Cause, code, first_of, only_where
from unc.runtime.arithmetic.series import Series
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import FALSE, Function, Value, as_operand, equal, select
from unc.runtime.arithmetic.varied import value

negate = Function("negate", lambda a: Value(np.logical_not(a.v), 0.0, a.fault))


def _joined(decides: bool) -> Function:
    def on_values(a: Value, b: Value) -> Value:
        """The right side counts only where the left does not decide."""
        fault = a.fault
        if b.fault is not None and b.fault is not fault:
            fault = first_of(fault, only_where(~a.v if decides else a.v, b.fault))
        return Value(a.v | b.v if decides else a.v & b.v, 0.0, fault)

    return Function("or" if decides else "and", on_values)


_and, _or = _joined(False), _joined(True)


def all_of(*conditions: Any) -> Any:
    return functools.reduce(_and, conditions)


def any_of(*conditions: Any) -> Any:
    return functools.reduce(_or, conditions)


def among(subject: Any, *options: Any) -> Any:
    return any_of(FALSE, *(equal(subject, option) for option in options))


def within(subject: Any, nominal: Any, tolerance: Any) -> Any:
    return all_of(nominal - _not_negative(tolerance) <= subject, subject <= nominal + tolerance)


_not_negative = Function("tolerance", lambda a: a.flagged(a.is_negative, Cause.LIMITS_REVERSED))


@stepwise
def _uncovered(last: Value | Series) -> Value | Series:
    """The last entry lends its type to the rows that no entry covers."""
    fault = code(Cause.NOT_COVERED)
    return Series(last.items, last.count, fault) if isinstance(last, Series) else last.with_fault(fault)


def cases(*entries: tuple[Any, Any]) -> Any:
    chosen = _uncovered(as_operand(value(entries[-1][1])))
    for condition, result in reversed(entries):
        chosen = select(condition, result, chosen)
    return chosen
