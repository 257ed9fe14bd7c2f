"""Specs that nobody would write: valid ones with a few words changed, and ones drawn from the grammar."""

import re
from collections import defaultdict
from pathlib import Path

from unc.compiler.semantics.builtins import BUILTINS
from unc.compiler.syntax.grammar import PARSER
from unc.compiler.syntax.lines import KEYWORDS

CASES = Path(__file__).parent / "compiler" / "cases"
VALID = {
    path: text
    for path in sorted(CASES.glob("language/*.unc"))
    if "monte_carlo" not in (text := re.sub(r"(?m)(^|  )#.*", "", path.read_text(encoding="utf-8-sig")))
}
_WORD = re.compile(r'"[^"\n]*"|\d[\d_.]*(?:e-?\d+)?|\w+|<=|>=|->|\S')
_NUMBERS = ["0", "1", "2", "-1", "0.5", "3", "1e300", "1e-300", "1e18", "0.0", "1e-17"]
_SORTS = [_NUMBERS, list(BUILTINS), [*"+-*/^"], ["<", "<=", ">", ">=", "is"], ["and", "or", "where"], list(KEYWORDS)]


def mutated(text, chance):
    """Most changes put a word of the same sort, so that the result gets past the parser."""
    for _ in range(chance.choice([1, 1, 2, 3])):
        words = list(_WORD.finditer(text))
        word, lines = chance.choice(words), text.split("\n")
        alike = next((sort for sort in _SORTS if word[0] in sort), _NUMBERS if word[0][0].isdigit() else None)
        alike = alike or [each[0] for each in words if each[0][0].isalpha() == word[0][0].isalpha()]
        how = chance.random()
        if how < 0.15:
            place = chance.randrange(len(lines))
            lines[place : place + 1] = chance.choice([[], [lines[place], chance.choice(lines)]])
            text = "\n".join(lines)
        else:
            new = chance.choice(alike if how < 0.85 else ["", f"{word[0]} {chance.choice(words)[0]}"])
            text = text[: word.start()] + new + text[word.end() :]
    return text


PRELUDE = """input a: number = 2 ~ normal(u = 0.1); input b: number = 0; input xs: number[] = [1, 2, 4]; let z = 0
input d: mm = 3 mm ~ resolution(1 mm); input on: boolean = true; input day: date = 2024-01-31; let none: number[] = []
input kind: one of "p", "q" = "p"; table t { | x: number | g: text |; | 1 | p |; | 2 | p |; | 4 | q |; | 7 | q | }
measurand y: number = a + b; check c: y <= 3 by non_binary(r = 1); let fit = line_fit(t.x, t.x^2)
function f(v: number) = v * a; example "first" { given b = 1 }
"""
_RULES = defaultdict(list)
for _rule in PARSER.rules:
    _RULES[_rule.origin.name].append([symbol.name for symbol in _rule.expansion])
_VALUES = ["a", "a", "b", "y", "xs", "z", "d", "on", "day", "none", "kind", "c", "fit", "t.x", "t.g", "fit.slope"]
_TERMINALS = {
    "NUMBER": [each for each in _NUMBERS if each[0] != "-"],
    "UNIT": ["number"] * 6 + ["mm", "%", "°C", "boolean", "text", "date"],
    "STRING": ['"p"', '"q"', '"pass"', '"first"', '""'],
    "PROSE": ['"""{{ u(y) }} {{ xs }} {{ 1 / b }}"""'],
    "ROW": ["| x: number |", "| 1 |", "| x: date |"],
    "DATE": ["2024-02-29", "0001-01-01", "9999-12-31"],
    **{"ADD": [*"+-"], "MULTIPLY": [*"*/"], "ORDER": ["<", "<=", ">="], "SUPERSCRIPT": ["²"], "_PLUS_MINUS": ["±"]},
    **{"_ARROW": ["->"], "_ONE_OF": ["one of"], "_NEXT_OPTION": [","]},
}
_HEIGHTS = {}  # the fewest steps from a rule to words
while len(_HEIGHTS) < len(_RULES):
    for _name, _ways in _RULES.items():
        if _known := [way for way in _ways if all(each in _HEIGHTS or each not in _RULES for each in way)]:
            _HEIGHTS.setdefault(
                _name, 1 + min(max((_HEIGHTS.get(each, 0) for each in way), default=0) for way in _known)
            )
_CHOICES = {
    "source": ["normal(u = {})", "rectangular(half_width = {})", "type_a({})", "student(u = {}, dof = {})"],
    "check": ["simple_acceptance", "guarded_acceptance(w = {})", "probability(accept = {})", "non_binary(r = {})"],
    "process": ["normal(mean = {}, u = {})", "gamma(mean = {}, u = {})"],
    "propagation": ["second_order", "monte_carlo(trials = 200)"],
}


