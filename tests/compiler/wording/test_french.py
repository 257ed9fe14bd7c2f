"""Every phrase that can reach a diagnostic has its French, with the same particulars."""

import ast
import re
import string

from support import ROOT
from unc.compiler.model.types import Type
from unc.compiler.wording import translations
from unc.compiler.wording.french import FRENCH

COMPILER = ROOT / "compiler"
SOURCES = [
    *(path for folder in ("syntax", "semantics", "model", "wording") for path in (COMPILER / folder).rglob("*.py")),
    *COMPILER.glob("*.py"),
    COMPILER / "commands" / "check.py",
    COMPILER / "commands" / "explain.py",
    ROOT / "runtime" / "units.py",
]


def templates(paths):
    """The first argument of each `Phrase(…)`. Any other file that makes a diagnostic is read too."""
    for path in paths:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "Phrase":
                yield call.args[0]


def written():
    others = [
        path
        for path in COMPILER.rglob("*.py")
        if re.search(r"\b(Diagnostic|refuse|report\.error)\(", path.read_text(encoding="utf-8"))
    ]
    literal = {each.value for each in templates({*SOURCES, *others}) if isinstance(each, ast.Constant)}
    return literal | {Type(base).described.template for base in ("boolean", "date", "text", "study")}


def particulars(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_no_template_is_computed_where_this_test_cannot_see_it():
    computed = {ast.unparse(each) for each in templates(SOURCES) if not isinstance(each, ast.Constant)}
    assert {each for each in computed if not each.endswith(".template")} == {"_BASES[self.base]"}


def test_every_template_has_its_french():
    french = translations("fr")
    assert sorted(written() - set(french)) == []
    assert [each for each in written() if particulars(each) != particulars(french[each])] == []


def test_no_french_is_left_over():
    assert sorted(set(FRENCH) - written()) == []
