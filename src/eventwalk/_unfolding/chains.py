"""An unfolding as an event graph: each move becomes a chain of the events that it causes."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from eventwalk._building import assemble
from eventwalk._machines import Machine
from eventwalk._model.arrays import Array, frozen, narrowest
from eventwalk._model.events import Events
from eventwalk._model.graph import Graph
from eventwalk._model.items import Item, Items, in_order
from eventwalk._model.names import Names
from eventwalk._unfolding.unfolding import Moves


def net_effects(machine: Machine, flags: Collection[Item]) -> list[dict[Item, int]]:
    """For each rule, its last op on each of these plain flags."""
    return [
        {a.target: a.op for a in rule.actions if a.value and a.target in flags}
        for rule in machine.rules
    ]


@dataclass(frozen=True)
class Chains:
    """The states keep their numbers. The chains follow, and then any goal."""

    graph: Graph
    moves: Moves
    firsts: Array  # by move: the node that it leads to from its tail
    size: int  # of the states

    @classmethod
    def of(
        cls,
        machine: Machine,
        size: int,
        moves: Moves,
        flags: Collection[Item],
        *,
        goals: Array | None = None,
        weights: Array | None = None,
    ) -> "Chains":
        """The items are the `flags`. A last node is entered from the states in `goals`."""
        rank_of = {flag: rank for rank, flag in enumerate(in_order(flags))}
        effects = [
            tuple(sorted(rank_of[flag] << 2 | op for flag, op in effect.items()))
            for effect in net_effects(machine, rank_of)
        ]
        kinds = {effect: kind for kind, effect in enumerate(dict.fromkeys([(), *effects]))}
        packed = np.array([event for effect in kinds for event in effect], np.int64)
        lengths = np.array([len(effect) for effect in kinds])
        kind_of = np.array([kinds[effect] for effect in effects], np.int64)[moves.rules]

        # Moves with the same events and the same head share a chain.
        acting = np.flatnonzero(kind_of)
        keys, chain_of = np.unique(kind_of[acting] << 32 | moves.heads[acting], return_inverse=True)
        spans = lengths[keys >> 32]
        openings = spans.cumsum() - spans
        links = np.arange(spans.sum())
        events = packed[
            links + np.repeat((lengths.cumsum() - lengths)[keys >> 32] - openings, spans)
        ]
        onward = links + size + 1
        onward[openings + spans - 1] = keys & 0xFFFFFFFF
        firsts = moves.heads.astype(np.int64)
        firsts[acting] = size + openings[chain_of]

        goal, ends = size + len(links), np.empty(0, np.int64) if goals is None else goals
        events = np.pad(events, (size, int(goals is not None)))
        graph = assemble(
            Names(len(events)),
            Events(
                frozen(events & 3, np.uint8),
                frozen(np.where(events, events >> 2, -1), np.int32),
                Items(narrowest(list(rank_of))),
            ),
            np.concatenate([moves.tails, links + size, ends]),
            np.concatenate([firsts, onward, np.full(len(ends), goal)]),
            two_way=False,
            weights=None if weights is None else np.concatenate([weights, np.ones(len(links))]),
        )
        return cls(graph, moves, firsts, size)

    def moves_along(self, walk: Array) -> Array:
        """The moves of a walk that ends in a state. Of equal ones, a sure one is taken."""
        order = np.lexsort((~self.moves.sure, self.firsts, self.moves.tails))
        keys = (self.moves.tails.astype(np.int64) << 32 | self.firsts)[order]
        hops = (walk[:-1].astype(np.int64) << 32 | walk[1:])[walk[:-1] < self.size]
        return order[np.searchsorted(keys, hops)]

    def rules_through(self, nodes: Array) -> Array:
        """The rules whose chains hold these nodes."""
        openings = np.unique(self.firsts[self.firsts >= self.size])
        hit = openings[np.searchsorted(openings, nodes, "right") - 1]
        return np.unique(self.moves.rules[np.isin(self.firsts, hit)])
