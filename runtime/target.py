"""The reverse question: how large may the u of one source be?"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from unc.runtime import progress
from unc.runtime.arithmetic.arrays import at
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.plain import from_unit, plain
from unc.runtime.arithmetic.steps import quietly
from unc.runtime.arithmetic.values import ZERO, Value, rounded
from unc.runtime.evaluation import Evaluation
from unc.runtime.graph import Graph
from unc.runtime.inputs.cells import ReadingError
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.phrases import Phrase
from unc.runtime.results import figures
from unc.runtime.results.reasons import explain, reason_of

_FACTORS = 2.0 ** np.arange(-24, 41)  # of the present u: where the goal is looked for
_HALVINGS = 44


@dataclass(frozen=True)
class Target:
    """Figures are in `unit`. `largest` is None if no u meets the goal, and infinite if none is too large."""

    source: str
    unit: str
    present: float | None
    smallest: float | None = None  # above 0 only where a small u misses the goal, as under guarded rejection
    largest: float | None = None
    obstacles: list[str] = field(default_factory=list)  # the other sources that would have to shrink as well
    verdict: str | None = None  # where no u will do: the verdict with this source at 0
    reason: str | None = None


def sources_named(evaluation: Evaluation, name: str) -> list[SourceNode]:
    """A source of `each` is named without its prefix, and is the same at every point."""
    known: dict[str, list[SourceNode]] = {}
    for node in evaluation.graph.nodes:
        if isinstance(node, SourceNode) and not node.source.fit:
            known.setdefault(_plain_name(node), []).append(node)
    fitting = [key for key in known if key == name] or [key for key in known if name in key.split(".")]
    if len(fitting) != 1:
        names = ", ".join(fitting or known) or "–"
        raise ReadingError(Phrase("`{name}` does not name one source; there are: {names}", name=name, names=names))
    return known[fitting[0]]


def _plain_name(source: SourceNode) -> str:
    return source.name if source.point is None else source.name.partition("].")[2]


def passes(evaluation: Evaluation) -> bool:
    return evaluation.outcome().word(0) == "pass"


def expanded_within(start: Evaluation, name: str, bound: float) -> Callable[[Evaluation], bool]:
    """The goal that a measurand's U is at most `bound`, in its unit, at every point where it has a value."""
    named = [node for node in start.graph.measurands if node.definition.name == name]
    faults = {node: figures.fault_of(start[node], 0) for node in named}
    nodes = [node for node, fault in faults.items() if not fault]
    if not nodes:
        why = next((explain(start, fault) for fault in faults.values()), Phrase("{name} is missing", name=name))
        raise ReadingError(why)

    def met(evaluation: Evaluation) -> bool:
        graph = evaluation.graph
        spreads = [graph.uncertainty(graph.find(name, node.point)) for node in nodes]
        truths = [
            evaluation[each.expanded] <= from_unit(rounded(np.float64(bound)), each.unit.scale) for each in spreads
        ]
        return all(at(truth.v & sound(truth.fault), 0) for truth in truths)

    return met


@quietly
def find_target(start: Evaluation, sources: list[SourceNode], goal: Callable[[Evaluation], bool]) -> Target:
    unit = sources[0].unit

    def given(u: float, silenced: Iterable[SourceNode] = ()) -> Evaluation:
        imposed: dict[str, Value] = {source.name: ZERO for source in silenced}
        imposed |= {source.name: from_unit(rounded(np.float64(u)), unit.scale) for source in sources}
        graph = start.graph
        return Evaluation(Graph(graph.model, graph.held, graph.points, imposed), start.readings)

    def met(u: float) -> bool:
        return goal(given(u))

    def edge(good: float, bad: float) -> float:
        for _ in range(_HALVINGS):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if met(middle) else (good, middle)
        short = float(f"{good:.10g}")
        return short if met(short) else good

    present = figures.number(plain(start[sources[0].law.u], unit.scale), 0)
    found = Target(_plain_name(sources[0]), unit.text, present)
    steps = [0.0, *((present or 1.0) * _FACTORS).tolist()]
    first = None
    with progress.task(found.source, len(steps)) as advance:
        for place, u in enumerate(steps):
            if met(u):
                first = place if first is None else first
            elif first is not None:
                largest = edge(steps[place - 1], u)
                break
            advance(1)
        else:
            largest = np.inf
    if first is not None:
        return replace(found, smallest=edge(steps[first], steps[first - 1]) if first else 0.0, largest=largest)
    perfect = given(0.0)
    obstacles = _obstacles(perfect, lambda silenced: goal(given(0.0, silenced)))
    return replace(found, obstacles=obstacles, verdict=perfect.outcome().word(0), reason=reason_of(perfect, None, 0))


def _obstacles(evaluation: Evaluation, met_without: Callable[[list[SourceNode]], bool]) -> list[str]:
    """The sources, largest first, without which the goal would be met. None, if uncertainty is not to blame."""
    shares: dict[str, float] = {}
    nodes: dict[str, list[SourceNode]] = {}
    for measurand in evaluation.graph.measurands:
        for source in measurand.sources_behind:
            share = figures.number(plain(evaluation[evaluation.graph.linear(measurand).share(source)]), 0) or 0.0
            shares[_plain_name(source)] = max(abs(share), shares.get(_plain_name(source), 0.0))
            nodes.setdefault(_plain_name(source), []).append(source)

    def enough(names: list[str]) -> bool:
        return met_without([source for name in names for source in nodes[name]])

    needed = sorted((name for name in shares if shares[name]), key=lambda name: -shares[name])
    if not enough(needed):
        return []
    for name in reversed(list(needed)):
        if enough(fewer := [each for each in needed if each != name]):
            needed = fewer
    return needed
