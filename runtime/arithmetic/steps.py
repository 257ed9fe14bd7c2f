"""Steps: what a formula gives when its operands are not known yet.

A model's formulas and the law of propagation are run once, on steps. That computes whatever no reading can change,
and leaves a plan of the rest, in which nothing stands twice. Each call and each chunk of a batch then follows the plan.
"""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from unc.runtime.arithmetic.values import Function, Operand, Value

T = TypeVar("T")

# Rows with a fault hold any number, and their codes say so: NumPy need not.
quietly = np.errstate(all="ignore")


class Step(Operand):
    """A call to be made later. An operand is another step, or anything known that can be looked up in a dictionary."""

    __slots__ = ("__weakref__", "compute", "operands")
    rank = 3

    def __init__(self, compute: Callable[..., Any], operands: Sequence[Any]) -> None:
        self.compute, self.operands = compute, operands

    def apply(self, function: Function, operands: Sequence[Any]) -> Step:
        return _shared(function, function.compute, operands)


def unknown(name: str) -> Step:
    """A step whose result whoever follows the plan must supply."""

    def lacking() -> None:
        raise LookupError(name)

    return Step(lacking, ())


READINGS = unknown("the readings")
EVALUATION = unknown("the evaluation")  # for a step that decides only then which other figures it reads

# A step keeps its operands alive, so the ids in its key stay theirs.
_MADE: weakref.WeakValueDictionary[Hashable, Step] = weakref.WeakValueDictionary()


def _identity(operand: Any) -> object:
    if isinstance(operand, Value) and operand.exact is not None:
        return Value, operand.exact.numerator, operand.exact.denominator
    return (type(operand), operand) if isinstance(operand, (str, int)) else id(operand)


def _shared(kind: Hashable, compute: Callable[..., Any], operands: Sequence[Any]) -> Step:
    return _MADE.setdefault((kind, *map(_identity, operands)), Step(compute, tuple(map(_hashable, operands))))


def _hashable(operand: Any) -> Any:
    return operand if isinstance(operand, Hashable) else Step(lambda: operand, ())


def stepwise(compute: Callable[..., Any]) -> Callable[..., Any]:
    """Lets a function take steps. It then gives a step, and runs when their results are known."""

    @functools.wraps(compute, updated=())
    def call(*operands: Any, **named: Any) -> Any:
        if Step not in map(type, (*operands, *named.values())):
            return compute(*operands, **named)
        if not named:
            return _shared(compute, compute, operands)
        count, names = len(operands), tuple(named)

        def with_names(*known: Any) -> Any:
            return compute(*known[:count], **dict(zip(names, known[count:], strict=True)))

        return _shared((compute, names), with_names, (*operands, *named.values()))

    return call


attribute = stepwise(getattr)


def is_sound(operand: Operand) -> bool:
    """Whether it is known already, and has no fault."""
    return type(operand) is Value and operand.fault is None and bool(np.all(operand.is_finite))


def also(operand: Operand, *others: Operand) -> Any:
    """A value, with the faults of some others as well."""
    doubtful = [other for other in others if other is not operand and not is_sound(other)]
    return _also(operand, *doubtful) if doubtful else operand


@stepwise
def _also(value: Value, *others: Value) -> Value:
    return value.also(*[other.fault for other in others])


def in_order(targets: Iterable[T], edges: Callable[[T], Sequence[T]], done: Container[T] = ()) -> list[T]:
    """The targets and all that they reach, each after what it needs. A long chain must not recurse."""
    order: list[T] = []
    seen: set[T] = set()
    pending = [(target, False) for target in reversed(list(targets))]
    while pending:
        each, ready = pending.pop()
        if ready:
            order.append(each)
        elif each not in seen and each not in done:
            seen.add(each)
            pending.append((each, True))
            pending += [(other, False) for other in reversed(edges(each))]
    return order


def _steps_among(operands: Iterable[Any]) -> list[Step]:
    return [operand for operand in operands if type(operand) is Step]


def schedule(figures: Iterable[Any], done: Container[Step] = ()) -> list[Step]:
    """The steps that some figures need, in an order in which they can be taken."""
    return in_order(_steps_among(figures), lambda step: _steps_among(step.operands), done)


def spent_after(steps: Sequence[Step], wanted: Iterable[Any]) -> list[list[Step]]:
    """For each step, those that no later one reads and that are not wanted themselves."""
    needed, spent = set(_steps_among(wanted)), []
    for step in reversed(steps):
        spent.append(list(set(_steps_among(step.operands)) - needed))
        needed.update(spent[-1])
    return spent[::-1]


def follow(steps: Iterable[Step], results: dict[Any, Any]) -> None:
    """Adds each step's result to `results`."""
    known = results.get
    for step in steps:
        if step in results:
            continue
        match step.operands:  # a plain call takes half the time of one that unpacks
            case a, b:
                results[step] = step.compute(known(a, a), known(b, b))
            case (a,):
                results[step] = step.compute(known(a, a))
            case a, b, c:
                results[step] = step.compute(known(a, a), known(b, b), known(c, c))
            case operands:
                results[step] = step.compute(*map(known, operands, operands))


class planned(Generic[T]):
    """A property that is planned once. `cached_property` would hold one lock for all instances under Python 3.11."""

    def __init__(self, plan: Callable[[Any], T]) -> None:
        self._plan, self._name, self.__doc__ = quietly(plan), plan.__name__, plan.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        result: T = instance.__dict__.setdefault(self._name, self._plan(instance))
        return result
