"""What every successor engine does.

An engine enters nodes and applies their events, which are packed as ``rank << 2 | op``. A query's
answer is a rank, or `universe` (one past the last rank) when there is no successor. Engines trust
their input: every hop has been checked before it gets here.
"""

from typing import Any

import cython
from cython.cimports.eventwalk._kernel import Ints, MutableInts


@cython.cclass
class Engine:
    def __init__(self, events: Any, universe: int) -> None:
        self.events = events
        self.universe = universe

    def step(self, node: cython.int) -> cython.int:
        """Enter a node. Gives the answer at a query, and otherwise NO_QUERY. Abstract."""

    def run(
        self, nodes: cython.p_const_int, count: cython.Py_ssize_t, answers: cython.p_int
    ) -> cython.Py_ssize_t:
        """Enter each node in turn. Writes the answers, and gives their number."""
        queries: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        for index in range(count):
            answers[queries] = self.step(nodes[index])
            queries += answers[queries] >= 0
        return queries

    def feed(self, nodes: Ints, answers: MutableInts) -> int:
        """`run`, without the GIL. `answers` needs as many entries as `nodes`."""
        queries: cython.Py_ssize_t
        with cython.nogil:
            queries = self.run(cython.address(nodes[0]), nodes.shape[0], cython.address(answers[0]))
        return queries

    def active(self) -> Any:
        """The active set, as a mask over ranks."""
        raise NotImplementedError

    def counters(self) -> dict[str, int]:
        """Bytes held, and whatever else measures this engine's claims."""
        raise NotImplementedError
