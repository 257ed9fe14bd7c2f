"""A check's decision rule in words, and whether rounded figures would mislead a reader who applies it."""

from fractions import Fraction
from typing import Any

from unc.runtime import figures
from unc.runtime.checks import CheckNode
from unc.runtime.decisions import RULES
from unc.runtime.nodes import Node
from unc.runtime.readers import ReaderNode
from unc.runtime.reports.certificate.blocks import Blocks, Paragraph
from unc.runtime.reports.certificate.item import Item
from unc.runtime.rounding import plain
from unc.runtime.steps import attribute
from unc.runtime.values import at
from unc.runtime.verdicts import WORDS

UNDECIDED = ("not_applicable", "invalid", "error")

RULE_SENTENCES = {
    "simple_acceptance": "Simple acceptance: the item passes if the result is within the limits, with no guard band.",
    "guarded_acceptance": (
        "Guarded acceptance: the item passes if the result is within the limits, each moved inwards by {band}."
    ),
    "guarded_rejection": (
        "Guarded rejection: the item fails only if the result is beyond the limits, each moved outwards by {band}."
    ),
    "non_binary": (
        "Non-binary statement (ILAC G8), with {band}: a result within the limits passes, and one beyond them "
        "fails. The verdict is conditional where the result is within w of a limit."
    ),
    "probability": "The item passes if the probability of conformity is at least {accept}, and fails otherwise.",
}
WITH_REJECTION = (
    "The item passes if the probability of conformity is at least {accept}, and fails if that of nonconformity "
    "is at least {reject}. Between the two, the test is inconclusive."
)


def in_words(item: Item, node: CheckNode) -> str:
    assert node.assessment
    of, name = node.assessment, node.definition.rule.name if node.definition.rule else "simple_acceptance"
    arguments, unit = {key: item.evaluation[each] for key, each in of.arguments.items()}, of.case.uncertainty.unit

    def stated(key: str, scale: Fraction = Fraction(1, 100), text: str = "%") -> str:
        number = figures.number(plain(arguments[key], scale), item.row) if key in arguments else None
        return item.number(number, 6, text, zeros=False)

    if "consumer_risk" in arguments:
        band = item.say("the least guard band that holds the consumer's risk to {risk}", risk=stated("consumer_risk"))
    else:
        r = stated("r", Fraction(1), "") if "r" in arguments else "1"
        w = stated("w", unit.scale, unit.text) if "w" in arguments else "U" if r == "1" else f"{r} × U"
        band = item.say("a guard band w = {w}", w=w)
    template = WITH_REJECTION if "reject" in arguments else RULE_SENTENCES[name]
    told = item.say(template, band=band, accept=stated("accept"), reject=stated("reject"))
    return (
        f"{told} {item.say('The rule reads the ' + ('rounded' if of.case.as_reported else 'unrounded') + ' figures.')}"
    )


def _as_printed(item: Item, node: Node) -> Any:
    """A measurand or its U as the report rounds it, and anything else as it is."""
    function, target = (node.definition.function, node.needs[:1]) if isinstance(node, ReaderNode) else ("value", [node])
    if function in ("value", "U") and getattr(target[0].definition, "role", None) == "measurand":
        reported = item.evaluation[item.graph.uncertainty(target[0]).reported]
        return reported.value if function == "value" else reported.expanded
    return item.evaluation[node]


def _other_verdict(item: Item, node: CheckNode, verdict: str) -> str | None:
    """The verdict from the figures that the rule did not read."""
    if of := node.assessment:
        if of.rule is not RULES["probability"]:
            other = item.evaluation[of.decide(as_reported=not of.case.as_reported).verdict]
            if of.case.as_reported or WORDS[at(other.v, item.row)] != verdict:
                return None if figures.fault_of(other, item.row) else WORDS[at(other.v, item.row)]
        # The report also prints the acceptance limits, which come from the unrounded U.
        passes = item.evaluation[of.acceptance.hold(attribute(of.case.uncertainty.reported, "value"))]
        doubtful = "inconclusive" if "reject" in of.arguments else "fail"
        otherwise = "conditional_pass" if of.rule is RULES["non_binary"] else doubtful
    elif node.definition.condition:
        passes, otherwise = node.bind(node.definition.condition)(lambda each: _as_printed(item, each)), "fail"
    else:
        return None
    if figures.fault_of(passes, item.row) or at(passes.v, item.row) == (verdict == "pass"):
        return None
    return otherwise if verdict == "pass" else "pass"


def rounding_notes(item: Item) -> Blocks:
    for node in item.graph.judged:
        if not isinstance(node, CheckNode) or node.definition.required:
            continue
        verdict = item.checked(node).verdict
        if verdict in UNDECIDED or (other := _other_verdict(item, node, verdict)) in (None, verdict):
            continue
        assessment, name = node.assessment, item.titled(node.definition)
        note = item.say(
            "{name}: the verdict “{verdict}” comes from the rounded figures, as the rule requires. "
            "The unrounded ones would give “{other}”."
            if assessment and assessment.case.as_reported
            else "{name}: the verdict “{verdict}” comes from the unrounded figures. "
            "The rounded ones in this report would suggest “{other}”.",
            name=item.at_points(name, [node.point]),
            verdict=item.verdict(verdict),
            other=item.verdict(other or verdict),
        )
        if node.measurand:
            y = item.measured(node.measurand)
            unrounded = {"y": item.number(y.value, 12, y.unit, zeros=False), "U": item.number(y.U, 8, y.unit, False)}
            note += " " + item.say("Unrounded, y = {y} and U = {U}.", **unrounded)
        yield Paragraph(note, warning=True)
