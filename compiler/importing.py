"""Imports what is large, without the garbage collector."""

import gc
import importlib
import sys
from types import ModuleType


def import_uncollected(name: str) -> ModuleType:
    """An import makes many objects and no garbage, yet the collector would search them then, later and at exit."""
    if name in sys.modules or not gc.isenabled():
        return importlib.import_module(name)
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        gc.freeze()
        gc.enable()
