"""A batch gives each row what a single call gives it, to the last bit, whatever else is in the batch."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import module

SPEC = """
coverage p = 95 %
propagation second_order for curved
input kind: one of "root", "ratio", "flat" = "root"
input x: mm ~ rectangular(half_width = 2 % of abs(x))
input t: °C = 20 °C ~ normal(u = 0.3 K, dof = 7)
input runs: mm[]
let alpha = 1e-3 K^-1 ~ normal(u = 1e-4 K^-1)
let base: mm = mean(runs where runs > 0 mm) ~ type_a(runs)
let side: mm solves side^3 = x * 4 mm^2 between 0 mm and 10 mm
measurand y: mm = (1 + alpha * (t - 20 °C)) * cases {
  kind is "root"  -> sqrt(x * base)
  kind is "ratio" -> round(side * base / (x - 1 mm), 0.01 mm)
  x < 2 mm        -> (x - 1 mm)^2 / 1 mm
}
measurand curved: mm = x * exp(alpha * (t - 20 °C))  when kind is not "flat"
require enough: count(runs) >= 2
check graded: y within 2 mm ± 1 mm  by non_binary(figures = "reported")
check likely: y <= 3 mm  by probability(accept = 90 %, reject = 90 %)  when median(runs) > 1 mm
"""
numbers = st.sampled_from([None, math.nan, -1.0, 0.0, 1.0]) | st.integers(1, 400).map(lambda n: n / 100)
rows = st.fixed_dictionaries(
    {
        "kind": st.sampled_from([None, "root", "ratio", "flat"]),
        "x": numbers,
        "t": st.sampled_from([None, 20.0, 23.5]),
        "runs": st.lists(st.integers(-20, 400).map(lambda n: n / 100), max_size=9),
    }
)


@pytest.fixture(scope="module")
def spec():
    return module(SPEC)


@settings(max_examples=25)
@given(st.lists(rows, min_size=2, max_size=6))
def test_a_batch_agrees_with_single_calls(spec, items):
    batch = spec.evaluate_batch({name: [item[name] for item in items] for name in items[0]})
    for place, (item, of_batch) in enumerate(zip(items, batch, strict=True)):
        single = spec.evaluate(**item)
        assert of_batch.to_dict() == single.to_dict() | {"row": place + 1}
        assert batch.verdict[place] == single.verdict
        for name, field in ("y", "value"), ("y", "U"), ("curved", "u"):
            expected = getattr(single.measurands[name], field)
            np.testing.assert_equal(
                getattr(batch.measurands[name], field)[place], np.nan if expected is None else expected
            )


LONG = """
input a: mm ~ normal(u = 0.15 mm)
input b: mm ~ normal(u = 0.2 mm)
input k: number
let gain = 1 ~ normal(u = 0.01)
measurand gap: mm = a - b
measurand y: mm = cases { k > 0.3 -> -(a - b) / (k - 0.3); otherwise -> sqrt(a * b) + (gain - 1) * (a - 10.3 mm) }
measurand ratio: number = a / b
measurand stepped: mm = round(a - b, 0.2 mm) + round_up(a - b, 0.1 mm) + round_down(a - b + 1 mm, digits = 1)
check on_limit: gap <= 0.8 mm  by guarded_acceptance(r = 1)
check exact: value(a * k - b * k) < 0.09 mm
"""


@pytest.mark.parametrize("spoilt", [None, 0.0, -1.0, math.nan, 1e200, 1e-200])
def test_long_columns_agree_with_short_ones(spoilt):
    """Long columns put off their bounds, and short ones do not."""
    spec, random = module(LONG), np.random.default_rng(1)
    columns = {name: random.integers(100, 107, 3000) / 10 for name in "ab"} | {"k": random.integers(1, 6, 3000) / 10}
    columns["a"][1500:] += random.random(1500)
    columns["b"] = [spoilt if row % 97 == 0 and row else cell for row, cell in enumerate(columns["b"].tolist())]

    def figures(rows):
        batch = spec.evaluate_batch({name: column[rows] for name, column in columns.items()})
        numbers = [getattr(each, field) for each in batch.measurands.values() for field in ("value", "U", "high")]
        return [*numbers, batch.reason, *(check.verdict for check in batch.checks.values())]

    pieces = [figures(slice(start, start + 300)) for start in range(0, 3000, 300)]
    for long, *short in zip(figures(slice(None)), *pieces, strict=True):
        np.testing.assert_array_equal(long, np.concatenate(short))


def test_nan_is_not_an_empty_cell_whatever_the_type():
    spec = module("input sealed: boolean = true\ncheck c: sealed")
    assert [spec.evaluate(sealed=cell).verdict for cell in (None, math.nan)] == ["pass", "error"]
    assert list(spec.evaluate_batch({"sealed": [None, math.nan]}).verdict) == ["pass", "error"]
