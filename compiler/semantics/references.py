"""What a name such as `y`, `y.scale`, `lib.g`, `t.column` or `point[2].E` refers to, and its value."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

from unc.compiler.diagnostics import Refusal, did_you_mean, instead_of, nearest_or_all, refuse
from unc.compiler.model import checked as c
from unc.compiler.model.lowering import OutOfRange
from unc.compiler.model.nodes import Node
from unc.compiler.model.types import Type
from unc.compiler.semantics import look_alikes
from unc.compiler.semantics.context import Context, out_of_range
from unc.compiler.semantics.names import Entry, Namespace
from unc.compiler.semantics.typed import Typed, exact, plain
from unc.compiler.source import Span
from unc.compiler.syntax import tree as t
from unc.runtime.phrases import Phrase

_FROM_ELSEWHERE = {"e": "exp(1)", "True": "true", "False": "false", "π": "pi"}


@dataclass(frozen=True)
class Reference:
    meaning: c.Quantity | c.Check | c.Table | Namespace | t.Each
    span: Span
    source: c.Source | None = None
    every_point: bool = False
    position: Typed | None = None  # of one point

    @property
    def role(self) -> str | None:
        return self.meaning.role if isinstance(self.meaning, c.Quantity) else None

    @property
    def uncertain(self) -> bool:
        return isinstance(self.meaning, c.Quantity) and self.meaning.uncertain

    @property
    def point_number(self) -> int | None:
        """The position, where that is a constant that can name a point."""
        position = self.position.node.exact if self.position else None
        return int(position) if position is not None and position.denominator == 1 and position >= 1 else None

    @property
    def name(self) -> str:
        assert isinstance(self.meaning, c.Quantity | c.Check)
        return f"{self.meaning.name}.{self.source.name}" if self.source else self.meaning.name

    @property
    def type(self) -> Type:
        assert isinstance(self.meaning, c.Quantity)
        return look_alikes.of_spread(self.meaning.type) if self.source else self.meaning.type

    @property
    def per_point(self) -> bool:
        """Whether it stands for something else at each point of the `each` that names it."""
        declared_inside = isinstance(self.meaning, c.Quantity | c.Check) and self.meaning.per_point
        return declared_inside and not self.every_point and self.position is None

    def target(self, context: Context) -> str:
        """The name by which the runtime finds this one thing."""
        if self.every_point:
            hint = Phrase(
                "name one point, as in `{points}[1].{name}`", points=context.session.spec.points_name, name=self.name
            )
            raise refuse(self.span, "type", Phrase("`{text}` stands for every point", text=self.span.brief), hint)
        if self.position is None:
            return self.name
        if self.point_number is None:
            hint = Phrase("for a position that varies, write as in `u(point.E)[n]`")
            raise refuse(self.position.span, "argument", Phrase("a point is named here by a constant, from 1"), hint)
        return f"{context.session.spec.points_name}[{self.point_number}].{self.name}"


def _meaning(entry: Entry, span: Span) -> Reference:
    if isinstance(entry.statement, t.Each):
        return Reference(entry.statement, span)
    if not isinstance(entry.meaning, c.Quantity | c.Check | c.Table | Namespace):
        raise Refusal
    return Reference(entry.meaning, span)


def unknown(name: t.Name, context: Context) -> Refusal:
    others = (each for each in context.file.quantities if context.file.prefix + each != context.lowering.owner)
    hint = did_you_mean(name.text, itertools.chain(context.local, others), name.span)
    if name.text in _FROM_ELSEWHERE and hint is None:
        # `e` is also the scale interval of a balance.
        hint = instead_of(name.text, _FROM_ELSEWHERE[name.text], None if name.text == "e" else name.span)
    elif hint is None and context.session.spec.units.knows(name.text):
        hint = Phrase("a unit follows its number, and has no spaces in it: `4 m/s`, `2 min^-1`")
    hint = hint or Phrase("declare it with `input` if the lab supplies it, or else with `let`")
    return refuse(name.span, "unknown-name", Phrase("nothing is called `{name}`", name=name.text), hint)


def no_member(expression: t.Member, known: list[str]) -> Refusal:
    name = expression.name.text
    hint = nearest_or_all(name, known, expression.name.span)
    message = Phrase("`{text}` has no `{name}`", text=expression.base.span.brief, name=name)
    return refuse(expression.name.span, "unknown-name", message, hint)


def locate(expression: t.Expr, context: Context) -> Reference | None:
    """None where the expression is not a name of the spec."""
    if isinstance(expression, t.Name) and expression.text not in context.local:
        if (entry := context.file.quantities.get(expression.text)) is None:
            raise unknown(expression, context)
        if entry.per_point and not context.per_point:
            message = Phrase("`{name}` exists once a point, inside `each`", name=expression.text)
            names = {"points": context.session.spec.points_name, "name": expression.text}
            hint = Phrase("write `{points}.{name}` for all of them, or `{points}[1].{name}` for one", **names)
            raise refuse(expression.span, "unknown-name", message, hint)
        return _meaning(entry, expression.span)
    if isinstance(expression, t.Index | t.Member) and (base := locate(expression.base, context)):
        if isinstance(expression, t.Member):
            return _member(replace(base, span=expression.span), expression, context)
        if isinstance(base.meaning, t.Each) and base.position is None:
            return replace(base, span=expression.span, position=exact(plain(context.check(expression.position), False)))
    return None


def _member(base: Reference, expression: t.Member, context: Context) -> Reference | None:
    name, holder = expression.name.text, base.meaning
    if isinstance(holder, Namespace | t.Each):
        inside = isinstance(holder, t.Each)
        entries = (holder if isinstance(holder, Namespace) else context.file).quantities
        if name not in entries or entries[name].per_point != inside:
            if isinstance(holder, t.Each) and any(
                isinstance(each, t.Declaration) and each.name.text == name for each in holder.statements
            ):
                raise Refusal  # it is declared twice, which is reported
            raise no_member(expression, [key for key, entry in entries.items() if entry.per_point == inside])
        found = _meaning(entries[name], expression.span)
        return replace(found, every_point=inside and base.position is None, position=base.position)
    if isinstance(holder, c.Table):
        if name not in holder.columns:
            raise no_member(expression, list(holder.columns))
        supplied = holder.syntax.supply is not None and holder.columns[name].options is None
        type_ = replace(
            Type.of(holder.columns[name]), series=True, supplied=supplied and holder.columns[name].base == "text"
        )
        return Reference(c.Quantity(f"{holder.name}.{name}", "column", type_), expression.span)
    if isinstance(holder, c.Check) or base.source:
        raise no_member(expression, [])
    if holder.type.base == "study":
        if name not in holder.type.fields:
            raise no_member(expression, list(holder.type.fields))
        try:
            result = result_of_study(context.lowering.name(holder), holder.type, name, context)
        except OutOfRange:
            raise out_of_range(expression.span) from None
        if holder.per_point and not result.per_point:  # the points only have a name for a study that they share
            shared = context.lowering.name(result)
            context.lowering.add(
                result := c.Quantity(f"{holder.name}.{name}", "step", result.type, True, formula=shared)
            )
        return replace(base, meaning=result)
    written = [source.name.text for source in holder.syntax.sources if source.name] if holder.syntax else []
    if name not in written:
        raise no_member(expression, written)
    if (source := next((each for each in holder.sources if each.name == name), None)) is None:
        raise Refusal
    return replace(base, source=source)


def result_of_study(study: Node, type_: Type, name: str, context: Context) -> c.Quantity:
    study, lowering = context.lowering.study(study), context.lowering
    if type_.has_a_source(name):
        return lowering.fit_parts(study, type_)[name]
    formula = lowering.field(study, name)
    result = c.Quantity(f"{study.text}.{name}", "step", type_.fields[name], study.per_point, formula=formula)
    lowering.add(result)
    return result


def _from_outside(reference: Reference, node: Node, context: Context) -> Typed:
    """A quantity of `each` at one point, or at all of them. `node` is what it is inside."""
    type_, span, lowering = reference.type, reference.span, context.lowering
    if type_.base == "study" or (type_.series and not reference.point_number):
        raise refuse(span, "type", Phrase("`{text}` is not one value a point", text=span.brief))
    if reference.point_number:
        return Typed(replace(node, text=reference.target(context), per_point=False, constant=None), type_, span)
    if reference.position:
        return Typed(lowering.gathering("at", reference.name, node.uncertain, reference.position.node), type_, span)
    if node.uncertain and not context.estimates:
        hint = Phrase(
            "only `sum`, `mean`, `count`, `value`, `u` and `U` take it: write `value({text})`", text=span.brief
        )
        raise refuse(span, "type", Phrase("`{text}` is a series of uncertain values", text=span.brief), hint)
    return Typed(lowering.gathering("series", reference.name, False), replace(type_, series=True), span)


def value_of(reference: Reference, context: Context) -> Typed:
    quantity, span = reference.meaning, reference.span
    if isinstance(quantity, c.Check):
        hint = Phrase('write `verdict({text}) is "pass"`', text=span.brief)
        raise refuse(span, "type", Phrase("`{text}` is a check, and not a value", text=span.brief), hint)
    if not isinstance(quantity, c.Quantity):
        hint = Phrase("name one of its parts, as in `{text}.name`", text=span.brief)
        raise refuse(span, "type", Phrase("`{text}` holds several things, and is not a value", text=span.brief), hint)
    if quantity.role == "record":
        message = Phrase("`{text}` is a record: it is written down, and never computed with", text=span.brief)
        raise refuse(span, "type", message, Phrase("declare it with `input` to use it"))
    node = context.lowering.name(quantity)
    if reference.source:
        node = replace(node, text=reference.name)
    if reference.every_point or reference.position:
        return seen(_from_outside(reference, node, context), context)
    return seen(Typed(node, reference.type, span), context)


def seen(found: Typed, context: Context) -> Typed:
    """A named value as its place in the spec sees it."""
    if not context.estimates:
        return found
    type_ = replace(found.type, undecided=False, supplied=found.type.supplied and not context.in_example)
    return Typed(context.lowering.estimate(found.node), type_, found.span)
