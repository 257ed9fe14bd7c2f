"""Coverage, rounding and propagation, in words."""

from markupsafe import Markup

from unc.compiler.pages import mathml as m
from unc.compiler.pages.markup import join
from unc.compiler.pages.sheet import Sheet

KINDS = {"propagation": "Propagation", "coverage": "Coverage", "rounding": "Rounding"}
_METHODS = {
    "first_order": "law of propagation of uncertainty, to first order (JCGM 100)",
    "second_order": "law of propagation of uncertainty, to second order (JCGM 100)",
    "monte_carlo": "Monte Carlo method (JCGM 101), {trials} trials, {interval} interval, seed {seed}",
}


def in_words(sheet: Sheet, key: str, name: str | None = None) -> Markup:
    """The setting that holds for a quantity, or for the file."""
    voice, settings, stated = sheet.voice, sheet.model.settings(name), sheet.spec.setting(key, name or "")
    if key == "coverage":
        letter = "p" if settings.k is None else "k"
        figure = sheet.written(stated.syntax.choice.arguments[0].value) if stated else sheet.notation.number("2")
        text = m.equation(m.token("mi", letter), figure).html
    elif key == "rounding":
        count = "one significant digit" if settings.digits == 1 else "{count} significant digits"
        how = "{U} is rounded up to {digits}" if settings.direction == "up" else "{U} is rounded to {digits}"
        text = voice.html(how, U=m.token("mi", "U").html, digits=voice.say(count, count=settings.digits))
    else:
        trials = f"{settings.trials:,}".replace(",", "\u202f")
        interval = voice.say(settings.interval)
        text = join(voice.say(_METHODS[settings.method], trials=trials, interval=interval, seed=settings.seed))
    if not stated:
        return text
    return join(join(text, stated.syntax.tail.label, by=". "), sheet.clause(stated.syntax.tail.cite), by=" ")


def of_one(sheet: Sheet, name: str) -> Markup:
    """What is set for this quantity alone."""
    keys = [key for key, scope in sheet.spec.settings if scope == name]
    voice = sheet.voice
    return join(
        (
            voice.html("{name}: {text}", name=voice.say(KINDS[key]), text=in_words(sheet, key, name)) + "."
            for key in keys
        ),
        by=" ",
    )
