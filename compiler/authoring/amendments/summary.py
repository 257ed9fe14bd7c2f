"""An amendment for people, in the language of the new spec, and for programs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import chain, repeat
from textwrap import shorten
from typing import TYPE_CHECKING, Any

from unc.compiler.authoring.amendments.changes import Change
from unc.compiler.authoring.amendments.examples import Effect, Figures
from unc.compiler.authoring.amendments.provisions import WORDING
from unc.compiler.authoring.french import AuthorVoice
from unc.runtime.model import Model
from unc.runtime.reports.terminal import printable, table
from unc.runtime.reports.voice import NOTHING

if TYPE_CHECKING:
    from unc.compiler.authoring.amendments.verdicts import Verdicts

_MOST_LINES, _MOST_ITEMS, _LONGEST = 12, 40, 200


@dataclass(frozen=True)
class Amendment:
    old: Model
    new: Model
    changes: list[Change]
    examples: list[Effect]
    verdicts: Verdicts | None

    @property
    def meaning(self) -> list[Change]:
        return [each for each in self.changes if each.aspect not in WORDING]

    @property
    def wording(self) -> list[Change]:
        return [each for each in self.changes if each.aspect in WORDING]


def as_json(amendment: Amendment) -> dict[str, Any]:
    found, models = amendment.verdicts, {"old": amendment.old, "new": amendment.new}
    return {
        **{key: {"title": m.title, "version": m.version, "fingerprint": m.fingerprint} for key, m in models.items()},
        "changes": list(map(asdict, amendment.meaning)),
        "wording": list(map(asdict, amendment.wording)),
        "examples": list(map(asdict, amendment.examples)),
        "readings": found
        and {
            "items": found.items,
            "old": found.old,
            "new": found.new,
            "transitions": found.transitions,
            "changed": list(found.rows()),
        },
    }


def _cut(lines: list[str], others: list[str]) -> Iterator[str]:
    """A long paragraph is shown from just before its first difference."""
    for line, other in zip(lines[:_MOST_LINES], chain(others, repeat("")), strict=False):
        same = next((place for place, sign in enumerate(line) if sign != other[place : place + 1]), len(line))
        yield shorten("…" + line[same - 40 :] if same > _LONGEST // 2 else line, _LONGEST, placeholder="…")


class _Text(AuthorVoice):
    def _change(self, change: Change) -> Iterator[str]:
        head = f"{self.say(change.what)} {change.name}".strip()
        if change.aspect != "text":
            head = self.say("{subject}: {aspect}", subject=head, aspect=self.say(change.aspect or change.change))
        yield "  " + head + (self.say(" (line {line})", line=change.line) if change.line and change.new else "")
        for sign, lines, others in ("-", change.old, change.new), ("+", change.new, change.old):
            yield from (f"    {sign} {line}" for line in _cut(lines, others))
            if len(lines) > _MOST_LINES:
                yield f"    {sign} " + self.say("and {count} more", count=len(lines) - _MOST_LINES)
        if change.affects:
            yield "    " + self.say("bears on {names}", names=", ".join(change.affects))

    def _expanded(self, figures: Figures | None) -> str:
        return self.number(figures.U, 4, figures.unit) if figures else NOTHING

    def _effect(self, effect: Effect) -> Iterator[str]:
        only = {"old": " (old spec only)", "new": " (new spec only)", None: ""}[effect.only_in]
        yield f"  {effect.title}{self.say(only)}"
        rows = []
        for each in effect.measurands:
            ratio = "" if each.U_ratio is None else self.marked(f"{100 * (each.U_ratio - 1):+.1f} %")
            old, new = (self.marked(side.reported or NOTHING) if side else NOTHING for side in (each.old, each.new))
            expanded = f"{self._expanded(each.old)} → {self._expanded(each.new)}"
            rows.append([f"U({each.name})", expanded, ratio, f"{old} → {new}"])
        yield from table(rows, right=[2], indent="    ")
        if effect.old != effect.new:
            yield "    " + self.say(
                "verdict: {old} → {new}", old=self.verdict(effect.old), new=self.verdict(effect.new)
            )

    def _examples(self, effects: list[Effect]) -> Iterator[str]:
        moved = [each for each in effects if each.matters]
        yield self.say("Examples whose results change: {count} of {total}", count=len(moved), total=len(effects))
        yield from (line for each in effects if each.matters or each.only_in for line in self._effect(each))

    def _verdicts(self, found: Verdicts) -> Iterator[str]:
        yield self.say("Verdicts that change: {count} of {total}", count=len(found.changed), total=found.items)
        moves = [[f"{self.verdict(m['old'])} → {self.verdict(m['new'])}", str(m["count"])] for m in found.transitions]
        yield from table(moves, right=[1])
        totals = [
            [self.verdict(word), *(str(side.get(word, 0)) for side in (found.old, found.new))]
            for word in found.old | found.new
        ]
        yield from ("", *table([["", self.say("old"), self.say("new")], *totals], right=[1, 2]))
        if items := list(found.rows(_MOST_ITEMS)):
            # The column that best tells the items apart.
            names = [name for name in items[0]["identity"] if any(each["identity"][name] for each in items)]
            names = sorted(names, key=lambda name: -len({each["identity"][name] for each in items}))[:1]
            rows = [[self.say("row"), *names, self.say("old"), self.say("new"), ""]]
            for item in items:
                cells = [str(item["row"]), *(" ".join((item["identity"][name] or "").split())[:40] for name in names)]
                why = item["reason"] or ", ".join(item["checks"])
                rows.append([*cells, self.verdict(item["old"]), self.verdict(item["new"]), " ".join(why.split())])
            yield from ("", *table(rows, right=[0]))
        if more := len(found.changed) - len(items):
            yield "  " + self.say("and {count} more: --format json lists them all", count=more)

    def lines(self, amendment: Amendment) -> Iterator[str]:
        yield self.say("Changes of meaning: {count}", count=len(amendment.meaning))
        yield from (line for each in amendment.meaning for line in self._change(each))
        if amendment.wording:
            yield from ("", self.say("Changes of wording: {count}", count=len(amendment.wording)))
            yield from (line for each in amendment.wording for line in self._change(each))
        if amendment.examples:
            yield from ("", *self._examples(amendment.examples))
        if amendment.verdicts:
            yield from ("", *self._verdicts(amendment.verdicts))


def as_text(amendment: Amendment) -> str:
    return printable("\n".join(_Text(amendment.new.language).lines(amendment)))
