"""The reversed walk that draws one exact sample of the active set."""

from typing import Any

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import (
    DELETE,
    INSERT,
    Bytes,
    Doubles,
    Ints,
    Long,
    MutableInts,
    Word,
    allow_interrupt,
    random_word,
)
from cython.cimports.eventwalk._model.chain import Chain, random_neighbor


def draw_states(
    backwards: Chain, cumulative: Doubles, events: Ints, asked: Bytes, seed: Word, numbers: range
) -> Any:
    """Each sample's node, and by rank the op that came last, for the `asked` items.

    A sample depends on the seed and its own number alone.
    """
    result = np.empty(len(numbers), np.int32), np.zeros((len(numbers), asked.shape[0]), np.uint8)
    nodes: MutableInts = result[0]
    last: cython.uchar[:, ::1] = result[1]
    first: Word = numbers.start
    items: cython.int = np.count_nonzero(asked)
    steps: Long = 0
    row: cython.Py_ssize_t
    with cython.nogil:
        for row in range(nodes.shape[0]):
            state: Word = seed + first + row
            state = random_word(cython.address(state))
            node: cython.int = _pick(cumulative, random_word(cython.address(state)))
            nodes[row] = node
            unmet: cython.int = items
            while unmet:
                op: cython.int = events[node] & 3
                rank: cython.int = events[node] >> 2
                if asked[rank] & (last[row, rank] == 0) & ((op == INSERT) | (op == DELETE)):
                    last[row, rank] = op
                    unmet -= 1
                node = random_neighbor(backwards, node, random_word(cython.address(state)))
                steps += 1
                if steps & 0x3FFFFF == 0:
                    allow_interrupt()
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pick(cumulative: Doubles, word: Word) -> cython.int:
    low: cython.int = 0
    high: cython.int = cumulative.shape[0] - 1
    point: cython.double = (word >> 11) / 9007199254740992.0 * cumulative[high]
    while low < high:
        middle: cython.int = (low + high) // 2
        if cumulative[middle] > point:
            high = middle
        else:
            low = middle + 1
    return low
