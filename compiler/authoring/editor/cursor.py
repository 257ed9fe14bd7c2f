"""What the cursor is on."""

from collections.abc import Iterator

from unc.compiler.authoring.outline import Outline, Target
from unc.compiler.source import Span
from unc.compiler.syntax import tree as t


def around(outline: Outline, offset: int) -> Iterator[t.Syntax]:
    """From the statement inwards. The end of a word counts as in it."""
    parts: list[t.Syntax] = list(outline.statements)
    while holding := [part for part in parts if part.span.start <= offset <= part.span.end and part.span.text]:
        yield (inner := holding[-1])
        parts = list(inner.parts())


def _declared(outline: Outline, name: t.Name, path: list[t.Syntax]) -> Target | None:
    """A name that belongs to the statement around it: a source, a column or a parameter."""
    for holder in reversed(path):
        if isinstance(holder, t.Function):
            own = (each for each in holder.parameters if each.name.text == name.text and name is not holder.name)
            return next((Target(each.name, each, outline, "") for each in own), None)
        is_part = isinstance(path[-1], t.Source | t.Column)
        if is_part and isinstance(holder, t.Declaration | t.GivenTable) and (whole := outline.find(holder.name)):
            return outline.members(whole).get(name.text)
    return None


def target_at(outline: Outline, offset: int) -> tuple[Span, Target] | None:
    """The word under the cursor, and its declaration."""
    if len(path := list(around(outline, offset))) < 2:
        return None
    word, holder, found = path.pop(), path[-1], None
    if isinstance(word, t.Symbol):
        found = outline.units().get(word.text)
    elif isinstance(word, t.String) and isinstance(holder, t.Use):
        found = outline.find(holder.name)
    elif isinstance(word, t.Name) and not isinstance(holder, t.Broken):
        whole: t.Expr = word
        if isinstance(holder, t.Member) and holder.name is word:
            whole, holder = holder, path[-2]
        called = getattr(holder, "function", None) is whole or (isinstance(holder, t.Function) and holder.name is word)
        found = _declared(outline, word, path) if whole is word and not called else None
        found = found or outline.find(whole, called)
    return (word.span, found) if found else None
