"""Diagnostics in words, in English or French. Whatever shows a diagnostic to a person calls `render`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from unc.compiler.diagnostics import Diagnostic, Mend
from unc.compiler.source import Span
from unc.runtime.phrases import Phrase
from unc.runtime.translations import TRANSLATIONS

_LONGEST_LINE = 1000  # that is worth giving whole


@dataclass(frozen=True)
class Wording:
    message: str
    hint: str | None
    about: str | None  # the thing in the spec's own words, with its clause
    mend: Mend | None  # the edit, where there is only one
    mended: str | None  # the line `mend.span.line` after that edit

    @property
    def text(self) -> str:
        """All that needs no view of the line, as an editor shows it."""
        return "\n".join(filter(None, (self.message, self.about, self.hint)))


@cache
def translations(language: str) -> Mapping[str, str]:
    if language != "fr":
        return TRANSLATIONS[language]
    from unc.compiler.wording.french import FRENCH

    return {**TRANSLATIONS[language], **FRENCH}


def _about(diagnostic: Diagnostic) -> Phrase | None:
    if diagnostic.label and diagnostic.clause:
        return Phrase("in “{label}” ({clause})", label=diagnostic.label, clause=diagnostic.clause)
    if diagnostic.label:
        return Phrase("in “{label}”", label=diagnostic.label)
    return Phrase("clause: {clause}", clause=diagnostic.clause) if diagnostic.clause else None


def _mended(mend: Mend) -> str | None:
    file, first = mend.span.file, mend.span.file.line(mend.span.line)
    if mend.span.end > first.end or first.end - first.start > _LONGEST_LINE:
        return None
    return Span(file, first.start, mend.span.start).text + mend.text + Span(file, mend.span.end, first.end).text


def render(diagnostic: Diagnostic, language: str | None = None) -> Wording:
    """In `language`, or else in that of the spec."""
    table = translations(language or diagnostic.language)
    hint, about = diagnostic.hint, _about(diagnostic)
    mend = hint if isinstance(hint, Mend) and hint.span.file is diagnostic.span.file else None
    return Wording(
        diagnostic.message.render(table),
        hint.render(table) if hint else None,
        about.render(table) if about else None,
        mend,
        _mended(mend) if mend else None,
    )
