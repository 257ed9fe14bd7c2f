"""Warnings: what was read by the rules, and may not be what the lab meant."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from unc.runtime.inputs.cells import loosely
from unc.runtime.inputs.columns import Column
from unc.runtime.inputs.names import nearest
from unc.runtime.phrases import Phrase
from unc.runtime.readings.fields import Field
from unc.runtime.readings.headers import Header
from unc.runtime.readings.sheets import Block, as_text
from unc.runtime.readings.titles import Feed, Names, tidy, without_unit
from unc.runtime.readings.wording import brief

_SUMS = re.compile(r"(sub|sous-|grand )?(totals?|totaux|sum|somme|mean|average|moyenne) ?:?", re.IGNORECASE)
_LAST_ROWS = 5


def _spellings(fields: Iterable[Field]) -> Mapping[str, str]:
    return {text: field.name for field in fields for text in (field.label, field.name) if text}


def misspelt_titles(titles: Iterable[str], unfed: Sequence[Field], numbered: Sequence[Field]) -> Iterator[Phrase]:
    """`titles` are not read. One may be meant for a field with no column, or for one more value of a series."""
    of_unfed, of_numbered = _spellings(unfed), _spellings(numbered)
    for title in filter(str.strip, titles):
        whole = without_unit(title)
        stem = re.sub(r"[ _]*\d+$", "", whole)
        parts = whole, stem, re.split(r"[ _]", whole)[0], whole.rpartition("_")[0]
        if near := next(filter(None, (nearest(part, of_unfed) for part in parts)), None):
            why = "the column `{column}` is not read, and {name} has none: rename it if it is meant for {name}"
            yield Phrase(why, column=brief(tidy(title)), name=of_unfed[near])
        elif stem != whole and (near := nearest(stem, of_numbered)):
            why = "the column `{column}` is not read: rename it if it is one more value of {name}"
            yield Phrase(why, column=brief(tidy(title)), name=of_numbered[near])


def values_above(header: Header, names: Names, unfed: Sequence[Field]) -> Iterator[Phrase]:
    """Such as a title line `Operator: T1, t: 21 °C`."""
    for line, cells in header.sheet.top:
        if line >= header.line:
            break
        parts = [part for cell in cells for part in re.split("[:=]", cell) if part.strip()]
        named = (feed.field for part in parts if (feed := names.feed(0, part)))
        if len(parts) > 1 and (field := next((field for field in named if field in unfed), None)):
            why = "line {line} is above the header, and is not read: give {name} a column, or use --set"
            yield Phrase(why, line=line, name=field.name)


def sums_below(last: Block) -> Iterator[Phrase]:
    for cells in last.columns[:2]:
        for line, text in zip(last.lines[-_LAST_ROWS:], as_text(cells.tail(_LAST_ROWS)), strict=True):
            if text and _SUMS.fullmatch(text.strip()):
                yield Phrase("line {line} (`{cell}`) is read as a row of readings", line=line, cell=text)


def series_of_one(columns: Mapping[str, Column], feeds: Mapping[str, Sequence[Feed]]) -> Iterator[Phrase]:
    for name, column in columns.items():
        if feeds[name][0].is_whole_series and len(column.data) == 1:
            yield Phrase("each row is read as a series {name} of one value: --by COLUMN joins rows", name=name)


def look_alikes(texts: Iterable[str]) -> Iterator[Phrase]:
    """Rows are grouped by their texts, so a stray capital makes a group of its own. One warning is enough."""
    spelt: dict[str, str] = {}
    for text in texts:
        if (other := spelt.setdefault(loosely(text), text)) != text:
            yield Phrase("`{one}` and `{other}` are read as different", one=brief(other), other=brief(text))
            return
