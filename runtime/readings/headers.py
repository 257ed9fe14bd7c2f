"""Finds the header: its sheet or its separator, its line, the units below it, and the columns of each field."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from unc.runtime.inputs.cells import ReadingError
from unc.runtime.phrases import Phrase
from unc.runtime.readings.fields import Doubt
from unc.runtime.readings.sheets import MOST_COLUMNS, Row, Sheet
from unc.runtime.readings.titles import DASHES, Feed, Names, tidy
from unc.runtime.readings.wording import in_column, in_file, listed
from unc.runtime.units import UnitError

_NUMBER = re.compile(r"[-+\d., ]+")
_BRACKETED = re.compile(r"[\[(](.*)[\])]")
_SPELT_UNIT = re.compile(
    r"(nano|micro|milli|centi|d[eé]ci|hecto|kilo|m[eé]ga)?(m[eè]t(er|re)|micron|in(che?)?|pouce|f(oo|ee)t|pied|mile"
    r"|gram(me)?|kilo|tonne|pound|lb|ounce|oz|lit(er|re)|gallon|sec(onde?)?|minute|hour|heure|hertz|newton|pascal|bar"
    r"|volt|amp([eè]re)?|ohm|watt|joule|degree|degré|celsius|fahrenheit|kelvin|bel|per ?cent|pour ?cent)s?\b",
    re.IGNORECASE,
)


class NoHeader(ReadingError):
    """No row names any of the fields."""


@dataclass(frozen=True)
class Header:
    """A row, taken for a header."""

    sheet: Sheet
    line: int
    titles: Sequence[str]
    feeds: Sequence[Feed]

    @staticmethod
    def of(sheet: Sheet, row: Row, names: Names) -> "Header":
        line, cells = row
        titles = [re.sub(r"^#\s+", "", cells[0]), *cells[1:]] if 0 < len(cells) <= MOST_COLUMNS else []
        feeds = (names.feed(place, title) for place, title in enumerate(titles) if not _NUMBER.fullmatch(title))
        return Header(sheet, line, titles, [feed for feed in feeds if feed])

    @property
    def fields(self) -> set[str]:
        return {feed.field.name for feed in self.feeds}

    @property
    def has_numbers(self) -> bool:
        return any(_NUMBER.fullmatch(title.strip()) for title in self.titles)

    @property
    def merit(self) -> tuple[int, bool, int]:
        """A title line may name a field too, but it names fewer, gives the value beside it, or is narrower."""
        return len(self.fields), not self.has_numbers, sum(bool(title.strip()) for title in self.titles)

    def reads_as(self, other: "Header") -> bool:
        return [replace(feed, title="") for feed in self.feeds] == [replace(feed, title="") for feed in other.feeds]

    def differs_from(self, earlier: "Header") -> ReadingError:
        why = "line {line} is a header that differs from the one on line {first}: keep one table in a file or a sheet"
        return self.sheet.fault(Phrase(why, line=self.line, first=earlier.line))


def _chosen(sheets: Sequence[Sheet], name: str | None) -> Sequence[Sheet]:
    if name is None:
        return [sheet for sheet in sheets if not sheet.hidden] or sheets
    if sheets[0].name is None:
        raise sheets[0].fault(Phrase("--sheet is for a workbook, and this is none"))
    if called := [sheet for sheet in sheets if sheet.is_called(name)]:
        return called[:1]
    if name.isdecimal() and 0 < int(name) <= len(sheets):
        return [sheets[int(name) - 1]]
    names = listed([sheet.name for sheet in sheets])
    why = Phrase("there is no sheet `{sheet}`; there are: {names}", sheet=name, names=names)
    raise ReadingError(in_file(sheets[0].file, why))


def _candidates(sheet: Sheet, names: Names) -> list[Header]:
    return [header for row in sheet.top if (header := Header.of(sheet, row, names)).feeds]


def _best(headers: Iterable[Header]) -> Header:
    return max(headers, key=lambda header: header.merit)


def _no_header(sheets: Sequence[Sheet], names: Names) -> NoHeader:
    widest = {sheet: max((cells for _, cells in sheet.top), key=len, default=()) for sheet in sheets}
    sheet = max(sheets, key=lambda sheet: len(widest[sheet]))
    if not sheet.top:
        return NoHeader(sheet.about(Phrase("the file is empty")))
    why = Phrase(
        "no line names a column that the spec takes ({names}); the widest has {found}",
        names=listed([field.name for field in names.fields]),
        found=listed(widest[sheet]),
    )
    return NoHeader(sheet.about(why))


def _among_separators(headers: Sequence[Header]) -> Header:
    """The comma of `left, m` is not a separator, so of two ways to cut a line the one that finds more units wins."""
    best = _best(headers)
    equals = [best, *(each for each in headers if (each.line, each.fields) == (best.line, best.fields))]
    return max(equals, key=lambda header: sum(feed.unit is not None for feed in header.feeds))


def _among_sheets(headers: Sequence[Header], warnings: list[Phrase]) -> Header:
    best = _best(headers)
    with_rows = [each for each in headers if each.line < each.sheet.top[-1][0]]
    for each in with_rows:
        if len(best.fields) / 2 <= len(each.fields) < len(best.fields):
            warnings.append(each.sheet.about(Phrase("it is not read, though it may hold readings: see --sheet")))
    equals = [each for each in with_rows if len(each.fields) == len(best.fields)]
    if len(equals) > 1:
        names = listed([each.sheet.name for each in equals])
        why = Phrase("several sheets hold readings ({names}): say which with --sheet", names=names)
        raise Doubt(in_file(best.sheet.file, why), "sheet")
    return equals[0] if equals else best


def _heads_rows_above(earlier: Header, header: Header) -> bool:
    """Whether it has readings of its own, which would be passed over as title lines."""
    line, cells = earlier.sheet.row_below(earlier.line)
    below = (cells[feed.place].strip() for feed in earlier.feeds if feed.is_number and feed.place < len(cells))
    is_alike = earlier.fields <= header.fields and not earlier.has_numbers
    return is_alike and earlier.line < line < header.line and any(map(_NUMBER.fullmatch, below))


def find_header(sheets: Sequence[Sheet], sheet_name: str | None, names: Names, warnings: list[Phrase]) -> Header:
    sheets = _chosen(sheets, sheet_name)
    candidates = {sheet: found for sheet in sheets if (found := _candidates(sheet, names))}
    if not candidates:
        raise _no_header(sheets, names)
    best = [_best(found) for found in candidates.values()]
    header = _among_separators(best) if sheets[0].name is None else _among_sheets(best, warnings)
    for earlier in candidates[header.sheet]:
        if _heads_rows_above(earlier, header):
            raise header.differs_from(earlier)
    return header


def _is_meant_as_unit(text: str, feed: Feed, names: Names) -> bool:
    """A unit that does not fit its field counts too, or the rows would be read in the field's own."""
    if _BRACKETED.fullmatch(text) or _SPELT_UNIT.match(text) or text.startswith("°"):
        return True
    if not names.unfit(replace(feed, unit=text)):
        return True
    try:
        names.units.parse(text)
    except UnitError:
        return False
    return text != "N/A"  # which is seldom newtons per ampere


