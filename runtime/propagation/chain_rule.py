"""The slopes of a quantity, from each definition's own partial derivatives."""

from collections.abc import Callable, Sequence

from unc.runtime.arithmetic.functions import total
from unc.runtime.arithmetic.slopes import chain
from unc.runtime.arithmetic.values import ONE, Operand
from unc.runtime.nodes.base import Node


def chained(target: Node, partials: Callable[[Node], Sequence[Operand]]) -> dict[Node, Operand]:
    """By every node behind it. One pass goes from the result back to the sources, however many there are."""
    parts: dict[Node, list[Operand]] = {target: [ONE]}
    slopes = {}
    for node in reversed(target.ancestry):
        slope = slopes[node] = total(parts.pop(node))
        for link, partial in zip(node.links, partials(node), strict=True):
            parts.setdefault(link, []).append(chain(slope, partial))
    return slopes
