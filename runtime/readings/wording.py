"""How a message names a place in a file, and quotes what stands there."""

from collections.abc import Sequence

from unc.runtime.phrases import Phrase

_MOST_LISTED = 12


def brief(text: str) -> str:
    return text if len(text) <= 60 else text[:59] + "…"


def listed(names: Sequence[object]) -> str:
    shown = ", ".join(f"`{brief(str(name))}`" for name in names[:_MOST_LISTED])
    return f"{shown}, …" if len(names) > _MOST_LISTED else shown


def in_file(name: object, why: Phrase) -> Phrase:
    return Phrase("{name}: {why}", name=name, why=why)


def in_column(column: str, why: Phrase | None) -> Phrase:
    return Phrase("column `{column}`: {why}", column=column, why=why)


def in_cell(line: int, column: str, why: Phrase) -> Phrase:
    return Phrase("line {line}, column `{column}`: {why}", line=line, column=column, why=why)


def no_column_for(names: Sequence[str], titles: Sequence[str]) -> Phrase:
    found = listed([title for title in titles if title])
    return Phrase("there is no column for {names}; there are: {found}", names=listed(names), found=found)
