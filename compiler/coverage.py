"""Notes each check that the examples try on one side only: a limit with a wrong sign would go unseen there."""

from collections import defaultdict

from unc.compiler.diagnostics import Diagnostic
from unc.compiler.model.checked import Check, Spec
from unc.runtime.arithmetic.arrays import at
from unc.runtime.decisions.checks import CheckNode
from unc.runtime.decisions.verdicts import Verdict, codes_of
from unc.runtime.model import Model
from unc.runtime.phrases import Phrase


def _verdicts(model: Model) -> dict[str, set[int]]:
    seen: dict[str, set[int]] = defaultdict(set)
    for example in model.examples:
        evaluation = model.evaluation(example.given)
        for node in evaluation.graph.judged:
            if isinstance(node, CheckNode):
                seen[node.definition.name].add(at(codes_of(evaluation[node]), 0))
    return seen


def untried(spec: Spec, model: Model) -> list[Diagnostic]:
    seen, notes = _verdicts(model), []
    for name, check in spec.definitions.items():
        if not isinstance(check, Check) or check.syntax.required:
            continue
        passes = seen[name] & {Verdict.PASS, Verdict.CONDITIONAL_PASS}
        fails = seen[name] & {Verdict.FAIL, Verdict.CONDITIONAL_FAIL}
        if passes and fails:
            continue
        if passes:
            message = Phrase("no example fails the check `{name}`", name=name)
        elif fails:
            message = Phrase("no example passes the check `{name}`", name=name)
        else:
            message = Phrase("no example passes or fails the check `{name}`", name=name)
        verdict = f"verdict({spec.points_name}.{name})" if check.per_point else f"verdict({name})"
        line = f'expect {verdict} is "{"fail" if passes else "pass"}"'
        hint = Phrase("add an example near the limit, with `{line}`", line=line)
        notes.append(Diagnostic(check.syntax.name.span, "coverage", message, hint, "note"))
    return notes
