"""A van Emde Boas tree, the paper's baseline: O(log log U) a step and O(U) space.

A tree over 2^b keys holds its least key apart, and splits the rest by their high bits among
2^(b/2) clusters, with a summary tree of the clusters that are not empty. Each operation recurses
into just one of these. The recursion ends at 64 keys, which are one word.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._engines.engine import NO_QUERY, Engine
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    QUERY,
    MutableWords,
    Word,
    bit,
    leading_zeros,
    lowest_bit,
)

LEAF_BITS = cython.declare(cython.int, 6)
EMPTY = cython.declare(cython.int, -1)

# A tree is a run of 8-byte cells: one Cell, then its summary, then its clusters in order.
Cell = cython.struct(least=cython.int, greatest=cython.int)

# How many cells a tree over 2^b keys takes.
cells = cython.declare(cython.Py_ssize_t[32])
for _bits in range(32):
    cells[_bits] = 1
    if _bits > LEAF_BITS:
        cells[_bits] += cells[_bits // 2] + (cells[_bits - _bits // 2] << _bits // 2)


@cython.final
@cython.cclass
class VanEmdeBoas(Engine):
    memory: MutableWords
    root: cython.pointer[Cell]
    bits: cython.int

    def __init__(self, events: Any, active: Any) -> None:
        super().__init__(events, len(active))
        self.bits = len(active).bit_length()
        self.memory = np.empty(cells[self.bits], np.uint64)
        self.root = cython.cast(cython.pointer[Cell], cython.address(self.memory[0]))
        _clear(self.root, self.bits)
        # With `universe` always present, every key has a successor.
        for rank in [*np.flatnonzero(active).tolist(), self.universe]:
            _insert(self.root, self.bits, rank)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step(self, node: cython.int) -> cython.int:
        op: cython.int = self.events[node] & 3
        rank: cython.int = self.events[node] >> 2
        if op == QUERY:
            return _successor(self.root, self.bits, rank)
        if op == INSERT:
            _insert(self.root, self.bits, rank)
        elif op == DELETE:
            _delete(self.root, self.bits, rank)
        return NO_QUERY

    def active(self) -> Any:
        mask = np.zeros(self.universe, bool)
        rank: cython.int = _successor(self.root, self.bits, 0)
        while rank < self.universe:
            mask[rank] = True
            rank = _successor(self.root, self.bits, rank + 1)
        return mask

    def counters(self) -> dict[str, int]:
        return {"bytes": self.memory.nbytes}


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _leaf(tree: cython.pointer[Cell]) -> cython.pointer[Word]:
    return cython.cast(cython.pointer[Word], tree)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _cluster(
    tree: cython.pointer[Cell], bits: cython.int, high: cython.int
) -> cython.pointer[Cell]:
    return tree + 1 + cells[bits // 2] + high * cells[bits - bits // 2]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _least(tree: cython.pointer[Cell], bits: cython.int) -> cython.int:
    if bits > LEAF_BITS:
        return tree.least
    return lowest_bit(_leaf(tree)[0]) if _leaf(tree)[0] else EMPTY


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _greatest(tree: cython.pointer[Cell], bits: cython.int) -> cython.int:
    if bits > LEAF_BITS:
        return tree.greatest
    return 63 - leading_zeros(_leaf(tree)[0]) if _leaf(tree)[0] else EMPTY


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _clear(tree: cython.pointer[Cell], bits: cython.int) -> cython.void:
    high: cython.int
    if bits <= LEAF_BITS:
        _leaf(tree)[0] = 0
        return
    tree.least = tree.greatest = EMPTY
    _clear(tree + 1, bits // 2)
    for high in range(1 << bits // 2):
        _clear(_cluster(tree, bits, high), bits - bits // 2)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _successor(tree: cython.pointer[Cell], bits: cython.int, key: cython.int) -> cython.int:
    """The least key that is at least `key`. There must be one."""
    if bits <= LEAF_BITS:
        return key + lowest_bit(_leaf(tree)[0] >> key)
    if key <= tree.least:
        return tree.least
    low_bits: cython.int = bits - bits // 2
    high: cython.int = key >> low_bits
    low: cython.int = key - (high << low_bits)
    if low <= _greatest(_cluster(tree, bits, high), low_bits):
        return high << low_bits | _successor(_cluster(tree, bits, high), low_bits, low)
    high = _successor(tree + 1, bits // 2, high + 1)
    return high << low_bits | _least(_cluster(tree, bits, high), low_bits)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _insert(tree: cython.pointer[Cell], bits: cython.int, key: cython.int) -> cython.void:
    if bits <= LEAF_BITS:
        _leaf(tree)[0] |= bit(key)
        return
    if tree.least == EMPTY:
        tree.least = tree.greatest = key
    if key == tree.least:
        return
    if key < tree.least:
        key, tree.least = tree.least, key
    tree.greatest = max(tree.greatest, key)
    low_bits: cython.int = bits - bits // 2
    high: cython.int = key >> low_bits
    # If the cluster is empty, the second call takes constant time.
    if _least(_cluster(tree, bits, high), low_bits) == EMPTY:
        _insert(tree + 1, bits // 2, high)
    _insert(_cluster(tree, bits, high), low_bits, key - (high << low_bits))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _delete(tree: cython.pointer[Cell], bits: cython.int, key: cython.int) -> cython.void:
    if bits <= LEAF_BITS:
        _leaf(tree)[0] &= ~bit(key)
        return
    if tree.least == tree.greatest:
        if key == tree.least:
            tree.least = tree.greatest = EMPTY
        return
    low_bits: cython.int = bits - bits // 2
    high: cython.int
    if key == tree.least:
        high = _least(tree + 1, bits // 2)
        key = tree.least = high << low_bits | _least(_cluster(tree, bits, high), low_bits)
    high = key >> low_bits
    if _least(_cluster(tree, bits, high), low_bits) == EMPTY:
        return
    # If this empties the cluster, it took constant time.
    _delete(_cluster(tree, bits, high), low_bits, key - (high << low_bits))
    if _least(_cluster(tree, bits, high), low_bits) == EMPTY:
        _delete(tree + 1, bits // 2, high)
    if key == tree.greatest:
        high = _greatest(tree + 1, bits // 2)
        tree.greatest = tree.least
        if high != EMPTY:
            tree.greatest = high << low_bits | _greatest(_cluster(tree, bits, high), low_bits)
