"""Past readings, judged by both specs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from unc.runtime.decisions.verdicts import WORDS
from unc.runtime.exports.frames import frame_of
from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.results.batch import Batch

_ORDER = WORDS[1:] + WORDS[:1]


@dataclass(frozen=True)
class Verdicts:
    items: int
    old: dict[str, int]  # how many have each verdict
    new: dict[str, int]
    transitions: list[dict[str, Any]]
    changed: pl.DataFrame  # row, old, new, checks, reason; then `id NAME` for each record and carried column

    def rows(self, most: int | None = None) -> Iterator[dict[str, Any]]:
        for row in self.changed.head(len(self.changed) if most is None else most).iter_rows(named=True):
            identity = {key[3:]: row.pop(key) for key in list(row) if key.startswith("id ")}
            yield row | {"identity": identity}


def _items(batch: Batch) -> pl.DataFrame:
    """A row an item, with the checks that give it a verdict other than `pass`."""
    frame = frame_of(batch)
    data, verdict = frame.data, frame.data["verdict"]
    deciding = [
        pl.when((data[title] == verdict) & ~verdict.is_in(["pass", "not_applicable"])).then(pl.lit(name))
        for title, (role, name) in frame.roles.items()
        if role == "check"
    ]
    titles = [title for title in frame.titles("record", "extra") if not data[title].dtype.is_nested()]
    columns = [data[title].cast(pl.String).alias(f"id {title}") for title in titles]
    table = pl.DataFrame([data["row"], verdict, data["reason"], *columns])
    table = table.with_columns(checks=pl.concat_list([*deciding, pl.lit(None, pl.String)]).list.drop_nulls())
    if not frame.titles("point"):
        return table
    return table.group_by("row", maintain_order=True).agg(
        pl.col("verdict", "reason").first(),
        *(pl.when(pl.col(each.name).n_unique() == 1).then(pl.col(each.name).first()) for each in columns),
        pl.col("checks").explode().drop_nulls().unique(maintain_order=True),
    )


def _counts(verdicts: pl.Series) -> dict[str, int]:
    counts = dict(verdicts.value_counts().iter_rows())
    return {word: counts[word] for word in _ORDER if word in counts}


def compare(old: Iterable[Batch], new: Iterable[Batch]) -> Verdicts:
    before = pl.concat([_items(batch).select("verdict", "checks", "reason") for batch in old])
    changed, verdicts, count = [], [], 0
    for batch in new:
        after = _items(batch)
        was, count = before.slice(count, len(after)), count + len(after)
        if count > len(before):
            break
        # What held an item back under the old spec tells why it now passes.
        cleared = after["verdict"].is_in(["pass", "not_applicable"])
        why = {key: pl.when(cleared).then(was[key]).otherwise(after[key]) for key in ("checks", "reason")}
        both = after.select("row", old=was["verdict"], new="verdict", **why)
        both = both.hstack(after.drop("row", "verdict", "checks", "reason"))
        changed.append(both.filter(pl.col("old") != pl.col("new")))
        verdicts.append(after["verdict"])
    if count != len(before):
        raise ReadingError(Phrase("the two specs do not group the rows into the same items: add --by COLUMN"))
    rows = pl.concat(changed, how="diagonal")
    transitions = rows.group_by("old", "new").len("count").sort("count", "old", "new", descending=[True, False, False])
    return Verdicts(count, _counts(before["verdict"]), _counts(pl.concat(verdicts)), transitions.to_dicts(), rows)
