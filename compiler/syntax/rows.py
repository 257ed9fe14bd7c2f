"""Cuts the rows of a written table into cells."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from unc.compiler.diagnostics import refuse
from unc.compiler.source import Span
from unc.compiler.syntax import tree as t
from unc.compiler.syntax.strings import unquote
from unc.runtime.phrases import Phrase

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_CELL = re.compile(rf'((?:{_QUOTED.pattern}|[^|"])*)\|')
_RULE = re.compile(r"(\|\s*:?-+:?\s*)+\|")


def _cells(line: Span) -> Iterator[t.Cell]:
    for found in _CELL.finditer(line.text, 1):
        text, start = found[1].strip(), found.end(1) - len(found[1].lstrip())
        span, quoted = line.part(start, start + len(text)), bool(_QUOTED.fullmatch(text))
        if not text:
            raise refuse(span, "syntax", Phrase("a cell of a table is never empty"))
        yield t.Cell(span, unquote(span) if quoted else unicodedata.normalize("NFC", text), quoted)


def _row(line: Span, columns: int) -> tuple[t.Cell, ...]:
    if len(cells := tuple(_cells(line))) != columns:
        message = Phrase("this row has {cells} cells, and the header {columns}", cells=len(cells), columns=columns)
        raise refuse(line, "syntax", message)
    return cells


def read_rows(span: Span, lines: list[Span], column: Callable[[Span], t.Column]) -> t.Rows:
    """`column` parses a cell of the header."""
    if not lines:
        hint = Phrase("write it as `| load: kg | mpe: g |`")
        raise refuse(span, "syntax", Phrase("a table starts with its header"), hint)
    header = tuple(column(cell.span) for cell in _cells(lines[0]))
    body = lines[2:] if len(lines) > 1 and _RULE.fullmatch(lines[1].text) else lines[1:]
    return t.Rows(span, header, tuple(_row(line, len(header)) for line in body))
