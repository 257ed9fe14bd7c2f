"""Arrays with one entry a row, which may also be scalars: a single call then avoids the cost of NumPy's functions."""

from typing import Any, TypeAlias

import numpy as np

# A NumPy array or scalar. Its last axis runs over the rows of a batch, and is absent or 1 where they agree.
Array: TypeAlias = Any


def anywhere(mask: Array) -> bool:
    return bool(np.count_nonzero(mask) if type(mask) is np.ndarray else mask)


def everywhere(mask: Array) -> bool:
    return bool(mask.all() if type(mask) is np.ndarray else mask)


def worse(a: Array, b: Array) -> Array:
    """The larger of two codes."""
    return np.maximum(a, b) if type(a) is np.ndarray or type(b) is np.ndarray else a if a > b else b


def take(part: Array, rows: Array) -> Array:
    return part[..., rows] if isinstance(part, np.ndarray) and part.ndim and part.shape[-1] != 1 else part


def blend(mask: Array, a: Array, b: Array) -> Array:
    """`np.where`, but for a long column of floats by their bits: it would branch, and guess wrongly, at each row."""
    if np.size(mask) < 4096 or np.ndim(mask) > 1 or not (_are_floats(a) and _are_floats(b)):
        return np.where(mask, a, b)
    first, second = np.asarray(a).view(np.int64), np.asarray(b).view(np.int64)
    return ((first ^ second) * mask ^ second).view(np.float64)


def _are_floats(part: Array) -> bool:
    return np.ndim(part) < 2 and np.result_type(part) == np.float64


def at(part: Array, row: int) -> Any:
    """One row of an array, as a Python scalar."""
    return part.item() if isinstance(part, np.generic) else np.asarray(take(part, row)).item()