def generated(chance, rule="statement", above="", size=None):
    """A sentence of the grammar. Its names are drawn from those of PRELUDE, so that some sentences make sense."""
    size = size or [chance.randint(1, 6)]  # how many more times an expression may branch
    if rule in ("name", "NAME"):
        fresh = above in ("input", "record", "let", "measurand", "function", "check", "require", "named_source")
        return (
            f"n{chance.randrange(10**6)}"
            if fresh
            else chance.choice(["x", "slope", "s"] if above == "member" else _VALUES)
        )
    if rule not in _RULES:
        return chance.choice(_TERMINALS.get(rule) or [PARSER.get_terminal(rule).pattern.value.partition("(?!")[0]])
    if rule == "distribution" and above in _CHOICES:
        return chance.choice(_CHOICES[above]).format(*(generated(chance, "sum", rule, size) for _ in range(2)))
    if rule == "atom" and size[0] > 0 and chance.random() < 0.4:
        size[0] = max(size[0] - 1, 0)
        arguments = [generated(chance, "sum", rule, size) for _ in range(chance.choice([1, 1, 1, 2, 2, 3]))]
        return f"{chance.choice([*BUILTINS, 'f'])}({', '.join(arguments)})"

    def weight(way):
        height = max((_HEIGHTS.get(each, 0) for each in way), default=0)
        if rule == "statement":
            return 8 if way[0] in ("let", "measurand", "check", "require", "example") else 1
        if rule in ("model", "type"):
            return 10 if way == _RULES[rule][0] or way == ["symbol"] else 1
        if rule == "atom" and way[0] in ("name", "NUMBER") and len(way) == 1:
            return 10
        return 1 if height < _HEIGHTS[rule] and len(way) <= shortest else 0.12 if size[0] > 0 else 1e-9

    shortest = min(len(way) for way in _RULES[rule] if all(_HEIGHTS.get(each, 0) < _HEIGHTS[rule] for each in way))
    way = chance.choices(_RULES[rule], [weight(way) for way in _RULES[rule]])[0]
    size[0] -= weight(way) < 1
    return " ".join(generated(chance, each, rule, size) for each in way)


# A draw from the grammar seldom has its types right, so these fill each place with a value of the right sort:
# N any number, E an exact one, S a series, B a condition, Q the name of a quantity, D a date, L a source, R a rule.
_SHAPES = {
    "E": "0 | 1 | 2 | 0.5 | -1 | b | z | 1e300 | 1e-300 | 1e18 | 50 % || value(N) | u(Q) | U(Q)"
    " | dof(Q) | k(Q) | low(Q)"
    " | mean(S) | stdev(S) | median(S) | spread(S) | count(S) | only(S) | S[E] | max(S) | sum(S) | rss(S) | (E ^ E)"
    " | share(Q, a) | sensitivity(Q, a) | correlation(Q, Q) | p_conform(c) | accept_high(c) | accept_low(c)"
    " | normal_quantile(E) | student_quantile(E, E) | f_quantile(E, E, E) | pooled_stdev(S, by = S) | (E * E) | (E - E)"
    " | stdev_interval(E, E, 0.9).high | precision(S, lab = S).s_R | gauge_rr(S, part = S, operator = S).grr"
    " | (D - D) / 1 d | U_rounded(y) | contribution(Q, Q) | round(E, digits = E)",
    "N": "a | a | y | E | fit.slope | d / 1 mm || (N + N) | (N - N) | (N * N) | (N / N) | (N ^ N)"
    " | -N | sqrt(N) | abs(N)"
    " | exp(N) | ln(N) | log10(N) | tan(N * 1 rad) | asin(N) | atan2(N, N) | min(N, N) | max(N, N, N) | rss(N, N)"
    " | round(N, E) | round_up(N, digits = E) | f(N) | interpolate(N, S, S) | cases { B -> N; otherwise -> N }"
    " | cases { B -> N; B -> N } | line_fit(S, S).intercept | x_from_y(fit, S) | mean(N, N)",
    "S": "xs | none | t.x | [] | [1, 1, 1] || [E, E] | [E, E, E] | (S * E) | (S - S) | sqrt(S) | (E / S) | ln(S)"
    " | (S where S > E) | (S where B) | mean(S, by = S) | stdev(S, by = t.g) | round(S, E) | interpolate(S, S, S)",
    "B": 'on | true | false | kind is "q" || E < E | E <= E <= E | E is E | (not B) | (B and B) | (B or B) | E in S'
    ' | E within E ± E | D < D | verdict(c) is "pass" | reported(y) is "" | E in [E, E]',
    "Q": "a | y | d ||",
    "D": "day | 0001-01-01 | 9999-12-31 || add_months(D, E) | max(D, D)",
    "L": "normal(u = E) | normal(U = E, p = E) | student(u = E, dof = E) | type_a(S)"
    " | type_a(S, n = E) | arcsine(width = E)"
    " | triangular(low = -E, high = E) | rectangular(half_width = E, inexact = E) | half_normal(sigma = E)"
    " | trapezoidal(half_width = E, top = E) | resolution(E) ||",
    "R": "simple_acceptance | guarded_acceptance(r = E) | guarded_rejection(w = E)"
    " | probability(accept = 0.9, reject = E)"
    ' | non_binary(r = E, figures = "reported") ||',
    "T": "measurand @: number = N | measurand @: number = N ~ L | measurand @: number = N ~ L when B | check @: B"
    " | measurand @: number solves @ * N = N between E and E | measurand @: number = N ~ L; check @c: E <= @ <= E by R"
    " | measurand @: number = N ~ L; propagation second_order for @"
    " | measurand @: number = N ~ L; coverage p = 0.9 for @"
    " | measurand @: number = N ~ L; propagation monte_carlo(trials = 200) for @ | let @ = N ~ L; correlate @, a = E"
    " | measurand @: number = N ~ L; check @c: @ < E by R; process @c ~ gamma(mean = E, u = E)"
    ' | """{{ N }} {{ S }} {{ D }}""" | let @ = (2 m)^E | unit @ = E | measurand @: number = N; coverage k = E for @'
    ' | example "@" { given b = E; expect N = 1; expect B } ||',
}


def well_typed(chance, sort="T", depth=4):
    plain, _, nested = _SHAPES[sort].partition("||")
    shape = chance.choice((nested if nested and chance.random() < depth / 4 else plain).split(" | ")).strip()
    shape = shape.replace("@", f"n{chance.randrange(10**6)}")
    return re.sub(r"\b[NESBQDLR]\b", lambda found: well_typed(chance, found[0], depth - 1), shape)
