"""The Markov chain of a random walk: constant time a step, by alias tables if it is weighted."""

import cython
import numpy as np
from cython.cimports.eventwalk._kernel import MutableDoubles, MutableInts, Word

from eventwalk._model.arcs import Arcs

_ALIAS = np.dtype([("threshold", np.uint64), ("heads", np.int32, 2)])


@cython.final
@cython.cclass
class Chain:
    def __init__(self, arcs: Arcs) -> None:
        arcs = arcs.positive()
        self.starts, self.heads, self.weighted = arcs.starts, arcs.heads, not arcs.uniform
        if self.weighted:
            self.aliases = np.empty(len(arcs.heads), _ALIAS)
            degrees = arcs.degrees
            stack = np.empty(degrees.max(), np.int32)
            for nodes in arcs.node_slices():
                share = arcs.probabilities(nodes) * degrees[nodes].repeat(degrees[nodes])
                self._fill(nodes.start, nodes.stop, share, stack)

    def _fill(
        self, first: cython.int, end: cython.int, shares: MutableDoubles, stack: MutableInts
    ) -> None:
        """Vose's method. Shares average 1; an arc that falls short is topped up by one other."""
        base: cython.int = self.starts[first]
        node: cython.int
        arc: cython.int
        donor: cython.int
        for node in range(first, end):
            # Short arcs pile up from the bottom of the stack, and the others from its top.
            short: cython.int = 0
            tall: cython.int = stack.shape[0]
            for arc in range(self.starts[node], self.starts[node + 1]):
                self.aliases[arc].threshold = 0
                self.aliases[arc].heads[0] = self.aliases[arc].heads[1] = self.heads[arc]
                if shares[arc - base] < 1:
                    stack[short] = arc
                    short += 1
                else:
                    tall -= 1
                    stack[tall] = arc
            while short and tall < stack.shape[0]:
                arc, donor = stack[short - 1], stack[tall]
                self.aliases[arc].threshold = cython.cast(Word, shares[arc - base] * 2.0**64)
                self.aliases[arc].heads[1] = self.heads[donor]
                shares[donor - base] = shares[donor - base] - 1 + shares[arc - base]
                if shares[donor - base] < 1:
                    stack[short - 1] = donor
                    tall += 1
                else:
                    short -= 1
