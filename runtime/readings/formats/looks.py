"""A workbook's number as its format shows it. `85%`, `3.2 m` and `<0.01` mean what they would in a CSV file."""

import functools
import operator
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from unc.runtime.readings.sheets import Typed

_ORNAMENTS = " \u00a0\u202f()+-−±Ø⌀"
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[-+]|.', re.IGNORECASE)
_FIGURE = re.compile(r"[0#?]|general", re.IGNORECASE)
_FIXED_POINT = re.compile(r'#*0+(?:"[.,]"|\\[.,])(0+)')  # `0"."000` shows 3198 as 3.198
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+(?:e[-+]?\d+)?)\]", re.IGNORECASE)
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}

_Conditions = list[tuple[str, float]]  # as in [>=1000]


@dataclass(frozen=True)
class Look:
    before: str = ""
    after: str = ""
    power: int = 0  # of ten, from the number that is held to the one that is shown
    digits: int = 0  # to which a whole number is padded

    def __call__(self, number: float) -> Typed:
        """To the 15 digits of a spreadsheet, so that =0.1+0.2 is 0.3. The format's own rounding is not applied."""
        text = str(number) if isinstance(number, int) else f"{number:.15g}"
        if self.power:
            text = f"{Decimal(text).scaleb(self.power).normalize():f}"
        text = self.before + (text.zfill(self.digits) if text.isdigit() else text)
        return Typed(f"{text} {self.after}" if self.after else text)


def _is_ornament(text: str) -> bool:
    return all(sign in _ORNAMENTS or unicodedata.category(sign) == "Sc" for sign in text)


@functools.lru_cache(maxsize=256)
def look_of(before: str, after: str, power: int, digits: int) -> Look:
    """Signs, brackets, currencies and a caption such as `L =` say nothing of the value. Any other text may."""
    before = re.split("[=:] *", before)[-1]
    after = after.strip().removesuffix(")") if "(" in before else after
    return Look("" if _is_ornament(before) else before, "" if _is_ornament(after) else after.strip(), power, digits)


def _literal(token: str) -> str:
    """What a token of a format code prints."""
    if token.startswith("[$"):  # [$€-40C]
        return token[2:-1].rsplit("-", 1)[0]
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    return "" if token[0] in "[_*,.@" else token


def _look_of_section(tokens: list[str]) -> Look | None:
    places = [place for place, token in enumerate(tokens) if _FIGURE.fullmatch(token)]
    if not places:
        return None
    before, figures, after = tokens[: places[0]], tokens[places[0] : places[-1] + 1], tokens[places[-1] + 1 :]
    if "/" in figures or after[:1] == ["/"]:  # the denominator of `# ?/16` is no text
        after = [token for token in after if not re.fullmatch(r"[/\d]", token)]
    power = 2 * tokens.count("%") - 3 * after.count(",")  # each comma after the figures divides by 1000
    if fixed := _FIXED_POINT.fullmatch("".join(figures)):
        power -= len(fixed[1])
    digits = len(figures) if set(figures) == {"0"} else 0
    return look_of("".join(map(_literal, before)), "".join(map(_literal, after)), power, digits)


def _conditions(tokens: list[str]) -> _Conditions:
    return [(found[1], float(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found]


@functools.lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[_Conditions, Look]]:
    """Those that show figures."""
    runs = groupby(_TOKEN.findall(code), lambda token: token == ";")
    sections = [list(tokens) for is_separator, tokens in runs if not is_separator]
    return [(_conditions(tokens), look) for tokens in sections if (look := _look_of_section(tokens))]


def shown_by_code(number: float, code: str) -> Typed:
    """With one of Excel's format codes. Its sections for negatives and zero are taken to have the first one's unit."""
    for conditions, look in _sections(code):
        if all(_HOLDS[sign](number, limit) for sign, limit in conditions):
            return look(number)
    return Look()(number)