def with_units(header: Header, row: Row, names: Names) -> Header:
    """Loggers write the units on a line of their own, which has no number. If this is one, the header ends on it."""
    line, cells = row
    below = {
        place: tidy(cell)
        for place, (cell, title) in enumerate(zip(cells, header.titles, strict=False))
        if cell.strip() and cell != title  # as a merged cell gives it
    }
    bare = {place: found[1] if (found := _BRACKETED.fullmatch(text)) else text for place, text in below.items()}
    stated = [feed for feed in header.feeds if feed.is_number and bare.get(feed.place, "-") not in DASHES]
    has_unit = any(_is_meant_as_unit(below[feed.place], feed, names) for feed in stated)
    only_dashes = bare and set(bare.values()) <= DASHES
    if not (has_unit or only_dashes) or any(re.match(r"\W*\d", bare[feed.place]) for feed in stated):
        return header
    for feed in stated:
        if feed.unit and feed.unit != bare[feed.place]:
            why = Phrase("the line below gives it another unit, `{unit}`", unit=bare[feed.place])
            raise header.sheet.fault(in_column(feed.title, why))
    feeds = [replace(feed, unit=bare[feed.place]) if feed in stated else feed for feed in header.feeds]
    return replace(header, line=line, feeds=feeds)


def _checked(feeds: Sequence[Feed], sheet: Sheet, names: Names) -> list[Feed]:
    """Of one field's columns, those that it takes. Beside `left`, a column `left (remarks)` is only carried along."""
    name, taken = feeds[0].field.name, [feed for feed in feeds if not names.unfit(feed)]
    positions = {feed.position for feed in taken}
    for feed in feeds:
        if feed.position not in positions:
            raise sheet.fault(in_column(feed.title, names.unfit(feed)))
    for one, other in pairwise(taken):
        if one.position == other.position or None in (one.position, other.position):
            why = "the columns `{one}` and `{other}` both give {name}: rename one"
            raise sheet.fault(Phrase(why, one=one.title, other=other.title, name=name))
    for position, feed in enumerate(taken, 0 if 0 in positions else 1):
        if feed.position not in (None, position):
            why = "there is a column `{column}`, and none for {name}_{position}"
            raise sheet.fault(Phrase(why, column=feed.title, name=name, position=position))
    return taken


def feeds_by_field(header: Header, names: Names) -> dict[str, list[Feed]]:
    """The columns of each field, in a series' order."""
    by_field: dict[str, list[Feed]] = {}
    for feed in sorted(header.feeds, key=lambda feed: feed.position or 0):
        by_field.setdefault(feed.field.name, []).append(feed)
    return {name: _checked(feeds, header.sheet, names) for name, feeds in by_field.items()}
