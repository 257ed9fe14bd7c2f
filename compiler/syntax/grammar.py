"""Loads grammar/unc.lark."""

import re
from importlib import resources
from importlib.util import cache_from_source
from pathlib import Path

from lark import Lark
from lark.lexer import PatternRE, TerminalDef

from unc.compiler.syntax.cache import cached_parser

_TEXT = resources.files("unc.grammar").joinpath("unc.lark").read_text(encoding="utf-8")
_LETTER = re.findall(r"^LETTER: +/(.*)/$", _TEXT, re.MULTILINE)[0]
RESERVED = tuple(re.findall(r"^UNRESERVED: +/\(\?!\(([a-z|]+)\)", _TEXT, re.MULTILINE)[0].split("|"))


def _whole_words(terminal: TerminalDef) -> None:
    if terminal.pattern.type == "str" and terminal.pattern.value.isalpha():
        terminal.pattern, terminal.priority = PatternRE(f"{terminal.pattern.value}(?!{_LETTER})"), 1


def _build() -> Lark:
    starts = ["statement", "expr", "column"]
    return Lark(_TEXT, parser="lalr", start=starts, propagate_positions=True, edit_terminals=_whole_words)


# Beside this module's bytecode, and not in lark's own place for it, where other users can write.
_TABLES = Path(cache_from_source(__file__)).with_suffix(".tables")
PARSER = cached_parser(_build, _TEXT.encode() + Path(__file__).read_bytes(), _TABLES)


def pattern(terminal: str) -> str:
    return PARSER.get_terminal(terminal).pattern.to_regexp()
