"""A quick look at whether first order is far from the truth, for the compiler's `nonlinear` warning."""

from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.faults import sound
from unc.runtime.evaluation import Evaluation
from unc.runtime.nodes.base import Node
from unc.runtime.propagation.trials import Trials

TRIALS = 20_000
_TOLERANCE = 0.10


def understated(evaluation: Evaluation, node: Node) -> tuple[float, float] | None:
    """The first-order u and that of the trials, in the quantity's unit, if they are far apart.

    The second is NaN if a trial cannot be computed.
    """
    if not node.sources_behind or evaluation.graph.settings(node).method != "first_order":
        return None
    first = evaluation.graph.uncertainty(node)
    if not at(sound(evaluation[first.u].fault), 0):
        return None
    u, (*_, drawn) = at(evaluation[first.u].v, 0), Trials(evaluation, node, TRIALS, 1, heavy=False).draw()
    if abs(drawn - u) <= _TOLERANCE * u + 100 * at(evaluation[node].tolerance, 0):
        return None
    return u / float(first.unit.scale), drawn / float(first.unit.scale)
