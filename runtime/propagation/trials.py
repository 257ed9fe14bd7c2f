"""Draws the trials of one row, in chunks and on all cores.

Every source has a stream of its own in every chunk, seeded from its name. So the trials do not depend on the
number of threads, on the batch, or on which other quantities are propagated.
"""

from __future__ import annotations

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np

from unc.runtime import progress
from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import sound
from unc.runtime.arithmetic.steps import quietly
from unc.runtime.nodes.base import Node
from unc.runtime.nodes.sources import SourceNode
from unc.runtime.propagation.moving import Arrays, move

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation

_CHUNK = 1 << 16  # the streams start anew in each, so another size would give other trials
_CELLS = 1 << 23  # sources times trials that one thread may hold


def _threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    wanted = os.environ.get("UNC_THREADS", "")
    return max(1, int(wanted)) if wanted.isdecimal() else cores


class Trials:
    def __init__(self, evaluation: Evaluation, node: Node, count: int, seed: int, heavy: bool = True) -> None:
        """Without `heavy`, a t is drawn as a normal distribution, so that every source has its stated u."""
        self.heavy = heavy
        self.evaluation, self.node, self.count, self.seed = evaluation, node, count, seed
        sources = sum(isinstance(each, SourceNode) for each in evaluation.graph.nodes)
        self.chunk = max(256, min(_CHUNK, _CELLS // max(sources, 1)))

    def _stream(self, source: SourceNode, start: int) -> np.random.Generator:
        name = int.from_bytes(hashlib.sha256(source.name.encode()).digest()[:8])
        return np.random.Generator(np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(name, start))))

    def _run(self, start: int, trace: dict[Node, Array] | None = None) -> Array:
        size, evaluation = min(self.chunk, self.count - start), self.evaluation
        together: dict[SourceNode, Array] = {}

        def deviation(source: SourceNode) -> Array:
            law, group = evaluation.law(source), evaluation.graph.groups.get(source)
            if not at(sound(law.u.fault), 0):
                return np.full(size, np.nan)
            if group is None:
                law = law if self.heavy else law.light()
                return law.draw(self._stream(source, start), size) if at(law.u.v, 0) else None
            if source not in together:
                together.update(group.draw(evaluation, lambda member: self._stream(member, start), size, self.heavy))
            return together.pop(source)

        return move(evaluation.__getitem__, self.node, Arrays(), deviation, trace=trace)

    @quietly
    def draw(self) -> tuple[Array, float, float]:
        """Each trial less the estimate; and their mean and standard deviation."""
        estimate, drawn = at(self.evaluation[self.node].v, 0), np.empty(self.count)

        @quietly
        def fill(start: int) -> tuple[int, float, float]:
            """The chunk's size, mean and sum of squares, taken while it is in the cache."""
            part = np.subtract(self._run(start), estimate, out=drawn[start : start + self.chunk])
            mean = part.mean()
            return len(part), mean, np.square(part - mean).sum()

        starts = range(0, self.count, self.chunk)
        parts = [fill(0)]  # alone, so that what the threads share is computed before they start
        pool = ThreadPoolExecutor(_threads())
        try:
            with progress.task(self.node.name, self.count) as advance:
                for part in pool.map(fill, starts[1:]):
                    parts.append(part)
                    advance(self.chunk)
        finally:
            pool.shutdown(cancel_futures=True)
        sizes, means, squares = np.array(parts).T
        mean = (sizes * means).sum() / self.count
        return drawn, float(mean), float(np.sqrt((squares + sizes * (means - mean) ** 2).sum() / (self.count - 1)))

    def origin_of_failure(self, trial: int) -> Node:
        """The definition in which a trial ceased to be a number."""
        trace: dict[Node, Array] = {}
        self._run(trial - trial % self.chunk, trace)
        failed = {node for node, moved in trace.items() if not np.isfinite(at(moved, trial % self.chunk))}
        node = self.node
        while earlier := [link for link in node.links if link in failed]:
            node = earlier[0]
        return node
