"""The reason for a verdict, in words."""

from collections.abc import Iterator

import numpy as np

from unc.runtime.arithmetic.arrays import Array, at
from unc.runtime.arithmetic.faults import Cause, decode
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import Verdict
from unc.runtime.evaluation import Evaluation
from unc.runtime.messages import CAUSES
from unc.runtime.phrases import Phrase
from unc.runtime.results.distinct import distinct_rows
from unc.runtime.translations import TRANSLATIONS

_MOST_REASONS = 4


def explain(evaluation: Evaluation, fault: int) -> Phrase:
    cause, place, detail = decode(fault)
    node = None if place is None else evaluation.graph.nodes[place]
    if cause is Cause.UNREADABLE and node:
        return Phrase("{name}: {why}", name=node.name, why=evaluation.readings.columns[node.name].problems[detail])
    name: object = node.name if node else Phrase("the expression")
    if node and getattr(node.definition, "role", None) == "column" and cause is Cause.MISSING:
        return Phrase("the table {name} is missing", name=node.name.rpartition(".")[0])
    return Phrase(CAUSES[cause], name=name, count=detail, points=evaluation.graph.model.points_name)


def of_check(evaluation: Evaluation, node: CheckNode, row: int) -> Phrase | None:
    check, verdict = node.definition, evaluation[node]
    if verdict.fault is not None and (fault := at(verdict.fault, row)):
        return explain(evaluation, fault)
    if at(verdict.v, row) == Verdict.UNMET:
        if check.label:
            return Phrase("the requirement {name} is not met: {label}", name=node.name, label=check.label)
        return Phrase("the requirement {name} is not met", name=node.name)
    if check.entries and at(verdict.v, row) != Verdict.NOT_APPLICABLE:
        label = check.entries[at(evaluation[node.entry].v, row)][2]
        return Phrase("{text}", text=label) if label else None
    return None


def _of_worst_parts(evaluation: Evaluation, point: int | None, row: int) -> Iterator[Phrase | None]:
    outcome = evaluation.outcome(point)
    worst = at(outcome.codes, row)
    for node, codes, fault in outcome.parts:
        if worst != Verdict.NOT_APPLICABLE and at(codes, row) == worst:
            yield (
                of_check(evaluation, node, row) if isinstance(node, CheckNode) else explain(evaluation, at(fault, row))
            )


def of_outcome(evaluation: Evaluation, point: int | None, row: int) -> list[Phrase]:
    distinct = list({str(reason): reason for reason in _of_worst_parts(evaluation, point, row) if reason}.values())
    if len(distinct) <= _MOST_REASONS:
        return distinct
    return [*distinct[: _MOST_REASONS - 1], Phrase("and {count} more", count=len(distinct) - _MOST_REASONS + 1)]


def reason_of(evaluation: Evaluation, point: int | None, row: int) -> str | None:
    translations = TRANSLATIONS[evaluation.graph.model.language]
    return "; ".join(reason.render(translations) for reason in of_outcome(evaluation, point, row)) or None


def reasons(evaluation: Evaluation, point: int | None = None) -> tuple[list[str | None], Array]:
    """The distinct reasons of all the rows, of which the first is None, and each row's place among them."""
    outcome, count = evaluation.outcome(point), evaluation.readings.rows
    checks = [node for node, _, _ in outcome.parts if isinstance(node, CheckNode)]
    entries = [evaluation[check.entry].v for check in checks if check.definition.entries]
    # Below `invalid`, only a check made of cases gives a reason.
    least = Verdict.PASS if entries else Verdict.INVALID
    rows, which = np.flatnonzero(np.broadcast_to(outcome.codes >= least, count)), np.zeros(count, np.uint32)
    firsts, kinds = distinct_rows([*entries, *(sign for _, *signs in outcome.parts for sign in signs)], rows)
    which[rows] = kinds + 1
    return [None, *(reason_of(evaluation, point, row) for row in firsts.tolist())], which
