"""Sources that vary together: by a stated coefficient, by readings taken together, or through one fit."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from unc.runtime import statistics as stats
from unc.runtime.faults import Array, Cause, Fault, code, merge, sound
from unc.runtime.functions import chain, special, sqrt, total
from unc.runtime.nodes import Bound, Estimated, Node, SourceNode, placed
from unc.runtime.series import Series
from unc.runtime.steps import EVALUATION, also, planned, stepwise
from unc.runtime.studies import field
from unc.runtime.values import ZERO, Operand, Value, at, pick

if TYPE_CHECKING:
    from unc.runtime.evaluation import Evaluation
    from unc.runtime.graph import Graph

# A quantity's sensitivity times u, by source.
Terms: TypeAlias = Mapping[SourceNode, Operand]
Streams: TypeAlias = "Callable[[SourceNode], np.random.Generator]"
_Pair: TypeAlias = tuple[SourceNode, SourceNode]


def impossible(matrix: Array) -> Array:
    """Whether a matrix of coefficients, or each of a stack, fails to be positive semi-definite."""
    return np.linalg.eigvalsh(matrix)[..., 0] < -1e-13 * matrix.shape[-1]


def outside_unit_range(r: Value) -> Array:
    return r.size > 1 + r.tolerance


def independent(a: Terms, b: Terms) -> Any:
    return total(a[source] ** 2 if a is b else a[source] * b[source] for source in a if source in b)


@stepwise
def weight_of(part: Value, dof: Value, variance: Value) -> Value:
    """What an independent part of a variance adds to the reciprocal of the effective degrees of freedom."""
    return pick(part.is_zero | np.isinf(dof.v), ZERO, (part / variance) ** 2 / dof)


class Group:
    """`covariance` and `weights` plan figures. The rest serves the trials of one row."""

    members: list[SourceNode]

    def covariance(self, a: Terms, b: Terms) -> Any:
        raise NotImplementedError

    def weights(self, terms: Terms, variance: Operand) -> list[Any]:
        """For Welch–Satterthwaite, of the parts that it may take as independent."""
        raise NotImplementedError

    def draw(self, evaluation: Evaluation, streams: Streams, count: int, heavy: bool) -> dict[SourceNode, Array]:
        raise NotImplementedError

    def trial_dof(self, evaluation: Evaluation, source: SourceNode) -> Value:
        """The degrees of freedom of the t that a member is drawn as."""
        return evaluation.law(source).dof

    def fault(self, evaluation: Evaluation, source: SourceNode) -> Fault:
        """What keeps a member from being drawn."""
        return None


class Fit(Group):
    """The intercept and slope of a line, and the noise of new readings on it. All scale with the one s."""

    def __init__(self, study: Node) -> None:
        self.study, self.members = study, []

    def _apart(self, terms: Terms) -> Terms:
        """The same terms over independent parts: the line's level at its centroid, and its slope."""
        intercept, slope = self._part("intercept"), self._part("slope")
        if intercept not in terms:
            return terms
        tilt = chain(terms[intercept], self._field("shared")) + terms.get(slope, ZERO)
        return {**terms, intercept: chain(terms[intercept], self._field("apart")), slope: tilt}

    def _field(self, name: str) -> Any:
        return field(self.study.graph.value(self.study), name)

    def _part(self, part: str) -> SourceNode:
        return next(member for member in self.members if member.source.fit and member.source.fit[1] == part)

    def covariance(self, a: Terms, b: Terms) -> Any:
        return independent(self._apart(a), self._apart(b))

    def weights(self, terms: Terms, variance: Operand) -> list[Any]:
        return [weight_of(self.covariance(terms, terms), self._field("dof"), variance)]

    def draw(self, evaluation: Evaluation, streams: Streams, count: int, heavy: bool) -> dict[SourceNode, Array]:
        study, intercept, slope = evaluation[self.study], self._part("intercept"), self._part("slope")
        random = streams(slope)
        scale = _t_scale(random, at(study["dof"].v, 0), count) if heavy else 1.0
        z = {member: random.standard_normal(count) for member in self.members}
        z[intercept] = study["apart"].v * z[intercept] + study["shared"].v * z[slope]
        return {member: evaluation.law(member).u.v * scale * each for member, each in z.items()}


def _t_scale(random: np.random.Generator, dof: float, count: int) -> Array:
    return np.sqrt(dof / random.chisquare(dof, count)) if dof > 0 else np.full(count, np.nan)


