"""The names of one file: what each stands for, and the order in which they can be checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from unc.compiler.diagnostics import Refusal, Report, refuse
from unc.compiler.model import checked as c
from unc.compiler.model.types import Type
from unc.compiler.semantics.ordering import in_order
from unc.compiler.syntax import tree as t
from unc.compiler.syntax.lines import KEYWORDS
from unc.runtime.phrases import Phrase
from unc.runtime.result_functions import OF_A_QUANTITY, OF_TWO

_DECLARING = ("input", "record", "let", "measurand", "function", "table", "optional", "each", "use", "check", "require")


@dataclass(frozen=True)
class Signature:
    """What a call of one of the spec's functions takes, gives and costs."""

    parameters: dict[str, Type]
    result: Type
    operations: int


@dataclass(eq=False)
class Entry:
    """A declared name. `meaning` stays None if its declaration is at fault."""

    name: t.Name
    statement: t.Statement
    file: Namespace
    per_point: bool = False
    meaning: c.Quantity | c.Check | c.Table | Signature | Namespace | None = None
    process: t.Process | None = None

    @property
    def full_name(self) -> str:
        return self.file.prefix + self.name.text


@dataclass(eq=False)
class Namespace:
    prefix: str = ""  # of a used file, such as `lib.`
    quantities: dict[str, Entry] = field(default_factory=dict)
    functions: dict[str, Entry] = field(default_factory=dict)

    def declare(self, statement: t.Statement, report: Report, per_point: bool = False) -> None:
        name = statement.name if isinstance(statement, t.Declaration | t.Broken) else None
        keyword = statement.keyword if isinstance(statement, t.Broken) else None
        if name is None or (keyword in KEYWORDS and keyword not in _DECLARING):
            return
        names = self.functions if isinstance(statement, t.Function) or keyword == "function" else self.quantities
        if name.text not in names:
            names[name.text] = Entry(name, statement, self, per_point)
        elif keyword is None and not isinstance(names[name.text].statement, t.Broken):
            report.diagnostics += declared_twice(name, names[name.text].name).diagnostics

    def _named_in(self, part: t.Syntax, hidden: set[str]) -> Iterator[Entry]:
        """The entries that a piece of syntax reads."""
        passed: set[t.Syntax] = set()
        for each in part.walk():
            if isinstance(each, t.Call) and isinstance(each.function, t.Name):
                passed.add(each.function)
                if entry := self.functions.get(each.function.text):
                    yield entry
                elif each.function.text in (*OF_A_QUANTITY, *OF_TWO) and each.function.text != "value":
                    # Within its own sources a name is its stated value, but `u` of it needs those sources.
                    yield from self._own_results(each, hidden)
            elif isinstance(each, t.Member):
                passed.add(each.name)
                yield from self._member(each, hidden)
            elif isinstance(each, t.Name) and each not in passed and each.text not in hidden:
                yield from filter(None, [self.quantities.get(each.text)])

    def _own_results(self, call: t.Call, hidden: set[str]) -> Iterator[Entry]:
        for argument in call.arguments:
            name = argument.value
            if isinstance(name, t.Name) and name.text in hidden and (entry := self.quantities.get(name.text)):
                yield entry

    def _member(self, member: t.Member, hidden: set[str]) -> Iterator[Entry]:
        base = member.base.base if isinstance(member.base, t.Index) else member.base
        if isinstance(base, t.Name) and (entry := self.quantities.get(base.text)):
            if not isinstance(entry.statement, t.Each):
                yield from [entry] if isinstance(entry.statement, t.Quantity) and base.text in hidden else []
            elif inner := self.quantities.get(member.name.text):
                yield inner

    def needs(self, entry: Entry) -> list[Entry]:
        statement, own = entry.statement, {entry.name.text}
        parts: list[tuple[t.Syntax | None, set[str]]] = []
        if isinstance(statement, t.Function):
            hidden = {parameter.name.text for parameter in statement.parameters}
            found = self._named_in(statement.body, hidden)
            return [
                each for each in found if each.name.text not in hidden or self.functions.get(each.name.text) is each
            ]
        if isinstance(statement, t.Check):
            process = entry.process and entry.process.distribution
            parts = [(part, set()) for part in (statement.condition, statement.rule, statement.when, process)]
        elif isinstance(statement, t.Quantity):
            model = statement.model
            parts = [(statement.when, set()), *((source.distribution, own) for source in statement.sources)]
            if isinstance(model, t.Equation):
                parts += [(model.left, own), (model.right, own), (model.low, set()), (model.high, set())]
            else:
                parts.append((model, set()))
        return [each for part, hidden in parts if part for each in self._named_in(part, hidden)]

    def in_order(self, report: Report) -> list[Entry]:
        entries = sorted([*self.quantities.values(), *self.functions.values()], key=lambda each: each.name.span.start)
        return in_order(entries, self.needs, lambda each: each.name, report)


def declared_twice(name: t.Name | t.String | t.Symbol, first: t.Syntax) -> Refusal:
    message = Phrase("`{name}` is already declared, on line {line}", name=name.text, line=first.span.line)
    return refuse(name.span, "duplicate-name", message, Phrase("delete one of the two, or give it another name"))


def set_twice(key: str, statement: t.Statement, first: t.Statement) -> Refusal:
    message = Phrase("`{name}` is already set, on line {line}", name=key, line=first.span.line)
    return refuse(statement.span, "duplicate-name", message)


def distinct(names: Iterable[t.Name | t.String]) -> None:
    seen: dict[str, t.Syntax] = {}
    repeated = [name for name in names if seen.setdefault(name.text, name) is not name]
    if repeated:
        raise Refusal(*(each for name in repeated for each in declared_twice(name, seen[name.text]).diagnostics))
