"""Finds the groups of a model's correlated sources."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from unc.runtime.nodes.base import Bound, Node
from unc.runtime.nodes.quantities import Estimated
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.correlation import Matrix, Pair
from unc.runtime.propagation.groups import Fit, Group

if TYPE_CHECKING:
    from unc.runtime.graph import Graph


def connected(pairs: Sequence[tuple[object, object]]) -> list[list[int]]:
    """The places of the pairs, by the set of things that they join."""
    leader: dict[object, object] = {}

    def find(thing: object) -> object:
        while leader.setdefault(thing, thing) != thing:
            leader[thing] = thing = leader[leader[thing]]
        return thing

    for one, other in pairs:
        leader[find(one)] = find(other)
    sets: dict[object, list[int]] = {}
    for place, pair in enumerate(pairs):
        sets.setdefault(find(pair[0]), []).append(place)
    return list(sets.values())


def find_groups(graph: Graph) -> list[Group]:
    fits: dict[Node, Fit] = {}
    for node in graph.nodes:
        if isinstance(node, SourceNode) and node.source.fit:
            study = graph.find(node.source.fit[0], node.point)
            fits.setdefault(study, Fit(study)).members.append(node)
    pairs: dict[Pair, Bound | None] = {}
    for statement in graph.model.correlations:
        coefficient = graph.bind(statement.coefficient) if statement.coefficient else None
        sources = [_source(graph.find(name)) for name in statement.sources]
        pairs.update(dict.fromkeys(itertools.combinations(sources, 2), coefficient))
    estimated, every = [pair for pair, stated in pairs.items() if not stated], list(pairs)
    sets = [
        list(dict.fromkeys(source for place in each for source in estimated[place])) for each in connected(estimated)
    ]
    matrices = [Matrix({every[place]: pairs[every[place]] for place in each}, sets) for each in connected(every)]
    return [*fits.values(), *matrices]


def _source(node: Node) -> SourceNode:
    source = node.sources[0] if isinstance(node, Estimated) else node
    assert isinstance(source, SourceNode)
    return source
