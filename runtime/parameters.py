"""The arguments that distributions, rules and processes take. The compiler checks calls against the same tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from unc.runtime.arithmetic.arrays import Array
from unc.runtime.arithmetic.faults import Cause
from unc.runtime.arithmetic.functions import improbable, not_positive
from unc.runtime.arithmetic.steps import stepwise
from unc.runtime.arithmetic.values import Value


@dataclass(frozen=True, eq=False)
class Parameter:
    # A width, a level or a series has the dimension of the quantity concerned; a level is also in its unit.
    sort: Literal["width", "level", "series", "number", "word"]
    impossible: Callable[[Value], Array] | None = None
    cause: Cause = Cause.DOMAIN
    words: tuple[str, ...] = ()
    usual: int | str | None = None  # to write this is the same as to leave it out

    def checked(self, argument: Any) -> Any:
        return argument if self.impossible is None else _flagged(argument, self.impossible, self.cause)


@stepwise
def _flagged(argument: Value, impossible: Callable[[Value], Array], cause: Cause) -> Value:
    return argument.flagged(impossible(argument), cause)


def _negative(a: Value) -> Array:
    return a.is_negative


WIDTH = Parameter("width", _negative, Cause.NEGATIVE_WIDTH)
POSITIVE_WIDTH = Parameter("width", not_positive, Cause.NOT_POSITIVE)
LOW_OFFSET = Parameter("width", lambda a: a.v > a.tolerance, Cause.OFFSETS)
HIGH_OFFSET = Parameter("width", _negative, Cause.OFFSETS)
GUARD_BAND = Parameter("width", _negative, Cause.NEGATIVE_GUARD_BAND)
GUARD_FACTOR = Parameter("number", _negative, Cause.NEGATIVE_GUARD_BAND, usual=1)
LEVEL = Parameter("level")
POSITIVE_LEVEL = Parameter("level", not_positive, Cause.NOT_POSITIVE)
POSITIVE = Parameter("number", not_positive, Cause.NOT_POSITIVE)
PROBABILITY = Parameter("number", improbable, Cause.PROBABILITY)
SERIES = Parameter("series")


@dataclass(frozen=True)
class Signature:
    """A call gives the names of one of `forms`. Parameters that no form names are optional."""

    parameters: Mapping[str, Parameter]
    forms: tuple[str, ...] = ("",)
    positional: str | None = field(default=None, kw_only=True)

    def checked(self, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.parameters[name].checked(argument) for name, argument in arguments.items()}
