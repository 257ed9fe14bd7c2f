"""Places in a spec, to and from an editor's, whose columns are UTF-16 units unless it has asked for others."""

from dataclasses import dataclass

from lsprotocol import types

from unc.compiler.source import SourceFile, Span

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}  # a codec, and its bytes


@dataclass(frozen=True)
class Positions:
    encoding: str

    def _position(self, file: SourceFile, offset: int) -> types.Position:
        codec, size = _UNITS[self.encoding]
        line = Span(file, offset, offset).line - 1
        return types.Position(line, len(file.text[file.line_starts[line] : offset].encode(codec, "replace")) // size)

    def range(self, span: Span) -> types.Range:
        return types.Range(self._position(span.file, span.start), self._position(span.file, span.end))

    def offset(self, file: SourceFile, position: types.Position) -> int:
        if position.line >= len(file.line_starts):
            return len(file.text)
        (codec, size), line = _UNITS[self.encoding], file.line(position.line + 1)
        return line.start + len(line.text.encode(codec, "replace")[: position.character * size].decode(codec, "ignore"))
