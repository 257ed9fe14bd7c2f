"""What a name is, and what it comes to in the first example."""

import re

from unc.compiler.authoring.french import AuthorVoice
from unc.compiler.authoring.outline import Target
from unc.compiler.model import checked as c
from unc.compiler.python.declarations import kind_text
from unc.compiler.syntax import tree as t
from unc.runtime import figures
from unc.runtime.checks import CheckNode
from unc.runtime.definitions import Quantity
from unc.runtime.evaluation import Evaluation
from unc.runtime.examples import first_example
from unc.runtime.model import Model
from unc.runtime.nodes import Node, SourceNode
from unc.runtime.results import MeasurandResult, RequirementResult

_MOST = 8  # points, or values of a series


def _plain(text: str) -> str:
    """A spec's text is not Markdown."""
    return re.sub(r"([\\`*_\[\]<>&#|~!])", r"\\\1", text)


def heading(target: Target, spec: c.Spec | None = None) -> str:
    """The declaration, without its formula."""
    syntax, name = target.syntax, target.name.text
    if isinstance(syntax, t.Quantity):
        checked = spec.definitions.get(target.full_name) if spec else None
        inferred = kind_text(checked.type.kind) if isinstance(checked, c.Quantity) else None
        type_ = syntax.type.span.brief if syntax.type else inferred
        return f"{syntax.role} {name}" + (f": {type_}" if type_ else "")
    if isinstance(syntax, t.Function):
        parameters = ", ".join(f"{each.name.text}: {each.type.span.brief}" for each in syntax.parameters)
        return f"function {name}({parameters})" + (f": {syntax.type.span.brief}" if syntax.type else "")
    if isinstance(syntax, t.Column):
        return f"{name}: {syntax.type.span.brief}"
    if isinstance(syntax, t.Source):
        return f"{name} ~ {syntax.distribution.span.brief}"
    last = syntax.condition if isinstance(syntax, t.Check) else getattr(syntax, "size", None) or target.name
    return syntax.span.to(last.span).brief


def _figures(evaluation: Evaluation, node: Node, voice: AuthorVoice) -> str | None:
    if isinstance(node, CheckNode):
        return voice.verdict(RequirementResult(evaluation, node, 0).verdict)
    kind = node.definition.kind if isinstance(node.definition, Quantity) else None
    if kind is None or kind.base == "study":
        return None
    if kind.is_number:
        result = MeasurandResult(evaluation, node, 0)
        value, u = voice.number(result.value, 9, result.unit, zeros=False), voice.number(result.u, 3, result.unit)
        if isinstance(node, SourceNode):
            return None if result.u is None else f"u = {u}"
        return None if result.value is None else f"{value}, u = {u}" if result.u else value
    if (datum := figures.datum(evaluation.get(node), kind, 0)) is None:
        return None
    cells = [
        voice.number(each, 9, zeros=False)
        if kind.base == "number"
        else str(each).lower()
        if kind.base == "boolean"
        else each
        for each in (datum[:_MOST] if kind.series else [datum])
    ]
    return f"[{'; '.join(cells + ['…'] * (len(datum) > _MOST))}] {kind.unit.text}".strip() if kind.series else cells[0]


def _in_the_example(name: str, model: Model) -> list[str]:
    voice, evaluation = AuthorVoice(model.language), first_example(model)
    graph = evaluation.graph
    try:
        nodes = {"": graph.find(name)}
    except KeyError:
        try:
            points = enumerate(graph.at_every_point(name)[:_MOST], 1)
            nodes = {f"{model.points_name}[{place}] ": node for place, node in points}
        except KeyError:  # a function, a table, or what the spec does not read of a library
            return []
    found = [_plain(prefix + text) for prefix, node in nodes.items() if (text := _figures(evaluation, node, voice))]
    evaluation.close()
    shown = found[0] if len(found) == 1 else "".join(f"\n- {each}" for each in found)
    if model.examples:
        return [voice.say("In “{title}”: {figures}", title=_plain(model.examples[0].title), figures=shown)] * bool(
            found
        )
    return [voice.say("With the defaults: {figures}", figures=shown)] * bool(found)


def described(target: Target, spec: c.Spec | None, model: Model | None) -> str:
    """As Markdown."""
    tail = getattr(target.syntax, "tail", None)
    about = [tail.label, tail.cite] if tail else [getattr(target.syntax, "label", None)]
    parts = [f"```unc\n{heading(target, spec)}\n```", _plain(" — ".join(filter(None, about)))]
    has_figures = not isinstance(target.syntax, t.Function | t.UnitDefinition)
    parts += _in_the_example(target.full_name, model) if model and has_figures else []
    return "\n\n".join(filter(None, parts))
