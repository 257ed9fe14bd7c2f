"""Whether first order will do for a spec's measurands, by JCGM 101, clause 8, whatever method the spec names."""

from dataclasses import dataclass, replace
from fractions import Fraction

from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.plain import plain
from unc.runtime.arithmetic.steps import quietly
from unc.runtime.arithmetic.values import Operand, constant
from unc.runtime.evaluation import Evaluation
from unc.runtime.nodes.base import Node
from unc.runtime.propagation.monte_carlo import MonteCarlo
from unc.runtime.results import figures
from unc.runtime.results.reasons import explain
from unc.runtime.results.result import Result, origin_of
from unc.runtime.translations import say

_USUAL_P = constant(Fraction(95, 100))  # for a spec that states k and no probability


@dataclass(frozen=True)
class Validation:
    """Intervals and the tolerance are in the measurand's unit. `validated` is None if the trials fail."""

    p: float
    trials: int
    first_order: tuple[float | None, float | None]
    monte_carlo: tuple[float | None, float | None]
    tolerance: float | None
    validated: bool | None
    reason: str | None


def _validate(evaluation: Evaluation, node: Node) -> Validation:
    own = node.graph.settings(node)
    p = _USUAL_P if own.p is None else own.p
    trials = MonteCarlo(node, replace(own, method="monte_carlo", k=None, p=p))
    found = trials.validation
    validated = evaluation[found.validated]
    evaluation.release()

    def number(figure: Operand) -> float | None:
        return figures.number(plain(evaluation[figure], trials.unit.scale), 0)

    failed = figures.fault_of(validated, 0)
    fault = failed or figures.fault_of(evaluation[found.first_order[0]], 0)
    return Validation(
        at(p.v, 0),
        own.trials,
        (number(found.first_order[0]), number(found.first_order[1])),
        (number(found.monte_carlo[0]), number(found.monte_carlo[1])),
        number(found.tolerance),
        None if failed else bool(at(validated.v, 0)),
        say(explain(evaluation, fault), evaluation.graph.model.language) if fault else None,
    )


@quietly
def validate(result: Result) -> dict[str, Validation]:
    """For each uncertain measurand that has a value, by its name, such as `y` or `point[2].E`."""
    evaluation = Evaluation.row(*origin_of(result))
    return {
        node.name: _validate(evaluation, node)
        for node in evaluation.graph.measurands
        if node.sources_behind and not figures.fault_of(evaluation[node], 0)
    }
