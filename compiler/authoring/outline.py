"""Which statement a written name stands for. It reads the syntax alone, so it serves a spec that is still at fault."""

from __future__ import annotations

from dataclasses import dataclass

from unc.compiler.diagnostics import Report
from unc.compiler.semantics.names import Namespace
from unc.compiler.syntax import tree as t
from unc.compiler.syntax.files import Files
from unc.compiler.syntax.parser import parse


@dataclass(frozen=True)
class Target:
    """A declared thing: a statement, a source, a column or a parameter."""

    name: t.Name | t.Symbol
    syntax: t.Syntax
    outline: Outline
    full_name: str  # as the checked spec calls it

    @property
    def _tail(self) -> t.Tail | None:
        return self.syntax.tail if isinstance(self.syntax, t.Declaration | t.Source | t.UnitDefinition) else None

    @property
    def label(self) -> str | None:
        described = self.syntax if isinstance(self.syntax, t.Column) else self._tail
        return described.label if described else None

    @property
    def clause(self) -> str | None:
        return self._tail.cite if self._tail else None


class Outline:
    def __init__(self, statements: list[t.Statement], prefix: str = "", files: Files | None = None) -> None:
        self.statements, self._files = statements, files or Files()
        self._libraries: dict[t.Use, Outline | None] = {}
        names = Namespace(prefix)
        for statement in statements:
            for each in (statement, *(statement.statements if isinstance(statement, t.Each) else ())):
                names.declare(each, Report())
        self.quantities, self.functions = (
            {key: Target(entry.name, entry.statement, self, entry.full_name) for key, entry in entries.items()}
            for entries in (names.quantities, names.functions)
        )

    def library(self, target: Target) -> Outline | None:
        """The file that a `use` names, read when it is first asked for."""
        if not isinstance(use := target.syntax, t.Use):
            return None
        if use not in self._libraries:
            self._libraries[use] = None
            with Report().catching():
                file = self._files.spec(self._files.locate(use.file.text, use.file.span, (".unc",)))
                self._libraries[use] = Outline(parse(file, Report()), target.full_name + ".", self._files)
        return self._libraries[use]

    def units(self) -> dict[str, Target]:
        """Those of this file, and of the files that it uses itself."""
        outlines = [*filter(None, map(self.library, self.quantities.values())), self]
        return {
            each.symbol.text: Target(each.symbol, each, outline, each.symbol.text)
            for outline in outlines
            for each in outline.statements
            if isinstance(each, t.UnitDefinition)
        }

    def members(self, target: Target, called: bool = False) -> dict[str, Target]:
        """What may follow a name and a dot."""
        if library := self.library(target):
            return library.functions if called else library.quantities
        holder = target.syntax
        if isinstance(holder, t.Each):
            return {key: each for key, each in self.quantities.items() if each.syntax in holder.statements}
        parts = holder.rows.header if isinstance(holder, t.Table) else getattr(holder, "sources", ())
        return {
            part.name.text: Target(part.name, part, target.outline, f"{target.full_name}.{part.name.text}")
            for part in parts
            if part.name
        }

    def find(self, expression: t.Expr, called: bool = False) -> Target | None:
        if isinstance(expression, t.Name):
            return (self.functions if called else self.quantities).get(expression.text)
        if isinstance(expression, t.Index):
            return self.find(expression.base)
        if isinstance(expression, t.Member) and (base := self.find(expression.base)):
            return self.members(base, called).get(expression.name.text)
        return None

    def called_in(self, syntax: t.Syntax) -> dict[str, t.Function]:
        """The functions of the spec and of its libraries that a piece of syntax calls, directly or not."""
        found: dict[str, t.Function] = {}
        pending = [(self, syntax)]
        while pending:
            outline, part = pending.pop()
            for call in part.walk():
                target = outline.find(call.function, called=True) if isinstance(call, t.Call) else None
                if target and isinstance(target.syntax, t.Function) and target.full_name not in found:
                    found[target.full_name] = target.syntax
                    pending.append((target.outline, target.syntax))
        return found
