"""A first cover: always on to the nearest transition not yet taken, giving up none if possible."""

import graphlib
import random

import numpy as np

from eventwalk._covering.network import Network, Plan, retraced
from eventwalk._progress import progress


class Greedy:
    def __init__(self, network: Network) -> None:
        self.network, self.parts = network, network.parts
        self.rules, self.heads = network.rules.tolist(), network.heads.tolist()
        # A transition that few states allow is taken when the chance comes.
        self.copies = np.bincount(network.rules).tolist()
        # For each strong component, a bit for each transition that can be reached from it.
        self.ahead = [0] * (max(self.parts) + 1)
        onward: dict[int, set[int]] = {}
        for tail, head, rule in zip(network.tails.tolist(), self.heads, self.rules):
            self.ahead[part := self.parts[tail]] |= 1 << rule
            if self.parts[head] != part:
                onward.setdefault(part, set()).add(self.parts[head])
        for part in graphlib.TopologicalSorter(onward).static_order():
            for later in onward.get(part, ()):
                self.ahead[part] |= self.ahead[later]

    def plan(self, chance: random.Random) -> Plan:
        self.open, self.open_bits = set(self.rules), self.ahead[self.parts[0]]
        plan: Plan = [[]]
        state = 0
        with progress("covering", len(self.open), "transitions") as advanced:
            while self.open:
                if not self.open_bits & self.ahead[self.parts[state]]:
                    plan.append([])
                    state = 0
                moves = self._leg(state, chance, True) or self._leg(state, chance, False)
                self.open.remove(self.rules[moves[-1]])
                self.open_bits ^= 1 << self.rules[moves[-1]]
                plan[-1] += moves
                state = self.heads[moves[-1]]
                advanced(1)
        return plan

    def _lost(self, tail: int, head: int, rule: int) -> int:
        """How many open transitions this move puts out of reach."""
        one, other = self.parts[tail], self.parts[head]
        if one == other or self.ahead[one] == self.ahead[other]:
            return 0
        return (self.open_bits & self.ahead[one] & ~(self.ahead[other] | 1 << rule)).bit_count()

    def _leg(self, state: int, chance: random.Random, careful: bool) -> list[int]:
        leaving, parts, is_open = self.network.leaving, self.parts, self.open.__contains__
        came_by, layer = {state: (-1, -1)}, [state]
        while layer:
            found, tails, layer = [], layer, []
            for tail in tails:
                for move, head, rule in leaving[tail]:
                    lost = parts[head] != parts[tail] and self._lost(tail, head, rule)
                    if lost and careful:
                        continue
                    if is_open(rule):
                        stuck = not any(is_open(way[2]) and way[2] != rule for way in leaving[head])
                        found.append((lost, self.copies[rule], stuck, chance.random(), move, tail))
                    elif head not in came_by:
                        came_by[head] = move, tail
                        layer.append(head)
            if found:
                *_, move, tail = min(found)
                return [*retraced(came_by, tail), move]
        return []
