"""Each voice has the French of what its code says, with the same blanks, and no French that nothing says."""

import ast
import re
import string

import pytest

from support import ROOT
from unc.compiler.authoring.french import AuthorVoice
from unc.compiler.form.french import FormVoice
from unc.compiler.pages.voice import PageVoice
from unc.compiler.wording import translations
from unc.runtime.reports.french import FRENCH, OWN

VOICES = {
    "runtime/reports": (OWN, []),
    "compiler/pages": (PageVoice.french, []),
    "compiler/form": (FormVoice.french, []),
    "compiler/authoring": (AuthorVoice.french, ["diff.py", "new.py"]),
}
ALIKE = {"Page", "Verdict", "Condition", "Contribution", "Erratum {number}"}


def sources(folder):
    commands = [ROOT / "compiler" / "commands" / name for name in VOICES[folder][1]]
    paths = [*(ROOT / folder).rglob("*.py"), *commands]
    return [ast.parse(path.read_text("utf-8")) for path in paths if path.name != "french.py"]


def templates(folder):
    return "".join(path.read_text("utf-8") for path in (ROOT / folder).rglob("*.jinja"))


def texts(node):
    return {each.value for each in ast.walk(node) if isinstance(each, ast.Constant) and isinstance(each.value, str)}


def said(folder):
    """The texts that are handed to `say`, `html` or `Phrase` as they stand."""
    yield from (text for _, text in re.findall(r"""say\((["'])(.*?)\1""", templates(folder)))
    for node in (node for source in sources(folder) for node in ast.walk(source) if isinstance(node, ast.Call)):
        if getattr(node.func, "attr", getattr(node.func, "id", "")) in ("say", "html", "Phrase") and node.args:
            first = node.args[0]
            options = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
            yield from (each.value for each in options if isinstance(each, ast.Constant))


def blanks(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


@pytest.mark.parametrize("folder", VOICES)
def test_every_phrase_has_its_french(folder):
    french = FRENCH | VOICES[folder][0]
    assert set(said(folder)) - french.keys() - translations("fr").keys() - ALIKE == set()
    assert [english for english, text in french.items() if blanks(english) != blanks(text)] == []


@pytest.mark.parametrize("folder", VOICES)
def test_no_sentence_is_left_over(folder):
    """A single word may be made from a name of the language, and so stand nowhere in the code."""
    written, markup = set().union(*map(texts, sources(folder))), templates(folder)
    sentences = [each for each in VOICES[folder][0] if each.count(" ") > 2 or "{" in each]
    assert [each for each in sentences if each not in written and each not in markup] == []
