"""The trie on a trace, whose events are packed a batch at a time, to save their memory."""

import numpy as np

from eventwalk._engines import Trie
from eventwalk._model.arrays import Array
from eventwalk._model.events import Events
from eventwalk._walking.batches import BATCH


class RowTrie:
    def __init__(self, events: Events, active: Array) -> None:
        self._events, self._packed = events, np.zeros(BATCH, np.int32)
        self._trie, self._places = Trie(self._packed, active), np.arange(BATCH, dtype=np.int32)
        self.active, self.counters = self._trie.active, self._trie.counters

    def feed(self, rows: Array, answers: Array) -> int:
        """The rows are consecutive."""
        part, size = slice(rows[0], rows[-1] + 1), len(rows)
        self._packed[:size] = np.maximum(self._events.ranks[part], 0) << 2 | self._events.ops[part]
        return self._trie.feed(self._places[:size], answers)
