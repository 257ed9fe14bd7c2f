"""Runs a module's examples, and computes the figures of its prose."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.faults import merge
from unc.runtime.arithmetic.logic import all_of
from unc.runtime.arithmetic.rounding import count_steps
from unc.runtime.arithmetic.series import Series
from unc.runtime.arithmetic.steps import quietly
from unc.runtime.arithmetic.values import FALSE, TRUE, ZERO, Value, constant, equal
from unc.runtime.definitions import Example, Expectation, Figure, Plot
from unc.runtime.evaluation import Evaluation
from unc.runtime.model import Model
from unc.runtime.phrases import Phrase
from unc.runtime.results import figures
from unc.runtime.results.reasons import explain, of_outcome


@dataclass(frozen=True)
class Finding:
    """How one `expect` or `erratum` came out."""

    example: Example
    expectation: Expectation
    holds: bool
    computed: Any  # a number or a list of them in the expectation's unit, a text or a truth; None if there is none
    why: Phrase | None  # why it could not be computed, or the reason for a verdict that was not expected


def _rounds_to(actual: Value, figure: str, scale: Fraction) -> Value:
    number = Decimal(figure)
    step = Fraction(10) ** int(number.as_tuple().exponent)
    steps = count_steps(actual, constant(step * scale), "nearest")
    result: Value = equal(steps, constant(Fraction(number) / step))
    return result


def _matches(actual: Any, expectation: Expectation) -> Value:
    written, scale = expectation.figures, expectation.kind.unit.scale
    if isinstance(written, str):
        exact = written == "0" and not expectation.kind.unit.text
        return equal(actual, ZERO) if exact else _rounds_to(actual, written, scale)
    assert isinstance(actual, Series) and written is not None
    if at(actual.count, 0) != len(written):
        return FALSE.also(actual.worst_fault)
    each: Value = all_of(TRUE, *(_rounds_to(actual.item(place), one, scale) for place, one in enumerate(written)))
    return each.with_fault(merge(each.fault, actual.worst_fault))


@quietly
def _find(evaluation: Evaluation, example: Example, expectation: Expectation) -> Finding:
    actual = evaluation.of(expectation.actual) if expectation.actual else None
    truth = evaluation.of(expectation.holds) if expectation.holds else _matches(actual, expectation)
    computed = None if actual is None else figures.datum(actual, expectation.kind, 0)
    if fault := figures.fault_of(truth, 0):
        return Finding(example, expectation, False, computed, explain(evaluation, fault))
    holds = bool(at(truth.v, 0)) != expectation.erratum
    reasons = of_outcome(evaluation, None, 0) if not holds and computed in ("error", "invalid") else []
    return Finding(example, expectation, holds, computed, reasons[0] if reasons else None)


def run_examples(model: Model) -> list[Finding]:
    findings = []
    for example in model.examples:
        evaluation = model.evaluation(example.given)
        findings += [_find(evaluation, example, expectation) for expectation in example.expectations]
    return findings


def first_example(model: Model) -> Evaluation:
    """The inputs that a page's figures are computed with. Without an example, they are the defaults."""
    return model.evaluation(model.examples[0].given if model.examples else {})


@quietly
def compute_figure(evaluation: Evaluation, figure: Figure) -> tuple[Any, Phrase | None]:
    """The figure in its unit; or None, and why."""
    operand = evaluation.of(figure.formula)
    fault = figures.fault_of(operand, 0)
    return (None, explain(evaluation, fault)) if fault else (figures.datum(operand, figure.kind, 0), None)


def compute_plot(model: Model, plot: Plot, steps: int = 80) -> tuple[list[float], list[list[float | None]]]:
    """The swept values and each curve at them, with the first example's other inputs. A gap in a curve is None."""
    xs = np.linspace(plot.low, plot.high, steps + 1).tolist()
    given = dict(model.examples[0].given) if model.examples else {}
    curves: list[list[float | None]] = [[] for _ in plot.curves]
    for x in xs:
        evaluation = model.evaluation(given | dict.fromkeys(plot.inputs, x))
        for points, curve in zip(curves, plot.curves, strict=True):
            points.append(compute_figure(evaluation, curve)[0])
    return xs, curves
