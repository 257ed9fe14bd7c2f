"""The numbers of a result, in declared units, one a row. A single result and a batch both read them here."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import Array, at, take
from unc.runtime.arithmetic.plain import plain
from unc.runtime.arithmetic.series import Series
from unc.runtime.arithmetic.steps import quietly, stepwise
from unc.runtime.arithmetic.values import Value
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import Verdict, codes_of
from unc.runtime.definitions import Kind
from unc.runtime.inputs.cells import as_date
from unc.runtime.nodes.base import Node
from unc.runtime.result_functions import OF_A_CHECK, OF_A_PROCESS, OF_A_QUANTITY

_WITHOUT_UNIT = ("k", "dof", "p_conform", *OF_A_PROCESS)


def figure(node: Node, name: str) -> Any:
    """The plan of a quantity's or a check's figure. It gives plain numbers, or for a verdict its codes."""
    return node.graph.kept(
        (figure, node, name), lambda: _of_check(node, name) if isinstance(node, CheckNode) else _of_quantity(node, name)
    )


def _of_quantity(node: Node, name: str) -> Any:
    uncertainty = node.graph.uncertainty(node)
    scale = Fraction(1) if name in _WITHOUT_UNIT else uncertainty.unit.scale
    return plain(OF_A_QUANTITY[name](uncertainty), scale, short=name not in ("u", "U"))


def _of_check(node: CheckNode, name: str) -> Any:
    of, verdicts = node.assessment, stepwise(codes_of)(node.graph.value(node))
    if name == "verdict":
        return verdicts
    if of is None or (name in OF_A_PROCESS and of.case.process is None):
        return np.float64(np.nan)
    found = of.case.limits.ends[name == "high"] if name in ("low", "high") else (OF_A_CHECK | OF_A_PROCESS)[name](of)
    scale = Fraction(1) if name in _WITHOUT_UNIT else of.case.uncertainty.unit.scale
    return _where_it_applies(verdicts, plain(found, scale))


@stepwise
def _where_it_applies(verdicts: Array, numbers: Array) -> Array:
    return np.where(verdicts == Verdict.NOT_APPLICABLE, np.nan, numbers)


def number(numbers: Array, row: int) -> float | None:
    """What is infinite, absent or not computed is None."""
    found = float(at(numbers, row))
    return found if math.isfinite(found) else None


def fault_of(operand: Value | Series, row: int) -> int:
    fault = operand.worst_fault if isinstance(operand, Series) else operand.in_range().fault
    return 0 if fault is None else int(at(fault, row))


@quietly
def datum(operand: Value | Series, kind: Kind, row: int) -> Any:
    """One row of any value, as JSON holds it."""
    if fault_of(operand, row):
        return None
    items = operand.items if isinstance(operand, Series) else operand
    data = np.ravel(take(plain(items, kind.unit.scale) if kind.base == "number" else items.v, row)).tolist()
    data = data[: at(operand.count, row)] if isinstance(operand, Series) else data
    data = [as_date(each) for each in data] if kind.base == "date" else data
    return data if isinstance(operand, Series) else data[0]
