"""Imports run one way between the parts of the compiler and of the runtime."""

import ast
import graphlib

from support import ROOT


def parts_imported(path):
    """When the module loads. Imports for type checking, and those inside a function, are left out."""
    for statement in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(statement, ast.ImportFrom) and statement.module.startswith("unc."):
            for name in statement.names:
                yield tuple(f"{statement.module}.{name.name}".split(".")[1:3])


def test_no_two_parts_need_each_other():
    needs = {}
    for path in (*ROOT.glob("compiler/**/*.py"), *ROOT.glob("runtime/**/*.py")):
        part = path.relative_to(ROOT).with_suffix("").parts[:2]
        needs.setdefault(part, set()).update(set(parts_imported(path)) - {part})
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert (
        order.index(("runtime", "arithmetic")) < order.index(("runtime", "graph")) < order.index(("compiler", "driver"))
    )
