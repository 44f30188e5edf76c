"""Array idioms that the whole package uses."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def frozen(array: Any, dtype: Any = None) -> Array:
    """The array, contiguous and read-only. The caller must own it."""
    result = np.ascontiguousarray(array, dtype)
    result.flags.writeable = False
    return result


def objects(values: Sequence[Any]) -> Array:
    """One entry for each value, even when the values are tuples."""
    return np.fromiter(values, object, len(values))


def narrowest(values: Sequence[Any]) -> Array:
    """An int64 or float64 array if that keeps every value and its type, else an object array."""
    types = set(map(type, values))
    if types == {float}:
        return np.array(values, np.float64)
    if types <= {int}:
        try:
            return np.array(values, np.int64)
        except OverflowError:
            pass
    return objects(values)


def numeric_if_possible(values: Array) -> Array:
    """Mixed integers and floats as float64, if that rounds none of them."""
    if values.dtype == object and all(
        type(value) is float or (type(value) is int and abs(value) <= 2**53) for value in values
    ):
        return values.astype(np.float64)
    return values


def first(mask: Any) -> int | None:
    """The index of the first true entry."""
    return int(mask.argmax()) if mask.any() else None


def bit_set(indices: Array) -> int:
    """The integer with these bits."""
    return sum(1 << index for index in indices.tolist())


def first_equal(values: Array) -> Array:
    """For each hashable object, the index of the first that equals it.

    Sorting hashes reads memory in order. A dictionary of a million keys misses the cache each time.
    """
    hashes = np.fromiter(map(hash, values), np.int64, len(values))
    _, firsts, groups = np.unique(hashes, return_index=True, return_inverse=True)
    result, collided = firsts[groups], dict[Any, int]()
    for index in np.flatnonzero(values != values[result]).tolist():
        result[index] = collided.setdefault(values[index], index)
    return result


def search(ascending: Array, wanted: Array) -> Array:
    """The index of each wanted value in a sorted array of its type, or -1."""
    if not len(ascending):
        return np.full(len(wanted), -1)
    low, high = ascending.item(0), ascending.item(-1)
    if ascending.dtype == np.int64 and high - low == len(ascending) - 1:
        # Consecutive integers are common, and need no search.
        return np.where((wanted >= low) & (wanted <= high), wanted - low, -1)
    found = np.searchsorted(ascending, wanted).clip(max=len(ascending) - 1)
    return np.where(ascending[found] == wanted, found, -1)


def slices(size: int, step: int = 1 << 16) -> Iterator[slice]:
    """For work on a long array whose temporaries should stay small."""
    return (slice(at, min(at + step, size)) for at in range(0, size, step))


def inverse(order: Array) -> Array:
    """The place of each number in a permutation."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places
