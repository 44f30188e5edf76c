"""A first cover: always on to the nearest transition not yet taken, giving up none if possible."""

import graphlib
import random

import numpy as np

from eventwalk._covering.network import Network, Plan
from eventwalk._progress import progress


class Greedy:
    def __init__(self, network: Network) -> None:
        self.network, self.parts = network, network.parts
        self.tails, self.heads = network.tails.tolist(), network.heads.tolist()
        self.rules, self.part_array = network.rules.tolist(), np.array(self.parts, np.int32)
        # A transition that few states allow is taken when the chance comes.
        self.copies = np.bincount(network.rules).tolist()
        # For each strong component, a bit for each transition that can be reached from it.
        self.ahead = [0] * (max(self.parts) + 1)
        onward: dict[int, set[int]] = {}
        for tail, head, rule in zip(self.tails, self.heads, self.rules):
            self.ahead[part := self.parts[tail]] |= 1 << rule
            if self.parts[head] != part:
                onward.setdefault(part, set()).add(self.parts[head])
        for part in graphlib.TopologicalSorter(onward).static_order():
            for later in onward.get(part, ()):
                self.ahead[part] |= self.ahead[later]

    def plan(self, chance: random.Random) -> Plan:
        self.open, self.open_bits = bytearray(map(bool, self.copies)), self.ahead[self.parts[0]]
        plan: Plan = [[]]
        state = 0
        with progress("covering", sum(self.open), "transitions") as advanced:
            while self.open_bits:
                if not self.open_bits & self.ahead[self.parts[state]]:
                    plan.append([])
                    state = 0
                moves = self._leg(state, chance, True) or self._leg(state, chance, False)
                self.open[self.rules[moves[-1]]] = False
                self.open_bits ^= 1 << self.rules[moves[-1]]
                plan[-1] += moves
                state = self.heads[moves[-1]]
                advanced(1)
        return plan

    def _lost(self, move: int) -> int:
        """How many open transitions this move puts out of reach."""
        one, other = (self.ahead[self.parts[ends[move]]] for ends in (self.tails, self.heads))
        if one == other:
            return 0
        return (self.open_bits & one & ~(other | 1 << self.rules[move])).bit_count()

    def _leg(self, state: int, chance: random.Random, careful: bool) -> list[int]:
        searches = self.network.searches

        def demerit(move: int) -> tuple[int, int, bool, float]:
            rule = self.rules[move]
            onward = (self.rules[each] for each in searches.leaving(self.heads[move]))
            stuck = not any(self.open[other] and other != rule for other in onward)
            return self._lost(move), self.copies[rule], stuck, chance.random()

        found = searches.nearest(state, self.open, self.part_array, self._lost if careful else None)
        if not found:
            return []
        move = min(found, key=demerit)
        return [*searches.way_to(self.tails[move]), move]
