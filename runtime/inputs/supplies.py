"""All that a lab supplies for one item or for a batch."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from unc.runtime.arithmetic.faults import Fault
from unc.runtime.inputs.columns import Column


@dataclass(slots=True, eq=False)
class Supplies:
    """Columns by name, such as `left`, `campaign.force` or `point[2].shown`, for rows with as many points."""

    columns: Mapping[str, Column]
    rows: int = 1
    points: int = 0
    _unreadable: list[tuple[str, Fault]] | None = field(default=None, init=False)

    def take(self, rows: slice) -> Supplies:
        count = len(range(self.rows)[rows])
        return Supplies({name: column.take(rows) for name, column in self.columns.items()}, count, self.points)

    def unreadable(self) -> list[tuple[str, Fault]]:
        if self._unreadable is None:  # each point asks
            found = [(name, column.unreadable) for name, column in self.columns.items() if column.problems]
            self._unreadable = [(name, fault) for name, fault in found if fault is not None]
        return self._unreadable

    @property
    def longest(self) -> int:
        return max((len(column.data) for column in self.columns.values() if column.kind.series), default=1)
