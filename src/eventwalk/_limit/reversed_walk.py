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
                unmet -= _is_news(events[node], asked, cython.address(last[row, 0]))
                node = random_neighbor(backwards, node, random_word(cython.address(state)))
                steps += 1
                if steps & 0x3FFFFF == 0:
                    allow_interrupt()
    return result


def draw_on_line(
    line: Ints,
    resistances: Doubles,
    cumulative: Doubles,
    events: Ints,
    asked: Bytes,
    seed: Word,
    numbers: range,
) -> Any:
    """As `draw_states`, in linear time, for the nodes of a cycle in order.

    Only first visits matter, and the nodes seen are an interval. Which end grows next is a
    gambler's ruin. ``resistances[k]`` follows ``line[k]``; on a path the last one is infinite.
    """
    result = np.empty(len(numbers), np.int32), np.zeros((len(numbers), asked.shape[0]), np.uint8)
    nodes: MutableInts = result[0]
    last: cython.uchar[:, ::1] = result[1]
    places: Ints = np.argsort(line).astype(np.int32)
    size: cython.int = line.shape[0]
    first: Word = numbers.start
    items: cython.int = np.count_nonzero(asked)
    row: cython.Py_ssize_t
    with cython.nogil:
        for row in range(nodes.shape[0]):
            state: Word = seed + first + row
            state = random_word(cython.address(state))
            nodes[row] = _pick(cumulative, random_word(cython.address(state)))
            left: cython.int = places[nodes[row]]
            right: cython.int = left
            inside: cython.double = 0
            rightwards: cython.bint = True
            unmet: cython.int = items
            while unmet:
                event: cython.int = events[line[right if rightwards else left]]
                unmet -= _is_news(event, asked, cython.address(last[row, 0]))
                before: cython.int = (left if left else size) - 1
                to_left: cython.double = resistances[before] + inside * rightwards
                to_right: cython.double = resistances[right] + inside * (not rightwards)
                luck: cython.double = _fraction(random_word(cython.address(state)))
                rightwards = luck * (1 + to_right / to_left) < 1
                inside += resistances[right if rightwards else before]
                if rightwards:
                    right = right + 1 if right + 1 < size else 0
                else:
                    left = before
            allow_interrupt()
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_news(event: cython.int, asked: Bytes, last: cython.p_uchar) -> cython.bint:
    """If so, it is recorded."""
    op: cython.int = event & 3
    if asked[event >> 2] & (last[event >> 2] == 0) & ((op == INSERT) | (op == DELETE)):
        last[event >> 2] = op
        return True
    return False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fraction(word: Word) -> cython.double:
    return (word >> 11) / 9007199254740992.0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pick(cumulative: Doubles, word: Word) -> cython.int:
    low: cython.int = 0
    high: cython.int = cumulative.shape[0] - 1
    point: cython.double = _fraction(word) * cumulative[high]
    while low < high:
        middle: cython.int = (low + high) // 2
        if cumulative[middle] > point:
            high = middle
        else:
            low = middle + 1
    return low
