"""A spec once it is checked. The emitter and the pages read this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from unc.compiler.model.nodes import Node
from unc.compiler.model.types import Type
from unc.compiler.source import SourceFile
from unc.compiler.syntax import tree as t
from unc.runtime.definitions import Kind, Settings
from unc.runtime.units import Units


@dataclass(frozen=True)
class Call:
    """A distribution, a rule or a process."""

    name: str
    arguments: Mapping[str, Node]

    @property
    def constants(self) -> dict[str, Any] | None:
        """The values of the arguments, if all are fixed."""
        fixed = all(node.fixed for node in self.arguments.values())
        return {name: node.constant for name, node in self.arguments.items()} if fixed else None


@dataclass(frozen=True)
class Source:
    name: str  # empty for the one source after `~`
    call: Call
    syntax: t.Source | None = None
    fit: tuple[str, str] | None = None


@dataclass
class Quantity:
    name: str
    role: str  # input, record, column, let, measurand, step
    type: Type
    per_point: bool = False
    syntax: t.Quantity | None = None
    formula: Node | None = None  # an input's default; for an implicit model, what is zero
    between: tuple[Node, Node] | None = None
    sources: list[Source] = field(default_factory=list)
    when: Node | None = None
    partials: dict[str, Node] = field(default_factory=dict)
    part_of: str | None = None
    broken: bool = False  # only its declared type is known

    @property
    def declared(self) -> bool:
        return bool(self.syntax and self.syntax.type)

    @property
    def uncertain(self) -> bool:
        return bool(self.sources or (self.formula and self.formula.uncertain))

    @property
    def constant(self) -> Any:
        fixed = self.role in ("let", "step", "measurand") and not (self.sources or self.when or self.between)
        return self.formula.constant if fixed and self.formula else None


@dataclass
class Reading:
    """A call such as `u(y)`."""

    name: str
    function: str
    targets: tuple[str, ...]
    per_point: bool


@dataclass
class Gathering:
    """A quantity of `each`, seen from outside."""

    name: str
    how: str
    target: str
    position: Node | None
    per_point: bool


@dataclass
class Check:
    name: str
    syntax: t.Check
    per_point: bool
    when: Node | None = None
    condition: Node | None = None
    entries: list[tuple[Node, str, str | None]] = field(default_factory=list)  # condition, verdict, reason
    sides: list[tuple[str, Node, str]] = field(default_factory=list)  # of a comparison: sign before it, side, unit
    measurand: str | None = None
    subject: Type | None = None  # the measurand's type
    limits: dict[str, Node] = field(default_factory=dict)  # at_least, above, at_most, below
    rule: Call | None = None
    process: Call | None = None
    broken: bool = False


@dataclass
class Table:
    name: str
    syntax: t.Table
    columns: dict[str, Kind]
    rows: list[tuple[Any, ...]] | None = None
    per_point: bool = False


Definition: TypeAlias = Quantity | Reading | Gathering | Check | Table


@dataclass(frozen=True)
class Correlation:
    syntax: t.Correlate
    sources: tuple[str, ...]
    coefficient: Node | None


@dataclass(frozen=True)
class Setting:
    syntax: t.Setting
    scope: str | None
    options: Mapping[str, Node | int | str]


@dataclass(frozen=True)
class Expectation:
    syntax: t.Expectation
    actual: Node | None
    kind: Kind
    holds: Node | None = None
    figures: list[str] | str | None = None


@dataclass(frozen=True)
class Example:
    syntax: t.Example
    given: Mapping[str, Any]  # as a lab would pass it to `evaluate`
    expectations: list[Expectation]


@dataclass(frozen=True)
class Figure:
    syntax: t.Expr
    formula: Node
    kind: Kind


@dataclass(frozen=True)
class Plot:
    syntax: t.Plot
    inputs: list[str]
    between: tuple[float, float]  # in the unit of the inputs
    curves: list[Figure]


@dataclass
class Spec:
    file: SourceFile
    statements: list[t.Statement] = field(default_factory=list)
    identity: dict[str, str] = field(default_factory=dict)
    fingerprint: str = ""
    units: Units = field(default_factory=Units)
    definitions: dict[str, Definition] = field(default_factory=dict)  # each after those that it reads
    points_name: str | None = None
    correlations: list[Correlation] = field(default_factory=list)
    settings: dict[tuple[str, str | None], Setting] = field(default_factory=dict)  # by kind and scope
    examples: list[Example] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.identity.get("title", self.file.path.stem)

    @property
    def language(self) -> str:
        return self.identity.get("language", "en")

    @property
    def quantities(self) -> list[Quantity]:
        return [each for each in self.definitions.values() if isinstance(each, Quantity)]

    @property
    def with_settings(self) -> list[str]:
        """The quantities for which a setting is sure to be read: the measurands, and those that one names."""
        scopes = {scope for _, scope in self.settings}
        return [each.name for each in self.quantities if each.role == "measurand" or each.name in scopes]

    def setting(self, key: str, name: str) -> Setting | None:
        """The statement of a kind that holds for a quantity."""
        return self.settings.get((key, name)) or self.settings.get((key, None))

    def method(self, name: str) -> str:
        setting = self.setting("propagation", name)
        return str(setting.options["method"]) if setting else Settings().method

    def formulas(self, definition: Definition) -> list[Node]:
        """Every formula of a definition, but its derivatives."""
        nodes: list[Node | None] = []
        if isinstance(definition, Quantity):
            nodes += [definition.formula, definition.when, *(definition.between or ())]
            nodes += [argument for source in definition.sources for argument in source.call.arguments.values()]
        elif isinstance(definition, Check):
            nodes += [definition.when, definition.condition, *definition.limits.values()]
            nodes += [entry[0] for entry in definition.entries] + [side[1] for side in definition.sides]
            calls = filter(None, (definition.rule, definition.process))
            nodes += [argument for call in calls for argument in call.arguments.values()]
        elif isinstance(definition, Gathering):
            nodes.append(definition.position)
        return [node for node in nodes if node]

    def holder(self, name: str) -> Definition:
        """The definition behind a name such as `y`, `y.scale`, `t.column` or `point[2].E`."""
        if name not in self.definitions and self.points_name and name.startswith(self.points_name + "["):
            name = name.partition("].")[2]
        return self.definitions.get(name) or self.definitions[name.rpartition(".")[0]]

    def reads(self, definition: Definition) -> list[Definition]:
        names = [name for formula in self.formulas(definition) for name in formula.names]
        if isinstance(definition, Reading):
            names += definition.targets
        elif isinstance(definition, Gathering):
            names.append(definition.target)
        elif isinstance(definition, Check) and definition.measurand:
            names.append(definition.measurand)
        elif isinstance(definition, Quantity):
            # The intercept and the slope of a fit stand or fall together.
            fits = [source.fit[0] for source in definition.sources if source.fit]
            names += [name for fit in fits for name in (fit, f"{fit}.intercept", f"{fit}.slope")]
        return [self.holder(name) for name in names]

    def reached(self, names: list[str]) -> set[str]:
        """The definitions that these names read, directly or not, with themselves."""
        pending, found = [self.holder(name) for name in names], set()
        while pending:
            if (definition := pending.pop()).name not in found:
                found.add(definition.name)
                pending += self.reads(definition)
        return found
