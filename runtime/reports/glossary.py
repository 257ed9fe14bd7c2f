"""What people read for the names of the language: verdicts, distributions, decision rules and their arguments.

A new distribution, process or rule gets all its words here, in both languages. Reports and pages need no other change.
"""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple, TypeVar

Text = TypeVar("Text", bound=str)


class Term(NamedTuple):
    english: str
    french: str


VERDICTS = {
    "pass": Term("pass", "conforme"),
    "conditional_pass": Term("conditional pass", "conforme sous réserve"),
    "inconclusive": Term("inconclusive", "indéterminé"),
    "conditional_fail": Term("conditional fail", "non conforme sous réserve"),
    "fail": Term("fail", "non conforme"),
    "invalid": Term("invalid", "essai non valable"),
    "error": Term("error", "erreur"),
    "not_applicable": Term("not applicable", "sans objet"),
}
UNDECIDED = ("not_applicable", "invalid", "error")

# Of sources and of processes.
DISTRIBUTIONS = {
    "normal": Term("normal", "normale"),
    "student": Term("Student", "Student"),
    "rectangular": Term("rectangular", "rectangulaire"),
    "triangular": Term("triangular", "triangulaire"),
    "arcsine": Term("arcsine", "arc sinus"),
    "trapezoidal": Term("trapezoidal", "trapézoïdale"),
    "half_normal": Term("half-normal", "demi-normale"),
    "resolution": Term("resolution", "résolution"),
    "type_a": Term("type A", "type A"),
    "negligible": Term("negligible", "négligeable"),
    "gamma": Term("gamma", "gamma"),
}
# A distribution's argument is set as `symbol = value`, or as its term and then its value.
ARGUMENTS: dict[str, str | Term] = {
    "u": "u",
    "U": "U",
    "k": "k",
    "p": "p",
    "n": "n",
    "dof": "ν",
    "sigma": "σ",
    "half_width": Term("half-width", "demi-largeur"),
    "width": Term("width", "largeur"),
    "low": Term("from", "de"),
    "high": Term("to", "à"),
    "inexact": Term("limits known to", "limites connues à"),
    "top": Term("half-width of the top", "demi-largeur du sommet"),
    "series": Term("readings", "mesures"),
    "q": Term("step", "pas"),
    "mean": Term("mean", "moyenne"),
}
# An argument of a distribution or of a rule that is one of a few words is told by that word alone.
OPTIONS = {
    "above": Term("above", "par excès"),
    "below": Term("below", "par défaut"),
}


class Rule:
    """Its name, and a sentence for each set of arguments that it takes.

    A sentence has a blank for each argument. `{band}` stands for `r`, `w` or `consumer_risk`, or for w = U without
    them. `figures` gets a sentence of its own.
    """

    def __init__(self, name: Term, *sentences: Term) -> None:
        self.name, self.sentences = name, sentences

    def sentence(self, arguments: Collection[str]) -> Term | None:
        for sentence in self.sentences:
            blanks = set(re.findall(r"{(\w+)}", sentence.english))
            in_band = {"r", "w", "consumer_risk"} if "band" in blanks else set()
            if blanks - {"band"} == set(arguments) - in_band - {"figures"}:
                return sentence
        return None


RULES = {
    "simple_acceptance": Rule(
        Term("simple acceptance", "acceptation simple"),
        Term(
            "Simple acceptance: the item passes if the result is within the limits, with no guard band.",
            "Acceptation simple : l’objet est accepté si le résultat est dans les limites, sans bande de garde.",
        ),
    ),
    "guarded_acceptance": Rule(
        Term("guarded acceptance", "acceptation avec bande de garde"),
        Term(
            "Guarded acceptance: the item passes if the result is within the limits, each moved inwards by {band}.",
            "Acceptation avec bande de garde : l’objet est accepté si le résultat est dans les limites, "
            "resserrées chacune par {band}.",
        ),
    ),
    "guarded_rejection": Rule(
        Term("guarded rejection", "rejet avec bande de garde"),
        Term(
            "Guarded rejection: the item fails only if the result is beyond the limits, each moved outwards by {band}.",
            "Rejet avec bande de garde : l’objet n’est refusé que si le résultat est hors des limites, "
            "élargies chacune par {band}.",
        ),
    ),
    "non_binary": Rule(
        Term("non-binary statement", "déclaration non binaire"),
        Term(
            "Non-binary statement (ILAC G8), with {band}: a result within the limits passes, and one beyond them "
            "fails. The verdict is conditional where the result is within w of a limit.",
            "Déclaration non binaire (ILAC G8), avec {band} : un résultat est accepté dans les limites, et refusé "
            "au-delà. Le verdict est conditionnel lorsque le résultat est à moins de w d’une limite.",
        ),
    ),
    "probability": Rule(
        Term("probability of conformity", "probabilité de conformité"),
        Term(
            "The item passes if the probability of conformity is at least {accept}, and fails otherwise.",
            "L’objet est accepté si la probabilité de conformité est d’au moins {accept}, et refusé sinon.",
        ),
        Term(
            "The item passes if the probability of conformity is at least {accept}, and fails if that of "
            "nonconformity is at least {reject}. Between the two, the test is inconclusive.",
            "L’objet est accepté si la probabilité de conformité est d’au moins {accept}, et refusé si celle de "
            "non-conformité est d’au moins {reject}. Entre les deux, l’essai ne permet pas de conclure.",
        ),
    ),
}


def rule_in_words(
    say: Callable[..., Text], name: str, stated: Mapping[str, Text], width: Text, as_reported: bool
) -> tuple[Text, Text]:
    """Two sentences, the same on the page and in the report. `width` is the guard band's, such as w = 2 × U."""
    if "consumer_risk" in stated:
        band = say("the least guard band that holds the consumer's risk to {risk}", risk=stated["consumer_risk"])
    else:
        band = say("a guard band {w}", w=width)
    sentence = RULES[name].sentence(stated)
    assert sentence, f"the glossary has no sentence for {name}({', '.join(stated)})"
    figures = "The rule reads the rounded figures." if as_reported else "The rule reads the unrounded figures."
    return say(sentence.english, band=band, **stated), say(figures)


TERMS = [
    *VERDICTS.values(),
    *DISTRIBUTIONS.values(),
    *(each for each in ARGUMENTS.values() if isinstance(each, Term)),
    *OPTIONS.values(),
    *(term for rule in RULES.values() for term in (rule.name, *rule.sentences)),
]