class Matrix(Group):
    def __init__(self, pairs: Mapping[_Pair, Bound | None], sets: Sequence[Sequence[SourceNode]]) -> None:
        self.pairs = pairs
        self.members = sorted({source for pair in pairs for source in pair}, key=lambda source: source.place)
        self._sets = {source: each for each in sets for source in each}  # of the sources that were read together
        self._places = {source: place for place, source in enumerate(self.members)}

    @planned
    def _coefficients(self) -> dict[_Pair, Any]:
        found = {pair: self._coefficient(pair) for pair in self.pairs}
        if any(self.pairs.values()):
            possible = self._possible(*found.values())
            found = {pair: also(r, possible) for pair, r in found.items()}
        return {pair: placed(r, pair[0].place) for pair, r in found.items()}

    def _coefficient(self, pair: _Pair) -> Any:
        if stated := self.pairs[pair]:
            return _stated(stated(pair[0].graph.value))
        return _estimated(*(source.law.readings for source in pair))

    @stepwise
    def _possible(self, *coefficients: Value) -> Value:
        """It has a fault where the matrix is impossible."""
        whole = sound(merge(*(r.fault for r in coefficients)))
        return ZERO.flagged(
            whole & impossible(self._matrix(dict(zip(self.pairs, coefficients, strict=True)))), Cause.MATRIX
        )

    def _known(self, evaluation: Evaluation) -> dict[_Pair, Value]:
        return {pair: evaluation[r] for pair, r in self._coefficients.items()}

    def _matrix(self, coefficients: Mapping[_Pair, Value]) -> Array:
        """One matrix a row. A coefficient that has a fault counts as 0."""
        rows = max(max(np.size(r.v), np.size(r.fault)) for r in coefficients.values())
        matrix = np.tile(np.eye(len(self.members)), (rows, 1, 1))
        for (first, second), r in coefficients.items():
            i, j = self._places[first], self._places[second]
            matrix[:, i, j] = matrix[:, j, i] = np.where(sound(r.fault), r.v, 0.0)
        return matrix

    def covariance(self, a: Terms, b: Terms) -> Any:
        return _covariance(a, b, self._coefficients)

    def weights(self, terms: Terms, variance: Operand) -> list[Any]:
        return [self._weight(EVALUATION, variance, tuple(terms), *terms.values())]

    @stepwise
    def _weight(self, evaluation: Evaluation, variance: Value, sources: Sequence[SourceNode], *terms: Value) -> Any:
        components = self._components(evaluation, dict(zip(sources, terms, strict=True)))
        return total(weight_of(part, dof, variance) for part, dof in components)

    def _components(self, evaluation: Evaluation, terms: Mapping[SourceNode, Value]) -> Iterator[tuple[Value, Value]]:
        """The variances of the sets of sources that are linked in each row, with their fewest degrees of freedom."""
        coefficients = self._known(evaluation)
        # Each source takes the lowest number among those that it is linked to through contributing sources.
        label: dict[SourceNode, Array] = {source: np.int64(self._places[source]) for source in terms}
        links = [
            (one, other, (terms[one].v != 0) & (terms[other].v != 0) & ~r.is_zero)
            for (one, other), r in coefficients.items()
            if one in terms and other in terms
        ]
        while changed := [link for link in links if np.any(link[2] & (label[link[0]] != label[link[1]]))]:
            for one, other, linked in changed:
                lowest = np.minimum(label[one], label[other])
                label[one], label[other] = np.where(linked, lowest, label[one]), np.where(linked, lowest, label[other])
        for first in terms:
            inside = {source: label[source] == self._places[first] for source in terms}
            part = {source: pick(mask, terms[source], ZERO) for source, mask in inside.items() if mask.any()}
            if part:
                fewest = evaluation[first.law.dof]
                for source in part:
                    dof = evaluation[source.law.dof]
                    fewest = pick(inside[source] & (dof.v < fewest.v), dof, fewest)
                yield _covariance(part, part, coefficients), fewest

    def trial_dof(self, evaluation: Evaluation, source: SourceNode) -> Value:
        """JCGM 102, 5.3.2: n sets of readings of N quantities leave n − N."""
        dof = evaluation.law(source).dof
        return dof - (len(self._sets[source]) - 1) if source in self._sets else dof

    def fault(self, evaluation: Evaluation, source: SourceNode) -> Fault:
        usable = {member for member in self.members if at(sound(evaluation.law(member).u.fault), 0)}
        faults = [r.fault for pair, r in self._known(evaluation).items() if source in pair and usable >= {*pair}]
        if source in self._sets and at(self.trial_dof(evaluation, source).v, 0) < 1 and source in usable:
            faults.append(code(Cause.TOO_FEW_SETS, len(self._sets[source]) + 1))
        return merge(*faults)

    def draw(self, evaluation: Evaluation, streams: Streams, count: int, heavy: bool) -> dict[SourceNode, Array]:
        values, vectors = np.linalg.eigh(self._matrix(self._known(evaluation))[0])
        # The symmetric root is unique, and exists for a singular matrix too.
        root = vectors * np.sqrt(np.where(values > 1e-13 * len(values), values, 0)) @ vectors.T
        random = streams(self.members[0])
        z = np.einsum("ij,jk->ik", root, random.standard_normal((len(self.members), count)))
        drawn, scales = {}, {}
        for member, normal in zip(self.members, z, strict=True):
            law = evaluation.law(member) if heavy else evaluation.law(member).light()
            if member not in self._sets or not heavy:
                drawn[member] = law.quantile(np.clip(special().ndtr(normal), 2.0**-53, 1 - 2.0**-53))
                continue
            dof, first = at(self.trial_dof(evaluation, member).v, 0), self._sets[member][0]
            if first not in scales:
                scales[first] = _t_scale(random, dof, count) * np.sqrt(law.dof.v / dof)
            drawn[member] = law.u.v * scales[first] * normal
        return drawn


@stepwise
def _stated(r: Value) -> Value:
    return r.flagged(outside_unit_range(r), Cause.COEFFICIENT)


@stepwise
def _estimated(xs: Series, ys: Series) -> Value:
    spread = sqrt(stats.sum_of_squares(xs) * stats.sum_of_squares(ys))
    spread = spread.flagged(xs.count != ys.count, Cause.NOT_READ_TOGETHER)
    r = stats.sum_((xs - stats.mean(xs)) * (ys - stats.mean(ys))) / spread
    return pick(spread.is_zero, ZERO, r).with_fault(spread.fault)


def _covariance(a: Terms, b: Terms, coefficients: Mapping[_Pair, Operand]) -> Any:
    crossed = [
        chain(a[one] * b[other], r)
        for pair, r in coefficients.items()
        for one, other in (pair, pair[::-1])
        if one in a and other in b
    ]
    return total([independent(a, b), *crossed])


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
    pairs: dict[_Pair, Bound | None] = {}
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
