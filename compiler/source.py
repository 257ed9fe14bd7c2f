"""The text of a spec, and places in it."""

from __future__ import annotations

import bisect
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path


@dataclass(frozen=True, eq=False)
class SourceFile:
    path: Path
    text: str  # with LF line ends and no byte order mark

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def line(self, number: int) -> Span:
        start = self.line_starts[number - 1]
        end = self.text.find("\n", start)
        return Span(self, start, len(self.text) if end < 0 else end)


@dataclass(frozen=True)
class Span:
    file: SourceFile
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect.bisect_right(self.file.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.file.line_starts[self.line - 1] + 1

    @property
    def text(self) -> str:
        return self.file.text[self.start : self.end]

    @property
    def brief(self) -> str:
        """The text on one line, short enough to quote in a message."""
        text = " ".join(self.file.text[self.start : min(self.end, self.start + 400)].split())
        return text if len(text) <= 60 else text[:57] + "…"

    def to(self, other: Span) -> Span:
        return Span(self.file, self.start, other.end)

    def part(self, start: int, end: int) -> Span:
        return Span(self.file, self.start + start, self.start + end)
